//! Reads typed values out of TOML, reporting every fault with its place. Project files and diagrams both use it.
//!
//! A function that returns `None` for a value that is there has already reported why. So a caller reads all of a
//! table's keys first and applies `?` afterwards: a key that is never asked for is reported as unknown.

mod field;
mod table;

use std::cell::RefCell;

pub use field::Field;
use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, FileId, Span};
pub use table::Table;
use toml_edit::{Document, TableLike, TomlError};

/// Reads a TOML file that has a `format`. A later format may mean other things by the same keys, so
/// none of it is read.
pub fn read_file<T>(
    file: File,
    format: u32,
    diagnostics: &mut Diagnostics,
    read: impl FnOnce(&mut Table) -> Option<T>,
) -> Option<T> {
    let document = match Document::parse(file.text) {
        Ok(document) => document,
        Err(error) => {
            diagnostics.push(syntax_error(file, &error));
            return None;
        }
    };
    // Every field can report, so they share the collection while the file is read.
    let shared = RefCell::new(std::mem::take(diagnostics));
    let root = Field::root(document.as_table(), file.id, &shared);
    let result = match other_format(root, format) {
        Some(unknown) => {
            root.report(unknown);
            None
        }
        None => root.table(|table| {
            table.require("format", "1");
            read(table)
        }),
    };
    *diagnostics = shared.into_inner();
    result
}

/// Reads a table that stands in no file, so its faults have no places. Returns those too.
pub(super) fn read_loose_table<T>(
    table: &dyn TableLike,
    read: impl FnOnce(Field) -> Option<T>,
) -> (Option<T>, Vec<Diagnostic>) {
    let diagnostics = RefCell::default();
    let result = read(Field::root(table, FileId::default(), &diagnostics));
    (result, diagnostics.into_inner().into_sorted())
}

fn syntax_error(file: File, error: &TomlError) -> Diagnostic {
    let span = Span::new(file.id, error.span().unwrap_or(0..0));
    let message = format!("this is not valid TOML: {}", error.message().trim());
    Diagnostic::new(Code::TomlSyntax, span, message)
        .help("each line is `key = value` or a `[heading]`; text stands in \"quotes\"")
}

/// What to report, if the file states a format and it is not `supported`.
fn other_format(root: Field, supported: u32) -> Option<Diagnostic> {
    let field = root.entries()?.into_iter().find(|entry| entry.key == "format")?;
    let stated = field.whole(1..=1_000_000u32)?;
    if stated == supported {
        return None;
    }
    let message = format!("this file has format {stated}, and this Plantroom reads {supported}");
    let unknown = Diagnostic::new(Code::UnknownFormat, field.span, message);
    Some(unknown.help("open it with a later Plantroom"))
}
