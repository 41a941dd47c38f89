//! The selected node: its name, its help, and what feeds each input.

use leptos::ev::{Event, FocusEvent, KeyboardEvent};
use leptos::prelude::*;
use plantroom_core::diagram::Kind;
use plantroom_core::diagram::edit::Change;
use plantroom_core::diagram::scene::{Node, Pin, Scene, Shape};
use plantroom_core::project::MANIFEST;
use plantroom_core::{number, suggest};
use web_sys::{HtmlInputElement, HtmlTextAreaElement};

use super::state::Canvas;
use super::unpushed::unpushed_details;
use crate::forms::edit_wire;
use crate::forms::resources::edit_program;
use crate::live::{OverrideButton, ValueCell};
use crate::widgets::{Icon, IconButton, SmallButton, select_input_text, sentence};

/// What feeds an input, as the core has it: an output's name, or a constant.
type Source = Result<String, f64>;

/// What was typed for an input's source.
#[derive(Debug, thiserror::Error)]
#[error("`{typed}` is neither a number nor an output{hint}")]
struct UnknownSource {
    typed: String,
    /// The nearest output's name, worded to follow the message.
    hint: String,
}

/// Nothing unless exactly one node is selected.
#[component]
pub fn Properties() -> impl IntoView {
    let canvas = Canvas::get();
    let node = Memo::new(move |_| canvas.selected_node());
    // The fields are filled anew only for another node, so that an edit does not take the focus away. Their elements
    // stay, and one that has been typed in follows its `value` property alone.
    let identity = Memo::new(move |_| {
        let node = node.get()?;
        Some((node.name, node.caption, node.inputs.len(), node.outputs.len()))
    });
    let leave_on_escape = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            canvas.focus();
        }
    };
    move || {
        identity.get()?;
        let selected = node.get_untracked()?;
        let content = if selected.shape == Shape::Comment {
            view! { <CommentProperties canvas comment=selected /> }.into_any()
        } else {
            view! { <BlockProperties canvas block=selected node /> }.into_any()
        };
        Some(view! {
            <section class="properties" aria-label="Properties" on:keydown=leave_on_escape>
                {content}
            </section>
        })
    }
}

#[component]
fn CommentProperties(canvas: Canvas, comment: Node) -> impl IntoView {
    let delete = delete_button(canvas, &comment.name);
    let name = comment.name;
    let select_all = |event: FocusEvent| event_target::<HtmlTextAreaElement>(&event).select();
    let save =
        move |event| canvas.apply(Change::Comment(Ok(name.clone()), event_target_value(&event)));
    view! {
        <header>
            <h2>"Comment"</h2>
            {delete}
        </header>
        <textarea
            aria-label="Comment"
            rows="4"
            prop:value=comment.caption
            on:focus=select_all
            on:change=save
        ></textarea>
    }
}

/// `block` is the node as it was when it was selected, and `node` follows its edits.
#[component]
fn BlockProperties(canvas: Canvas, block: Node, node: Memo<Option<Node>>) -> impl IntoView {
    let name = StoredValue::new(block.name.clone());
    let rename = move |event: Event| {
        rename_from_field(canvas, node.get_untracked(), &name.get_value(), &event_target(&event));
    };
    let open = move || {
        if let Some(node) = node.get_untracked() {
            canvas.open(&node);
        }
    };
    let open_label = match block.shape {
        Shape::Block(Kind::Application) | Shape::Device => "Open",
        _ => "Settings",
    };
    let error = move || {
        let text = canvas.errors.read().get(&*name.read_value())?.replace('\n', ": ");
        Some(view! {
            <p class="form-error" role="alert">
                {sentence(&text)}
            </p>
        })
    };
    let suggestions = move || {
        let option = |output: &str| view! { <option value=output.to_owned()></option> };
        output_names(&canvas.scene.read()).map(option).collect_view()
    };
    let unpushed = move || unpushed_details(canvas, &name.read_value());
    let rows = pin_rows(canvas, &block, node);
    view! {
        <header>
            <input
                aria-label="Name"
                spellcheck="false"
                prop:value=block.name.clone()
                on:change=rename
                on:focus=select_input_text
            />
            <SmallButton label=open_label on_click=open />
            {program_button(canvas, &block)}
            {delete_button(canvas, &block.name)}
        </header>
        <div class="scroll">
            {error} {unpushed} <p class="muted">
                <strong>{block.caption}</strong>
                " "
                {block.help}
            </p> <table class="fed">
                <tbody>{rows}</tbody>
            </table> <datalist id="outputs">{suggestions}</datalist>
        </div>
    }
}

/// Nothing for a device, or for a block of a diagram.
fn program_button(canvas: Canvas, block: &Node) -> Option<impl IntoView + use<>> {
    let is_top_level = canvas.path.read_untracked().as_deref() == Some(MANIFEST);
    if !is_top_level || block.shape == Shape::Device {
        return None;
    }
    let name = block.name.clone();
    let label = format!("Settings of {name}");
    let edit = move || edit_program(canvas.ide, &name);
    Some(view! { <IconButton symbol=Icon::Settings label on_click=edit /> })
}

