//! The keywords that only WMPro has.

use plantroom_model::app::ConnectionKind;

use crate::script::words;

/// Each of these starts or ends a part of a file.
pub const WMPRO_PARTS: &[&str] = &[
    "USER",
    "SCRIPT",
    "DEFINITIONS",
    "SYSTEM",
    "BOOT",
    "SHUTDOWN",
    "EVENT",
    "APPLICATION",
    "ROUTINE",
    "PROCEDURE",
    "GROUP",
    "DEFINE",
    "DEVICE",
    "DEVICETYPE",
    "AEADEVICE",
    "WMSHAREDEVICE",
    "AEACOM2",
    "END",
    "NAME",
];

/// The words that start a line of a `DEFINE`.
pub const PROPERTIES: &[&str] = &[
    "NAME",
    "UNIT",
    "DECIMALS",
    "VALUE",
    "SCALE",
    "OFFSET",
    "SOURCE",
    "MATH",
    "FLAGS",
    "XLABEL",
    "YLABEL",
    "VALUEPAIRS",
    "MESSAGE",
    "CONDITION",
    "HYSTERESIS",
    "FILTER",
    "ACTION",
    "ACTIONCHANNEL",
    "RESETFUNCTION",
    "TIMESTAMPS",
    "STARTSECTOR",
    "ENDSECTOR",
    "UPDATE",
    "CHANNELS",
];

/// Keywords inside those parts.
const WMPRO_OTHERS: &[&str] = &[
    "ALIAS", "AS", "CONSTANT", "ALARM", "CURVE", "CALENDAR", "DATABASE", "DEV", "ACTIONS", "INIT",
    "PREFIX", "SEND", "SILENCE", "PUTPAR", "KEY",
];

/// Words that stand in a `DEFINE`'s settings, beside those of maths and connections.
const IN_SETTINGS: &[&str] = &[
    "SHOW1",
    "SHOW2",
    "SHOW3",
    "BACKUP",
    "READ",
    "WRITE",
    "GUEST",
    "VIEW",
    "OPERATOR",
    "CONFIG",
    "OVER",
    "UNDER",
    "BIGGER",
    "SMALLER",
    "BETWEEN",
    "OUTSIDE",
    "EQUALS",
    "EMAIL",
    "AUTOMATIC",
    "MANUAL",
    "INTERVALL",
    "SECONDS",
    "MINUTES",
    "HOURS",
    "DAYS",
    "PREPERIODAL",
    "POSTPERIODAL",
];

/// The two dialects share a parser, which knows these too. They are not in WMPro's manual.
pub const ONLY_IN_ULTRA: &[&str] = &[
    "INPUTS",
    "OUTPUTS",
    "PARAMETERS",
    "CURVES",
    "CALENDARS",
    "SUBAPPLICATIONS",
    "COLLECTION",
    "SUBROUTINE",
    "BUFFER",
    "ALARMS",
    "TYPEDEF",
    "INSTANCE",
    "DATABITS",
    "PARITY",
    "STOPPBITS",
    "STOPBITS",
    "CHRGAPTIMEOUT",
    "SCHEDULER",
    "GFBI",
];

/// All that `MATH` takes, with the number of each one's arguments.
pub const MATHS: [(&str, usize); 22] = [
    ("NONE", 0),
    ("ARFILT", 1),
    ("COUNTOVER", 1),
    ("COUNTUNDER", 1),
    ("COUNTPULSE", 1),
    ("COUNTOVERDB", 1),
    ("COUNTUNDERDB", 1),
    ("COUNTPULSEDB", 1),
    ("MEAN", 1),
    ("MIN", 1),
    ("MAX", 1),
    ("VARIANS", 0),
    ("STD", 0),
    ("DIFF", 1),
    ("SUM", 2),
    ("SUMDB", 2),
    ("RTD", 3),
    ("THERMISTOR", 3),
    ("POLY", 3),
    ("HOURMETER", 3),
    ("DBDIFF", 3),
    ("MANUALOVERRIDE", 2),
];

/// All of WMPro's keywords, with those that it shares with UltraScript.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    let own = [WMPRO_PARTS, WMPRO_OTHERS, PROPERTIES, IN_SETTINGS].into_iter().flatten().copied();
    let maths = MATHS.map(|(word, _)| word);
    let connections = ConnectionKind::NAMES.map(|(word, _)| word);
    words::keywords().chain(own).chain(maths).chain(connections)
}
