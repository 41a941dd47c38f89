//! The strip above the canvas and the editor: whose values show, the canvas's tools, and a diagram's other forms.

use leptos::prelude::*;
use plantroom_core::language::Language;

use super::Canvas;
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton};
use crate::workspace::{Direction, Form, Page};

#[component]
pub fn Bar() -> impl IntoView {
    let canvas = Canvas::get();
    let (ide, workspace) = (canvas.ide, canvas.ide.workspace);
    let is_file = move || workspace.page.get() == Page::Editor;
    let is_diagram = Memo::new(move |_| {
        is_file() && Language::of_path(&workspace.path.read()) == Some(Language::Diagram)
    });
    let is_openbas =
        Memo::new(move |_| is_file() && workspace.language() == Some(Language::Openbas));
    let is_standard = Memo::new(move |_| {
        is_file() && !workspace.project.read().files.contains_key(&*workspace.path.read())
    });
    let instances = Memo::new(move |_| {
        if is_file() {
            workspace.survey.read().instances_of(&workspace.path.read())
        } else {
            Vec::new()
        }
    });
    let parent = move || {
        let (parent, _) = workspace
            .instance
            .get()
            .filter(|_| is_file())?
            .rsplit_once('.')
            .map(|(parent, own)| (parent.to_owned(), own.len()))?;
        let (definition, label) =
            (workspace.survey.read().definition_of(&parent)?, format!("Up to {parent}"));
        let go = move || {
            workspace.wanted_instance.set(parent.clone());
            workspace.go_to_span(definition);
        };
        Some(view! { <IconButton symbol=Icon::Up label=label on_click=go /> })
    };
    let choice = move || {
        let option = |name: String| view! { <option selected=workspace.instance.read().as_ref() == Some(&name)>{name.clone()}</option> };
        match instances.get() {
            names if names.len() > 1 => view! {
                <select class="small" aria-label="Whose values" on:change=move |event| workspace.wanted_instance.set(event_target_value(&event))>{names.into_iter().map(option).collect_view()}</select>
            }.into_any(),
            names => view! { <strong>{if is_file() { names.into_iter().next().unwrap_or_else(|| workspace.path.get()) } else { "Programs and devices".to_owned() }}</strong> }.into_any(),
        }
    };
    let form = move |form, label| view! { <button aria-pressed=move || (workspace.form.get() == form).to_string() on:click=move |_| workspace.form.set(form)>{label}</button> };
    let travel = move |symbol, label: &'static str, direction| {
        view! { <IconButton symbol=symbol label=label disabled=Signal::derive(move || !workspace.can_travel(direction)) on_click=move || workspace.travel(direction) /> }
    };
    view! {
        <header class="bar">
            {parent}{choice}
            <Show when=move || is_standard.get()><span class="muted">"Standard blocks, read-only. Copy one to a file of your own to change it."</span></Show>
            <span class="gap"></span>
            <Show when=move || is_file() && Language::of_path(&workspace.path.read()) == Some(Language::Wmpro)>
                <button class="small" on:click=move |_| crate::views::aliases::edit(ide)>"Aliases"</button>
            </Show>
            <Show when=move || is_openbas.get()>
                <button class="small" on:click=move |_| crate::views::openbas::ask_to_translate(ide)>"Translate"</button>
                <div class="segments" role="group" aria-label="Form">
                    <button aria-pressed=move || (!workspace.is_ladder()).to_string() on:click=move |_| workspace.form.set(Form::File)>"Script"</button>
                    {form(Form::Ladder, "Ladder")}
                </div>
            </Show>
            <Show when=move || canvas.path.read().is_some()>
                {travel(Icon::Undo, "Undo", Direction::Undo)}{travel(Icon::Redo, "Redo", Direction::Redo)}
                <IconButton symbol=Icon::Note label="Add a comment" on_click=move || canvas.add_comment() />
                <IconButton symbol=Icon::Minus label="Zoom out" on_click=move || canvas.zoom(0.8, None) />
                <button class="plain small zoom" aria-label="Fit" title="Fit (0)" on:click=move |_| canvas.fit()>{move || format!("{:.0}%", canvas.view.get().zoom * 100.0)}</button>
                <IconButton symbol=Icon::Plus label="Zoom in" on_click=move || canvas.zoom(1.25, None) />
            </Show>
            <Show when=move || is_diagram.get()>
                <Show when=move || workspace.form.get() == Form::Script><button class="small" on:click=move |_| ask_to_take_over(ide)>"Take over as text"</button></Show>
                <div class="segments" role="group" aria-label="Form">{form(Form::Drawing, "Diagram")}{form(Form::Script, "Script")}{form(Form::File, "File")}</div>
            </Show>
        </header>
    }
}

fn ask_to_take_over(ide: Ide) {
    let text = "The script takes the diagram's place and does the same. The drawing is lost, and only channels that the project file allows can then be overridden.";
    ide.dialogs.confirm("Take over as text?".to_owned(), text.to_owned(), "Take over", move || {
        std::future::ready(ide.workspace.take_over_script())
    });
}
