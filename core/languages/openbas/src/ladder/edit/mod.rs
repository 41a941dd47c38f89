//! Edits of a ladder, made to its script. Only the lines of the rung that is edited change, and lines are added for
//! the names and the timers that it needs.
//!
//! `parts` and `rungs` decide what changes, `operands` checks what was typed, `writer` words a rung, and `lines` makes
//! the change. The result is compiled before it is given out.

mod editor;
mod error;
mod lines;
mod operands;
mod parts;
mod rungs;
mod writer;

use editor::Editor;
pub use editor::Side;
pub use error::EditError;
use plantroom_base::diagnostic::{Diagnostic, Diagnostics};
use plantroom_base::project::Project;
use plantroom_frontend::ir::Builder;
use plantroom_model::manifest::Manifest;

use super::element::{Element, Kind};
use super::program::Ladder;
use super::rung::Item;
use super::selection::Selection;
use crate::files::{files_with, place_of};
use crate::lower;

/// Each acts on the selection.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Insert(Side, Element),
    Replace(Element),
    /// Turns a contact, a comparison, a coil or a delay into its opposite.
    Negate,
    /// Deletes the selected parts, or the rung where that is selected or has no other part.
    Delete,
    /// With this output and no condition. With no selection, it goes at the end of the main program.
    AddRung(Side, Element),
    /// Puts a copy of the rung below it.
    DuplicateRung,
    /// To the place that the rung with this number has now.
    MoveRung(usize),
    Comment(String),
    /// Gives the rung a label for jumps, changes that, or removes it.
    Label(String),
}

/// What an edit has led to.
#[derive(Debug)]
pub struct Edited<L> {
    pub project: Project<L>,
    /// What was added or changed, or what is next to what was deleted.
    pub selection: Option<Selection>,
}

impl Edit {
    /// To the program that the file at `path` is a part of.
    pub fn apply<L: Clone>(
        &self,
        project: &Project<L>,
        path: &str,
        selection: Option<Selection>,
    ) -> Result<Edited<L>, EditError> {
        let file = project.find(path).ok_or(EditError::NothingSelected)?;
        let files = files_with(project, file);
        // `script_def.txt` is for names.
        let first_script = files.iter().find(|file| place_of(file.path) != Some(0));
        let open_file =
            if place_of(path) == Some(0) { *first_script.unwrap_or(&file) } else { file };
        let ladder = Ladder::of(project, path);
        if selection.is_some_and(|selection| selection.within(&ladder.rungs) != Some(selection)) {
            return Err(EditError::NothingSelected);
        }
        let mut editor = Editor::new(&ladder, &files, open_file);
        let mut selection = self.make(&mut editor, selection)?;
        selection.rung += editor.rungs_added_above;

        let mut edited = project.clone();
        editor.lines.apply_to(&mut edited);
        refuse_new_errors(project, &edited, path)?;
        let rungs = Ladder::of(&edited, path).rungs;
        if rungs.len() < ladder.rungs.len().saturating_add_signed(editor.rungs_added) {
            return Err(self.reason_for_lost_rungs());
        }
        Ok(Edited { project: edited, selection: selection.within(&rungs) })
    }

    fn make(
        &self,
        editor: &mut Editor,
        selection: Option<Selection>,
    ) -> Result<Selection, EditError> {
        if let Self::AddRung(side, output) = self {
            let neighbour = selection.map(|selection| selection.rung);
            return Ok(Selection::of(editor.add_rung(neighbour, *side, output)?, Item::Output(0)));
        }
        let selection = selection.ok_or(EditError::NothingSelected)?;
        let ladder = editor.ladder;
        let rung = &ladder.rungs[selection.rung];
        let has_one_part = rung.parts.iter().filter(|part| part.item.is_some()).count() == 1;
        let mut item = selection.item;
        match self {
            Self::Insert(side, element) => item = editor.insert(rung, selection, *side, element)?,
            Self::Replace(element) => item = editor.replace(rung, item, element)?,
            Self::Negate => item = editor.negate(rung, item)?,
            Self::Delete if item == Item::Rung || has_one_part => {
                editor.delete_rung(rung);
                item = Item::Rung;
            }
            Self::Delete => item = editor.delete(rung, selection)?,
            Self::MoveRung(to) => {
                editor.move_rung(selection.rung, *to)?;
                return Ok(Selection { rung: *to, ..selection });
            }
            Self::DuplicateRung => {
                editor.duplicate_rung(rung)?;
                return Ok(Selection { rung: selection.rung + 1, ..selection });
            }
            Self::Comment(text) => editor.set_comment(rung, text),
            Self::Label(name) => editor.set_label(rung, name)?,
            Self::AddRung(..) => {}
        }
        Ok(Selection::of(selection.rung, item))
    }

    /// Free text can be a line that has no rung. Any other edit loses rungs only to an `END`.
    fn reason_for_lost_rungs(&self) -> EditError {
        match self {
            Self::Replace(element) | Self::AddRung(_, element)
                if matches!(element.kind, Kind::Action | Kind::Statement)
                    && element.operand.split_whitespace().count() > 1 =>
            {
                EditError::NotARung
            }
            _ => EditError::Unreachable,
        }
    }
}

/// A script that has an error elsewhere can still be edited. Errors are compared by their words, since they move.
fn refuse_new_errors<L>(old: &Project<L>, new: &Project<L>, path: &str) -> Result<(), EditError> {
    let errors = errors_of(new, path);
    let mut known = if errors.is_empty() { Vec::new() } else { errors_of(old, path) };
    for error in errors {
        let Some(place) = known.iter().position(|old| old.message == error.message) else {
            let help = error.help.map(|help| format!("; {help}")).unwrap_or_default();
            return Err(EditError::DoesNotCompile(error.message + &help));
        };
        known.swap_remove(place);
    }
    Ok(())
}

/// Of the program alone, with no project file.
fn errors_of<L>(project: &Project<L>, path: &str) -> Vec<Diagnostic> {
    let files = project.find(path).map(|file| files_with(project, file)).unwrap_or_default();
    let manifest = Manifest::default();
    let mut builder = Builder::new(&manifest, Diagnostics::default());
    lower::compile(&mut builder, &files, "");
    builder.diagnostics.into_sorted().into_iter().filter(Diagnostic::is_error).collect()
}
