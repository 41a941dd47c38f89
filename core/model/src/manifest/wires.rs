//! The project file's wires, each written as `sink = source`.

use plantroom_base::project::Spanned;

use super::reader::Field;

/// Copies one value to another.
#[derive(Debug)]
pub struct Wire {
    pub sink: Spanned<String>,
    pub source: Spanned<String>,
    /// What the sink gets while the source, a device's value, is unknown or has failed.
    pub default: Option<f64>,
}

/// `"Heat.Outdoor" = "Roof.Temp"`, or a table with that as its `source`.
pub fn wire(field: Field) -> Option<Wire> {
    let sink = field.spanned_key();
    if !field.is_table() {
        return Some(Wire { sink, source: field.spanned_text()?, default: None });
    }
    // TOML reads a dotted key without quotes as a table in a table.
    if !field.key.contains('.') {
        return field
            .refuse("write a wire with both names in quotes: `\"Heat.Outdoor\" = \"Roof.Temp\"`");
    }
    field.table(|table| {
        let source = table.require("source", "\"Roof.Temp\"");
        let default = table.number("default");
        Some(Wire { sink, source: source?.spanned_text()?, default })
    })
}
