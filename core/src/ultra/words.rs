//! The words that give a program its structure.
//!
//! The reserved list must never grow: a new word would break programs that use it as a name.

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

pub fn is_reserved(word: &str) -> bool {
    SECTIONS.contains(&word) || RESERVED.contains(&word)
}

pub fn is_keyword(word: &str) -> bool {
    is_reserved(word) || CONTEXTUAL.contains(&word)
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
const CONTEXTUAL: &[&str] = &["ALL", "BY", "SORT", "ONLINE", "GFBI", "AEACOM"];
