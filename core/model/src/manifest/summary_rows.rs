//! A summary's `rows`. Each is a table whose one key says what it is, like `{ heading = "Radiators" }`.

use plantroom_base::project::Spanned;
use plantroom_base::suggest;

use super::reader::Table;
use crate::app::RowKind;

const MAX_ROWS: usize = 100;

/// One row, with what it names still to be looked up.
#[derive(Debug)]
pub struct RowEntry {
    pub kind: RowKind,
    pub content: Spanned<String>,
    pub label: String,
}

/// The sound ones.
pub fn rows(summary: &mut Table) -> Vec<RowEntry> {
    summary.list("rows", MAX_ROWS).into_iter().filter_map(|field| field.table(row)).collect()
}

fn row(table: &mut Table) -> Option<RowEntry> {
    let given: Vec<_> = RowKind::NAMES
        .into_iter()
        .filter_map(|(key, kind)| Some((kind, table.get(key)?)))
        .collect();
    let label = table.text("label");
    let [(kind, field)] = given[..] else {
        let keys = suggest::list(RowKind::NAMES.map(|(key, _)| key));
        return table.field.refuse(format!("a row needs just one of {keys}"));
    };
    if !kind.takes_label() && !label.is_empty() {
        table.get("label")?.complain("only an image or a link has a `label`");
    }
    let content = match kind {
        RowKind::Line if field.flag()? => Spanned { value: String::new(), span: field.span },
        RowKind::Line => return None,
        RowKind::Image => field.path()?,
        _ => field.spanned_text()?,
    };
    Some(RowEntry { kind, content, label })
}
