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
    ("#DEBUG", "With ON, each instruction that runs writes a line in the log."),
    ("#RESULT", "The type of the instructions that name none."),
    ("#PARAM", "Settings of the device's log files. They change nothing here."),
    ("#INCLUDE", "Reads another file of the project, or `<system.spi>`."),
    ("#STRING #SHORTSTRING #LONGSTRING", "A numbered text. No instruction uses one."),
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
    ("CFG STS", "A parameter or an input, by three numbers."),
    ("NO", "No operand; it reads as 0."),
    ("DT", "The seconds from 2000 to a time like \"2026-07-01 06:00:00\"."),
];

/// The words that completion offers. A directive is completed after its `#`.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    all_words().map(|word| word.trim_start_matches('#'))
}

/// Directives have their `#` here.
pub fn all_words() -> impl Iterator<Item = &'static str> {
    WORDS.iter().flat_map(|(words, _)| words.split(' '))
}

pub fn help(word: &str) -> Option<&'static str> {
    let has_word = |words: &str| words.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    WORDS.iter().find(|(words, _)| has_word(words)).map(|&(_, help)| help)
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
        _ => comparison(mnemonic.strip_prefix('M')?)?,
    }))
}
