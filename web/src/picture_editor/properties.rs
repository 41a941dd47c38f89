//! The fields of the selected symbol, or else of the picture itself. A field is written when it is left, or at Enter.

use leptos::ev::{Event, KeyboardEvent};
use leptos::prelude::*;
use plantroom_core::picture::{Picture, SymbolKind};

use super::property::{Entry, Property, pair_text, properties_of, read_size};
use super::state::PictureEditor;
use crate::failure::Failure;

type Write = Box<dyn Fn(&str) -> Result<(), Failure>>;

/// `values` are the names to offer in a field that takes one.
#[component]
pub fn Properties(values: Memo<Vec<String>>) -> impl IntoView {
    let editor = PictureEditor::get();
    // Only another selection draws the fields again, so that Tab goes on from one that has just been written.
    let subject =
        Memo::new(move |_| editor.only_selected().map(|symbol| (symbol.name, symbol.kind)));
    let heading = move || subject.get().map_or("This picture".to_owned(), |(name, _)| name);
    let fields = move || match subject.get() {
        Some((name, kind)) => symbol_fields(editor, &name, kind),
        None => picture_fields(editor),
    };
    let pages = Memo::new(move |_| editor.other_pages());
    let graphics = Memo::new(move |_| editor.graphics.read().keys().cloned().collect());
    view! {
        <section class="properties" aria-label="Properties">
            <header>
                <h2>{heading}</h2>
            </header>
            <div class="scroll">{fields}</div>
            {name_list("picture-values", values)}
            {name_list("picture-pages", pages)}
            {name_list("picture-graphics", graphics)}
        </section>
    }
}

fn name_list(id: &'static str, names: Memo<Vec<String>>) -> impl IntoView {
    let option = |name: String| view! { <option value=name></option> };
    view! { <datalist id=id>{move || names.get().into_iter().map(option).collect_view()}</datalist> }
}

fn symbol_fields(editor: PictureEditor, name: &str, kind: SymbolKind) -> Vec<AnyView> {
    properties_of(kind).iter().map(|property| symbol_field(editor, name, property)).collect()
}

fn symbol_field(editor: PictureEditor, name: &str, property: &'static Property) -> AnyView {
    let name = name.to_owned();
    let symbol = move || editor.picture.read().as_ref()?.symbol(&name).cloned();
    let shown_symbol = symbol.clone();
    let text = move || shown_symbol().as_ref().map(property.read).unwrap_or_default();
    let write = move |text: &str| {
        let Some(mut symbol) = untrack(&symbol) else { return Ok(()) };
        (property.write)(&mut symbol, text)?;
        editor.update(&[symbol]);
        Ok(())
    };
    field(editor, property.label, property.entry, Signal::derive(text), Box::new(write))
}

fn picture_fields(editor: PictureEditor) -> Vec<AnyView> {
    let text = |read: fn(&Picture) -> String| {
        Signal::derive(move || editor.picture.read().as_ref().map(read).unwrap_or_default())
    };
    let write_title = move |title: &str| {
        editor.edit(|edit, _| {
            edit.set_title(title);
            Ok(())
        });
        Ok(())
    };
    let write_size = move |text: &str| {
        let size = read_size(text)?;
        editor.edit(|edit, _| {
            edit.set_size(size);
            Ok(())
        });
        Ok(())
    };
    let title = text(|picture| picture.title.clone());
    let size = text(|picture| pair_text(picture.size));
    vec![
        field(editor, "Title", Entry::Text, title, Box::new(write_title)),
        field(editor, "Size", Entry::Text, size, Box::new(write_size)),
    ]
}

/// What is refused gets a message, and the field goes back to what the file has.
fn field(
    editor: PictureEditor,
    label: &'static str,
    entry: Entry,
    text: Signal<String>,
    write: Write,
) -> AnyView {
    let commit = move |event: Event| {
        editor.ide.toasts.report(write(event_target_value(&event).trim()));
        // The field is gone where the change came with another selection.
        if let Some(text) = text.try_get_untracked() {
            event_target::<web_sys::HtmlInputElement>(&event).set_value(&text);
        }
    };
    let control = match entry {
        Entry::Choice(choices) => {
            let option = move |choice: &'static str| {
                view! { <option prop:selected=move || text.get() == choice>{choice}</option> }
            };
            let options = choices.iter().copied().map(option).collect_view();
            view! {
                <select class="small" aria-label=label on:change=commit>
                    {options}
                </select>
            }
            .into_any()
        }
        Entry::Text | Entry::Name(_) => {
            let list = if let Entry::Name(id) = entry { Some(id) } else { None };
            // Leaving the field writes it.
            let on_key = move |event: KeyboardEvent| {
                if event.key() == "Enter" {
                    editor.focus();
                }
            };
            let input = view! { <input class="small" spellcheck="false" list=list prop:value=text on:change=commit on:keydown=on_key /> };
            input.into_any()
        }
    };
    view! {
        <label class="property">
            <span>{label}</span>
            {control}
        </label>
    }
    .into_any()
}
