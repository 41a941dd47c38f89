//! Live values in the text: at the ends of lines, and with the help under the pointer.

use std::cell::RefCell;
use std::collections::BTreeMap;

use gloo::timers::callback::Timeout;
use leptos::prelude::*;
use plantroom_core::assist::Explanation;
use plantroom_core::runtime::Quality;
use serde_json::json;

use super::addons::{Instance, Mark};
use super::assist::place;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::views::display;
use crate::widgets::{js, sentence};
use crate::workspace::Form;

const MAX_PER_LINE: usize = 4;
const HOVER_MS: u32 = 300;

/// A line's note, and for each value its name there and its full name.
type Note = (Mark, web_sys::Element, Vec<(String, String)>);

/// Only the lines in view get notes. `viewport` is those lines.
pub fn annotate(ide: Ide, editor: Instance, viewport: RwSignal<(u32, u32)>) {
    let (workspace, notes, placed) =
        (ide.workspace, StoredValue::new_local(RefCell::new(Vec::<Note>::new())), Trigger::new());
    let shown = StoredValue::new(String::new());
    Effect::new(move || {
        let (survey, path, (first, end)) =
            (workspace.survey.get(), workspace.path.get(), viewport.get());
        let instance = workspace.instance.get().unwrap_or_default();
        let is_script = !workspace.is_diagram() || workspace.form.get() == Form::File;
        let file =
            survey.find(&path).filter(|file| is_script && file.text == editor.document().text());
        let mut start = 0;
        let mut lines =
            file.iter().flat_map(|file| file.text.split_inclusive('\n')).zip(0..end).map(
                |(line, number)| {
                    start += line.len();
                    (
                        number,
                        start - line.len()..start,
                        line.trim_end_matches('\n').encode_utf16().count() as u32,
                    )
                },
            );
        editor.operation(&mut || {
            let notes = notes.read_value();
            // A note moves with its line, so only those that differ are drawn again.
            let mut old: BTreeMap<u32, Note> = BTreeMap::new();
            for note in notes.take() {
                let place = note.0.find().filter(|_| *shown.read_value() == path);
                match place.filter(|place| file.is_some() && !old.contains_key(&place.line())) {
                    Some(place) => _ = old.insert(place.line(), note),
                    None => note.0.clear(),
                }
            }
            for (number, bytes, width) in lines.by_ref().skip(first as usize) {
                let mut values: Vec<(String, String)> = Vec::new();
                for (span, value) in survey.values_in(&path, bytes, &instance) {
                    if values.len() < MAX_PER_LINE
                        && values.iter().all(|(_, known)| *known != value)
                    {
                        values.push((survey.label(span, &value), value));
                    }
                }
                let is_at_end =
                    |mark: &Mark| mark.find().is_some_and(|place| place.column() == width);
                if old
                    .get(&number)
                    .is_some_and(|(mark, _, known)| *known == values && is_at_end(mark))
                {
                    notes.borrow_mut().extend(old.remove(&number));
                } else if let Some(note) =
                    document().create_element("span").ok().filter(|_| !values.is_empty())
                {
                    note.set_class_name("line-values");
                    let options = js::object(&[
                        ("widget", note.clone().into()),
                        ("insertLeft", true.into()),
                        ("handleMouseEvents", true.into()),
                    ]);
                    notes.borrow_mut().push((
                        editor
                            .document()
                            .bookmark(&js::from_json(&json!({ "line": number })), &options),
                        note,
                        values,
                    ));
                }
            }
            old.values().for_each(|(mark, ..)| mark.clear());
        });
        shown.set_value(path);
        placed.notify();
    });
    Effect::new(move || {
        placed.track();
        let feed = ide.feed();
        for (_, note, values) in notes.read_value().borrow().iter() {
            let texts = values
                .iter()
                .filter_map(|(name, value)| Some(format!("{name} {}", live_text(feed, value)?)));
            // As an attribute, it is no part of the text that is selected or read out.
            let _ = note.set_attribute("data-text", &texts.collect::<Vec<_>>().join(" · "));
        }
    });
}

/// The explanation on show, and where in the window.
#[derive(Clone, Copy)]
pub struct Hover {
    shown: RwSignal<Option<(String, Explanation, i32, i32)>>,
    timer: StoredValue<Option<Timeout>, LocalStorage>,
}

impl Hover {
    pub fn new() -> Self {
        Self { shown: RwSignal::default(), timer: StoredValue::new_local(None) }
    }

    pub fn hide(self) {
        self.timer.set_value(None);
        self.shown.maybe_update(|shown| shown.take().is_some());
    }

    pub fn follow(self, ide: Ide, editor: Instance, x: i32, y: i32) {
        self.hide();
        let show = move || {
            let (workspace, position) = (
                ide.workspace,
                editor.position_at(&js::from_json(&json!({ "left": x, "top": y })), "window"),
            );
            let is_on_text = document()
                .element_from_point(x as f32, y as f32)
                .is_some_and(|element| element.tag_name() == "SPAN");
            let ((text, offset), survey, path) = (
                place(&editor, &position),
                workspace.survey.get_untracked(),
                workspace.path.get_untracked(),
            );
            let is_current = is_on_text && survey.find(&path).is_some_and(|file| file.text == text);
            let found = survey
                .explain(&path, offset, &workspace.instance.get_untracked().unwrap_or_default())
                .filter(|_| is_current);
            self.shown.set(found.map(|found| (survey.text(found.span).to_owned(), found, x, y)));
        };
        self.timer.set_value(Some(Timeout::new(HOVER_MS, show)));
    }

    pub fn view(self, ide: Ide) -> impl IntoView {
        move || {
            let (word, Explanation { what, help, value, .. }, x, y) = self.shown.get()?;
            let live = move || {
                value.as_ref().and_then(|value| Some(view! { <p class="fed">{value.clone()}" "<output>{live_text(ide.feed(), value)?}</output></p> }))
            };
            Some(view! {
                <div class="hover" role="tooltip" style=format!("left: min({x}px, 100vw - 380px); top: {}px", y + 16)>
                    <p><code>{word}</code>" "<span class="muted">{what}</span></p>
                    <p>{sentence(&help)}</p>
                    {live}
                </div>
            })
        }
    }
}

fn live_text(feed: Feed, name: &str) -> Option<String> {
    let (point, catalog) = (feed.point(name)?, feed.catalog.read());
    let info = catalog.points.get(point)?;
    let is_doubted = feed.reading(point).is_some_and(|reading| reading.quality != Quality::Good);
    let text = format!("{} {}", display(info, feed.value(point)?), info.presentation.unit);
    Some(format!("{}{}", text.trim_end(), if is_doubted { " (not fresh)" } else { "" }))
}
