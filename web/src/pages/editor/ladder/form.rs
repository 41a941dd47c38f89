//! The form for one contact, coil or box, with a list of what can be typed into the field that has the focus.

use std::future::ready;

use leptos::ev::{KeyboardEvent, MouseEvent};
use leptos::html::{Input, Ul};
use leptos::prelude::*;
use plantroom_core::openbas::ladder::{Completion, Edit, Element, Field, Kind, Side, Suggestion};

use super::state::LadderEditor;
use crate::widgets::{ChoiceField, FormDialog, TextField, names_of, select_input_text};

const SIDES: [(&str, Side); 3] = [
    ("After the selection", Side::After),
    ("Before the selection", Side::Before),
    ("On a branch around the selection", Side::Below),
];

/// In pixels, as the style sheet has it.
const SUGGESTION_HEIGHT: i32 = 24;

/// What becomes of the element.
#[derive(Clone, Copy)]
pub enum Purpose {
    Insert(Side),
    AddRung(Side),
    Replace,
}

/// What has been filled in so far.
#[derive(Clone, Copy)]
struct Form {
    kind: Memo<Kind>,
    operand: RwSignal<String>,
    setting: RwSignal<String>,
    setting_input: NodeRef<Input>,
    /// The field that last had the focus. The suggestions are for it.
    field: RwSignal<Field>,
    completion: Memo<Completion>,
    /// The suggestion that the arrow keys have gone to.
    chosen: RwSignal<Option<usize>>,
}

pub fn ask_for_element(editor: LadderEditor, purpose: Purpose, initial: Element) {
    editor.ide.dialogs.open(move || element_dialog(editor, purpose, initial.clone()));
}

/// For a rung's comment or its label. `edit` makes the edit from the answer.
pub fn ask_for_text(
    editor: LadderEditor,
    label: &'static str,
    initial: String,
    edit: fn(String) -> Edit,
) {
    editor.ide.dialogs.open(move || {
        give_focus_back(editor);
        let text = RwSignal::new(initial.clone());
        let submit = move || ready(editor.apply(&edit(text.get_untracked())));
        view! {
            <FormDialog title=format!("{label} of the rung") action="OK" on_submit=submit>
                <TextField label value=text />
            </FormDialog>
        }
    });
}

fn element_dialog(editor: LadderEditor, purpose: Purpose, initial: Element) -> impl IntoView {
    give_focus_back(editor);
    let kinds = initial.kind.alternatives();
    let kind_label = RwSignal::new(initial.kind.label().to_owned());
    let kind = Memo::new(move |_| {
        kinds.iter().copied().find(|kind| kind.label() == *kind_label.read()).unwrap_or_default()
    });
    let (title, first_side) = match purpose {
        Purpose::Insert(side) if initial.kind.is_test() => ("Add to the condition", side),
        Purpose::Insert(side) => ("Add an output", side),
        Purpose::AddRung(side) => ("New rung: its output comes first", side),
        Purpose::Replace => ("Edit", Side::After),
    };
    let sides = if initial.kind.is_test() { &SIDES[..] } else { &SIDES[..2] };
    let first_side = sides.iter().find(|(_, side)| *side == first_side).unwrap_or(&SIDES[0]);
    let side_label = RwSignal::new(first_side.0.to_owned());
    let has_side =
        !matches!(purpose, Purpose::Replace) && editor.selection.get_untracked().is_some();
    let form = Form::new(editor, kind, initial);
    let submit = move || {
        let side = sides.iter().find(|(label, _)| *label == *side_label.read_untracked());
        let side = side.map_or(Side::After, |&(_, side)| side);
        let element = untrack(|| form.element());
        ready(editor.apply(&match purpose {
            Purpose::Insert(_) => Edit::Insert(side, element),
            Purpose::AddRung(_) => Edit::AddRung(side, element),
            Purpose::Replace => Edit::Replace(element),
        }))
    };
    let kind_labels = kinds.iter().map(|kind| kind.label().to_owned()).collect();
    let kind_field = (kinds.len() > 1)
        .then(|| view! { <ChoiceField label="Kind" value=kind_label options=kind_labels /> });
    let side_field = has_side
        .then(|| view! { <ChoiceField label="Place" value=side_label options=names_of(sides) /> });
    view! {
        <FormDialog title action="OK" class="element" on_submit=submit>
            <div class="fields">
                {form.field_view(Field::Operand)} {kind_field} {form.field_view(Field::Setting)} {side_field}
            </div>
            {form.suggestions_view()}
        </FormDialog>
    }
}

/// So that the next key goes to the ladder again.
fn give_focus_back(editor: LadderEditor) {
    on_cleanup(move || editor.focus_soon());
}

