//! The lists of a link: what the gateway serves on a bus, and the points that it fetches from a device.

use leptos::prelude::untrack;
use plantroom_core::manifest::edit::{Edit, number_value};

use crate::ide::Ide;
use crate::views::resources::rows_form::{self, Columns};
use crate::views::settings_form::text_of;
use crate::views::value::read_number;

pub fn served(ide: Ide, bus: &str, kind: &str) {
    let columns: Columns = match kind {
        "mqtt" | "wmshare" => {
            &[("Value", "Heat.Supply"), ("Key", "supply"), ("Writable", "no"), ("Scale", "1")]
        }
        "optomux" => &[
            ("Value", "Heat.Supply"),
            ("Key", "analog-input 0"),
            ("Writable", "no"),
            ("Scale", "1"),
        ],
        _ => &[
            ("Value", "Heat.Supply"),
            ("Key", "analog-value 1"),
            ("Writable", "no"),
            ("Scale", "1"),
        ],
    };
    open(
        ide,
        format!("Served on {bus}"),
        ["buses", bus, "serve"],
        columns,
        &["key", "writable", "scale"],
    );
}

pub fn points(ide: Ide, device: &str) {
    let columns = &[
        ("Name", "Outdoor"),
        ("Key", "analog-input 1"),
        ("Access", "read"),
        ("Scale", "1"),
        ("Unit", ""),
    ];
    open(
        ide,
        format!("Points of {device}"),
        ["devices", device, "points"],
        columns,
        &["key", "access", "scale", "unit"],
    );
}

/// An entry is a table of `keys`, or the first of them alone. Rows that have not changed keep their text.
fn open(ide: Ide, title: String, path: [&str; 3], columns: Columns, keys: &'static [&'static str]) {
    let read = move |edit: &Edit, path: &[&str], name: &str| {
        let entry = [path, &[name]].concat();
        let cell = |key: &&str| {
            if *key == keys[0] && !text_of(edit, &entry).is_empty() {
                text_of(edit, &entry)
            } else {
                text_of(edit, &[&entry[..], &[key]].concat())
            }
        };
        std::iter::once(name.to_owned()).chain(keys.iter().map(cell)).collect::<Vec<_>>()
    };
    let manifest = untrack(|| ide.workspace.manifest());
    let (rows, path) = (
        manifest.keys(&path).iter().map(|name| read(&manifest, &path, name)).collect(),
        path.map(str::to_owned),
    );
    rows_form::open(ide, title, columns, rows, move |edit, rows| {
        let path = path.each_ref().map(String::as_str);
        edit.keys(&path)
            .iter()
            .filter(|name| rows.iter().all(|row| row[0] != **name))
            .for_each(|name| edit.remove(&path, name));
        for (index, row) in rows.iter().enumerate() {
            let entry = [&path[..], &[&row[0]]].concat();
            if rows[..index].iter().any(|earlier| earlier[0] == row[0]) {
                return Err(format!("`{}` has two rows", row[0]));
            } else if read(edit, &path, &row[0]) == *row {
                continue;
            } else if !text_of(edit, &entry).is_empty() {
                edit.remove(&path, &row[0]);
            }
            for (&key, cell) in keys.iter().zip(&row[1..]) {
                match (key, cell.as_str()) {
                    (_, "") | ("writable", "no") => edit.remove(&entry, key),
                    ("writable", "yes") => edit.set(&entry, key, true),
                    ("scale", _) => edit.set(&entry, key, number_value(read_number(cell)?)),
                    _ => edit.set(&entry, key, cell),
                }
            }
        }
        Ok(())
    });
}
