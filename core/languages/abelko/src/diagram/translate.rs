//! A project's diagrams with their scripts, and the way from a place in a script back to its diagram.

use std::collections::BTreeMap;
use std::ops::Range;

use plantroom_base::diagnostic::Diagnostic;
use plantroom_base::project::{File, FileId, Project, Span};

use super::circuit::Circuit;
use super::palette::Palette;
use super::read::Diagram;
use super::write;
use super::write::WrittenScript;
use crate::dialect::Dialect;
use crate::script::library::DrawnScript;

/// A diagram's script has the diagram's id with this bit set, so a span tells which of the two it is in.
const GENERATED: u32 = 1 << 31;

/// Each diagram of a project.
#[derive(Default)]
pub struct Translations(BTreeMap<FileId, Translation>);

/// One diagram, and the script that it stands for.
pub struct Translation {
    pub diagram: Diagram,
    pub script: String,
    /// Each name in the script, with the place in the diagram that it comes from.
    origins: Vec<(Range<usize>, Span)>,
}

impl Translations {
    /// `is_diagram` may name files whose extension does not tell.
    pub fn with<L>(project: &Project<L>, is_diagram: impl Fn(File) -> bool) -> Self {
        // Making the palette parses every script, which a project with no diagram is spared.
        let mut palette = None;
        let mut translations = BTreeMap::new();
        for file in project.iter() {
            if Dialect::of_path(file.path) == Some(Dialect::Diagram) || is_diagram(file) {
                let palette = palette.get_or_insert_with(|| Palette::of(project));
                translations.insert(file.id, Translation::new(Diagram::read(file), palette));
            }
        }
        Self(translations)
    }

    /// Those whose extension says that they are diagrams.
    pub fn of<L>(project: &Project<L>) -> Self {
        Self::with(project, |_| false)
    }

    pub fn get(&self, file: FileId) -> Option<&Translation> {
        self.0.get(&file)
    }

    /// A diagram's script, as a file of its own.
    pub(crate) fn script<'a>(&'a self, file: File<'a>) -> Option<DrawnScript<'a>> {
        let translation = self.get(file.id)?;
        let file = File { id: FileId(file.id.0 | GENERATED), text: &translation.script, ..file };
        Some(DrawnScript { file, faults: &translation.diagram.faults })
    }

    /// The place in a diagram that a place in its script comes from. Any other place stays as it is.
    pub fn origin(&self, span: Span) -> Span {
        match self.get(FileId(span.file.0 ^ GENERATED)) {
            Some(translation) => translation.origin(span.start as usize),
            None => span,
        }
    }

    /// Moves a diagnostic from a script to its diagram. A fix for the script cannot be made there, so it is dropped.
    pub fn relocate(&self, diagnostic: &mut Diagnostic) {
        diagnostic.span = self.origin(diagnostic.span);
        if diagnostic.fix.as_ref().is_some_and(|fix| self.origin(fix.span) != fix.span) {
            diagnostic.fix = None;
        }
        if let Some((span, _)) = &mut diagnostic.related {
            *span = self.origin(*span);
        }
    }
}

impl Translation {
    fn new(mut diagram: Diagram, palette: &Palette) -> Self {
        let circuit = Circuit::new(&diagram, palette);
        let WrittenScript { text, origins } = write::script(&diagram, &circuit);
        let faults = circuit.faults;
        diagram.faults.extend(faults);
        Self { diagram, script: text, origins }
    }

    /// The origin of the name at `offset` in the script, or else of the next name, or else of the last.
    fn origin(&self, offset: usize) -> Span {
        let next = self.origins.partition_point(|(range, _)| range.end <= offset);
        match self.origins.get(next).or(self.origins.last()) {
            Some(&(_, origin)) => origin,
            None => self.diagram.name.span,
        }
    }
}