/// Only a wire from a device can have a default.
fn default_button(canvas: Canvas, sink: String, source: Option<Source>) -> Option<impl IntoView> {
    let source = source?.ok()?;
    let scene = canvas.scene.read();
    let mut devices = scene.nodes.iter().filter(|node| node.shape == Shape::Device);
    if !devices.any(|device| device.outputs.iter().any(|pin| pin.end == source)) {
        return None;
    }
    let label = format!("Default of {sink}");
    let edit = move || edit_wire(canvas.ide, &sink);
    Some(view! { <IconButton symbol=Icon::Pencil label on_click=edit /> })
}

fn delete_button(canvas: Canvas, name: &str) -> impl IntoView + use<> {
    let label = format!("Delete {name}");
    view! { <IconButton symbol=Icon::Bin label on_click=move || canvas.remove_selection() /> }
}

/// The field reports its change when it is left, and by then another node may be selected.
fn rename_from_field(
    canvas: Canvas,
    selected: Option<Node>,
    old_name: &str,
    field: &HtmlInputElement,
) {
    let typed = field.value();
    if let Some(node) = selected
        && node.name == old_name
    {
        // The field gets the new name from the project, once that has it.
        field.set_value(old_name);
        if let Err(failure) = canvas.rename(&node, typed.trim()) {
            canvas.ide.toasts.error(failure);
            return;
        }
    }
    canvas.focus();
}

fn pin_rows(canvas: Canvas, block: &Node, node: Memo<Option<Node>>) -> Vec<impl IntoView + use<>> {
    let mut rows = Vec::new();
    for (index, pin) in block.inputs.iter().enumerate() {
        let source = Memo::new(move |_| node.read().as_ref()?.inputs.get(index)?.source.clone());
        let sink = pin.end.clone();
        let field = view! {
            <div class="source-field">
                <SourceField canvas sink=pin.end.clone() source />
                {move || default_button(canvas, sink.clone(), source.get())}
            </div>
        };
        rows.push(pin_row(canvas, pin, Some(field.into_any())));
    }
    for pin in &block.outputs {
        rows.push(pin_row(canvas, pin, None));
    }
    rows
}

fn pin_row(canvas: Canvas, pin: &Pin, source_field: Option<AnyView>) -> impl IntoView + use<> {
    let value = pin.value.clone();
    let point = Memo::new(move |_| canvas.ide.feed().point(canvas.index_of(value.as_ref()?)?));
    let live_cells = move || {
        let feed = canvas.ide.feed();
        let point = point.get()?;
        Some(view! {
            <ValueCell feed point=point.clone() />
            <td class="action">
                <OverrideButton feed point />
            </td>
        })
    };
    let label = if pin.label.is_empty() { "Value".to_owned() } else { pin.label.clone() };
    view! {
        <tr title=pin.help.clone()>
            <th scope="row">{label}</th>
            <td>{source_field}</td>
            {live_cells}
        </tr>
    }
}

/// Takes a number, an output's name or nothing, so that a diagram can be wired from the keyboard.
#[component]
fn SourceField(canvas: Canvas, sink: String, source: Memo<Option<Source>>) -> impl IntoView {
    let label = format!("Source of {sink}");
    let text = move || match source.get() {
        Some(Ok(output)) => output,
        Some(Err(constant)) => number::exact(constant),
        None => String::new(),
    };
    let save = move |event: Event| {
        let field = event_target::<HtmlInputElement>(&event);
        match read_source(&canvas.scene.get_untracked(), field.value().trim()) {
            Ok(source) => canvas.apply(Change::Feed(sink.clone(), source)),
            Err(error) => canvas.ide.toasts.error(error),
        }
        // What was refused must not stay in the field.
        field.set_value(&untrack(text));
    };
    view! {
        <input
            class="small source"
            list="outputs"
            aria-label=label
            placeholder="free"
            spellcheck="false"
            prop:value=text
            on:change=save
        />
    }
}

fn read_source(scene: &Scene, typed: &str) -> Result<Option<Source>, UnknownSource> {
    if typed.is_empty() {
        return Ok(None);
    }
    if output_names(scene).any(|output| output == typed) {
        return Ok(Some(Source::Ok(typed.to_owned())));
    }
    if let Some(constant) = number::parse(typed) {
        return Ok(Some(Source::Err(constant)));
    }
    Err(UnknownSource { typed: typed.to_owned(), hint: suggest::hint(typed, output_names(scene)) })
}

fn output_names(scene: &Scene) -> impl Iterator<Item = &str> {
    scene.nodes.iter().flat_map(|node| &node.outputs).map(|pin| pin.end.as_str())
}
