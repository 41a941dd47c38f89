//! Changes to the project file that keep the user's comments and layout.
//!
//! The IDE's forms, the canvas and the importers all write through [`Edit`]. A `path` here is the keys that lead from
//! the top of the file to a table, like `["programs", "Heat"]`.

pub use plantroom_abelko::DeviceType;
use plantroom_base::project::MANIFEST;
use plantroom_compiler::{FrontEnds, Language, Project, by_language_name};
use plantroom_model::app::SiteSetting;
pub use plantroom_model::manifest::number_value;
use plantroom_model::manifest::{FORMAT, validate_name};
pub use toml_edit::{Array, InlineTable, Value};
use toml_edit::{DocumentMut, Item, Table, TableLike};

/// A project file or a diagram that is being changed.
#[derive(Clone, Default)]
pub struct Edit(DocumentMut);

/// The text is not TOML, so no change to it could keep its layout. The compiler says where the mistake is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("mend the syntax of plantroom.toml first")]
pub struct SyntaxError;

/// For a caller that only shows the message.
impl From<SyntaxError> for String {
    fn from(error: SyntaxError) -> Self {
        error.to_string()
    }
}

/// The types of device that the project's own sources define.
pub fn device_types(project: &Project) -> Vec<DeviceType> {
    plantroom_abelko::device_types(&by_language_name(project))
}

/// Where there is no project file, moves loose task files into `TASKS`, so that they stay one program.
///
/// Those at the top and in the units' subfolders are loose. A single one at the top is a program as it is.
pub fn gather_task_files(sources: &mut Project) {
    let Some(folder) = Language::Taskfile.front_end().folder_name() else { return };
    if sources.find(MANIFEST).is_some() {
        return;
    }
    let is_all_tasks = sources.language == Some(Language::Taskfile);
    let mut loose = Vec::new();
    for file in sources.iter() {
        let is_task_file = Language::detect(file.path, file.text) == Some(Language::Taskfile);
        let is_loose = file.path.split_once('/').is_none_or(|(top, _)| top.parse::<u8>().is_ok());
        let is_gathered = folder_named(folder, file.path).is_some();
        if !is_gathered && (is_all_tasks || (is_task_file && is_loose)) {
            loose.push(file.path.to_owned());
        }
    }
    if matches!(&loose[..], [only] if !only.contains('/')) {
        return;
    }
    for path in loose {
        let gathered = format!("{folder}/{path}");
        if !sources.files.contains_key(&gathered)
            && let Some(text) = sources.files.remove(&path)
        {
            sources.files.insert(gathered, text);
        }
    }
}

impl Edit {
    /// A project file with no programs yet.
    pub fn new_project(name: &str) -> Self {
        let mut edit = Self::default();
        edit.set(&[], "format", i64::from(FORMAT));
        edit.set(&[], "name", name);
        edit
    }

    /// A project file for loose sources, with a program for each application that no other uses.
    pub fn for_sources(sources: &Project) -> Self {
        let programs = programs_of(sources);
        let mut edit = Self::new_project(programs.first().map_or("Untitled", |(name, _)| name));
        for (name, path) in programs {
            edit.set(&["programs", &name], "source", path);
        }
        edit
    }

    /// The project's own project file, or else one for its loose sources.
    pub fn of_project(project: &Project) -> Result<Self, SyntaxError> {
        match project.find(MANIFEST) {
            Some(file) => Self::parse(file.text),
            None => Ok(Self::for_sources(project)),
        }
    }

