//! Where blocks and comments stand on a canvas. The project file has one, and so has each diagram.

use std::collections::BTreeMap;

use plantroom_base::project::Spanned;

use super::reader::{Field, Table};

pub const MAX_COMMENTS: usize = 2000;
pub const MAX_COORDINATE: i32 = 1_000_000;

/// Right and down, in pixels.
pub type Point = (i32, i32);

/// What has no bearing on the logic.
#[derive(Debug, Default)]
pub struct Drawing {
    pub layout: BTreeMap<String, Spanned<Point>>,
    pub comments: Vec<(Spanned<String>, String)>,
}

impl Drawing {
    pub fn read(root: &mut Table) -> Self {
        let place = |field: Field| {
            let coordinate = |field: Field| field.whole(-MAX_COORDINATE..=MAX_COORDINATE);
            let value = match field.list(2)?[..] {
                [x, y] => coordinate(x).zip(coordinate(y))?,
                _ => return field.refuse("a place is two whole numbers, like `[40, 120]`"),
            };
            Some((field.key.to_owned(), Spanned { value, span: field.key_span }))
        };
        let comment = |field: Field| Some((field.spanned_key(), field.text()?.to_owned()));
        Self {
            comments: root
                .limited("comments", MAX_COMMENTS)
                .into_iter()
                .filter_map(comment)
                .collect(),
            layout: root.entries("layout").into_iter().filter_map(place).collect(),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = Spanned<String>> {
        self.layout.iter().map(|(name, place)| Spanned { value: name.clone(), span: place.span })
    }
}
