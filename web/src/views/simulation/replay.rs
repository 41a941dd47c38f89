//! Starting a replay, and what it has found.

use leptos::prelude::*;
use plantroom_core::protocol::{Bytes, Command, Difference};
use plantroom_core::time::Micros;
use plantroom_core::{number, replay};

use super::timeline::elapsed;
use crate::ide::{Ide, Mode, Tab};
use crate::widgets::{Field, Form, pick_files};
use crate::workspace::Page;

/// A page has less memory than the command line.
const MAX_SIZE: usize = 64 << 20;

pub fn open_file(ide: Ide) {
    pick_files(move |picked| {
        ide.attempt(async move { start(ide, picked?.swap_remove(0).1).await })
    });
}

pub fn ask_to_fetch(ide: Ide) {
    ide.dialogs.open(move || {
        let duration = RwSignal::new("24h".to_owned());
        let fetch = move || async move {
            let (seconds, mut recording, mut next) = (duration.get_untracked().parse::<Micros>()?.as_seconds() as u64, replay::header(), Some(0));
            while let Some(from) = next {
                let answer = ide.gateway.feed.ask(Command::Recording { seconds, from }).await?;
                recording.extend(answer.recording.into_iter().flat_map(|bytes| bytes.0));
                if recording.len() > MAX_SIZE {
                    return Err(format!("that is more than {} MB; ask for less, or use `plantroom record`", MAX_SIZE >> 20));
                }
                next = answer.next;
            }
            start(ide, recording).await
        };
        view! { <Form title="Replay the gateway's recording" action="Replay" on_submit=fetch><Field label="How far back" value=duration /></Form> }
    });
}

async fn start(ide: Ide, recording: Vec<u8>) -> Result<(), String> {
    ide.simulator.feed.ask(Command::Replay { recording: Bytes(recording) }).await?;
    ide.mode.set(Mode::Simulator);
    ide.workspace.page.set(Page::Editor);
    ide.tab.set(Some(Tab::Replay));
    Ok(())
}

#[component]
pub fn Differences() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.simulator.feed;
    let found = Memo::new(move |_| ide.simulator.status.read().replay.clone().unwrap_or_default());
    let verdict = move || {
        found.with(|found| match found.mismatch {
            Some(time) => format!("At {} the recorded app does not give the gateway's values. Use the IDE of the agent that made the recording.", feed.format_time(time, "%Y-%m-%d %H:%M:%S")),
            None if !found.is_edited => "This is the recorded app, and up to here it gives the gateway's values bit for bit. Edit the project to see what would have differed.".to_owned(),
            None => format!("Outputs that differ up to here: {}. The recorded inputs do not react to the new outputs: this is what the edit would have decided, not what the plant would have done.", found.differences.len()),
        })
    };
    let row = move |difference: Difference| {
        let [recorded, edited, largest] =
            [difference.recorded, difference.edited, difference.largest]
                .map(|value| number::rounded(value, None));
        let stretch = |[second, _]: [u64; 2]| view! { <button class="link" on:click=move |_| ide.tell(feed, Command::Seek { second })>{elapsed(second)}</button> };
        view! {
            <tr>
                <th scope="row">{difference.name}</th>
                <td>{format!("{edited} for {recorded} at first; by up to {largest}, for {}", elapsed(difference.seconds))}</td>
                <td class="wide"><p class="operands">{difference.stretches.into_iter().take(6).map(stretch).collect_view()}</p></td>
            </tr>
        }
    };
    view! {
        <div class="scroll">
            <p class="verdict">{verdict}</p>
            <table class="list" aria-label="Differences"><tbody>{move || found.get().differences.into_iter().take(200).map(row).collect_view()}</tbody></table>
        </div>
        <div class="tab-tool"><button class="small" on:click=move |_| ide.tell(feed, Command::Reset)>"End the replay"</button></div>
    }
}
