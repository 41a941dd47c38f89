//! The help that appears when the pointer rests on a word, with the word's live value.

use gloo::timers::callback::Timeout;
use leptos::prelude::*;
use plantroom_core::assist::Explanation;

use super::bindings::JsEditor;
use super::line_values::live_text;
use crate::ide::Ide;
use crate::widgets::sentence;
use crate::workspace::Workspace;

const REST_MS: u32 = 300;

/// The tooltip on show, and the timer that will show the next.
#[derive(Clone, Copy)]
pub struct Hover {
    shown: RwSignal<Option<Tooltip>>,
    timer: StoredValue<Option<Timeout>, LocalStorage>,
}

/// The compiler's explanation of one word.
#[derive(Clone)]
struct Tooltip {
    word: String,
    explanation: Explanation,
    /// Where the pointer is in the window.
    x: i32,
    y: i32,
}

impl Hover {
    pub fn new() -> Self {
        Self { shown: RwSignal::default(), timer: StoredValue::new_local(None) }
    }

    /// Also cancels a tooltip that has not appeared yet.
    pub fn hide(self) {
        self.timer.set_value(None);
        if self.shown.read_untracked().is_some() {
            self.shown.set(None);
        }
    }

    /// The pointer has moved to this place in the window.
    pub fn follow(self, ide: Ide, editor: JsEditor, x: i32, y: i32) {
        self.hide();
        let show = move || self.shown.set(Tooltip::at(ide.workspace, &editor, x, y));
        self.timer.set_value(Some(Timeout::new(REST_MS, show)));
    }

    pub fn view(self, ide: Ide) -> impl IntoView {
        move || self.shown.get().map(|tooltip| tooltip.view(ide))
    }
}

impl Tooltip {
    fn at(workspace: Workspace, editor: &JsEditor, x: i32, y: i32) -> Option<Self> {
        // CodeMirror gives the nearest character even for a place far beyond a line's end.
        let is_on_text = document().element_from_point(x as f32, y as f32)?.tag_name() == "SPAN";
        let (text, offset) = editor.text_and_offset(&editor.position_under(x, y));
        let survey = workspace.survey.get_untracked();
        let path = workspace.path.get_untracked();
        if !is_on_text || survey.find(&path)?.text != text {
            return None;
        }
        let instance = workspace.instance.get_untracked().unwrap_or_default();
        let explanation = survey.explain(&path, offset, &instance)?;
        Some(Self { word: survey.text(explanation.span).to_owned(), explanation, x, y })
    }

    fn view(self, ide: Ide) -> impl IntoView {
        let Explanation { what, help, value, .. } = self.explanation;
        let place = format!("left: min({}px, 100vw - 380px); top: {}px", self.x, self.y + 16);
        let live_value = move || {
            let full_name = value.clone()?;
            let text = live_text(ide.feed(), &full_name)?;
            Some(view! { <p class="fed">{full_name}" "<output>{text}</output></p> })
        };
        view! {
            <div class="hover" role="tooltip" style=place>
                <p>
                    <code>{self.word}</code>
                    " "
                    <span class="muted">{what}</span>
                </p>
                <p>{sentence(&help)}</p>
                {live_value}
            </div>
        }
    }
}
