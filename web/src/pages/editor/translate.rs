//! Translating an OpenBAS program's keywords into another of the languages that it may be written in.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::diagnostic::Diagnostic;
use plantroom_core::openbas::{self, KeywordLanguage};
use plantroom_core::suggest::choice_named;

use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{ChoiceField, FormDialog, names_of};
use crate::workspace::Workspace;

/// Why the scripts were left as they are.
#[derive(Debug, thiserror::Error)]
enum TranslateError {
    #[error("no script is open")]
    NoScript,
    /// Names in the program that are keywords in the other language.
    #[error("{}. Rename that, and translate again", join_messages(.0))]
    Collisions(Vec<Diagnostic>),
}

pub fn ask_to_translate(ide: Ide) {
    ide.dialogs.open(move || view! { <TranslateDialog workspace=ide.workspace /> });
}

#[component]
fn TranslateDialog(workspace: Workspace) -> impl IntoView {
    let options = names_of(&KeywordLanguage::NAMES);
    let language = RwSignal::new(options.first().cloned().unwrap_or_default());
    let submit = move || ready(translate(workspace, &language.get_untracked()));
    view! {
        <FormDialog title="Translate the keywords" action="Translate" on_submit=submit>
            <ChoiceField label="Language" value=language options />
            <p class="muted">
                "All of the program's scripts change together. Names, comments and layout stay as they are."
            </p>
        </FormDialog>
    }
}

fn translate(workspace: Workspace, language: &str) -> Result<(), Failure> {
    let language = choice_named(&KeywordLanguage::NAMES, language)?;
    let project = workspace.project.get_untracked();
    let file = project.find(&workspace.path.get_untracked()).ok_or(TranslateError::NoScript)?;
    let translated =
        openbas::translate(&project, file, language).map_err(TranslateError::Collisions)?;
    workspace.replace(translated);
    Ok(())
}

fn join_messages(diagnostics: &[Diagnostic]) -> String {
    let messages: Vec<_> = diagnostics.iter().map(|found| found.message.as_str()).collect();
    messages.join("; ")
}
