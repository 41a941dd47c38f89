//! Reads the `[wires]` table, which a diagram and the project file write alike.

use crate::edit::Edit;

/// One entry of the table.
pub struct WrittenWire {
    pub sink: String,
    /// None where the input is given a constant.
    pub source: Option<String>,
}

/// What a selection calls the wire that ends at `sink`. No node has such a name.
pub fn wire_name(sink: &str) -> String {
    format!(">{sink}")
}

/// A source stands alone, or in a table beside its default.
pub fn wires_of(file: &Edit) -> Vec<WrittenWire> {
    let mut wires = Vec::new();
    for sink in file.keys(&["wires"]) {
        let entry = file.get(&["wires", &sink, "source"]).or(file.get(&["wires", &sink]));
        let source = entry.and_then(|entry| entry.as_str()).map(str::to_owned);
        wires.push(WrittenWire { sink, source });
    }
    wires
}
