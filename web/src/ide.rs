//! What every view can reach: the open project, the two targets, and the means to speak to the user.

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::protocol::{Bytes, Command};

use crate::feed::{Feed, Gateway, Simulator};
use crate::widgets::{Dialogs, Toasts};
use crate::workspace::Workspace;

#[derive(Clone, Copy)]
pub struct Ide {
    pub workspace: Workspace,
    pub simulator: Simulator,
    pub gateway: Gateway,
    pub mode: RwSignal<Mode>,
    pub dialogs: Dialogs,
    pub toasts: Toasts,
}

/// Which target the views show.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Simulator,
    Gateway,
}

impl Ide {
    pub fn start() -> Self {
        let toasts = Toasts::new();
        let ide = Self {
            workspace: Workspace::open(toasts),
            simulator: Simulator::new(),
            gateway: Gateway::new(),
            mode: RwSignal::new(Mode::Simulator),
            dialogs: Dialogs::new(),
            toasts,
        };
        provide_context(ide);
        ide.keep_simulator_current();
        ide.gateway.resume();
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

    /// Sends a command, and shows its refusal if it gets one.
    pub fn tell(self, feed: Feed, command: Command) {
        spawn_local(async move {
            if let Err(message) = feed.ask(command).await {
                self.toasts.error(message);
            }
        });
    }

    /// Each project gets a fresh simulator, and each sound edit goes into it at once.
    fn keep_simulator_current(self) {
        let Self { workspace, simulator, .. } = self;
        Effect::new(move || {
            workspace.id.track();
            simulator.restart();
        });
        Effect::new(move || {
            let image = workspace.checked.with(|checked| checked.image.clone());
            if let Some(image) = image.filter(|_| simulator.is_ready.get())
                && simulator
                    .feed
                    .catalog
                    .with_untracked(|catalog| catalog.fingerprint != image.fingerprint())
            {
                self.tell(simulator.feed, Command::Push { image: Bytes(image.bytes().to_vec()) });
            }
        });
    }
}
