//! What every view can reach: the open project, the two targets, and the means to speak to the user.

use futures::FutureExt;
use futures::future::LocalBoxFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::picture::PictureLink;
use plantroom_core::protocol::{Command, Role};

use crate::failure::Failure;
use crate::feed::{Feed, Gateway, Simulator, StressTest};
use crate::panes::Panes;
use crate::settings::Settings;
use crate::unpushed::Unpushed;
use crate::widgets::{Dialogs, Toasts};
use crate::workspace::{PageId, Workspace};

/// The IDE's state. It is a set of handles, so it is copied freely into closures.
#[derive(Clone, Copy)]
pub struct Ide {
    pub workspace: Workspace,
    pub simulator: Simulator,
    pub gateway: Gateway,
    pub stress_test: StressTest,
    /// Which of the two the views show. Only the user changes it: see `actions::target`.
    pub target: RwSignal<Target>,
    /// Whether the workbench shows a real plant.
    pub is_live: Memo<bool>,
    pub unpushed: Unpushed,
    /// The name that alarms are acknowledged under, beside the account's.
    pub signature: RwSignal<String>,
    /// Whether the window holds only the operator's pages.
    pub is_for_operators: RwSignal<bool>,
    /// None until one has been chosen in the operator's window.
    pub operator_page: RwSignal<Option<PageId>>,
    /// The path of the picture to show, and the title of the summary. Where the app has no such, its first shows.
    pub chosen_picture: RwSignal<String>,
    pub chosen_summary: RwSignal<String>,
    /// Simulated seconds per real second, while the simulator runs.
    pub speed: RwSignal<f64>,
    /// Whether the page on show leaves room for the dock. The shell keeps it up to date.
    pub has_dock: RwSignal<bool>,
    /// None while the dock is folded away.
    pub dock_tab: RwSignal<Option<DockTab>>,
    pub panes: Panes,
    pub dialogs: Dialogs,
    pub toasts: Toasts,
    theme: RwSignal<Theme>,
}

/// What runs an app.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Simulator,
    Gateway,
}

/// The tabs under the editor, in order. Each is labelled with its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash, strum::IntoStaticStr, strum::VariantArray)]
pub enum DockTab {
    Trend,
    Alarms,
    Log,
    #[strum(serialize = "Bus monitor")]
    BusMonitor,
    Debug,
    Outbox,
    Replay,
}

/// The settings and the style sheets know each by its name.
#[derive(Clone, Copy, strum::AsRefStr)]
#[strum(serialize_all = "lowercase")]
enum Theme {
    Light,
    Dark,
}

impl Ide {
    /// Opens the last project, starts the simulator and reconnects to the last gateway.
    pub fn start() -> Self {
        let toasts = Toasts::new();
        let workspace = Workspace::open(toasts);
        let gateway = Gateway::new();
        let target = RwSignal::new(Target::Simulator);
        let is_for_operators = RwSignal::new(false);
        let is_live = Memo::new(move |_| {
            target.get() == Target::Gateway
                && gateway.account.read().is_some()
                && !is_for_operators.get()
        });
        let ide = Self {
            workspace,
            simulator: Simulator::new(),
            gateway,
            stress_test: StressTest::new(),
            target,
            is_live,
            unpushed: Unpushed::follow(workspace, gateway.feed, is_live),
            signature: RwSignal::default(),
            is_for_operators,
            operator_page: RwSignal::new(None),
            chosen_picture: RwSignal::default(),
            chosen_summary: RwSignal::default(),
            speed: RwSignal::new(60.0),
            has_dock: RwSignal::new(true),
            dock_tab: RwSignal::new(Some(DockTab::Trend)),
            panes: Panes::load(),
            dialogs: Dialogs::new(),
            toasts,
            theme: RwSignal::new(Theme::preferred()),
        };
        provide_context(ide);
        ide.keep_simulator_current();
        ide.follow_debugger();
        ide.gateway.resume();
        ide.follow_audience();
        Effect::new(move || ide.theme.get().apply());
        ide
    }

    /// For a component, while it is being built. An event handler must have its own copy.
    pub fn get() -> Self {
        expect_context()
    }

    /// The feed of the target on show.
    pub fn feed(self) -> Feed {
        match self.target.get() {
            Target::Simulator => self.simulator.feed,
            Target::Gateway => self.gateway.feed,
        }
    }

    /// Whether the gateway's app is the open project, as that last compiled.
    pub fn gateway_runs_project(self) -> bool {
        let running = self.gateway.feed.catalog.read().fingerprint.clone();
        self.workspace.checked.read().fingerprint() == Some(running)
    }

