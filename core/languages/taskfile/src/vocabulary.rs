//! The words that task files are written in. The parser, completion and the editor's help all read these tables.

use plantroom_fieldbus::Order;
use plantroom_fieldbus::modbus::Table;
use strum::IntoEnumIterator;

use crate::syntax::{DataType, Section};

/// The letter of each Modbus table.
pub const TABLES: [(&str, Table); 4] =
    [("H", Table::Holding), ("I", Table::Input), ("D", Table::Discrete), ("C", Table::Coil)];

/// Each with its number and its name, since a file may give either.
pub const DATA_TYPES: [(usize, &str, DataType); 20] = {
    use DataType::{Bit, Float, Signed16, Signed32, Unsigned16};
    use Order::{Abcd, Cdab, Dcba};
    [
        (0, "UINT16", Unsigned16),
        (1, "INT16", Signed16(Abcd)),
        (2, "INT16BLE", Signed16(Dcba)),
        (3, "INT32", Signed32(Abcd)),
        (4, "INT32BLE", Signed32(Dcba)),
        (5, "INT32WLE", Signed32(Cdab)),
        (6, "BIT", Bit),
        (7, "INT32BE", Signed32(Abcd)),
        (8, "F32EP0R", Float(Abcd, 0)),
        (9, "F32BLEEP0R", Float(Dcba, 0)),
        (10, "F32WLEEP0R", Float(Cdab, 0)),
        (11, "F32EP1R", Float(Abcd, 1)),
        (12, "F32BLEEP1R", Float(Dcba, 1)),
        (13, "F32WLEEP1R", Float(Cdab, 1)),
        (14, "F32EP2R", Float(Abcd, 2)),
        (15, "F32BLEEP2R", Float(Dcba, 2)),
        (16, "F32WLEEP2R", Float(Cdab, 2)),
        (17, "F32EP3R", Float(Abcd, 3)),
        (18, "F32BLEEP3R", Float(Dcba, 3)),
        (19, "F32WLEEP3R", Float(Cdab, 3)),
    ]
};

/// The words that start a line's content in each section, separated by spaces, with their help.
const WORDS: &[(Section, &str, &str)] = &[
    (Section::Meta, "PROTOCOLVERSION", "The version of the format, up to 9."),
    (
        Section::Meta,
        "UPDATE UPDATEDIVISOR",
        "An update runs every UPDATE seconds (60), divided by UPDATEDIVISOR.",
    ),
    (
        Section::Meta,
        "PARAMACTUAL",
        "A reading that is at most this many seconds old is used again.",
    ),
    (Section::Meta, "PARAMRETRIES", "How many more times a failed read is tried in one update."),
    (Section::Meta, "PARAMTIMEOUT", "The milliseconds to wait for an answer (1000)."),
    (
        Section::Meta,
        "PARAMLOADRATIO",
        "The percentage of the line's time that the tasks may take (25).",
    ),
    (
        Section::Devices,
        "WRHANY WRHMULTIPLE",
        "The most registers in a read, and in a write. WRHMULTIPLE always writes with function 16.",
    ),
    (
        Section::Devices,
        "WRHSINGLE WRHDENIED",
        "The most registers in a read. The device takes only function 6, or no writes.",
    ),
    (Section::Vars, "COPY VAL", "Another variable, or a number."),
    (
        Section::Vars,
        "PARAMVAL PARAMBIT",
        "A parameter, or one bit of it. It is unknown while the read fails.",
    ),
    (
        Section::Vars,
        "PARAMERC PARAMERN",
        "A parameter's last Modbus error code, and its failed updates in a row.",
    ),
    (
        Section::Vars,
        "VARADDVAR VARADDVAL VARSUBVAR VARSUBVAL VARMULVAR VARMULVAL",
        "Arithmetic on a variable and another or a number. It wraps at 32 bits.",
    ),
    (
        Section::Vars,
        "VARDIVVAR VARDIVVAL VARMODVAR VARMODVAL",
        "The whole quotient, or the remainder. Dividing by 0 is unknown.",
    ),
    (Section::Vars, "VARSMIN VARSMAX VARSSUM", "Over the variables from the first to the second."),
    (
        Section::Vars,
        "VARSMINIDX VARSMAXIDX",
        "The number of the least or greatest variable from the first to the second.",
    ),
    (
        Section::Vars,
        "VARSSELBYC",
        "Counts conditions from the one given up to the first that holds, and gives the variable as far on.",
    ),
    (
        Section::Conds,
        "IF NOT CONDIS",
        "Another condition, its opposite, or a number that is not 0.",
    ),
    (
        Section::Conds,
        "AND OR",
        "Two conditions. One known side may settle it while the other is unknown.",
    ),
    (
        Section::Conds,
        "VAREQVAR VAREQVAL VARNEVAR VARNEVAL",
        "Whether a variable equals, or differs from, another or a number.",
    ),
    (
        Section::Conds,
        "VARGRVAR VARGRVAL VARGEVAR VARGEVAL",
        "Whether a variable is greater than (GR), or at least (GE), another or a number.",
    ),
    (
        Section::Conds,
        "VARLSVAR VARLSVAL VARLEVAR VARLEVAL",
        "Whether a variable is less than (LS), or at most (LE), another or a number.",
    ),
    (
        Section::Acts,
        "ALARMON ALARMOFF",
        "Gives or takes a reason. The alarm light is on while it has any.",
    ),
    (
        Section::Acts,
        "RELAYON RELAYOFF",
        "A reason, then relay 1, 2 or 3. The relay is on while it has any reason.",
    ),
    (Section::Acts, "PARAMWRVAR PARAMWRVAL", "Writes a variable or a number to a parameter."),
    (Section::Acts, "SENDSMS", "Puts a text for a phone number in the outbox."),
    (
        Section::Acts,
        "PARAMLOG PARAMCOMMENT",
        "Records a parameter in the history. A comment goes in the log.",
    ),
    (
        Section::Acts,
        "PARAMLOGCHGVAR PARAMLOGCHGVAL",
        "Records a parameter if it has changed by more than a variable or a number.",
    ),
    (
        Section::Reacts,
        "ACT REPEAT",
        "Runs the action when the condition comes true, or at every update while it is.",
    ),
];

/// The words that can start a line's content in `section`.
pub fn words_of(section: Section) -> impl Iterator<Item = &'static str> {
    let entries = WORDS.iter().filter(move |(own_section, ..)| *own_section == section);
    entries.flat_map(|(_, words, _)| words.split(' '))
}

/// The words that completion offers.
pub fn keywords() -> Vec<&'static str> {
    let mut keywords = Vec::new();
    for section in Section::iter() {
        keywords.push(section.name());
        keywords.extend(words_of(section));
    }
    keywords.extend(DATA_TYPES.map(|(_, name, _)| name));
    keywords
}

pub fn help(word: &str) -> Option<&'static str> {
    for (_, words, help) in WORDS {
        if words.split(' ').any(|known| known == word) {
            return Some(help);
        }
    }
    if DATA_TYPES.iter().any(|(_, name, _)| *name == word) {
        return Some(
            "A data type. BLE reverses all bytes and WLE the words; EPn multiplies by 10ⁿ.",
        );
    }
    None
}
