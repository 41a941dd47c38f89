//! `FLAGS`: who may read and change a channel or a parameter, how tools pick it out, and whether it is kept.

use plantroom_base::suggest;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{Flags, Level};

use super::edits;
use super::setting::{Item, Setting};
use super::syntax::Property;

/// Each with its bit of [`Flags::show`].
const MARKS: [(&str, u8); 3] = [("SHOW1", 1), ("SHOW2", 2), ("SHOW3", 4)];

/// A WMPro's login levels, with the role that stands for each.
const LEVELS: [(&str, Level); 4] = [
    ("GUEST", Level::Viewer),
    ("VIEW", Level::Viewer),
    ("OPERATOR", Level::Operator),
    ("CONFIG", Level::Engineer),
];

const BACKUP: &str = "BACKUP";

/// The flags of the object `name` after the setting. Those that it lists are set, and the other marks are cleared.
pub fn apply(
    before: Flags,
    name: &str,
    property: &Property,
    setting: &Setting,
    builder: &mut Builder,
) -> Flags {
    let mut flags = Flags { show: 0, ..before };
    let mut items = setting.items.iter().peekable();
    while let Some(&item) = items.next() {
        let level = items.peek().and_then(|&&next| level_of(next));
        match (item, level) {
            (Item::Word("READ"), Some(level)) => {
                flags.read = level;
                items.next();
            }
            (Item::Word("WRITE"), Some(level)) => {
                flags.write = level;
                items.next();
            }
            (Item::Word(word @ ("READ" | "WRITE")), None) => {
                let message = format!("`{word}` has no level after it, so it has no effect");
                let help =
                    format!("the levels are {}", suggest::list(LEVELS.map(|(name, _)| name)));
                builder.report(setting.no_effect(message, help));
            }
            (Item::Word(BACKUP), _) => {}
            _ => match MARKS.iter().find(|&&(mark, _)| item == Item::Word(mark)) {
                Some((_, bit)) => flags.show |= bit,
                None => report_unknown(item, setting, builder),
            },
        }
    }

    let yields = |key| edits::yields(property, name, key, builder.manifest);
    Flags {
        show: if yields("show") { before.show } else { flags.show },
        read: if yields("read_role") { before.read } else { flags.read },
        write: if yields("write_role") { before.write } else { flags.write },
    }
}

/// Whether the value is to outlast a restart. A parameter's always does.
pub fn asks_for_backup(setting: &Setting) -> bool {
    setting.words().any(|word| word == BACKUP)
}

fn level_of(item: Item) -> Option<Level> {
    let &(_, level) = LEVELS.iter().find(|&&(name, _)| item == Item::Word(name))?;
    Some(level)
}

fn report_unknown(item: Item, setting: &Setting, builder: &mut Builder) {
    let written = match item {
        Item::Word(text) | Item::Text(text) | Item::Channel(_, text) => text.to_owned(),
        Item::Number(number) => number.to_string(),
    };
    let message = format!("`{written}` is no flag, so it has no effect");
    let help = "the flags are `SHOW1` to `SHOW3`, `BACKUP`, and `READ` or `WRITE` with a level like `OPERATOR`";
    builder.report(setting.no_effect(message, help));
}
