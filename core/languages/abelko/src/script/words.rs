//! The words that give a program its structure, for the parser and the editor.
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

/// With [`SECTIONS`], the words that can never be names.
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

/// The keywords that both dialects have.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    [SECTIONS, RESERVED, DEVICE_PARTS, CONTEXTUAL].into_iter().flatten().copied()
}

/// Whether `word` can never be a name.
pub fn is_reserved(word: &str) -> bool {
    SECTIONS.contains(&word) || RESERVED.contains(&word)
}

/// Whether `word` is a keyword in at least one place.
pub fn is_keyword(word: &str) -> bool {
    is_reserved(word) || CONTEXTUAL.contains(&word) || DEVICE_PARTS.contains(&word)
}
