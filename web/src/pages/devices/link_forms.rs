//! The lists of a link: what the gateway serves on a bus, and the points that it fetches from a device.

use plantroom_core::manifest::edit::{Array, Edit, number_value};

use crate::failure::Failure;
use crate::forms::{Column, InputError, Row, RowsForm, read_codes, read_number, text_of};
use crate::ide::Ide;

/// The one key that every entry has. An entry with no other may be written as its value alone.
const MAIN_KEY: &str = "key";

/// A table of the project file whose entries are rows: a name, and then a cell for each key.
struct LinkTable {
    path: [String; 3],
    keys: &'static [&'static str],
}

/// `kind` is the bus's, and only decides the example of a key.
pub fn edit_served_values(ide: Ide, bus: &str, kind: &str) {
    let example_key = match kind {
        "mqtt" | "wmshare" => "supply",
        "optomux" => "analog-input 0",
        _ => "analog-value 1",
    };
    let mut columns = vec![
        Column { heading: "Value", example: "Heat.Supply" },
        Column { heading: "Key", example: example_key },
        Column { heading: "Writable", example: "no" },
        Column { heading: "Scale", example: "1" },
    ];
    let mut table = LinkTable {
        path: ["buses", bus, "serve"].map(str::to_owned),
        keys: &[MAIN_KEY, "writable", "scale"],
    };
    if kind.starts_with("bacnet") {
        columns.push(Column { heading: "States", example: "" });
        columns.push(Column { heading: "Trend Log", example: "" });
        table.keys = &[MAIN_KEY, "writable", "scale", "states", "trend_log"];
    }
    table.open(ide, format!("Served on {bus}"), columns);
}

/// Edits the list of what is fetched from a remote device.
pub fn edit_points(ide: Ide, device: &str) {
    let columns = vec![
        Column { heading: "Name", example: "Outdoor" },
        Column { heading: "Key", example: "analog-input 1" },
        Column { heading: "Access", example: "read" },
        Column { heading: "Scale", example: "1" },
        Column { heading: "Unit", example: "" },
        Column { heading: "Invalid codes", example: "" },
        Column { heading: "Min", example: "" },
        Column { heading: "Max", example: "" },
        Column { heading: "Max unchanged", example: "" },
    ];
    let table = LinkTable {
        path: ["devices", device, "points"].map(str::to_owned),
        keys: &[MAIN_KEY, "access", "scale", "unit", "invalid", "min", "max", "max_unchanged"],
    };
    table.open(ide, format!("Points of {device}"), columns);
}

impl LinkTable {
    fn open(self, ide: Ide, title: String, columns: Vec<Column>) {
        let manifest = ide.workspace.manifest_untracked();
        let names = manifest.keys(&self.path_to(&[]));
        let rows = names.iter().map(|name| self.read_row(&manifest, name)).collect();
        RowsForm { title, columns, rows }
            .open(ide, move |manifest, rows| self.save(manifest, &rows));
    }

    fn path_to<'a>(&'a self, keys: &[&'a str]) -> Vec<&'a str> {
        self.path.iter().map(String::as_str).chain(keys.iter().copied()).collect()
    }

    /// The entry's text, where it is written as its main key's value alone.
    fn short_form(&self, manifest: &Edit, name: &str) -> Option<String> {
        let text = text_of(manifest, &self.path_to(&[name]));
        if text.is_empty() { None } else { Some(text) }
    }

    fn read_row(&self, manifest: &Edit, name: &str) -> Row {
        let mut row = vec![name.to_owned()];
        for &key in self.keys {
            match self.short_form(manifest, name) {
                Some(text) if key == MAIN_KEY => row.push(text),
                _ => row.push(text_of(manifest, &self.path_to(&[name, key]))),
            }
        }
        row
    }

    /// Rows that have not changed keep their text.
    fn save(&self, manifest: &mut Edit, rows: &[Row]) -> Result<(), Failure> {
        let path = self.path_to(&[]);
        for name in manifest.keys(&path) {
            if rows.iter().all(|row| row[0] != name) {
                manifest.remove(&path, &name);
            }
        }
        for (index, row) in rows.iter().enumerate() {
            let name = &row[0];
            if rows[..index].iter().any(|earlier| earlier[0] == *name) {
                return Err(InputError::DuplicateRow(name.clone()).into());
            }
            if self.read_row(manifest, name) != *row {
                self.write_row(manifest, name, &row[1..])?;
            }
        }
        Ok(())
    }

    fn write_row(
        &self,
        manifest: &mut Edit,
        name: &str,
        cells: &[String],
    ) -> Result<(), InputError> {
        // A value cannot be given keys, so it makes way for a table.
        if self.short_form(manifest, name).is_some() {
            manifest.remove(&self.path_to(&[]), name);
        }
        let entry = self.path_to(&[name]);
        for (&key, cell) in self.keys.iter().zip(cells) {
            match (key, cell.as_str()) {
                (_, "") | ("writable", "no") => manifest.remove(&entry, key),
                ("writable", "yes") => manifest.set(&entry, key, true),
                ("invalid", _) => manifest.set(&entry, key, read_codes(cell)?),
                ("states", _) => {
                    manifest.set(&entry, key, cell.split(',').map(str::trim).collect::<Array>())
                }
                ("scale" | "min" | "max" | "trend_log", _) => {
                    manifest.set(&entry, key, number_value(read_number(cell)?))
                }
                _ => manifest.set(&entry, key, cell),
            }
        }
        Ok(())
    }
}
