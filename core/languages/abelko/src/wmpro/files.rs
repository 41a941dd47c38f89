//! The parsed WMPro files of a project. Their device types go to the library, and the rest is kept here.

use std::collections::BTreeMap;

use plantroom_base::project::{File, FileId};
use plantroom_frontend::ir::Builder;

use super::parser;
use super::syntax::WmproScript;
use crate::script::library::Library;
use crate::script::parser::Parsed;
use crate::script::syntax::Script;

#[derive(Default)]
pub struct WmproFiles<'a>(BTreeMap<FileId, WmproScript<'a>>);

impl<'a> WmproFiles<'a> {
    /// Parses `file` as a WMPro's, whatever its name.
    pub fn add(&mut self, file: File<'a>, library: &mut Library<'a>) {
        let Parsed { tree, faults } = parser::parse(file);
        let shared = Script { applications: Vec::new(), device_types: tree.device_types };
        library.add(file.id, Parsed { tree: shared, faults });
        self.0.insert(file.id, tree.script);
    }

    /// Whether `file` has been read as a WMPro's.
    pub fn holds(&self, file: FileId) -> bool {
        self.0.contains_key(&file)
    }

    /// Makes `files` part of the app, as the scripts of the program `path`, and reports their syntax errors.
    ///
    /// A file is read in only one dialect, so one that is already in use as UltraScript gives no script.
    pub fn open(
        &mut self,
        files: &[File<'a>],
        path: &str,
        library: &mut Library<'a>,
        builder: &mut Builder,
    ) -> Vec<&WmproScript<'a>> {
        for &file in files {
            if !library.has_parsed(file.id) {
                self.add(file, library);
            }
            library.open(file, path, &mut builder.diagnostics);
        }
        files.iter().filter_map(|file| self.0.get(&file.id)).collect()
    }
}
