//! OpenBAS's own tools: the wizard, the ladder and the translator.

mod ladder;
mod wizard;

use leptos::prelude::*;
use plantroom_core::openbas::{self, KeywordLanguage};
use plantroom_core::suggest::choose;

pub use ladder::LadderView;
pub use wizard::start_wizard;

use crate::ide::Ide;
use crate::widgets::{Choice, Form};

pub fn ask_to_translate(ide: Ide) {
    let workspace = ide.workspace;
    ide.dialogs.open(move || {
        let chosen = RwSignal::new(KeywordLanguage::NAMES[0].0.to_owned());
        let translate = move || async move {
            let (project, tongue) = (workspace.project.get_untracked(), choose(&KeywordLanguage::NAMES, &chosen.get_untracked())?);
            let file = project.find(&workspace.path.get_untracked()).ok_or("no script is open")?;
            let collisions = |found: Vec<plantroom_core::diagnostic::Diagnostic>| format!("{}. Rename that, and translate again", found.into_iter().map(|found| found.message).collect::<Vec<_>>().join("; "));
            openbas::translate(&project, file, tongue).map(|translated| workspace.replace(translated)).map_err(collisions)
        };
        view! {
            <Form title="Translate the keywords" action="Translate" on_submit=translate>
                <Choice label="Language" value=chosen options=KeywordLanguage::NAMES.map(|(name, _)| name.to_owned()).into() />
                <p class="muted">"All of the program's scripts change together. Names, comments and layout stay as they are."</p>
            </Form>
        }
    });
}
