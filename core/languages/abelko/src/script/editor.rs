//! What the editor is told of both dialects, apart from a program's own names: colours, help and comments.

use std::ops::Range;

use plantroom_frontend::Style;

use super::lexer;
use super::lexer::TokenKind;
use super::lower::data_type;
use super::scope::builtin::BUILTINS;
use super::scope::property;

/// Outlines that both dialects offer, each after its short word. `|` is where typing goes on.
pub const IF_SHORTHAND: (&str, &str) = ("if", "IF (|) THEN\n  \nENDIF;");
pub const IF_ELSE_SHORTHAND: (&str, &str) = ("ife", "IF (|) THEN\n  \nELSE\n  \nENDIF;");
pub const ROUTINE_SHORTHAND: (&str, &str) = ("rout", "ROUTINE |\nBEGIN\n  \nEND;");

/// What one of the language's own words means.
pub fn help(word: &str) -> Option<&'static str> {
    let (_, help) = HELP.iter().find(|(words, _)| words.split(' ').any(|known| known == word))?;
    Some(help)
}

/// The comment at the end of the line that holds `offset`, or else those on the lines just above.
pub fn comment_on(text: &str, offset: usize) -> String {
    let Some(after) = text.get(offset..) else { return String::new() };
    let tokens = lexer::lex_quietly(after.lines().next().unwrap_or_default());
    match tokens.iter().find(|token| token.kind == TokenKind::Comment) {
        Some(comment) => comment.text.trim_start_matches('%').trim().to_owned(),
        None => plantroom_frontend::comments_above(text, offset, &["%"]),
    }
}

/// The word that `text` starts with, after any comments. It tells the dialect of a file whose name does not.
pub fn first_word(text: &str) -> Option<&str> {
    // The lexer passes over these marks, and other languages start with them.
    if text.trim_start().starts_with(['#', '!']) {
        return None;
    }
    let tokens = lexer::lex_quietly(text);
    let first = tokens.iter().find(|token| token.kind != TokenKind::Comment)?;
    Some(first.text)
}

/// The coloured byte ranges of one line. `is_keyword` knows the dialect's keywords.
pub fn highlight(line: &str, is_keyword: impl Fn(&str) -> bool) -> Vec<(Range<usize>, Style)> {
    let mut ranges = Vec::new();
    for token in lexer::lex_quietly(line) {
        let style = match token.kind {
            TokenKind::Word if is_keyword(token.text) => Style::Keyword,
            TokenKind::Word if is_builtin(token.text) => Style::Builtin,
            TokenKind::Number(_) => Style::Number,
            TokenKind::Text(_) => Style::Text,
            TokenKind::Comment => Style::Comment,
            TokenKind::Symbol(symbol) if !"()[];,.:".contains(symbol) => Style::Operator,
            _ => continue,
        };
        ranges.push((token.span.range(), style));
    }
    ranges
}

/// The functions, statements, properties and data types that UltraScript has.
pub fn builtin_words() -> impl Iterator<Item = &'static str> {
    let builtins = BUILTINS.iter().map(|&(name, _)| name);
    let data_types = data_type::DATA_TYPES.iter().map(|&(name, ..)| name);
    let others = ["DATE", "DATA", "TRANSMIT", "DEFAULT"];
    builtins.chain(property::names()).chain(data_types).chain(others)
}

fn is_builtin(word: &str) -> bool {
    builtin_words().any(|known| known == word) || property::WMPRO_SETTINGS.contains(&word)
}