    /// Starts from the text of a file. Only its syntax is checked.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        text.parse().map(Self).map_err(|_| SyntaxError)
    }

    /// The table or the value at `path`.
    pub fn get(&self, path: &[&str]) -> Option<&Item> {
        path.iter().try_fold(self.0.as_item(), |item, key| item.get(key))
    }

    /// Sets `key` in the table at `path`, making the tables that are missing.
    pub fn set(&mut self, path: &[&str], key: &str, value: impl Into<Value>) {
        let Some(table) = self.table(path) else { return };
        let mut value = value.into();
        match table.get_mut(key).and_then(Item::as_value_mut) {
            Some(old) => {
                // The decor is the space and the comment around the value.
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
            self.remove(path, key);
            return;
        }
        if list.len() > 1 {
            for entry in list.iter_mut() {
                entry.decor_mut().set_prefix("\n    ");
            }
            list.set_trailing("\n");
            list.set_trailing_comma(true);
        }
        self.set(path, key, list);
    }

    /// Makes the file state `setting` for the calendar or the curve `name`, or as its holidays.
    pub fn set_site_setting(&mut self, name: &str, setting: &SiteSetting) {
        let path: &[&str] = match setting {
            SiteSetting::Calendar(_) => &["calendars", name],
            SiteSetting::Curve(_) => &["curves", name],
            SiteSetting::Holidays(_) => &["holidays"],
        };
        let keys = setting.to_keys();
        for old in self.keys(path) {
            if !keys.contains_key(&old) {
                self.remove(path, &old);
            }
        }
        for (key, value) in keys {
            // A list that stands under headings of its own cannot be changed in place.
            if self
                .get(path)
                .and_then(|table| table.get(&key))
                .is_some_and(Item::is_array_of_tables)
            {
                self.remove(path, &key);
            }
            match value {
                Value::Array(list) if list.iter().any(Value::is_inline_table) => {
                    self.set_lines(path, &key, list);
                }
                _ => self.set(path, &key, value),
            }
        }
    }

    /// Gives `table` the entry that `from` has as `old` in its table of that name, if it has one.
    pub fn copy(&mut self, table: &str, new: &str, from: &Self, old: &str) {
        let Some(entry) = from.get(&[table, old]) else { return };
        let is_new_table = self.get(&[table]).is_none();
        if let Some(table) = self.table(&[table]) {
            table.insert(new, without_position(entry));
        }
        if is_new_table && let Some(table) = self.0.get_mut(table).and_then(Item::as_table_mut) {
            table.set_implicit(true);
        }
    }

    /// Moves `key` from one table to another, with its comments. Nothing happens where it is missing.
    pub fn move_key(&mut self, key: &str, from: &[&str], to: &[&str]) {
        if self.get(from).is_none() {
            return;
        }
        let Some(mut item) = self.table(from).and_then(|table| table.remove(key)) else { return };
        forget_positions(&mut item);
        if let Some(table) = self.table(to) {
            table.insert(key, item);
        }
        self.tidy(from);
    }

    /// Makes the table at `path`, if it is missing.
    pub fn add(&mut self, path: &[&str]) {
        self.table(path);
    }

    /// The keys of the table at `path`.
    pub fn keys(&self, path: &[&str]) -> Vec<String> {
        let Some(table) = self.get(path).and_then(Item::as_table_like) else { return Vec::new() };
        table.iter().map(|(key, _)| key.to_owned()).collect()
    }

    /// Takes `key` out of the table at `path`. A missing table is not made.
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
            for name in self.keys(&[section]) {
                if self.get(&[section, &name, "source"]).and_then(Item::as_str) != Some(from) {
                    continue;
                }
                match to {
                    Some(to) => self.set(&[section, &name], "source", to),
                    None => self.remove(&[section], &name),
                }
            }
        }
    }

    /// Points every summary's row that shows the file `from`, or leads to it, at `to`.
    pub fn move_shown_file(&mut self, from: &str, to: &str) {
        for title in self.keys(&["summaries"]) {
            let Some(rows) =
                self.table(&["summaries", &title]).and_then(|table| table.get_mut("rows"))
            else {
                continue;
            };
            let Some(rows) = rows.as_array_mut() else { continue };
            for row in rows.iter_mut().filter_map(Value::as_inline_table_mut) {
                for key in ["image", "link"] {
                    if row.get(key).and_then(Value::as_str) == Some(from) {
                        row.insert(key, to.into());
                        row.fmt();
                    }
                }
            }
        }
    }

    /// The whole file, with the changes.
    pub fn text(&self) -> String {
        self.0.to_string()
    }

    pub(crate) fn root_mut(&mut self) -> &mut dyn TableLike {
        self.0.as_table_mut()
    }

    /// Evens out the spaces of each table along `path` that stands on one line.
    fn tidy(&mut self, path: &[&str]) {
        for depth in 1..=path.len() {
            let item =
                path[..depth].iter().try_fold(self.0.as_item_mut(), |item, key| item.get_mut(key));
            if let Some(table) = item.and_then(Item::as_inline_table_mut) {
                table.fmt();
            }
        }
    }

    /// The table at `path`, made where it is missing. None where a value is in the way.
    fn table(&mut self, path: &[&str]) -> Option<&mut dyn TableLike> {
        let mut table: &mut dyn TableLike = self.0.as_table_mut();
        for (depth, key) in path.iter().enumerate() {
            if !table.contains_key(key) {
                let new = if goes_on_one_line(table, key, depth) {
                    Item::Value(InlineTable::new().into())
                } else {
                    let mut new = Table::new();
                    // A table that only leads to another needs no heading.
                    new.set_implicit(depth + 1 < path.len());
                    Item::Table(new)
                };
                table.insert(key, new);
            }
            table = table.get_mut(key)?.as_table_like_mut()?;
        }
        Some(table)
    }
}

