//! Starting a replay, from a file or from the gateway. The dock's Replay tab shows what it finds.

use leptos::prelude::*;
use plantroom_core::protocol::{Bytes, Command, Role};
use plantroom_core::replay;
use plantroom_core::time::Micros;

use crate::actions::target::on_simulator;
use crate::failure::Failure;
use crate::feed::Feed;
use crate::ide::{DockTab, Ide};
use crate::widgets::{FormDialog, TextField, pick_file};
use crate::workspace::PageId;

/// A page has less memory than the command line.
const MAX_SIZE: usize = 64 << 20;

/// The stretch that was asked for would not fit into the page's memory.
#[derive(Debug, thiserror::Error)]
#[error("that is more than {} MB; ask for less, or use `plantroom record`", MAX_SIZE >> 20)]
struct RecordingTooLarge;

/// The foot of the Scenarios page.
#[component]
pub fn ReplaySection() -> impl IntoView {
    let ide = Ide::get();
    let has_no_app = move || !ide.simulator.feed.has_app();
    let cannot_fetch = move || has_no_app() || !ide.gateway.feed.allows(Role::Engineer);
    let ask_to_fetch =
        move |_| on_simulator(ide, move || ide.dialogs.open(move || view! { <FetchDialog ide /> }));
    let explanation = "The gateway records all that enters its runtime. \
        A replay runs this project on that recording, and shows where its outputs would have differed.";
    view! {
        <div class="heading apart">
            <h3 class="grow">"Replay the real plant"</h3>
            <button class="small" disabled=has_no_app on:click=move |_| on_simulator(ide, move || replay_file(ide))>
                "Open a recording"
            </button>
            <button class="small" disabled=cannot_fetch on:click=ask_to_fetch>
                "Fetch from the gateway"
            </button>
        </div>
        <p class="muted">{explanation}</p>
    }
}

fn replay_file(ide: Ide) {
    pick_file(move |picked| ide.attempt(async move { start_replay(ide, picked?.bytes).await }));
}

#[component]
fn FetchDialog(ide: Ide) -> impl IntoView {
    let duration = RwSignal::new("24h".to_owned());
    let submit = move || async move {
        let duration: Micros = duration.get_untracked().parse()?;
        let recording = fetch_recording(ide.gateway.feed, duration.as_seconds() as u64).await?;
        start_replay(ide, recording).await
    };
    view! {
        <FormDialog title="Replay the gateway's recording" action="Replay" on_submit=submit>
            <TextField label="How far back" value=duration />
        </FormDialog>
    }
}

/// The gateway sends it in pieces, and says with each where the next one starts.
async fn fetch_recording(feed: Feed, seconds: u64) -> Result<Vec<u8>, Failure> {
    let mut recording = replay::header();
    let mut next = Some(0);
    while let Some(from) = next {
        let answer = feed.ask(Command::Recording { seconds, from }).await?;
        if let Some(Bytes(piece)) = answer.recording {
            recording.extend(piece);
        }
        if recording.len() > MAX_SIZE {
            return Err(RecordingTooLarge.into());
        }
        next = answer.next;
    }
    Ok(recording)
}

async fn start_replay(ide: Ide, recording: Vec<u8>) -> Result<(), Failure> {
    ide.simulator.feed.execute(Command::Replay { recording: Bytes(recording) }).await?;
    ide.workspace.page.set(PageId::EDITOR);
    ide.dock_tab.set(Some(DockTab::Replay));
    Ok(())
}
