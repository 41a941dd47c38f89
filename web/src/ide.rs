//! What every view can reach: the open project, the two targets, and the means to speak to the user.

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::protocol::{Command, Role};

use crate::feed::{Feed, Gateway, Simulator};
use crate::settings::Settings;
use crate::widgets::{Dialogs, Toasts};
use crate::workspace::Workspace;

#[derive(Clone, Copy)]
pub struct Ide {
    pub workspace: Workspace,
    pub simulator: Simulator,
    pub gateway: Gateway,
    pub mode: RwSignal<Mode>,
    /// The name that alarms are acknowledged under, beside the account's.
    pub signature: RwSignal<String>,
    /// Whether the window holds only the summary pages.
    pub is_for_operators: RwSignal<bool>,
    /// Simulated seconds per real second, while the simulator runs.
    pub speed: RwSignal<f64>,
    /// None while the dock is folded away.
    pub tab: RwSignal<Option<Tab>>,
    is_dark: RwSignal<bool>,
    pub dialogs: Dialogs,
    pub toasts: Toasts,
}

/// Which target the views show.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Simulator,
    Gateway,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tab {
    Trend,
    Alarms,
    Log,
    Bus,
    Debug,
    Outbox,
    Replay,
}

impl Ide {
    pub fn start() -> Self {
        let toasts = Toasts::new();
        let ide = Self {
            workspace: Workspace::open(toasts),
            simulator: Simulator::new(),
            gateway: Gateway::new(),
            mode: RwSignal::new(Mode::Simulator),
            signature: RwSignal::default(),
            is_for_operators: RwSignal::new(false),
            speed: RwSignal::new(60.0),
            tab: RwSignal::new(Some(Tab::Trend)),
            is_dark: RwSignal::new(prefers_dark()),
            dialogs: Dialogs::new(),
            toasts,
        };
        provide_context(ide);
        ide.keep_simulator_current();
        ide.gateway.resume();
        ide.follow_audience();
        Effect::new(move |_| {
            gloo::utils::document_element()
                .set_attribute("data-theme", theme(ide.is_dark.get()))
                .ok()
        });
        ide
    }

    pub fn get() -> Self {
        expect_context()
    }

    pub fn feed(self) -> Feed {
        match self.mode.get() {
            Mode::Simulator => self.simulator.feed,
            Mode::Gateway => self.gateway.feed,
        }
    }

    pub fn switch_theme(self) {
        self.is_dark.update(|is_dark| *is_dark = !*is_dark);
        Settings::change(|settings| {
            settings.theme = theme(self.is_dark.get_untracked()).to_owned()
        });
    }

    /// Sends a command, and shows its refusal if it gets one.
    pub fn tell(self, feed: Feed, command: Command) {
        self.attempt(async move { feed.ask(command).await.map(drop) });
    }

    /// Does something in the background, and shows why if it fails.
    pub fn attempt(self, work: impl Future<Output = Result<(), String>> + 'static) {
        spawn_local(async move { work.await.unwrap_or_else(|message| self.toasts.error(message)) });
    }

    /// Those who may not program, and the address `#operator`, get the summary pages alone.
    fn follow_audience(self) {
        let is_in_address = || window().location().hash().is_ok_and(|hash| hash == "#operator");
        let is_asked_for = RwSignal::new(is_in_address());
        window_event_listener(leptos::ev::hashchange, move |_| is_asked_for.set(is_in_address()));
        Effect::new(move || {
            let is_for_operators =
                is_asked_for.get() || self.gateway.feed.user.read().role < Role::Engineer;
            if is_for_operators {
                self.mode.set(Mode::Gateway);
            }
            self.is_for_operators.set(is_for_operators);
        });
    }

    /// Each project gets a fresh simulator, and each sound edit goes into it when typing pauses.
    fn keep_simulator_current(self) {
        let Self { workspace, simulator, .. } = self;
        Effect::new(move || {
            workspace.id.track();
            simulator.restart();
        });
        Effect::new(move || {
            let image = workspace.checked.with(|checked| checked.simulated.clone());
            if let Some(image) =
                image.filter(|_| simulator.is_ready.get() && !workspace.is_typing.get())
                && simulator.note_pushed(&image)
            {
                self.tell(simulator.feed, Command::push(image.bytes()));
            }
        });
        let halt = Memo::new(move |_| simulator.status.read().halt.clone());
        Effect::new(move |_| {
            halt.get().map(|place| untrack(|| workspace.go_to_line(&place.path, place.line)))
        });
    }
}

fn prefers_dark() -> bool {
    match Settings::load().theme.as_str() {
        "" => window()
            .match_media("(prefers-color-scheme: dark)")
            .ok()
            .flatten()
            .is_some_and(|query| query.matches()),
        theme => theme == "dark",
    }
}

fn theme(is_dark: bool) -> &'static str {
    if is_dark { "dark" } else { "light" }
}
