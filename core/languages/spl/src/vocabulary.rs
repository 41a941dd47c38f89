//! The words that SPL ASM is written in, for the parser, completion and the editor's help. Case does not count in them.

use plantroom_vm::Binary;

use crate::syntax::Operation;

/// Words, separated by spaces, and what to say of them.
const WORDS: &[(&str, &str)] = &[
    ("#CONST", "Names a constant: `#CONST Period = 2 * 30`."),
    (
        "#ACTION #END",
        "An action: its name, its kind of event and its index, and then its instructions.",
    ),
    (
        "#DEBUG",
        "With ON, each instruction that runs writes a line in the log. BREAK stops the simulator.",
    ),
    ("#RESULT", "The type of the result, for the instructions that name none."),
    ("#PARAM", "Sets up the debug log of the actions from here on: `#PARAM LogSize 4096`."),
    ("#INCLUDE", "Reads another file of the project, or `<system.spi>`."),
    (
        "#STRING #SHORTSTRING #LONGSTRING",
        "A text that users see as `STRING[n]`. It also describes the `#VALUE` with its number.",
    ),
    ("#VALUE", "A setting that users can tune: `#VALUE 1, Limit = FLOAT 21.5`."),
    (
        "EQ NE LT LE GT GE TRUE",
        "A comparison. Those in a row must all hold for the instructions after them to run.",
    ),
    ("OR", "Starts another row of comparisons. It is enough that one row holds."),
    ("ELSE ENDIF NEWIF NEW", "Ends what runs when the condition holds."),
    ("END ENDC", "Ends the action; ENDC only where the condition holds."),
    ("NOP", "Does nothing."),
    ("EE", "Queues the named action, with a value."),
    ("JMP", "Goes on at a label of this action."),
    ("MOV", "Destination, source."),
    ("ADD SUB MUL DIV MOD", "Destination, then two sources."),
    ("AND IOR XOR", "Destination, then two sources, combined bit by bit."),
    ("DIF", "Destination, then two sources. Gives the distance between them."),
    (
        "MEQ MNE MLT MLE MGT MGE",
        "Destination, then two sources. Gives 1 where the comparison holds.",
    ),
    ("UINT INT FLOAT", "The 32-bit type that the instruction works in."),
    ("W CNT", "One of eight registers, which keep their values between actions."),
    ("CTC", "One of eight timers. Writing n raises its event n seconds later, and 0 cancels it."),
    ("ALR", "One of eight alarms. Its event comes at the time that is written to it."),
    ("DP", "A data point, by its short name or its address."),
    ("CFG", "A setting, by its area, item and number. Area 1 holds the data points."),
    ("STS", "A state, by its table, item and number. `STS[0]` is the place in the action."),
    ("NO", "No operand; it reads as 0."),
    ("DT", "The seconds from 2000 to a time like \"2026-07-01 06:00:00\"."),
];

/// The same for the words that follow a directive or a dot.
const NAMES: &[(&str, &str)] = &[
    ("BREAK", "Stops the simulator before the next instruction. A gateway only logs it."),
    ("LogNumber", "The number of the debug log's file. Several actions may share one."),
    ("LogSize", "The most bytes in the debug log's file."),
    (
        "LogDestination",
        "With 0 the debug log goes to its file, and otherwise only to the live log.",
    ),
    ("Action_SYS", "An event of the controller itself."),
    ("Action_SYS_RST", "Comes when the program starts afresh."),
    ("Action_SYS_RUN", "Comes at every start, also where the program goes on where it was."),
    ("Action_SYS_MODEMON", "Comes when the gateway's modem begins to work."),
    ("Action_SYS_MODEMFAIL", "Comes when the gateway's modem fails."),
    ("Action_USR Action_USR_PHONEOK", "A call from a number that the modem knows."),
    ("Action_CTC", "Comes when the timer with this index runs out."),
    ("Action_ALR", "Comes at the time of the alarm with this index."),
    ("Action_DP_NEW", "Comes once in each of a data point's intervals."),
    ("Action_DP_SENSE", "Comes when a data point has moved by more than its sensitivity."),
    ("Action_DP_STABLE", "Comes when a data point has rested for long enough."),
    ("Action_DP_LIMIT", "Comes when a data point reaches one of its limits."),
    (
        "cfgValue cfgTime cfgQuality",
        "A data point's value, its last change, and 128 if it is invalid.",
    ),
    ("cfgUserLO cfgUserHI", "A data point's low and high limits."),
    ("cfgHwMin cfgHwMax", "The least and the greatest value of a data point's hardware."),
];

/// What `#INCLUDE <system.spi>` reads, unless the project has a file of that name.
pub const SYSTEM_CONSTANTS: &str = include_str!("parser/system.spi");

/// The words that completion offers. A directive is completed after its `#`.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    all_words().map(|word| word.trim_start_matches('#'))
}

/// Directives have their `#` here.
pub fn all_words() -> impl Iterator<Item = &'static str> {
    WORDS.iter().flat_map(|(words, _)| words.split(' '))
}

/// Those that are neither instructions nor directives.
pub fn names() -> impl Iterator<Item = &'static str> {
    NAMES.iter().flat_map(|(words, _)| words.split(' '))
}

/// One of the language's words as its tables spell it.
pub fn spelling(word: &str) -> Option<&'static str> {
    all_words().chain(names()).find(|known| known.eq_ignore_ascii_case(word))
}

/// The number that a name has in [`SYSTEM_CONSTANTS`].
pub fn system_number(name: &str) -> Option<u32> {
    let lists = SYSTEM_CONSTANTS.lines().filter_map(|line| line.strip_prefix("#CONST "));
    let mut pairs =
        lists.flat_map(|list| list.split(", ")).filter_map(|pair| pair.split_once(" = "));
    let (_, number) = pairs.find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    number.parse().ok()
}

pub fn help(word: &str) -> Option<&'static str> {
    let has_word = |words: &str| words.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    WORDS.iter().chain(NAMES).find(|(words, _)| has_word(words)).map(|&(_, help)| help)
}

/// The operator of an instruction like `EQ`.
pub fn comparison(mnemonic: &str) -> Option<Binary> {
    Some(match &*mnemonic.to_ascii_uppercase() {
        "EQ" => Binary::Equal,
        "NE" => Binary::NotEqual,
        "LT" => Binary::Less,
        "LE" => Binary::LessOrEqual,
        "GT" => Binary::Greater,
        "GE" => Binary::GreaterOrEqual,
        _ => return None,
    })
}

/// What an instruction that has a destination does. `mnemonic` is in capitals.
pub fn operation(mnemonic: &str) -> Option<Operation> {
    Some(Operation::Binary(match mnemonic {
        "MOV" => return Some(Operation::Move),
        "DIF" => return Some(Operation::Distance),
        "ADD" => Binary::Add,
        "SUB" => Binary::Subtract,
        "MUL" => Binary::Multiply,
        "DIV" => Binary::Divide,
        "MOD" => Binary::Modulo,
        "AND" => Binary::BitAnd,
        "IOR" => Binary::BitOr,
        "XOR" => Binary::BitXor,
        // `MEQ` stores what `EQ` would find, and so on.
        _ => return Some(Operation::Compare(comparison(mnemonic.strip_prefix('M')?)?, None)),
    }))
}
