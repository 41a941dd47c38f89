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
    /// Each block's place, by its name. The span is the name's.
    pub layout: BTreeMap<String, Spanned<Point>>,
    /// Each comment's name and text.
    pub comments: Vec<(Spanned<String>, String)>,
}

impl Drawing {
    /// Reads the tables `comments` and `layout`.
    pub fn read(root: &mut Table) -> Self {
        let mut drawing = Self::default();
        for field in root.limited("comments", MAX_COMMENTS) {
            if let Some(text) = field.text() {
                drawing.comments.push((field.spanned_key(), text.to_owned()));
            }
        }
        for field in root.entries("layout") {
            if let Some(value) = place(field) {
                drawing
                    .layout
                    .insert(field.key.to_owned(), Spanned { value, span: field.key_span });
            }
        }
        drawing
    }

    /// The names that the layout uses, so that a rename can follow them.
    pub fn names(&self) -> impl Iterator<Item = Spanned<String>> {
        self.layout.iter().map(|(name, place)| Spanned { value: name.clone(), span: place.span })
    }
}

fn place(field: Field) -> Option<Point> {
    let [x, y] = field.list(2)?[..] else {
        return field.refuse("a place is two whole numbers, like `[40, 120]`");
    };
    let x = x.whole(-MAX_COORDINATE..=MAX_COORDINATE);
    let y = y.whole(-MAX_COORDINATE..=MAX_COORDINATE);
    Some((x?, y?))
}
