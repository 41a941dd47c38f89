//! The page's way to the gateway. Each change that goes through it has the page's lists fetched again.

use std::sync::Arc;

use leptos::prelude::*;
use plantroom_core::project::Project;
use plantroom_core::protocol::{Answer, Command, Role};
use plantroom_core::time::WallTime;

use crate::differences::Differences;
use crate::failure::Failure;
use crate::ide::Ide;
use crate::widgets::{FormDialog, TextField};

/// It is made once for the page, and handed to each of its lists.
#[derive(Clone, Copy)]
pub struct Requests {
    pub ide: Ide,
    changed: Trigger,
}

/// A command that gives the gateway another app, and how the user is asked about it.
#[derive(Clone)]
pub struct Replacement {
    pub title: String,
    pub text: String,
    pub action: &'static str,
    pub command: Command,
    pub sources: Arc<Project>,
}

impl Requests {
    pub fn new(ide: Ide) -> Self {
        Self { ide, changed: Trigger::new() }
    }

    /// The latest answer to a question, which is asked again after each change and each push.
    pub fn follow(self, question: Command) -> RwSignal<Answer> {
        let feed = self.ide.gateway.feed;
        let answer = RwSignal::default();
        Effect::new(move || {
            self.changed.track();
            feed.catalog.track();
            if !feed.allows(Role::Engineer) {
                return;
            }
            let question = question.clone();
            self.ide.attempt(async move {
                // The page may have been left meanwhile.
                answer.try_set(feed.ask(question).await?);
                Ok(())
            });
        });
        answer
    }

    /// Makes a change, and shows the warnings and the new token that its answer may hold.
    pub async fn change(self, command: Command) -> Result<(), Failure> {
        let answer = self.ide.gateway.feed.ask(command).await;
        // Also after a failure, since a lost answer does not mean that nothing has changed.
        self.changed.notify();
        let answer = answer?;
        for warning in answer.warnings {
            self.ide.toasts.error(warning);
        }
        if let Some(token) = answer.token {
            self.ide.dialogs.open_next(move || view! { <NewTokenDialog token=token.clone() /> });
        }
        Ok(())
    }

    /// Asks the user, and then makes the change.
    pub fn confirm(self, title: String, text: &str, action: &'static str, command: Command) {
        self.ide.dialogs.confirm(title, text, action, move || self.change(command.clone()));
    }

    /// The same, with how the other app differs from the one that runs.
    pub async fn confirm_new_app(self, replacement: Replacement) -> Result<(), Failure> {
        let running = self.ide.unpushed.fetch_running().await?;
        self.ide.dialogs.open(move || {
            let Replacement { title, text, action, command, sources } = replacement.clone();
            let old = Arc::clone(&running);
            let text = format!("This changes the plant at {}. {text}", self.ide.gateway.address());
            view! {
                <FormDialog title action class="comparing" on_submit=move || self.change(command.clone())>
                    <p>{text}</p>
                    <Differences old new=sources />
                </FormDialog>
            }
        });
        Ok(())
    }

    /// A time as the page's lists show it.
    pub fn format_time(self, time: WallTime) -> String {
        self.ide.gateway.feed.format_time(time, "%Y-%m-%d %H:%M")
    }
}

#[component]
fn NewTokenDialog(token: String) -> impl IntoView {
    let token = RwSignal::new(token);
    let done = || std::future::ready(Ok(()));
    view! {
        <FormDialog title="The new token" action="Done" class="settings" on_submit=done>
            <TextField label="Copy it now. It cannot be shown again." value=token />
        </FormDialog>
    }
}
