//! A project's UltraScript files and its diagrams' scripts, each parsed once however many instances it has.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use plantroom_base::diagnostic::{Diagnostic, Diagnostics};
use plantroom_base::project::{File, FileId, Project};

use super::lower::Member;
use super::parser;
use super::syntax::{Application, FieldKind, Script};
use crate::diagram;
use crate::diagram::Translations;
use crate::dialect::Dialect;

pub struct Library<'a> {
    pub(super) project: &'a Project,
    pub(super) translations: &'a Translations,
    /// The full names of the sub-applications that were declared.
    pub(super) instances: BTreeSet<String>,
    /// The full names of the instances whose script is missing or has syntax errors.
    pub(super) unresolved: BTreeSet<String>,
    /// The scripted devices that have been compiled.
    pub(super) devices: Vec<Member<'a>>,
    scripts: BTreeMap<FileId, Parsed<'a>>,
}

/// A `DEVICETYPE` that a project offers.
#[derive(Clone, Debug, PartialEq)]
pub struct DeviceType {
    pub source: String,
    pub name: String,
    pub parameters: Vec<String>,
    pub telegrams: Vec<String>,
}

/// A device type: its file, and its place among that file's.
pub type TypeKey = (FileId, usize);

/// One application in one file.
#[derive(Clone)]
pub(super) struct Definition<'a> {
    pub file: File<'a>,
    pub script: Rc<Script<'a>>,
    pub index: usize,
}

struct Parsed<'a> {
    script: Rc<Script<'a>>,
    /// Held back until the file is used.
    faults: Vec<Diagnostic>,
    is_used: bool,
}

impl<'a> Library<'a> {
    pub fn new(project: &'a Project, translations: &'a Translations) -> Self {
        let (instances, unresolved) = (BTreeSet::new(), BTreeSet::new());
        Self {
            project,
            translations,
            instances,
            unresolved,
            devices: Vec::new(),
            scripts: BTreeMap::new(),
        }
    }

    pub fn has_used(&self, file: FileId) -> bool {
        self.scripts.get(&file).is_some_and(|parsed| parsed.is_used)
    }

    pub fn instances(&self) -> impl Iterator<Item = &str> {
        self.instances.iter().map(String::as_str)
    }

    pub fn unresolved(&self) -> impl Iterator<Item = &str> {
        self.unresolved.iter().map(String::as_str)
    }

    /// The name and file of each application that no other one uses.
    pub fn top_applications(&mut self) -> Vec<(&'a str, &'a str)> {
        let all = self.all_applications();
        let tops = unused(&all).into_iter();
        tops.map(|definition| (definition.name(), definition.file.path)).collect()
    }

    /// Like [`Self::open`], for a file that is a WMPro's whatever its name.
    pub(super) fn open_wmpro(
        &mut self,
        file: File<'a>,
        instance: &str,
        diagnostics: &mut Diagnostics,
    ) -> Rc<Script<'a>> {
        self.scripts.entry(file.id).or_insert_with(|| {
            let (script, faults) = parser::parse(file, Dialect::Wmpro);
            Parsed { script: Rc::new(script), faults, is_used: false }
        });
        self.open(file, instance, diagnostics)
    }

    /// Makes the file part of the app, as the script of `instance`, and reports its syntax errors.
    pub(super) fn open(
        &mut self,
        file: File<'a>,
        instance: &str,
        diagnostics: &mut Diagnostics,
    ) -> Rc<Script<'a>> {
        let parsed = self.parsed(file);
        if !std::mem::replace(&mut parsed.is_used, true) {
            parsed.faults.iter().for_each(|fault| diagnostics.push(fault.clone()));
        }
        let script = Rc::clone(&parsed.script);
        if parsed.faults.iter().any(Diagnostic::is_error) {
            self.unresolved.insert(instance.to_owned());
        }
        script
    }

    pub(super) fn applications_in(&mut self, file: File<'a>) -> Vec<Definition<'a>> {
        let script = &self.parsed(file).script;
        let definition = |index| Definition { file, script: Rc::clone(script), index };
        (0..script.applications.len()).map(definition).collect()
    }

    pub(super) fn all_applications(&mut self) -> Vec<Definition<'a>> {
        self.files().into_iter().flat_map(|file| self.applications_in(file)).collect()
    }

    pub(super) fn standard_applications(&mut self) -> Vec<Definition<'a>> {
        diagram::library::files().flat_map(|(_, file)| self.applications_in(file)).collect()
    }

    pub(super) fn device_types(&mut self) -> Vec<(TypeKey, Rc<Script<'a>>)> {
        let files = self.files();
        let types_in = |file: File<'a>| {
            let script = Rc::clone(&self.parsed(file).script);
            (0..script.device_types.len()).map(move |index| ((file.id, index), Rc::clone(&script)))
        };
        files.into_iter().flat_map(types_in).collect()
    }

    pub fn device_type_outlines(&mut self) -> Vec<DeviceType> {
        let project = self.project;
        let outline = |((file, index), script): (TypeKey, Rc<Script<'a>>)| {
            let model = &script.device_types[index];
            let parameters = model
                .values
                .iter()
                .filter(|value| value.kind == FieldKind::Input)
                .map(|value| value.name.text);
            let telegrams =
                model.telegrams.iter().map(|telegram| telegram.name.text.to_owned()).collect();
            let (source, name) = (project.file(file)?.path.to_owned(), model.name.text.to_owned());
            Some(DeviceType {
                source,
                name,
                parameters: parameters.map(str::to_owned).collect(),
                telegrams,
            })
        };
        self.device_types().into_iter().filter_map(outline).collect()
    }

    /// Those that are named as UltraScript or diagrams, or have been opened as either.
    fn files(&self) -> Vec<File<'a>> {
        let is_ours = |file: &File| {
            matches!(
                Dialect::of_path(file.path),
                Some(Dialect::Ultra | Dialect::Diagram | Dialect::Wmpro)
            ) || self.has_used(file.id)
        };
        self.project.iter().filter(is_ours).collect()
    }

    fn parsed(&mut self, file: File<'a>) -> &mut Parsed<'a> {
        self.scripts.entry(file.id).or_insert_with(|| {
            let (text, drawn) = self.translations.script(file).unwrap_or((file, &[]));
            let dialect = Dialect::of_path(file.path).unwrap_or(Dialect::Ultra);
            let (script, mut faults) = parser::parse(text, dialect);
            faults.extend_from_slice(drawn);
            Parsed { script: Rc::new(script), faults, is_used: false }
        })
    }
}

impl<'a> Definition<'a> {
    pub fn application(&self) -> &Application<'a> {
        &self.script.applications[self.index]
    }

    pub fn name(&self) -> &'a str {
        self.application().name.text
    }
}

/// Those of `definitions` that are not a sub-application of one of them.
pub(super) fn unused<'d, 'a>(definitions: &'d [Definition<'a>]) -> Vec<&'d Definition<'a>> {
    let children = definitions.iter().flat_map(|definition| &definition.application().children);
    let used: BTreeSet<_> = children.map(|child| child.application.text).collect();
    definitions.iter().filter(|definition| !used.contains(definition.name())).collect()
}