/// Words, separated by spaces, and what to say of them.
const HELP: &[(&str, &str)] = &[
    ("INPUTS", "Channels that a wire, a parent or a user writes."),
    ("OUTPUTS", "Channels that this application writes, and wires and its parent read."),
    ("CHANNELS", "Channels for the application's own use."),
    ("PARAMETERS", "Settings that users tune. The script only reads them."),
    ("CURVES", "Lookup tables, called like `Slope(x)`."),
    ("CALENDARS", "Time schedules, each 1 or 0."),
    (
        "SUBAPPLICATIONS",
        "Other applications as parts of this one: `Loop : Pid;`. Each runs when it is called.",
    ),
    ("ALARMS", "Gives the channel alarms. Their limits are set under Resources."),
    ("ROUTINE", "Runs once a second."),
    ("SUBROUTINE", "Runs when it is called with `CALL`."),
    ("VAR", "Variables, assigned with `:=`. They start at 0 and keep their values between ticks."),
    ("BUFFER", "A list of up to 4000 values: `BUFFER Recent[60];`."),
    ("COLLECTION", "Gives like things the same field names, for a group to work on."),
    ("GROUP", "Selects and sorts the members of a collection, or the devices of a type."),
    ("ITERATOR", "Runs once for each member of the group, when it is called."),
    ("ALIAS", "Names for numbered objects: `Room = CHANNEL[2];`."),
    (
        "DEFINE",
        "Names an object and sets it up: `:=` always, `<-` unless the project file gives it, \
         `=` unless it is also defined before.",
    ),
    ("SEND SILENCE", "In an iterator: sends a telegram now, or stops its interval."),
    ("PREFIX", "Only the devices whose names start so."),
    ("PUTPAR", "Sets a channel's (507) or a parameter's (902) value."),
    ("MOD", "The remainder, with the sign of the left side."),
    ("AND OR XOR NOT", "Gives 1 or 0. Anything but 0 is true."),
    ("ABS", "The value without its sign."),
    ("SIGN", "−1, 0 or 1."),
    ("SQRT", "The square root; 0 for a negative value."),
    ("SIN COS TAN ASIN ACOS ATAN PI", "Angles are in radians."),
    ("EXP", "e to the power of the value."),
    ("LN LOG10", "The natural logarithm, and that to base 10."),
    ("FLOOR CEIL", "The whole number below, and that above."),
    ("ROUND", "The nearest whole number. Halves go away from zero."),
    ("RAND RANDN", "A random number: uniform from 0 to 1, and standard normal."),
    ("TIME", "The seconds since 2000 began, in local time."),
    (
        "TIME_YEAR TIME_MONTH TIME_DAY TIME_HOUR TIME_MINUTE TIME_SEC",
        "Part of the local date and time.",
    ),
    ("TIMELEFT", "The seconds until a calendar next changes."),
    ("CALL", "Runs a subroutine, a sub-application or an iterator."),
    ("RESET", "Starts a channel's maths function over."),
    ("PRINT", "Writes text and values in the log."),
    ("LOGENTRY", "Writes text and values among the alarm events, which the gateway stores."),
    ("ACKNOWLEDGE", "Acknowledges an alarm, or all of the application's, under a signature."),
    ("BLOCKED DISABLEALARM ENABLEALARM", "A blocked alarm cannot trip."),
    ("EXPECTACK", "1 while the alarm has not been acknowledged."),
    (
        "LIMIT LIMIT1 LIMIT2 HYSTERESIS ONDELAY OFFDELAY",
        "One of the alarm's settings. Delays are in seconds.",
    ),
    (
        "MANUALOVERRIDE ISMANUALOVERRIDE SETMANUALOVERRIDE CLRMANUALOVERRIDE",
        "While a channel is overridden, everything reads the held value.",
    ),
    (
        "BLOCKMANUALOVERRIDE UNBLOCKMANUALOVERRIDE",
        "While it is blocked, nobody can override the channel.",
    ),
    (
        "ISGOOD",
        "0 while the channel, or a device's value that it comes from, is unknown or has failed.",
    ),
    ("MO_CountActiveTotal", "The number of overrides in the whole project."),
    (
        "INSERT INSERTLAST",
        "Adds a value at the front, or at the back. A full buffer loses one at the other end.",
    ),
    (
        "MIN MAX SUM MEAN STD MEDIAN Q1 Q3 IQMEAN",
        "A statistic of the values; 0 where there are none.",
    ),
];
