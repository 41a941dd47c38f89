//! The keywords that only WMPro has.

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

/// All of WMPro's keywords, with those that it shares with UltraScript.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    let own = [WMPRO_PARTS, WMPRO_OTHERS, PROPERTIES].into_iter().flatten().copied();
    words::keywords().chain(own)
}
