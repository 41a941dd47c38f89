//! The keys in which two TOML files differ. Comments, order and spelling are no difference: `2.0` is `2`.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::number;
use toml_edit::{Item, TableLike, Value};

use super::change::Change;
use crate::edit::Edit;

/// One key that has another value, or that only one version has.
#[derive(Clone, Debug, PartialEq)]
pub struct SettingDifference {
    /// From the top of the file, like `["parameters", "Heat.Boost", "value"]`.
    pub path: Vec<String>,
    /// As text. An empty table, like that of a bus with no settings, is `{}`.
    pub old: Option<String>,
    pub new: Option<String>,
}

/// Each value that is no table, by its path.
type Leaves = BTreeMap<Vec<String>, String>;

/// In the order of their paths.
pub fn settings(old: &Edit, new: &Edit) -> Vec<SettingDifference> {
    let old = leaves_of(old);
    let new = leaves_of(new);
    let paths: BTreeSet<_> = old.keys().chain(new.keys()).collect();
    let mut differences = Vec::new();
    for &path in &paths {
        let first_within = paths.range::<&Vec<String>, _>(path..).nth(1);
        // An empty table that gains a key differs in that key alone.
        let is_filled_table = first_within.is_some_and(|other| other.starts_with(path))
            && old.get(path).or(new.get(path)).is_some_and(|text| text == "{}");
        if old.get(path) != new.get(path) && !is_filled_table {
            differences.push(SettingDifference {
                path: path.clone(),
                old: old.get(path).cloned(),
                new: new.get(path).cloned(),
            });
        }
    }
    differences
}

impl SettingDifference {
    pub fn change(&self) -> Change {
        Change::between(self.old.as_ref(), self.new.as_ref()).unwrap_or(Change::Changed)
    }

    /// Whether it lies in the table at `path`, or is that entry itself.
    pub fn is_within(&self, path: &[&str]) -> bool {
        self.path.len() >= path.len() && self.path.iter().zip(path).all(|(own, key)| own == key)
    }

    /// Whether it only places or explains something on a canvas.
    pub fn is_of_drawing(&self) -> bool {
        self.is_within(&["layout"]) || self.is_within(&["comments"])
    }

    /// From the key at `depth` on, with the old value first: `value: 2 → 3`.
    pub fn describe(&self, depth: usize) -> String {
        let keys = self.path.get(depth..).unwrap_or_default().join(" ");
        let old = self.old.as_deref().unwrap_or("not set");
        let new = self.new.as_deref().unwrap_or("not set");
        format!("{keys}: {old} → {new}")
    }
}

fn leaves_of(file: &Edit) -> Leaves {
    let mut leaves = Leaves::new();
    if let Some(root) = file.get(&[]).and_then(Item::as_table_like) {
        add_leaves(root, &[], &mut leaves);
    }
    leaves
}

fn add_leaves(table: &dyn TableLike, table_path: &[String], leaves: &mut Leaves) {
    for (key, item) in table.iter() {
        let mut path = table_path.to_vec();
        // A wire's source is the same setting whether it stands alone or beside a default.
        if !matches!((table_path, key), ([table, _], "source") if table == "wires") {
            path.push(key.to_owned());
        }
        match item.as_table_like() {
            Some(inner) if !inner.is_empty() => add_leaves(inner, &path, leaves),
            // An empty `[wires]` says no more than none does.
            Some(_) if table_path.is_empty() => {}
            _ => {
                if let Ok(value) = item.clone().into_value() {
                    leaves.insert(path, text_of(&value));
                }
            }
        }
    }
}

fn text_of(value: &Value) -> String {
    match value {
        Value::String(text) => text.value().clone(),
        Value::Integer(whole) => whole.value().to_string(),
        Value::Float(float) => number::exact(*float.value()),
        Value::Boolean(flag) => flag.value().to_string(),
        Value::Datetime(time) => time.value().to_string(),
        Value::Array(list) => {
            format!("[{}]", list.iter().map(text_of).collect::<Vec<_>>().join(", "))
        }
        Value::InlineTable(table) => {
            let entry = |(key, value)| format!("{key} = {}", text_of(value));
            let entries: BTreeSet<_> = table.iter().map(entry).collect();
            format!("{{{}}}", Vec::from_iter(entries).join(", "))
        }
    }
}