impl Form {
    fn new(editor: LadderEditor, kind: Memo<Kind>, initial: Element) -> Self {
        let operand = RwSignal::new(initial.operand);
        let setting = RwSignal::new(initial.setting);
        let field = RwSignal::new(Field::Operand);
        let ladder = editor.ladder.get_untracked();
        let completion = Memo::new(move |_| {
            let typed = if field.get() == Field::Operand { operand } else { setting };
            ladder.complete(kind.get(), field.get(), &typed.read())
        });
        let setting_input = NodeRef::new();
        Self {
            kind,
            operand,
            setting,
            setting_input,
            field,
            completion,
            chosen: RwSignal::new(None),
        }
    }

    fn element(self) -> Element {
        let kind = self.kind.get();
        let setting = kind.setting_label().map(|_| self.setting.get()).unwrap_or_default();
        Element::new(kind, self.operand.get().trim()).with(setting.trim())
    }

    fn text_of(self, field: Field) -> RwSignal<String> {
        if field == Field::Operand { self.operand } else { self.setting }
    }

    /// The suggestion that Enter would take.
    fn highlighted(self) -> Option<usize> {
        let completion = self.completion.read();
        let place = self.chosen.get().or(completion.is_needed.then_some(0))?;
        (place < completion.suggestions.len()).then_some(place)
    }

    fn take(self, place: usize) {
        let suggestion = self.completion.read().suggestions.get(place).cloned();
        if let Some(suggestion) = suggestion {
            self.text_of(self.field.get()).set(suggestion.text);
        }
        self.chosen.set(None);
    }

    fn on_key(self, event: &KeyboardEvent) {
        let last = self.completion.read().suggestions.len().saturating_sub(1);
        let highlighted = self.highlighted();
        match event.key().as_str() {
            "ArrowDown" => {
                self.chosen.set(Some(highlighted.map_or(0, |place| last.min(place + 1))))
            }
            "ArrowUp" => self.chosen.set(highlighted.and_then(|place| place.checked_sub(1))),
            "Enter" | "Tab" => {
                if let Some(place) = highlighted {
                    self.take(place);
                }
                if event.key() == "Tab" || !self.go_to_empty_setting() {
                    return;
                }
            }
            _ => return,
        }
        event.prevent_default();
    }

    /// Returns whether the form has one, so that it is too early to submit.
    fn go_to_empty_setting(self) -> bool {
        let is_wanted = self.kind.get().setting_label().is_some() && self.setting.read().is_empty();
        is_wanted
            && self.field.get() == Field::Operand
            && self.setting_input.get().is_some_and(|input| input.focus().is_ok())
    }

    fn field_view(self, field: Field) -> AnyView {
        let label = move || match field {
            Field::Operand => Some(self.kind.get().operand_label()),
            Field::Setting => self.kind.get().setting_label(),
        };
        let input = if field == Field::Setting { self.setting_input } else { NodeRef::new() };
        let text = self.text_of(field);
        let on_focus = move |event| {
            select_input_text(event);
            self.field.set(field);
            self.chosen.set(None);
        };
        let active = move || self.highlighted().map(|place| format!("suggestion-{place}"));
        view! {
            <label class="field" hidden=move || label().is_none()>
                <span>{label}</span>
                <input
                    role="combobox"
                    aria-controls="suggestions"
                    aria-expanded=move || (self.field.get() == field).to_string()
                    aria-activedescendant=active
                    spellcheck="false"
                    autocomplete="off"
                    node_ref=input
                    bind:value=text
                    on:focus=on_focus
                    on:input=move |_| self.chosen.set(None)
                    on:keydown=move |event| untrack(|| self.on_key(&event))
                />
            </label>
        }
        .into_any()
    }

    fn suggestions_view(self) -> AnyView {
        let list = NodeRef::<Ul>::new();
        Effect::new(move || {
            let top = self.highlighted().unwrap_or(0) as i32 * SUGGESTION_HEIGHT;
            if let Some(list) = list.get() {
                list.set_scroll_top(top - 2 * SUGGESTION_HEIGHT);
            }
        });
        let options = move || {
            let suggestions = self.completion.get().suggestions.into_iter().enumerate();
            suggestions.map(|(place, suggestion)| self.option(place, suggestion)).collect_view()
        };
        view! {
            <ul id="suggestions" role="listbox" aria-label="Suggestions" tabindex="-1" node_ref=list>
                {options}
            </ul>
        }
        .into_any()
    }

    fn option(self, place: usize, suggestion: Suggestion) -> impl IntoView {
        // The field keeps the focus.
        let take = move |event: MouseEvent| {
            event.prevent_default();
            untrack(|| {
                self.take(place);
                self.go_to_empty_setting();
            });
        };
        view! {
            <li
                id=format!("suggestion-{place}")
                role="option"
                aria-selected=move || (self.highlighted() == Some(place)).to_string()
                on:mousedown=take
            >
                <code>{suggestion.label}</code>
                <span class="muted">{suggestion.detail}</span>
            </li>
        }
    }
}
