//! The names in the project file and in pictures. Comments and the order of entries stay as they are.

use toml_edit::{Array, Item, Key, TableLike, Value};

use super::fate::{Fate, Judge};
use crate::edit::Edit;

/// The project file's tables whose keys are the names of resources.
pub const SETTINGS_TABLES: [&str; 7] =
    ["channels", "parameters", "alarms", "curves", "calendars", "subapplications", "datapoints"];

/// In a path, it stands for every key of its table.
const ANY: &str = "*";

/// The other tables whose keys are full names.
const TABLES_OF_NAMES: [&[&str]; 4] =
    [&["wires"], &["layout"], &["slaves", ANY, "registers"], &["buses", ANY, "serve"]];

/// The tables, and their keys, whose values hold full names.
const KEYS_WITH_NAMES: [(&[&str], &[&str]); 4] = [
    (&["wires"], &[ANY]),
    (&["alarms", ANY], &["action", "channel"]),
    (&["summaries", ANY], &["values", "plot", "rows"]),
    (&["devices", ANY, "simulation", "values"], &[ANY]),
];

/// The tables whose entries go when their list is used up. A notification with no list would tell of every alarm.
const TABLES_OF_LISTS: [(&str, &str); 2] = [("notifications", "alarms"), ("reports", "values")];

/// Where a wire or a summary's row is a table, one of these keys holds its name.
const MAIN_KEYS: [&str; 4] = ["source", "value", "curve", "calendar"];

const KEYS_OF_SYMBOLS: [&str; 5] = ["run", "position", "value", "alarm", "more"];

/// Whether an entry still has a use, once the names that are gone have been taken out of it.
#[derive(Clone, Copy, PartialEq)]
enum Remains {
    Something,
    Nothing,
}

/// Renames or takes away each wire, setting and listing, as `judge` says.
pub fn follow_in_manifest(manifest: &mut Edit, judge: Judge) {
    let root = manifest.root_mut();
    for table in SETTINGS_TABLES {
        visit_tables(root, &[table], &mut |table| follow_keys(table, judge));
    }
    for path in TABLES_OF_NAMES {
        visit_tables(root, path, &mut |table| follow_keys(table, judge));
    }
    for (path, keys) in KEYS_WITH_NAMES {
        visit_tables(root, path, &mut |table| follow_values(table, keys, judge));
    }
    for (table, list) in TABLES_OF_LISTS {
        visit_tables(root, &[table], &mut |table| {
            retain(table, &mut |_, entry| {
                follow_in_table(entry.as_table_like_mut(), &[list], judge)
            });
        });
    }
}

/// A symbol that loses its value stays, as a drawing.
pub fn follow_in_picture(picture: &mut Edit, judge: Judge) {
    let follow = &mut |symbol: &mut dyn TableLike| follow_values(symbol, &KEYS_OF_SYMBOLS, judge);
    visit_tables(picture.root_mut(), &["symbols", ANY], follow);
}

/// Gives the entry `old` of the table at `path` another name, in its place.
pub fn rename_key(file: &mut Edit, path: &[&str], old: &str, new: &str) {
    let judge = |key: &str| if key == old { Fate::Renamed(new.to_owned()) } else { Fate::Kept };
    visit_tables(file.root_mut(), path, &mut |table| follow_keys(table, &judge));
}

fn visit_tables(
    table: &mut dyn TableLike,
    path: &[&str],
    visit: &mut dyn FnMut(&mut dyn TableLike),
) {
    let Some((&wanted, rest)) = path.split_first() else {
        visit(table);
        return;
    };
    for (key, item) in table.iter_mut() {
        if (wanted == ANY || wanted == key.get())
            && let Some(inner) = item.as_table_like_mut()
        {
            visit_tables(inner, rest, visit);
        }
    }
}

