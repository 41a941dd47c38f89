//! What the editor and the palette are told of UltraScript, apart from a program's own names.

use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::{File, FileId};

use super::lexer::{self, Kind};
use super::syntax::{Application, ResourceKind};
use super::{lower, parser, words};
use crate::diagram;
use crate::diagram::{BlockType, PinType};

/// `|` is where typing goes on.
pub const SHORTHANDS: &[(&str, &str)] = &[
    (
        "app",
        "APPLICATION |\n  INPUTS\n  OUTPUTS\n\n  ROUTINE Main\n  BEGIN\n  END;\nEND APPLICATION;",
    ),
    ("buff", "BUFFER |[60];"),
    ("if", "IF (|) THEN\n  \nENDIF;"),
    ("ife", "IF (|) THEN\n  \nELSE\n  \nENDIF;"),
    ("rout", "ROUTINE |\nBEGIN\n  \nEND;"),
    ("srout", "SUBROUTINE |\nBEGIN\n  \nEND;"),
];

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
        "Names an object and sets it up: `:=` always, `<-` unless the project file gives it, `=` unless it is also defined before.",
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

pub fn help(word: &str) -> Option<&'static str> {
    HELP.iter()
        .find(|(words, _)| words.split(' ').any(|known| known == word))
        .map(|&(_, help)| help)
}

/// Whether `name` can be declared without hiding one of the language's own.
pub fn check_name(name: &str) -> Result<(), String> {
    plantroom_model::manifest::validate_name(name)?;
    if words::is_reserved(name) || lower::is_function(name) || name == "HEX" {
        return Err(format!("`{name}` is one of UltraScript's own words; choose another name"));
    }
    Ok(())
}

/// The comment at the end of the line that holds `offset`, or else those on the lines just above.
pub fn comment_on(text: &str, offset: usize) -> String {
    let Some(after) = text.get(offset..) else { return String::new() };
    let tokens = lexer::lex(
        FileId(0),
        after.lines().next().unwrap_or_default(),
        &mut Diagnostics::default(),
    );
    let trailing = tokens
        .iter()
        .find(|token| token.kind == Kind::Comment)
        .map(|token| token.text.trim_start_matches('%').trim());
    trailing.map_or_else(|| plantroom_frontend::comments_above(text, offset, &["%"]), str::to_owned)
}

/// Each application of a file, as a block.
pub fn block_types(file: File, heading: &'static str) -> Vec<BlockType> {
    let block_type = |application: &Application| {
        let pins = |kind| {
            let names = application
                .declarations
                .iter()
                .filter(|declaration| declaration.kind == kind)
                .map(|declaration| declaration.name);
            names
                .map(|name| {
                    PinType::described(name.text, &comment_on(file.text, name.span.start as usize))
                })
                .collect()
        };
        BlockType {
            name: application.name.text.to_owned(),
            kind: diagram::Kind::Application,
            heading,
            help: comment_on(file.text, application.name.span.start as usize),
            inputs: pins(ResourceKind::Input),
            outputs: pins(ResourceKind::Output),
            definition: Some(application.name.span),
        }
    };
    parser::parse(file, crate::dialect::Dialect::Ultra)
        .0
        .applications
        .iter()
        .filter(|application| !application.name.text.is_empty())
        .map(block_type)
        .collect()
}
