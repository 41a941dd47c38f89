//! A wire's default in the project file. A wire is written as its source's name, or as a table where it has one.

use crate::edit::{Edit, InlineTable, number_value};

/// The name of what the project file wires to `sink`.
pub fn source_of<'e>(manifest: &'e Edit, sink: &str) -> Option<&'e str> {
    let wire = manifest.get(&["wires", sink])?;
    wire.get("source").unwrap_or(wire).as_str()
}

/// With no default, the wire goes back to its short form. It does nothing where there is no wire.
pub fn set_default(manifest: &mut Edit, sink: &str, default: Option<f64>) {
    let Some(source) = source_of(manifest, sink).map(str::to_owned) else { return };
    // A table under a heading of its own may hold comments, so it stays.
    let has_heading = manifest.get(&["wires", sink]).is_some_and(|wire| wire.is_table());
    match default {
        Some(default) if has_heading => {
            manifest.set(&["wires", sink], "default", number_value(default));
        }
        None if has_heading => manifest.remove(&["wires", sink], "default"),
        Some(default) => {
            let mut wire = InlineTable::new();
            wire.insert("source", source.into());
            wire.insert("default", number_value(default));
            manifest.set(&["wires"], sink, wire);
        }
        None => manifest.set(&["wires"], sink, source),
    }
}
