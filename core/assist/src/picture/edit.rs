//! Changes to a picture's file that keep the user's comments and layout.

use plantroom_compiler::Project;
use plantroom_model::app::{Picture, Spot, Symbol};
use plantroom_model::manifest::picture::FORMAT;
use toml_edit::{Array, InlineTable, Item, Value};

use crate::edit::Edit;

const SYMBOLS: &str = "symbols";

/// A picture's file that is being changed.
pub struct PictureEdit(Edit);

/// Why a picture cannot be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PictureError {
    #[error("mend the syntax of the picture's file first")]
    Syntax,
    #[error("a picture may have at most {} symbols", Picture::MAX_SYMBOLS)]
    TooManySymbols,
    #[error("a pipe or a duct has from 2 to {} points", Symbol::MAX_POINTS)]
    WrongPointCount,
    #[error("a symbol may have at most {} more values", Symbol::MAX_MORE)]
    TooManyValues,
}

/// The text of a picture with nothing in it.
pub fn blank(title: &str) -> String {
    let mut edit = Edit::default();
    edit.set(&[], "format", i64::from(FORMAT));
    edit.set(&[], "title", title);
    edit.set(&[], "size", pair(Picture::USUAL_SIZE));
    edit.add(&[SYMBOLS]);
    edit.text()
}

/// Points every link and every image that names the file `from` at `to`.
pub fn follow_moved_file(project: &mut Project, from: &str, to: &str) {
    for (_, text) in project.files.iter_mut().filter(|(path, _)| Picture::owns_path(path)) {
        let Ok(mut edit) = Edit::parse(text) else { continue };
        for name in edit.keys(&[SYMBOLS]) {
            for key in ["to", "file"] {
                if edit.get(&[SYMBOLS, &name, key]).and_then(Item::as_str) == Some(from) {
                    edit.set(&[SYMBOLS, &name], key, to);
                }
            }
        }
        *text = edit.text();
    }
}

impl PictureEdit {
    pub fn parse(text: &str) -> Result<Self, PictureError> {
        Edit::parse(text).map(Self).map_err(|_| PictureError::Syntax)
    }

    /// Adds a line for the symbol, and returns the name that it gets: its kind and a number, like `Pump2`.
    pub fn add(&mut self, symbol: &Symbol) -> Result<String, PictureError> {
        check(symbol)?;
        let taken = self.0.keys(&[SYMBOLS]);
        if taken.len() >= Picture::MAX_SYMBOLS {
            return Err(PictureError::TooManySymbols);
        }
        let stem = symbol.kind.title().replace(' ', "_");
        let mut numbered = (1..).map(|number| format!("{stem}{number}"));
        let name = numbered.find(|name| !taken.contains(name)).unwrap_or(stem.clone());
        let mut line = InlineTable::new();
        for (key, value) in keys_of(symbol) {
            if let Some(value) = value {
                line.insert(key, value);
            }
        }
        self.0.set(&[SYMBOLS], &name, line);
        Ok(name)
    }

    /// Writes the keys in which `new` differs from `old`, which is the symbol as the file has it.
    pub fn update(&mut self, old: &Symbol, new: &Symbol) -> Result<(), PictureError> {
        check(new)?;
        let path = [SYMBOLS, &old.name];
        for ((key, before), (_, after)) in keys_of(old).into_iter().zip(keys_of(new)) {
            if before.as_ref().map(Value::to_string) == after.as_ref().map(Value::to_string) {
                continue;
            }
            match after {
                Some(value) => self.0.set(&path, key, value),
                None => self.0.remove(&path, key),
            }
        }
        Ok(())
    }

    pub fn remove(&mut self, name: &str) {
        self.0.remove(&[SYMBOLS], name);
    }

    pub fn set_title(&mut self, title: &str) {
        self.0.set(&[], "title", title);
    }

    pub fn set_size(&mut self, size: Spot) {
        self.0.set(&[], "size", pair(size));
    }

    /// The whole file, with the changes.
    pub fn text(&self) -> String {
        self.0.text()
    }
}

/// Refuses what the compiler would leave out, so that a symbol never vanishes under the user's hand.
fn check(symbol: &Symbol) -> Result<(), PictureError> {
    if symbol.kind.is_line() && !(2..=Symbol::MAX_POINTS).contains(&symbol.points.len()) {
        return Err(PictureError::WrongPointCount);
    }
    if symbol.more.len() > Symbol::MAX_MORE {
        return Err(PictureError::TooManyValues);
    }
    Ok(())
}

/// Every key that a symbol can have, in the order of a new line. One that has its usual value is none.
fn keys_of(symbol: &Symbol) -> [(&'static str, Option<Value>); 17] {
    let usual = Symbol::new(symbol.kind);
    let only_if = |is_needed: bool, value: Value| is_needed.then_some(value);
    let text = |text: &Option<String>| text.as_deref().map(Value::from);
    let points: Array = symbol.points.iter().copied().map(pair).collect();
    let more: Array = symbol.more.iter().collect();
    let has_own_side = symbol.label_side != usual.label_side;
    [
        ("kind", Some(symbol.kind.into_str().into())),
        ("at", only_if(!symbol.kind.is_line(), pair(symbol.at))),
        ("size", only_if(symbol.size != usual.size, pair(symbol.size))),
        ("turn", only_if(symbol.turn != 0, i64::from(symbol.turn).into())),
        ("points", only_if(symbol.kind.is_line(), points.into())),
        ("dashed", only_if(symbol.is_dashed, true.into())),
        ("arrow", only_if(symbol.has_arrow, true.into())),
        ("label", only_if(!symbol.label.is_empty(), symbol.label.as_str().into())),
        ("label_side", only_if(has_own_side, symbol.label_side.into_str().into())),
        ("run", text(&symbol.run)),
        ("position", text(&symbol.position)),
        ("range", only_if(symbol.range != usual.range, pair(symbol.range))),
        ("value", text(&symbol.value)),
        ("alarm", text(&symbol.alarm)),
        ("more", only_if(!symbol.more.is_empty(), more.into())),
        ("to", symbol.link.as_ref().map(|link| link.page().into())),
        ("file", text(&symbol.file)),
    ]
}

fn pair((first, second): (i32, i32)) -> Value {
    Array::from_iter([i64::from(first), i64::from(second)]).into()
}
