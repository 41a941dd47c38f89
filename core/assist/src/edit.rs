//! Changes to the project file that keep the user's comments and layout.

pub use plantroom_abelko::ultra::DeviceType;
use plantroom_compiler::{FrontEnds, Project, by_language_name};
use plantroom_model::manifest::{FORMAT, check_name};
pub use toml_edit::{Array, InlineTable, Value};
use toml_edit::{DocumentMut, Item, Table, TableLike};

/// A project file or a diagram that is being changed.
#[derive(Clone, Default)]
pub struct Edit(DocumentMut);

pub fn device_types(project: &Project) -> Vec<DeviceType> {
    plantroom_abelko::device_types(&by_language_name(project))
}

/// A whole number is written with no point.
pub fn number_value(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

impl Edit {
    pub fn new_project(name: &str) -> Self {
        let mut edit = Self::default();
        edit.set(&[], "format", i64::from(FORMAT));
        edit.set(&[], "name", name);
        edit
    }

    /// A project file for loose sources, with a program for each application that no other uses.
    pub fn for_sources(sources: &Project) -> Self {
        let sources = &by_language_name(sources);
        let mut programs = plantroom_abelko::top_applications(sources);
        for file in sources.iter() {
            let Some(front_end) = FrontEnds::STANDARD.detect(file.path, file.text) else {
                continue;
            };
            if !front_end.starts_program(sources, file) {
                continue;
            }
            let folder = if front_end.takes_folders() { file.path.split_once('/') } else { None };
            let path = folder.map_or(file.path, |(folder, _)| folder);
            let name =
                path.split('.').next().unwrap_or(path).replace(|c: char| !c.is_alphanumeric(), "_");
            let name = if check_name(&name).is_ok() { name } else { format!("_{name}") };
            if programs.iter().all(|(_, known)| *known != path) {
                programs.push((name, path.to_owned()));
            }
        }
        let mut edit = Self::new_project(programs.first().map_or("Untitled", |(name, _)| name));
        for (name, path) in programs {
            edit.set(&["programs", &name], "source", path);
        }
        edit
    }

    pub fn open(text: &str) -> Result<Self, String> {
        let document = text.parse().map_err(|_| "mend the syntax of plantroom.toml first")?;
        Ok(Self(document))
    }

    pub fn get(&self, path: &[&str]) -> Option<&Item> {
        path.iter().try_fold(self.0.as_item(), |item, key| item.get(key))
    }

    /// Sets `key` in the table at `path`, making the tables that are missing.
    pub fn set(&mut self, path: &[&str], key: &str, value: impl Into<Value>) {
        let Some(table) = self.table(path) else { return };
        let mut value = value.into();
        match table.get_mut(key).and_then(Item::as_value_mut) {
            Some(old) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            None => {
                table.insert(key, Item::Value(value));
                self.tidy(path);
            }
        }
    }

    /// Sets a list with each entry on a line of its own, or takes an empty one away.
    pub fn set_lines(&mut self, path: &[&str], key: &str, mut list: Array) {
        if list.is_empty() {
            return self.remove(path, key);
        }
        if list.len() > 1 {
            list.iter_mut().for_each(|entry| entry.decor_mut().set_prefix("\n    "));
            list.set_trailing("\n");
            list.set_trailing_comma(true);
        }
        self.set(path, key, list);
    }

    /// Gives `table` the entry that `from` has as `old` in its table of that name, if it has one.
    pub fn copy(&mut self, table: &str, new: &str, from: &Self, old: &str) {
        // A heading remembers its place in its file, which a copy must not.
        fn fresh(item: &Item) -> Item {
            let Item::Table(table) = item else { return item.clone() };
            let mut copy: Table = table.iter().map(|(key, item)| (key, fresh(item))).collect();
            copy.set_implicit(table.is_implicit());
            Item::Table(copy)
        }
        if let Some(item) = from.get(&[table, old]).map(fresh) {
            let is_new = self.get(&[table]).is_none();
            self.table(&[table]).map(|table| table.insert(new, item.clone()));
            if let Some(table) =
                self.0.get_mut(table).and_then(Item::as_table_mut).filter(|_| is_new)
            {
                table.set_implicit(true);
            }
        }
    }

    /// Makes the table at `path`, if it is missing.
    pub fn add(&mut self, path: &[&str]) {
        self.table(path);
    }

    /// The keys of the table at `path`.
    pub fn keys(&self, path: &[&str]) -> Vec<String> {
        let table = self.get(path).and_then(Item::as_table_like);
        table.into_iter().flat_map(TableLike::iter).map(|(key, _)| key.to_owned()).collect()
    }

    pub fn remove(&mut self, path: &[&str], key: &str) {
        if self.get(path).is_some()
            && let Some(table) = self.table(path)
        {
            table.remove(key);
            self.tidy(path);
        }
    }

    /// Points everything that names the file `from` at `to`; with none, removes those entries.
    pub fn move_source(&mut self, from: &str, to: Option<&str>) {
        for section in ["programs", "subapplications", "devices"] {
            let entries = self.get(&[section]).and_then(Item::as_table_like);
            let users = entries
                .into_iter()
                .flat_map(TableLike::iter)
                .filter(|(_, entry)| entry.get("source").and_then(Item::as_str) == Some(from));
            for name in users.map(|(name, _)| name.to_owned()).collect::<Vec<_>>() {
                match to {
                    Some(to) => self.set(&[section, &name], "source", to),
                    None => self.remove(&[section], &name),
                }
            }
        }
    }

    pub fn text(&self) -> String {
        self.0.to_string()
    }

    /// Evens out the spaces of each table along `path` that stands on one line.
    fn tidy(&mut self, path: &[&str]) {
        for depth in 1..=path.len() {
            let item =
                path[..depth].iter().try_fold(self.0.as_item_mut(), |item, key| item.get_mut(key));
            item.and_then(Item::as_inline_table_mut).into_iter().for_each(InlineTable::fmt);
        }
    }

    fn table(&mut self, path: &[&str]) -> Option<&mut dyn TableLike> {
        let mut table: &mut dyn TableLike = self.0.as_table_mut();
        for (depth, key) in path.iter().enumerate() {
            if !table.contains_key(key) {
                // A new entry looks like its neighbours; a short one, deep down, stands on one line.
                let is_inline = table.iter().any(|(_, item)| item.is_inline_table())
                    || depth > 2
                    || (depth == 2 && *key == "parameters");
                let mut new = Table::new();
                new.set_implicit(depth + 1 < path.len());
                table.insert(
                    key,
                    if is_inline && *key != "registers" {
                        Item::Value(InlineTable::new().into())
                    } else {
                        Item::Table(new)
                    },
                );
            }
            table = table.get_mut(key)?.as_table_like_mut()?;
        }
        Some(table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str =
        "format = 1 # keep\n\n# The boiler.\n[programs.Heat]\nsource = \"a.upg\" # too\n";

    #[test]
    fn comments_survive_a_change() {
        let mut edit = Edit::open(TEXT).unwrap();
        edit.move_source("a.upg", Some("b.upg"));
        edit.set(&["parameters", "Heat.Boost"], "value", 2);
        let added = "\n[parameters.\"Heat.Boost\"]\nvalue = 2\n";
        assert_eq!(edit.text(), TEXT.replace("a.upg", "b.upg") + added);
    }

    #[test]
    fn a_deleted_file_takes_its_program_along() {
        let mut edit = Edit::open(TEXT).unwrap();
        edit.move_source("a.upg", None);
        assert_eq!(edit.text(), "format = 1 # keep\n");
    }
}
