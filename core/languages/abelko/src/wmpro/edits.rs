//! Which of a `DEFINE`'s settings apply. A key in the project file counts as a user's edit.

use plantroom_frontend::ir::Builder;
use plantroom_model::manifest::Manifest;

use super::syntax::{Initiator, Property};

/// Whether an object has had a `DEFINE` before the one in hand.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    First,
    Later,
}

/// Stands for a wire among the keys.
const WIRE: &str = "wire";

/// Each setting, with a key of the project file that gives the same.
const KEYS: [(&str, &str); 20] = [
    ("NAME", "description"),
    ("UNIT", "unit"),
    ("DECIMALS", "decimals"),
    ("SCALE", "scale"),
    ("OFFSET", "offset"),
    ("VALUE", "value"),
    ("SOURCE", WIRE),
    ("MATH", "maths"),
    ("VALUEPAIRS", "points"),
    ("MESSAGE", "message"),
    ("CONDITION", "condition"),
    ("HYSTERESIS", "hysteresis"),
    ("FILTER", "on_delay"),
    ("FILTER", "off_delay"),
    ("RESETFUNCTION", "reset"),
    ("ACTION", "mail"),
    ("ACTIONCHANNEL", "action"),
    ("UPDATE", "every"),
    ("UPDATE", "at"),
    ("CHANNELS", "channels"),
];

/// `name` is the object's full name.
pub fn applies(property: &Property, name: &str, usage: Use, manifest: &Manifest) -> bool {
    // A wire takes a terminal's place, so the two do not compete. `connections` leaves out a copy that would.
    let is_edited = keys_of(property).any(|key| key != WIRE && manifest.states(name, key));
    match property.initiator {
        Initiator::Always => true,
        Initiator::UnlessEdited => !is_edited,
        Initiator::UnlessUsed => usage == Use::First && !is_edited,
    }
}

/// For a setting that stands for several keys: whether the project file has the last word on one of them.
pub fn yields(property: &Property, name: &str, key: &str, manifest: &Manifest) -> bool {
    property.initiator != Initiator::Always && manifest.states(name, key)
}

/// Notes what a `:=` pins, so that a change to it can be refused instead of lost.
pub fn note_if_fixed(property: &Property, name: &str, builder: &mut Builder) {
    if property.initiator != Initiator::Always {
        return;
    }
    let mut keys: Vec<_> = keys_of(property).collect();
    match property.key.text {
        "CONDITION" => keys.extend(["channel", "limit", "limit2"]),
        "FLAGS" => keys.extend(["show", "read_role", "write_role"]),
        _ => {}
    }
    for key in keys {
        builder.app.fixed_settings.push((name.to_owned(), key.to_owned()));
    }
}

fn keys_of(property: &Property) -> impl Iterator<Item = &'static str> {
    KEYS.iter().filter(|(word, _)| *word == property.key.text).map(|&(_, key)| key)
}
