//! The words that give a program its structure.
//!
//! The reserved list must never grow: a new word would break programs that use it as a name.

use crate::dialect::Dialect;

/// Each of these starts a part of an application.
pub const SECTIONS: &[&str] = &[
    "INPUTS",
    "OUTPUTS",
    "CHANNELS",
    "CHANNEL",
    "PARAMETERS",
    "CURVES",
    "CALENDARS",
    "SUBAPPLICATIONS",
    "COLLECTION",
    "GROUP",
    "ROUTINE",
    "SUBROUTINE",
];

/// Each of these starts a part of a device type.
pub const DEVICE_PARTS: &[&str] = &[
    "PARAMETER",
    "PUBLIC",
    "PRIVATE",
    "BAUDRATE",
    "DATABITS",
    "PARITY",
    "STOPPBITS",
    "STOPBITS",
    "CHRGAPTIMEOUT",
    "CHECKSUM",
    "POSTBYTES",
    "TELEGRAM",
    "SCHEDULER",
];

/// Each of these starts something at the top of a file.
pub const DEFINITIONS: &[&str] = &["APPLICATION", "DEVICETYPE", "AEADEVICE"];

pub fn is_reserved(word: &str) -> bool {
    SECTIONS.contains(&word) || RESERVED.contains(&word)
}

/// Each of these starts or ends a part of a WMPro's file. `NAME` must stay last.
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

const WMPRO_OTHERS: &[&str] = &[
    "ALIAS", "AS", "CONSTANT", "ALARM", "CURVE", "CALENDAR", "DATABASE", "DEV", "ACTIONS", "INIT",
    "PREFIX", "SEND", "SILENCE", "PUTPAR", "KEY",
];

pub fn keywords(dialect: Dialect) -> impl Iterator<Item = &'static str> {
    let own: &[&[&str]] = if dialect == Dialect::Wmpro {
        &[WMPRO_PARTS, WMPRO_OTHERS, super::parser::PROPERTIES]
    } else {
        &[]
    };
    [SECTIONS, RESERVED, DEVICE_PARTS, CONTEXTUAL]
        .into_iter()
        .chain(own.iter().copied())
        .flatten()
        .copied()
}

pub fn is_keyword(word: &str) -> bool {
    is_reserved(word) || CONTEXTUAL.contains(&word) || DEVICE_PARTS.contains(&word)
}

const RESERVED: &[&str] = &[
    "APPLICATION",
    "DEVICETYPE",
    "AEADEVICE",
    "BEGIN",
    "END",
    "VAR",
    "BUFFER",
    "ALARMS",
    "IF",
    "THEN",
    "ELSIF",
    "ELSE",
    "ENDIF",
    "AND",
    "OR",
    "XOR",
    "NOT",
    "MOD",
    "TYPEDEF",
    "INSTANCE",
    "PRIVATE",
    "ITERATOR",
    "IS",
    "OF",
    "SELECT",
];

/// Keywords in one place, and free as names elsewhere.
const CONTEXTUAL: &[&str] = &[
    "ALL", "BY", "SORT", "ONLINE", "GFBI", "AEACOM", "NAMED", "TYPEID", "QUESTION", "ANSWER",
    "MESSAGE", "TO", "TIMEOUT", "SWAPPED", "SKIP",
];
