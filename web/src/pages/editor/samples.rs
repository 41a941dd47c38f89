//! Sample code for OpenBAS's keywords, in the language of the program that is open.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::openbas::{self, KeywordLanguage, Sample};

use crate::ide::Ide;
use crate::widgets::{ChoiceField, FormDialog};
use crate::workspace::Workspace;

pub fn show_samples(ide: Ide) {
    ide.dialogs.open(move || view! { <SamplesDialog workspace=ide.workspace /> });
}

#[component]
fn SamplesDialog(workspace: Workspace) -> impl IntoView {
    let language = keyword_language(workspace);
    let mut options: Vec<String> = openbas::samples()
        .into_iter()
        .flat_map(|sample| sample.keywords)
        .map(str::to_owned)
        .collect();
    options.sort();
    let keyword = RwSignal::new("IF".to_owned());
    let sample = Memo::new(move |_| openbas::sample_of(&keyword.read()));
    let add = move || {
        if let Some(sample) = sample.get_untracked() {
            add_to_script(workspace, &sample);
        }
        ready(Ok(()))
    };
    view! {
        <FormDialog title="Sample code" action="Add as a comment" class="wizard" on_submit=add>
            <ChoiceField label="Keyword" value=keyword options />
            <pre class="sample" tabindex="0">
                {move || sample.get().map(|sample| sample.code(language))}
            </pre>
            <p class="muted">"It goes to the end of the open script, and does nothing until you make it code."</p>
        </FormDialog>
    }
}

fn add_to_script(workspace: Workspace, sample: &Sample) {
    let mut project = workspace.project.get_untracked();
    let Some(text) = project.files.get_mut(&workspace.path.get_untracked()) else { return };
    text.push('\n');
    text.push_str(&sample.as_comment(keyword_language(workspace)));
    workspace.replace(project);
}

fn keyword_language(workspace: Workspace) -> KeywordLanguage {
    let project = workspace.project.read_untracked();
    match project.find(&workspace.path.read_untracked()) {
        Some(file) => openbas::keyword_language_of(&project, file),
        None => KeywordLanguage::English,
    }
}