    /// Goes to a page, in the operator's window or in the workbench.
    pub fn show_page(self, id: PageId) {
        if self.is_for_operators.get_untracked() {
            self.operator_page.set(Some(id));
        } else {
            self.workspace.page.set(id);
        }
    }

    /// Goes to a picture or to a summary.
    pub fn follow_link(self, link: &PictureLink) {
        let (chosen, page) = match link {
            PictureLink::Picture(_) => (self.chosen_picture, PageId::PICTURES),
            PictureLink::Summary(_) => (self.chosen_summary, PageId::SUMMARY),
        };
        chosen.set(link.page().to_owned());
        self.show_page(page);
    }

    /// From then on the IDE no longer follows the system's theme.
    pub fn switch_theme(self) {
        let theme = match self.theme.get_untracked() {
            Theme::Light => Theme::Dark,
            Theme::Dark => Theme::Light,
        };
        self.theme.set(theme);
        Settings::change(|settings| settings.theme = theme.as_ref().to_owned());
    }

    /// Sends a command, and shows its refusal if it gets one.
    pub fn tell(self, feed: Feed, command: Command) {
        self.attempt(feed.execute(command));
    }

    /// Does something in the background, and shows why if it fails.
    pub fn attempt(self, work: impl Future<Output = Result<(), Failure>> + 'static) {
        spawn_reported(self.toasts, work.boxed_local());
    }

    /// Those who may not program, and the address `#operator`, get the operator's pages alone.
    fn follow_audience(self) {
        let is_in_address = || window().location().hash().is_ok_and(|hash| hash == "#operator");
        let is_asked_for = RwSignal::new(is_in_address());
        window_event_listener(leptos::ev::hashchange, move |_| is_asked_for.set(is_in_address()));
        // The operator's window has only the gateway. The workbench comes back with the target that it had.
        let target_of_workbench = StoredValue::new(None);
        let follow = move || {
            let is_for_operators =
                is_asked_for.get() || self.gateway.feed.user.read().role < Role::Engineer;
            if is_for_operators {
                target_of_workbench.write_value().get_or_insert(self.target.get_untracked());
                self.target.set(Target::Gateway);
            } else if let Some(target) = target_of_workbench.write_value().take() {
                self.target.set(target);
            }
            self.is_for_operators.set(is_for_operators);
        };
        // At once too, so that an operator's phone never spends its time on building the workbench.
        untrack(follow);
        Effect::new(follow);
    }

    /// Each project gets a fresh simulator, and each sound edit goes into it when typing pauses.
    fn keep_simulator_current(self) {
        let Self { workspace, simulator, .. } = self;
        // An operator has no use for it. Once started, it outlasts a look at the operator's window.
        let is_needed = Memo::new(move |was_needed: Option<&bool>| {
            was_needed == Some(&true) || !self.is_for_operators.get()
        });
        Effect::new(move || {
            workspace.id.track();
            self.stress_test.clear();
            if is_needed.get() {
                simulator.restart();
            }
        });
        Effect::new(move || {
            let Some(image) = workspace.checked.read().simulated.clone() else { return };
            if !simulator.is_ready.get() || workspace.is_typing.get() {
                return;
            }
            if simulator.note_pushed(&image) {
                self.tell(simulator.feed, Command::push(image.bytes()));
            }
        });
    }

    /// Shows the line that the simulator has stopped at.
    fn follow_debugger(self) {
        let halt = Memo::new(move |_| self.simulator.status.read().halt.clone());
        Effect::new(move || {
            if let Some(place) = halt.get() {
                untrack(|| self.workspace.go_to_line(&place.path, place.line));
            }
        });
    }
}

impl Theme {
    /// The user's last choice, or else the system's.
    fn preferred() -> Self {
        let chosen = Settings::load().theme;
        let is_dark = if chosen.is_empty() {
            let query = window().match_media("(prefers-color-scheme: dark)");
            matches!(query, Ok(Some(query)) if query.matches())
        } else {
            chosen == Self::Dark.as_ref()
        };
        if is_dark { Self::Dark } else { Self::Light }
    }

    fn apply(self) {
        // It fails only for a name that no attribute may have.
        let _ = gloo::utils::document_element().set_attribute("data-theme", self.as_ref());
    }
}

/// Not generic, so that the executor's code is compiled once for all kinds of work.
fn spawn_reported(toasts: Toasts, work: LocalBoxFuture<'static, Result<(), Failure>>) {
    spawn_local(async move { toasts.report(work.await) });
}