/// A key cannot be changed where it stands, so the table is filled anew, in the same order.
fn follow_keys(table: &mut dyn TableLike, judge: Judge) {
    if table.iter().all(|(key, _)| judge(key) == Fate::Kept) {
        return;
    }
    let keys: Vec<Key> = table.iter().filter_map(|(key, _)| table.key(key)).cloned().collect();
    let items: Vec<Item> = table.iter().map(|(_, item)| item.clone()).collect();
    table.clear();
    for (old_key, item) in keys.into_iter().zip(items) {
        let key = match judge(old_key.get()) {
            Fate::Kept => old_key.clone(),
            Fate::Renamed(name) => Key::new(name),
            Fate::Gone => continue,
        };
        // A table with several headings may have had only its first renamed so far.
        if let Some(renamed) = table.get_mut(key.get()).and_then(Item::as_table_like_mut) {
            for (inner_key, inner) in item.as_table_like().iter().flat_map(|rest| rest.iter()) {
                renamed.insert(inner_key, inner.clone());
            }
            continue;
        }
        table.entry_format(&key).or_insert(item);
        // The decor is the comments and the space around the key.
        if let Some(mut key) = table.key_mut(key.get()) {
            key.leaf_decor_mut().clone_from(old_key.leaf_decor());
            key.dotted_decor_mut().clone_from(old_key.dotted_decor());
        }
    }
}

fn follow_values(table: &mut dyn TableLike, keys: &[&str], judge: Judge) {
    retain(table, &mut |key, item| {
        if keys == [ANY] || keys.contains(&key) {
            follow_item(item, judge)
        } else {
            Remains::Something
        }
    });
}

/// Takes out the entries of which `follow` leaves nothing.
fn retain(table: &mut dyn TableLike, follow: &mut dyn FnMut(&str, &mut Item) -> Remains) {
    let mut used_up = Vec::new();
    for (key, item) in table.iter_mut() {
        if follow(key.get(), item) == Remains::Nothing {
            used_up.push(key.get().to_owned());
        }
    }
    for key in &used_up {
        table.remove(key);
    }
}

fn follow_item(item: &mut Item, judge: Judge) -> Remains {
    match item {
        Item::Value(value) => follow_value(value, judge),
        Item::Table(table) => follow_in_table(Some(table), &MAIN_KEYS, judge),
        Item::ArrayOfTables(rows) => {
            let remains: Vec<_> =
                rows.iter_mut().map(|row| follow_in_table(Some(row), &MAIN_KEYS, judge)).collect();
            let mut remains = remains.into_iter();
            rows.retain(|_| remains.next() == Some(Remains::Something));
            Remains::Something
        }
        Item::None => Remains::Something,
    }
}

/// Nothing remains of the table if nothing does of one of its `keys`.
fn follow_in_table(table: Option<&mut dyn TableLike>, keys: &[&str], judge: Judge) -> Remains {
    let Some(table) = table else { return Remains::Something };
    for key in keys {
        if let Some(item) = table.get_mut(key)
            && follow_item(item, judge) == Remains::Nothing
        {
            return Remains::Nothing;
        }
    }
    Remains::Something
}

fn follow_value(value: &mut Value, judge: Judge) -> Remains {
    match value {
        Value::Array(list) => follow_list(list, judge),
        Value::InlineTable(table) => follow_in_table(Some(table), &MAIN_KEYS, judge),
        _ => follow_text(value, judge),
    }
}

fn follow_list(list: &mut Array, judge: Judge) -> Remains {
    let remains: Vec<_> = list.iter_mut().map(|entry| follow_value(entry, judge)).collect();
    if !remains.contains(&Remains::Nothing) {
        return Remains::Something;
    }
    let is_on_one_line = !list.to_string().contains('\n');
    let mut remains = remains.into_iter();
    list.retain(|_| remains.next() == Some(Remains::Something));
    if is_on_one_line {
        list.fmt();
    }
    if list.is_empty() { Remains::Nothing } else { Remains::Something }
}

/// One text may hold several names, with commas between them.
fn follow_text(value: &mut Value, judge: Judge) -> Remains {
    let Some(text) = value.as_str() else { return Remains::Something };
    let names: Vec<_> = text.split(',').map(str::trim).collect();
    let mut followed = Vec::new();
    for &name in &names {
        match judge(name) {
            Fate::Kept => followed.push(name.to_owned()),
            Fate::Renamed(new) => followed.push(new),
            Fate::Gone => {}
        }
    }
    if followed.is_empty() {
        return Remains::Nothing;
    }
    if followed != names {
        let decor = value.decor().clone();
        *value = followed.join(", ").into();
        *value.decor_mut() = decor;
    }
    Remains::Something
}
