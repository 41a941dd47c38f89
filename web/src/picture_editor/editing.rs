//! What can be done to the picture and the selection. Each change is one step of the workspace's undo.

use std::collections::BTreeSet;

use leptos::prelude::*;
use plantroom_core::picture::{
    GRID, Picture, PictureEdit, PictureError, PictureLink, Spot, Symbol, SymbolKind, bind,
    free_spot, moved, placed, symbol_at,
};

use super::state::PictureEditor;
use crate::actions::projects::upload_graphic;
use crate::failure::Failure;

impl PictureEditor {
    /// Adds a symbol at the spot, or else where there is room. An image first asks for its file.
    pub(super) fn place(self, kind: SymbolKind, at: Option<Spot>) {
        let Some(picture) = self.picture.get_untracked() else { return };
        let mut symbol = placed(kind, at.unwrap_or_else(|| free_spot(&picture, kind)));
        match kind {
            SymbolKind::Image => {
                // Most images are floor plans, so one fills the picture unless it is dropped somewhere.
                if at.is_none() {
                    symbol.at = (picture.size.0 / 2, picture.size.1 / 2);
                    symbol.size = picture.size;
                }
                let add = move |path| self.add(&[Symbol { file: Some(path), ..symbol }]);
                upload_graphic(self.ide, add);
            }
            SymbolKind::Link => {
                let page = untrack(|| self.other_pages()).into_iter().next();
                symbol.link = Some(PictureLink::to(&page.unwrap_or(picture.path)));
                self.add(&[symbol]);
            }
            _ => self.add(&[symbol]),
        }
    }

    /// What is added becomes the selection.
    pub(super) fn add(self, symbols: &[Symbol]) {
        let mut added = BTreeSet::new();
        self.edit(|edit, _| {
            for symbol in symbols {
                added.insert(edit.add(symbol)?);
            }
            Ok(())
        });
        self.selection.set(added);
        self.focus();
    }

    /// Writes changed copies of some of the picture's symbols.
    pub(super) fn update(self, changed: &[Symbol]) {
        self.edit(|edit, picture| {
            for new in changed {
                if let Some(old) = picture.symbol(&new.name) {
                    edit.update(old, new)?;
                }
            }
            Ok(())
        });
    }

    pub(super) fn change_selection(self, change: impl Fn(&Symbol) -> Symbol) {
        let changed: Vec<_> = untrack(|| self.selected()).iter().map(change).collect();
        self.update(&changed);
    }

    pub(super) fn remove_selection(self) {
        let selection = self.selection.get_untracked();
        self.edit(|edit, _| {
            for name in &selection {
                edit.remove(name);
            }
            Ok(())
        });
        self.selection.set(BTreeSet::new());
        self.focus();
    }

    /// The clipboard is the editor's own, and not the system's. An empty selection leaves it alone.
    pub(super) fn copy(self) {
        let selected = untrack(|| self.selected());
        if !selected.is_empty() {
            self.clipboard.set_value(selected);
        }
    }

    /// A little beside the original, and beside each earlier copy.
    pub(super) fn paste(self) {
        let beside = |symbol: &Symbol| moved(symbol, (2 * GRID, 2 * GRID));
        let copies: Vec<_> = self.clipboard.read_value().iter().map(beside).collect();
        self.add(&copies);
        self.clipboard.set_value(copies);
    }

    /// Binds the value to the symbol at the spot, or with no spot to the selected one. Where there is no such symbol,
    /// the value gets a tile of its own.
    pub(super) fn bind_value(self, name: &str, at: Option<Spot>) {
        let Some(picture) = self.picture.get_untracked() else { return };
        let target = match at {
            Some(at) => symbol_at(&picture, at).cloned(),
            None => untrack(|| self.only_selected()),
        };
        let survey = self.ide.workspace.survey.get_untracked();
        if let Some(target) = target
            && let Some((bound, binding)) = bind(&target, name, &survey.app)
        {
            self.update(&[bound]);
            self.select_only(&target.name);
            self.focus();
            let subject = if target.label.is_empty() { target.name } else { target.label };
            self.ide.toasts.info(format!("{subject} {} {name}.", binding.verb()));
            return;
        }
        let at = at.unwrap_or_else(|| free_spot(&picture, SymbolKind::Value));
        if let Some((tile, _)) = bind(&placed(SymbolKind::Value, at), name, &survey.app) {
            self.add(&[tile]);
        }
    }

    /// Ends the drawing of a pipe or a duct. One that has no points yet is placed as a straight piece.
    pub(super) fn finish_sketch(self) {
        let Some(mut line) = self.sketch.get_untracked() else { return };
        self.sketch.set(None);
        line.points.pop();
        line.points.dedup();
        if line.points.len() < 2 {
            self.place(line.kind, line.points.first().copied());
        } else {
            self.add(&[line]);
        }
    }

    /// What a link can lead to: the other pictures' paths, and the summaries' titles.
    pub(super) fn other_pages(self) -> Vec<String> {
        let survey = self.ide.workspace.survey.read();
        let own = self.path.get();
        let paths = survey.app.pictures.iter().map(|picture| &picture.path);
        let titles = survey.app.summaries.iter().map(|summary| &summary.title);
        paths.filter(|&path| Some(path) != own.as_ref()).chain(titles).cloned().collect()
    }

    /// Changes the file, or shows why it cannot be changed.
    pub(super) fn edit(
        self,
        change: impl FnOnce(&mut PictureEdit, &Picture) -> Result<(), PictureError>,
    ) {
        self.ide.toasts.report(self.try_edit(Box::new(change)));
    }

    fn try_edit(self, change: Change) -> Result<(), Failure> {
        let workspace = self.ide.workspace;
        workspace.check();
        let picture = self.picture.get_untracked().ok_or(PictureError::Syntax)?;
        let text = workspace.project.read_untracked().files.get(&picture.path).cloned();
        let mut edit = PictureEdit::parse(&text.unwrap_or_default())?;
        change(&mut edit, &picture)?;
        workspace.write_file(&picture.path, edit.text())
    }
}

type Change<'c> = Box<dyn FnOnce(&mut PictureEdit, &Picture) -> Result<(), PictureError> + 'c>;
