//! The selected node: its name, its help, and what feeds each input.

use leptos::prelude::*;
use plantroom_core::diagram::Kind;
use plantroom_core::diagram::edit::Change;
use plantroom_core::diagram::scene::{Node, Pin, Shape};
use plantroom_core::{number, suggest};

use super::Canvas;
use crate::views::value::ValueCell;
use crate::views::values::OverrideButton;
use crate::widgets::{Icon, IconButton, sentence};

#[component]
pub fn Properties() -> impl IntoView {
    let canvas = Canvas::get();
    let node = Memo::new(move |_| canvas.only());
    // The fields are built anew only for another node, so that an edit does not take the focus away.
    let identity = Memo::new(move |_| {
        node.with(|node| {
            node.as_ref().map(|node| {
                (node.name.clone(), node.caption.clone(), node.inputs.len(), node.outputs.len())
            })
        })
    });
    move || {
        identity.get()?;
        node.get_untracked().map(|first| untrack(|| panel(canvas, first, node)))
    }
}

fn panel(canvas: Canvas, first: Node, node: Memo<Option<Node>>) -> impl IntoView {
    let name = StoredValue::new(first.name.clone());
    let leave = move |event: leptos::ev::KeyboardEvent| {
        if event.key() == "Escape" {
            canvas.focus();
        }
    };
    let remove = view! { <IconButton symbol=Icon::Bin label=format!("Delete {}", first.name) on_click=move || canvas.remove() /> };
    if first.shape == Shape::Comment {
        let select_area = |event: leptos::ev::FocusEvent| {
            event_target::<web_sys::HtmlTextAreaElement>(&event).select()
        };
        return view! {
            <section class="properties" aria-label="Properties" on:keydown=leave>
                <header><h2>"Comment"</h2>{remove}</header>
                <textarea aria-label="Comment" rows="4" on:focus=select_area
                    on:change=move |event| canvas.apply(Change::Comment(Ok(name.get_value()), event_target_value(&event)))>{first.caption}</textarea>
            </section>
        }
        .into_any();
    }
    let rename = move |event| {
        let (field, node) = (
            event_target::<web_sys::HtmlInputElement>(&event),
            node.get_untracked().filter(|node| node.name == name.get_value()),
        );
        match node.map_or(Ok(()), |node| canvas.rename(&node, field.value().trim())) {
            Ok(()) => canvas.focus(),
            Err(message) => {
                canvas.ide.toasts.error(message);
                field.set_value(&name.read_value());
            }
        }
    };
    let select =
        |event: leptos::ev::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    let opening = if matches!(first.shape, Shape::Block(Kind::Application) | Shape::Device) {
        "Open"
    } else {
        "Settings"
    };
    let outputs = move || {
        canvas
            .scene
            .read()
            .nodes
            .iter()
            .flat_map(|node| &node.outputs)
            .map(|pin| view! { <option value=pin.end.clone()></option> })
            .collect_view()
    };
    let inputs = first.inputs.iter().enumerate().map(|(index, pin)| {
        let source =
            Memo::new(move |_| node.with(|node| node.as_ref()?.inputs.get(index)?.source.clone()));
        row(canvas, pin, Some(source_field(canvas, pin.end.clone(), source).into_any()))
    });
    let rows = inputs.chain(first.outputs.iter().map(|pin| row(canvas, pin, None))).collect_view();
    view! {
        <section class="properties" aria-label="Properties" on:keydown=leave>
            <header>
                <input aria-label="Name" spellcheck="false" value=first.name on:change=rename on:focus=select />
                <button class="small" on:click=move |_| node.get_untracked().iter().for_each(|node| canvas.open(node))>{opening}</button>
                {remove}
            </header>
            <div class="scroll">
                {move || canvas.errors.read().get(&*name.read_value()).map(|error| view! { <p class="form-error" role="alert">{sentence(&error.replace('\n', ": "))}</p> })}
                <p class="muted"><strong>{first.caption}</strong>" "{first.help}</p>
                <table class="fed"><tbody>{rows}</tbody></table>
                <datalist id="outputs">{outputs}</datalist>
            </div>
        </section>
    }
    .into_any()
}

fn row(canvas: Canvas, pin: &Pin, source: Option<AnyView>) -> impl IntoView + use<> {
    let value = pin.value.clone();
    let point = Memo::new(move |_| {
        let index = canvas.point(value.as_ref()?)?;
        Some((index, canvas.ide.feed().catalog.read().points.get(index)?.clone()))
    });
    let live = move || {
        let feed = canvas.ide.feed();
        point.get().map(|(index, point)| view! { <ValueCell feed=feed index=index point=point.clone() /><td class="action"><OverrideButton feed=feed index=index point=point /></td> })
    };
    let label = if pin.label.is_empty() { "Value".to_owned() } else { pin.label.clone() };
    view! { <tr title=pin.help.clone()><th scope="row">{label}</th><td>{source}</td>{live}</tr> }
}

/// Takes a number, an output's name or nothing, so that a diagram can be wired from the keyboard.
fn source_field(
    canvas: Canvas,
    sink: String,
    source: Memo<Option<Result<String, f64>>>,
) -> impl IntoView {
    let text =
        move || source.get().map(|source| source.unwrap_or_else(number::exact)).unwrap_or_default();
    let label = format!("Source of {sink}");
    let change = move |event| {
        let (field, scene) =
            (event_target::<web_sys::HtmlInputElement>(&event), canvas.scene.get_untracked());
        let (typed, outputs) = (field.value().trim().to_owned(), || {
            scene.nodes.iter().flat_map(|node| &node.outputs).map(|pin| pin.end.as_str())
        });
        match number::parse(&typed) {
            _ if typed.is_empty() => canvas.apply(Change::Feed(sink.clone(), None)),
            _ if outputs().any(|output| output == typed) => {
                canvas.apply(Change::Feed(sink.clone(), Some(Ok(typed))))
            }
            Some(constant) => canvas.apply(Change::Feed(sink.clone(), Some(Err(constant)))),
            None => canvas.ide.toasts.error(format!(
                "`{typed}` is neither a number nor an output{}",
                suggest::hint(&typed, outputs())
            )),
        }
        field.set_value(&untrack(text));
    };
    view! { <input class="small source" list="outputs" aria-label=label placeholder="free" spellcheck="false" prop:value=text on:change=change /> }
}
