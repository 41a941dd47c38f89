//! A project's scripts, each parsed once however many instances it has, and what has been made of them so far.
//!
//! A file's syntax errors are held back until something opens it, so a file that nothing uses stops nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use plantroom_base::diagnostic::{Diagnostic, Diagnostics};
use plantroom_base::project::{File, FileId, Project};

use super::parser::Parsed;
use super::scope::symbol::{Member, Scope};
use super::syntax::{Application, DeviceType, Script};
use crate::dialect::Dialect;

/// Parses a file that is in the library's default dialect.
pub type ParseFile = for<'a> fn(File<'a>) -> Parsed<Script<'a>>;

/// All that one compilation knows of a project's scripts.
pub struct Library<'a> {
    pub project: &'a Project,
    /// The full names of the sub-applications that were declared.
    pub instances: BTreeSet<String>,
    /// The full names of the instances whose script is missing or has syntax errors.
    pub unresolved: BTreeSet<String>,
    /// The scripted devices that have been compiled.
    pub devices: Vec<CompiledDevice<'a>>,
    parse: ParseFile,
    drawn: BTreeMap<FileId, DrawnScript<'a>>,
    entries: BTreeMap<FileId, Entry<'a>>,
}

/// The script that stands for a diagram, and what is wrong with the diagram itself.
pub struct DrawnScript<'a> {
    pub file: File<'a>,
    pub faults: &'a [Diagnostic],
}

/// A device, as a group over its type sees it.
pub struct CompiledDevice<'a> {
    pub of: ItemKey,
    /// What `PREFIX` looks at.
    pub title: String,
    /// Its full name and its values.
    pub member: Member<'a>,
    pub telegrams: Scope<'a>,
}

/// Tells one application, or one device type, from all others.
#[derive(Clone, Copy, PartialEq)]
pub struct ItemKey {
    pub file: FileId,
    /// Its place among that file's.
    pub index: usize,
}

/// One application in one file. It keeps the file's tree alive, and does not borrow the library.
#[derive(Clone)]
pub struct FoundApplication<'a> {
    pub file: File<'a>,
    script: Rc<Script<'a>>,
    index: usize,
}

/// One device type in one file.
pub struct FoundDeviceType<'a> {
    pub file: File<'a>,
    script: Rc<Script<'a>>,
    index: usize,
}

struct Entry<'a> {
    script: Rc<Script<'a>>,
    faults: Vec<Diagnostic>,
    is_used: bool,
}

impl<'a> Library<'a> {
    /// `parse` is used on demand, for each file that was not given to [`Self::add`].
    pub fn new(project: &'a Project, parse: ParseFile) -> Self {
        Self {
            project,
            instances: BTreeSet::new(),
            unresolved: BTreeSet::new(),
            devices: Vec::new(),
            parse,
            drawn: BTreeMap::new(),
            entries: BTreeMap::new(),
        }
    }

    /// Adds a file that was parsed as another dialect.
    pub fn add(&mut self, file: FileId, parsed: Parsed<Script<'a>>) {
        self.entries.insert(file, Entry::from(parsed));
    }

    /// Has `script` read in place of the text of `diagram`.
    pub fn add_drawn(&mut self, diagram: FileId, script: DrawnScript<'a>) {
        self.drawn.insert(diagram, script);
    }

    pub fn is_drawn(&self, file: FileId) -> bool {
        self.drawn.contains_key(&file)
    }

    pub fn has_parsed(&self, file: FileId) -> bool {
        self.entries.contains_key(&file)
    }

    /// Whether the file has been opened.
    pub fn has_used(&self, file: FileId) -> bool {
        self.entries.get(&file).is_some_and(|entry| entry.is_used)
    }

    /// Whether a device of this type has been compiled.
    pub fn has_device_of(&self, key: ItemKey) -> bool {
        self.devices.iter().any(|device| device.of == key)
    }

    /// Makes the file part of the app, as the script of `instance`, and reports its syntax errors the first time.
    pub fn open(
        &mut self,
        file: File<'a>,
        instance: &str,
        diagnostics: &mut Diagnostics,
    ) -> Rc<Script<'a>> {
        let entry = self.entry(file);
        if !entry.is_used {
            entry.is_used = true;
            for fault in &entry.faults {
                diagnostics.push(fault.clone());
            }
        }
        let script = Rc::clone(&entry.script);
        if entry.faults.iter().any(Diagnostic::is_error) {
            self.unresolved.insert(instance.to_owned());
        }
        script
    }

    pub fn applications_in(&mut self, file: File<'a>) -> Vec<FoundApplication<'a>> {
        let script = &self.entry(file).script;
        let found = |index| FoundApplication { file, script: Rc::clone(script), index };
        (0..script.applications.len()).map(found).collect()
    }

    /// Those of the whole project, in the order of its files.
    pub fn applications(&mut self) -> Vec<FoundApplication<'a>> {
        self.files().into_iter().flat_map(|file| self.applications_in(file)).collect()
    }

    /// Those of the whole project, in the order of its files.
    pub fn device_types(&mut self) -> Vec<FoundDeviceType<'a>> {
        let mut found = Vec::new();
        for file in self.files() {
            let script = &self.entry(file).script;
            for index in 0..script.device_types.len() {
                found.push(FoundDeviceType { file, script: Rc::clone(script), index });
            }
        }
        found
    }

    /// Those that are named as scripts or diagrams, or have been opened as either.
    fn files(&self) -> Vec<File<'a>> {
        let is_ours = |file: &File| Dialect::of_path(file.path).is_some() || self.has_used(file.id);
        self.project.iter().filter(is_ours).collect()
    }

    fn entry(&mut self, file: File<'a>) -> &mut Entry<'a> {
        self.entries.entry(file.id).or_insert_with(|| {
            let Some(drawn) = self.drawn.get(&file.id) else {
                return Entry::from((self.parse)(file));
            };
            let mut parsed = (self.parse)(drawn.file);
            parsed.faults.extend_from_slice(drawn.faults);
            Entry::from(parsed)
        })
    }
}

impl<'a> FoundApplication<'a> {
    pub fn syntax(&self) -> &Application<'a> {
        &self.script.applications[self.index]
    }

    pub fn name(&self) -> &'a str {
        self.syntax().name.text
    }

    pub fn key(&self) -> ItemKey {
        ItemKey { file: self.file.id, index: self.index }
    }
}

impl<'a> FoundDeviceType<'a> {
    pub fn syntax(&self) -> &DeviceType<'a> {
        &self.script.device_types[self.index]
    }

    pub fn key(&self) -> ItemKey {
        ItemKey { file: self.file.id, index: self.index }
    }
}

impl<'a> From<Parsed<Script<'a>>> for Entry<'a> {
    fn from(parsed: Parsed<Script<'a>>) -> Self {
        Self { script: Rc::new(parsed.tree), faults: parsed.faults, is_used: false }
    }
}
