//! The strip above the canvas and the editor: whose values show, the tools, and a file's other forms.

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::language::Language;
use plantroom_core::project::MANIFEST;

use super::aliases::edit_aliases;
use super::listing::show_listing;
use super::samples::show_samples;
use super::translate::ask_to_translate;
use crate::canvas::{Canvas, CanvasTools};
use crate::differences::unpushed_tag;
use crate::ide::Ide;
use crate::picture_editor::PictureTools;
use crate::widgets::{Icon, IconButton, SmallButton, segment_button};
use crate::workspace::{Direction, FileView, Workspace};

#[component]
pub fn Bar() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let canvas = Canvas::get();
    let is_standard_block = move || {
        workspace.shows_file()
            && !workspace.project.read().files.contains_key(&*workspace.path.read())
    };
    // Only where the file's name says so, and not where the language is guessed from its text.
    let is_wmpro = move || {
        workspace.shows_file() && Language::of_path(&workspace.path.read()) == Some(Language::Wmpro)
    };
    let is_openbas = move || workspace.shows_file() && workspace.is_openbas();
    let is_diagram = move || workspace.shows_file() && workspace.is_diagram();
    let is_unpushed = move || {
        let path = if workspace.shows_file() { workspace.path.get() } else { MANIFEST.to_owned() };
        ide.unpushed.file_change(&path).is_some()
    };
    view! {
        <header class="bar">
            {move || parent_button(workspace)} <InstanceChoice /> {unpushed_tag(is_unpushed)}
            <Show when=is_standard_block>
                <span class="muted">"Standard blocks, read-only. Copy one to a file of your own to change it."</span>
            </Show> <span class="gap"></span> <Show when=is_wmpro>
                <SmallButton label="Aliases" on_click=move || edit_aliases(ide) />
            </Show> <Show when=is_openbas>
                <OpenbasTools />
            </Show> <Show when=move || canvas.is_shown()>
                <CanvasTools />
            </Show> <Show when=is_diagram>
                <DiagramViews />
            </Show> <Show when=move || workspace.shows_file() && workspace.is_picture()>
                <PictureViews />
            </Show>
        </header>
    }
}

/// Leads to the application that holds the instance on show, where one does.
fn parent_button(workspace: Workspace) -> Option<impl IntoView> {
    if !workspace.shows_file() {
        return None;
    }
    let instance = workspace.instance.get()?;
    let (parent, _) = instance.rsplit_once('.')?;
    let definition = workspace.survey.read().definition_of(parent)?;
    let label = format!("Up to {parent}");
    let parent = parent.to_owned();
    let go_up = move || {
        workspace.wanted_instance.set(parent.clone());
        workspace.go_to_span(definition);
    };
    Some(view! { <IconButton symbol=Icon::Up label on_click=go_up /> })
}

/// The name of what is on show. It is a choice where more than one instance runs the file.
#[component]
fn InstanceChoice() -> impl IntoView {
    let workspace = Ide::get().workspace;
    let instances =
        Memo::new(move |_| workspace.survey.read().instances_of(&workspace.path.read()));
    let title = |text: String| view! { <strong>{text}</strong> }.into_any();
    move || {
        if !workspace.shows_file() {
            return title("Programs and devices".to_owned());
        }
        match &instances.get()[..] {
            [] => title(workspace.path.get()),
            [only] => title(only.clone()),
            several => instance_select(workspace, several),
        }
    }
}

fn instance_select(workspace: Workspace, instances: &[String]) -> AnyView {
    let option = |name: &String| {
        let is_shown = workspace.instance.read().as_ref() == Some(name);
        view! { <option selected=is_shown>{name.clone()}</option> }
    };
    let options = instances.iter().map(option).collect_view();
    let choose = move |event| workspace.wanted_instance.set(event_target_value(&event));
    view! {
        <select class="small" aria-label="Whose values" on:change=choose>
            {options}
        </select>
    }
    .into_any()
}

#[component]
fn OpenbasTools() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    // Every form but the ladder shows a script as its text.
    let show_text = move || workspace.file_view.set(FileView::Text);
    let script_button = segment_button("Script", move || !workspace.is_ladder(), show_text);
    let step_button = move |symbol, label: &'static str, direction| {
        let disabled = Signal::derive(move || !workspace.can_step_script(direction));
        view! { <IconButton symbol label disabled on_click=move || workspace.step_script(direction) /> }
    };
    view! {
        {step_button(Icon::Undo, "Undo", Direction::Undo)}
        {step_button(Icon::Redo, "Redo", Direction::Redo)}
        <SmallButton label="Samples" on_click=move || show_samples(ide) />
        <SmallButton label="Translate" on_click=move || ask_to_translate(ide) />
        <SmallButton label="Listing" on_click=move || show_listing(ide) />
        <div class="segments" role="group" aria-label="Form">
            {script_button}
            {view_button(workspace, "Ladder", FileView::Ladder)}
        </div>
    }
}

#[component]
fn DiagramViews() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    view! {
        <Show when=move || workspace.file_view.get() == FileView::Script>
            <SmallButton label="Take over as text" on_click=move || ask_to_take_over(ide) />
        </Show>
        <div class="segments" role="group" aria-label="Form">
            {view_button(workspace, "Diagram", FileView::Drawing)}
            {view_button(workspace, "Script", FileView::Script)}
            {view_button(workspace, "File", FileView::Text)}
        </div>
    }
}

#[component]
fn PictureViews() -> impl IntoView {
    let workspace = Ide::get().workspace;
    view! {
        <Show when=move || workspace.shows_picture()>
            <PictureTools />
        </Show>
        <div class="segments" role="group" aria-label="Form">
            {view_button(workspace, "Picture", FileView::Drawing)}
            {view_button(workspace, "File", FileView::Text)}
        </div>
    }
}

fn view_button(workspace: Workspace, label: &'static str, file_view: FileView) -> AnyView {
    let shown = workspace.file_view;
    segment_button(label, move || shown.get() == file_view, move || shown.set(file_view))
}

fn ask_to_take_over(ide: Ide) {
    let text = "The script takes the diagram's place and does the same. The drawing is lost, \
                and only channels that the project file allows can then be overridden.";
    let take_over = move || ready(ide.workspace.take_over_script());
    ide.dialogs.confirm("Take over as text?".to_owned(), text, "Take over", take_over);
}
