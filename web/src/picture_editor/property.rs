//! Each setting of a symbol, as the text of a field.

use plantroom_core::picture::{LabelSide, Picture, PictureLink, Spot, Symbol, SymbolKind};
use plantroom_core::suggest::choice_named;

use crate::failure::Failure;

const YES_OR_NO: &[&str] = &["no", "yes"];

/// One row of the properties.
pub struct Property {
    pub label: &'static str,
    pub entry: Entry,
    pub read: fn(&Symbol) -> String,
    /// It gets the text trimmed.
    pub write: fn(&mut Symbol, &str) -> Result<(), Failure>,
}

/// How a property is entered.
#[derive(Clone, Copy)]
pub enum Entry {
    Text,
    /// A text, with the names in the `<datalist>` of this id to pick from.
    Name(&'static str),
    Choice(&'static [&'static str]),
}

/// What is wrong with what the user has typed.
#[derive(Debug, thiserror::Error)]
pub enum PropertyError {
    #[error("`{text}` is not two whole numbers from {least} to {most}, like 40, 120")]
    NotAPair { text: String, least: i32, most: i32 },
    #[error("a range needs two different numbers, like 0, 10")]
    EmptyRange,
}

/// In the order of their rows.
pub fn properties_of(kind: SymbolKind) -> &'static [Property] {
    match kind {
        SymbolKind::Pipe | SymbolKind::Duct => &[POINTS, RUN, ARROW, DASHED],
        SymbolKind::Text => &[LABEL, AT, SIZE, TURN],
        SymbolKind::Link => &[LABEL, LINK, AT, SIZE],
        SymbolKind::Image => &[LABEL, FILE, AT, SIZE, TURN],
        _ => &[LABEL, RUN, POSITION, VALUE, ALARM, MORE, RANGE, LABEL_SIDE, AT, SIZE, TURN],
    }
}

pub fn pair_text((first, second): Spot) -> String {
    format!("{first}, {second}")
}

pub fn read_size(text: &str) -> Result<Spot, PropertyError> {
    read_pair(text, Picture::MIN_LENGTH, Picture::MAX_LENGTH)
}

const LABEL: Property = Property {
    label: "Label",
    entry: Entry::Text,
    read: |symbol| symbol.label.clone(),
    write: |symbol, text| put(&mut symbol.label, text.to_owned()),
};

const LABEL_SIDE: Property = Property {
    label: "Label's side",
    entry: Entry::Choice(&["below", "above", "left", "right", "inside"]),
    read: |symbol| symbol.label_side.into_str().to_owned(),
    write: |symbol, text| put(&mut symbol.label_side, choice_named(&LabelSide::NAMES, text)?),
};

const RUN: Property = Property {
    label: "Running",
    entry: Entry::Name("picture-values"),
    read: |symbol| symbol.run.clone().unwrap_or_default(),
    write: |symbol, text| put(&mut symbol.run, name(text)),
};

const POSITION: Property = Property {
    label: "Position",
    entry: Entry::Name("picture-values"),
    read: |symbol| symbol.position.clone().unwrap_or_default(),
    write: |symbol, text| put(&mut symbol.position, name(text)),
};

const VALUE: Property = Property {
    label: "Value",
    entry: Entry::Name("picture-values"),
    read: |symbol| symbol.value.clone().unwrap_or_default(),
    write: |symbol, text| put(&mut symbol.value, name(text)),
};

const ALARM: Property = Property {
    label: "Alarm",
    entry: Entry::Name("picture-values"),
    read: |symbol| symbol.alarm.clone().unwrap_or_default(),
    write: |symbol, text| put(&mut symbol.alarm, name(text)),
};

const MORE: Property = Property {
    label: "More values",
    entry: Entry::Name("picture-values"),
    read: |symbol| symbol.more.join(", "),
    write: |symbol, text| put(&mut symbol.more, text.split(',').filter_map(name).collect()),
};

const RANGE: Property = Property {
    label: "Shut, open",
    entry: Entry::Text,
    read: |symbol| pair_text(symbol.range),
    write: |symbol, text| match read_pair(text, -1_000_000, 1_000_000)? {
        (shut, open) if shut == open => Err(PropertyError::EmptyRange.into()),
        range => put(&mut symbol.range, range),
    },
};

const AT: Property = Property {
    label: "Middle",
    entry: Entry::Text,
    read: |symbol| pair_text(symbol.at),
    write: |symbol, text| put(&mut symbol.at, read_spot(text)?),
};

const SIZE: Property = Property {
    label: "Size",
    entry: Entry::Text,
    read: |symbol| pair_text(symbol.size),
    write: |symbol, text| put(&mut symbol.size, read_size(text)?),
};

const TURN: Property = Property {
    label: "Degrees",
    entry: Entry::Choice(&["0", "90", "180", "270"]),
    read: |symbol| symbol.turn.to_string(),
    write: |symbol, text| put(&mut symbol.turn, text.parse()?),
};

const POINTS: Property = Property {
    label: "Points",
    entry: Entry::Text,
    read: |symbol| symbol.points.iter().copied().map(pair_text).collect::<Vec<_>>().join("; "),
    write: |symbol, text| {
        let points = text.trim_end_matches(';').split(';').map(read_spot);
        put(&mut symbol.points, points.collect::<Result<_, _>>()?)
    },
};

const ARROW: Property = Property {
    label: "Arrow",
    entry: Entry::Choice(YES_OR_NO),
    read: |symbol| YES_OR_NO[usize::from(symbol.has_arrow)].to_owned(),
    write: |symbol, text| put(&mut symbol.has_arrow, text == "yes"),
};

const DASHED: Property = Property {
    label: "Dashed",
    entry: Entry::Choice(YES_OR_NO),
    read: |symbol| YES_OR_NO[usize::from(symbol.is_dashed)].to_owned(),
    write: |symbol, text| put(&mut symbol.is_dashed, text == "yes"),
};

const LINK: Property = Property {
    label: "Leads to",
    entry: Entry::Name("picture-pages"),
    read: |symbol| symbol.link.as_ref().map_or("", PictureLink::page).to_owned(),
    write: |symbol, text| put(&mut symbol.link, name(text).map(|page| PictureLink::to(&page))),
};

const FILE: Property = Property {
    label: "Image file",
    entry: Entry::Name("picture-graphics"),
    read: |symbol| symbol.file.clone().unwrap_or_default(),
    write: |symbol, text| put(&mut symbol.file, name(text)),
};

/// An assignment as an expression, which keeps each property's `write` to a line.
fn put<T>(field: &mut T, value: T) -> Result<(), Failure> {
    *field = value;
    Ok(())
}

/// None for a blank field.
fn name(text: &str) -> Option<String> {
    let name = text.trim();
    (!name.is_empty()).then(|| name.to_owned())
}

fn read_spot(text: &str) -> Result<Spot, PropertyError> {
    read_pair(text, -Picture::MAX_LENGTH, Picture::MAX_LENGTH)
}

fn read_pair(text: &str, least: i32, most: i32) -> Result<Spot, PropertyError> {
    let words = text.split([',', ' ']).filter(|word| !word.is_empty());
    let in_range = |word: &str| word.parse().ok().filter(|number| (least..=most).contains(number));
    match words.map(in_range).collect::<Vec<_>>()[..] {
        [Some(first), Some(second)] => Ok((first, second)),
        _ => Err(PropertyError::NotAPair { text: text.trim().to_owned(), least, most }),
    }
}
