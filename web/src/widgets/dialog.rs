//! Modal dialogs, one at a time.

use std::future::Future;

use leptos::prelude::*;
use leptos::task::spawn_local;

#[derive(Clone, Copy)]
pub struct Dialogs(RwSignal<Option<ViewFn>>);

impl Dialogs {
    pub fn new() -> Self {
        let dialogs = Self(RwSignal::new(None));
        provide_context(dialogs);
        dialogs
    }

    pub fn open<V: IntoView + 'static>(self, content: impl Fn() -> V + Send + Sync + 'static) {
        self.0.set(Some(ViewFn::from(move || content().into_any())));
    }

    /// Opens it after the dialog in hand has closed.
    pub fn open_next<V: IntoView + 'static>(self, content: impl Fn() -> V + Send + Sync + 'static) {
        set_timeout(move || self.open(content), Default::default());
    }

    pub fn close(self) {
        self.0.set(None);
    }

    /// Asks before something that cannot be undone.
    pub fn confirm<F>(
        self,
        title: String,
        text: String,
        action: &'static str,
        act: impl Fn() -> F + Clone + Send + Sync + 'static,
    ) where
        F: Future<Output = Result<(), String>> + 'static,
    {
        self.open(move || {
            let text = text.clone();
            view! { <Form title=title.clone() action=action on_submit=act.clone()><p>{text}</p></Form> }
        });
    }

    /// Asks for one line of text.
    pub fn prompt(
        self,
        title: &'static str,
        label: &'static str,
        initial: String,
        act: impl Fn(&str) -> Result<(), String> + Clone + Send + Sync + 'static,
    ) {
        self.open(move || {
            let (text, act) = (RwSignal::new(initial.clone()), act.clone());
            let submit = move || std::future::ready(act(text.get_untracked().trim()));
            view! { <Form title=title action="OK" on_submit=submit><Field label=label value=text /></Form> }
        });
    }

    pub fn view(self) -> impl IntoView {
        move || self.0.get().map(|content| untrack(|| content.run()))
    }
}

/// A dialog that stays open, showing the reason, when `on_submit` fails.
#[component]
pub fn Form<F: Future<Output = Result<(), String>> + 'static>(
    #[prop(into)] title: String,
    action: &'static str,
    on_submit: impl Fn() -> F + 'static,
    #[prop(optional)] class: &'static str,
    /// For a dialog that shows a result.
    #[prop(optional)]
    stays_open: bool,
    children: Children,
) -> impl IntoView {
    let dialogs = expect_context::<Dialogs>();
    let (dialog, error, is_busy) = (
        NodeRef::<leptos::html::Dialog>::new(),
        RwSignal::new(None::<String>),
        RwSignal::new(false),
    );
    Effect::new(move |_| dialog.get().map(|dialog| dialog.show_modal().ok()));
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        is_busy.set(true);
        let outcome = on_submit();
        spawn_local(async move {
            let outcome = outcome.await;
            // The user may have closed this dialog meanwhile, and opened another.
            if is_busy.try_set(false).is_none() {
                match outcome {
                    Ok(()) if !stays_open => dialogs.close(),
                    outcome => error.set(outcome.err()),
                }
            }
        });
    };
    view! {
        <dialog node_ref=dialog class=class aria-label=title.clone() on:close=move |_| dialogs.close()>
            <form on:submit=submit>
                <h2>{title.clone()}</h2>
                {children()}
                {move || error.get().map(|message| view! { <p class="form-error" role="alert">{sentence(&message)}</p> })}
                <footer>
                    <button type="button" on:click=move |_| dialogs.close()>{if stays_open { "Close" } else { "Cancel" }}</button>
                    <button type="submit" class="primary" disabled=is_busy>{action}</button>
                </footer>
            </form>
        </dialog>
    }
}

#[component]
pub fn Field(
    #[prop(into)] label: String,
    value: RwSignal<String>,
    #[prop(optional)] placeholder: &'static str,
    #[prop(default = "text")] kind: &'static str,
) -> impl IntoView {
    view! {
        <label class="field">
            <span>{label}</span>
            <input type=kind placeholder=placeholder spellcheck="false" autocomplete="off" bind:value=value />
        </label>
    }
}

/// A field whose value is one of `options`. An empty option shows as `placeholder`.
#[component]
pub fn Choice(
    #[prop(into)] label: String,
    value: RwSignal<String>,
    options: Vec<String>,
    #[prop(optional)] placeholder: &'static str,
) -> impl IntoView {
    let option = move |option: String| {
        let (text, is_chosen) = (
            if option.is_empty() { placeholder.to_owned() } else { option.clone() },
            value.get_untracked() == option,
        );
        view! { <option value=option selected=is_chosen>{text}</option> }
    };
    view! {
        <label class="field">
            <span>{label.clone()}</span>
            <select aria-label=label on:change=move |event| value.set(event_target_value(&event))>{options.into_iter().map(option).collect_view()}</select>
        </label>
    }
}

/// The core's messages, with what stands in backticks set as code.
pub fn sentence(message: &str) -> impl IntoView + use<> {
    let mut characters = message.chars();
    let capitalised: String =
        characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect();
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => part.to_owned().into_any(),
        _ => view! { <code>{part.to_owned()}</code> }.into_any(),
    };
    capitalised.split('`').enumerate().map(part).collect_view()
}
