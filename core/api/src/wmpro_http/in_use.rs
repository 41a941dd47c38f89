//! Which of a backup's objects are in use. A WMPro lists them all, and a project should not get 200 empty channels.

use super::cells::is_blank;
use super::error::WriteError;
use super::gather::{Gathered, Gathering};
use super::item::{Item, Kind};
use super::lines::Lines;
use super::numbers::{
    alarm, channel, connection, database, device, device_mail, mail, parameter, share_type,
};
use super::parameters::{Manner, Parameters};
use super::view::View;

/// The words before the number in the names that objects have from the factory, in lower case.
const FACTORY_WORDS: [&str; 8] = [
    "data",
    "time control",
    "timecontrol",
    "db",
    "email",
    "database email",
    "device email",
    "external device",
];

/// The parameters that are not blank only in an object that someone has set up.
const DEFINING: [u16; 9] = [
    channel::CONNECTION_TYPE,
    channel::FUNCTION,
    alarm::CHANNEL,
    database::CHANNELS,
    mail::RECIPIENTS,
    device::TYPE_ID,
    connection::CHANNEL,
    device_mail::RECIPIENTS,
    share_type::KEYS,
];

/// Who wrote a backup.
#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    /// It lists every object.
    Wmpro,
    /// A gateway or a person, who lists only what is meant.
    Other,
}

impl Author {
    pub fn of(lines: &Lines) -> Self {
        if lines.are_from_wmpro { Self::Wmpro } else { Self::Other }
    }
}

/// Takes out the objects that are not in use, and lists those of their lines that would have changed something.
pub fn leave_out_unused(view: &View, gathering: &mut Gathering, author: Author) {
    for (item, gathered) in std::mem::take(&mut gathering.items) {
        if is_in_use(view, item, &gathered, author) {
            gathering.items.insert(item, gathered);
            continue;
        }
        let written = gathered.written.clone();
        let parameters = Parameters { view, item, written, manner: Manner::File };
        let is_changed = |number| parameters.is_changed(number);
        gathering.skipped.extend(gathered.skip(item, is_changed, &WriteError::NotInUse));
    }
}

fn is_in_use(view: &View, item: Item, gathered: &Gathered, author: Author) -> bool {
    let is_in_app = view.flags(item) != 0;
    // The flags of a page or a mail in a WMPro say nothing of the one that has its number in the project.
    if item.kind == Kind::System || (is_in_app && item.kind.class().is_some()) {
        return true;
    }
    let is_named_alone = gathered.origins.iter().any(|(_, _, address)| address.object != 0);
    if is_named_alone && author == Author::Other && !gathered.has_whole_flags {
        return true;
    }
    if let Some(is_used) = gathered.is_marked_used {
        return is_used;
    }
    let values = &gathered.written.values;
    let has = |number: u16| {
        values.get(&number).is_some_and(|cells| !cells.iter().all(|cell| is_blank(cell)))
    };
    let name =
        item.kind.name_number().and_then(|number| values.get(&number)).map(|cells| cells.concat());
    let has_own_name = name.as_ref().is_some_and(|name| !is_factory_name(name, item));
    let has_own_value = is_named_alone && has(parameter::VALUE);
    (is_in_app && name.is_none()) || has_own_name || has_own_value || DEFINING.into_iter().any(has)
}

fn is_factory_name(name: &str, item: Item) -> bool {
    let word = name.strip_suffix(&item.number.to_string()).map(|word| word.trim().to_lowercase());
    name.is_empty()
        || name == item.plain_title()
        || word.is_some_and(|word| FACTORY_WORDS.contains(&word.as_str()))
}