/// The name and the source of each program that loose sources make.
fn programs_of(sources: &Project) -> Vec<(String, String)> {
    let sources = &by_language_name(sources);
    let mut programs = plantroom_abelko::top_applications(sources);
    for file in sources.iter() {
        let Some(front_end) = FrontEnds::STANDARD.detect(file.path, file.text) else {
            continue;
        };
        if !front_end.starts_program(sources, file) {
            continue;
        }
        let usual = front_end.folder_name().and_then(|name| folder_named(name, file.path));
        let (name, source) = match (usual, file.path.split_once('/')) {
            (Some(folder), _) => (folder.rsplit('/').next().unwrap_or(folder), folder),
            (None, Some((folder, _))) if front_end.takes_folders() => (folder, folder),
            _ => (file.path, file.path),
        };
        if programs.iter().all(|(_, known)| *known != source) {
            let mut name = program_name(name);
            while programs.iter().any(|(known, _)| *known == name) {
                name.push('_');
            }
            programs.push((name, source.to_owned()));
        }
    }
    programs
}

/// The start of `path`, up to its first folder that is called `name` in any letter case.
fn folder_named<'p>(name: &str, path: &'p str) -> Option<&'p str> {
    let mut folders = path.match_indices('/').map(|(end, _)| &path[..end]);
    folders.find(|folder| {
        folder.rsplit('/').next().is_some_and(|last| last.eq_ignore_ascii_case(name))
    })
}

/// A name that is as close to a file's or a folder's as a name can be.
fn program_name(source: &str) -> String {
    let stem = source.split('.').next().unwrap_or(source);
    let name = stem.replace(|character: char| !character.is_alphanumeric(), "_");
    if validate_name(&name).is_ok() { name } else { format!("_{name}") }
}

/// A new table looks like its neighbours, and a short one, deep down, stands on one line. A register list is long.
fn goes_on_one_line(parent: &dyn TableLike, key: &str, depth: usize) -> bool {
    if key == "registers" {
        return false;
    }
    let has_inline_neighbour = parent.iter().any(|(_, item)| item.is_inline_table());
    has_inline_neighbour || depth > 2 || (depth == 2 && key == "parameters")
}

/// A heading remembers its place in its file, which a copy must not.
fn without_position(item: &Item) -> Item {
    let Item::Table(table) = item else { return item.clone() };
    let mut copy: Table = table.iter().map(|(key, item)| (key, without_position(item))).collect();
    copy.set_implicit(table.is_implicit());
    Item::Table(copy)
}

/// Lets the headings of a table that has moved stand below its new parent's.
fn forget_positions(item: &mut Item) {
    let Item::Table(table) = item else { return };
    table.set_position(None);
    for (_, inner) in table.iter_mut() {
        forget_positions(inner);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str =
        "format = 1 # keep\n\n# The boiler.\n[programs.Heat]\nsource = \"a.upg\" # too\n";

    #[test]
    fn comments_survive_a_change() {
        let mut edit = Edit::parse(TEXT).unwrap();
        edit.move_source("a.upg", Some("b.upg"));
        edit.set(&["parameters", "Heat.Boost"], "value", 2);
        let added = "\n[parameters.\"Heat.Boost\"]\nvalue = 2\n";
        assert_eq!(edit.text(), TEXT.replace("a.upg", "b.upg") + added);
    }

    #[test]
    fn a_deleted_file_takes_its_program_along() {
        let mut edit = Edit::parse(TEXT).unwrap();
        edit.move_source("a.upg", None);
        assert_eq!(edit.text(), "format = 1 # keep\n");
    }
}
