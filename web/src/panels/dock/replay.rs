//! The Replay tab: where the edited project's outputs differ from those that a gateway recorded.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::protocol::{Command, Difference};

use crate::ide::Ide;
use crate::live::elapsed_text;
use crate::widgets::SmallButton;

const MAX_ROWS: usize = 200;
/// How many of an output's stretches of difference get a link.
const MAX_LINKS: usize = 6;

#[component]
pub fn ReplayDifferences() -> impl IntoView {
    let ide = Ide::get();
    let feed = ide.simulator.feed;
    let replay = Memo::new(move |_| ide.simulator.status.read().replay.clone().unwrap_or_default());
    let verdict = move || {
        let replay = replay.read();
        match replay.mismatch {
            Some(time) => mismatch_verdict(&feed.format_time(time, "%Y-%m-%d %H:%M:%S")),
            None if replay.is_edited => edited_verdict(replay.differences.len()),
            None => UNEDITED_VERDICT.to_owned(),
        }
    };
    let rows = move || {
        let differences = replay.get().differences.into_iter().take(MAX_ROWS);
        differences.map(|difference| row(ide, difference)).collect_view()
    };
    view! {
        <div class="scroll">
            <p class="verdict">{verdict}</p>
            <table class="list" aria-label="Differences">
                <tbody>{rows}</tbody>
            </table>
        </div>
        <div class="tab-tool">
            <SmallButton label="End the replay" on_click=move || ide.tell(feed, Command::Reset) />
        </div>
    }
}

const UNEDITED_VERDICT: &str = "This is the recorded app, and up to here it gives the gateway's values bit for bit. \
     Edit the project to see what would have differed.";

fn mismatch_verdict(time: &str) -> String {
    format!(
        "At {time} the recorded app does not give the gateway's values. \
         Use the IDE of the agent that made the recording."
    )
}

fn edited_verdict(count: usize) -> String {
    format!(
        "Outputs that differ up to here: {count}. \
         The recorded inputs do not react to the new outputs: \
         this is what the edit would have decided, not what the plant would have done."
    )
}

fn row(ide: Ide, difference: Difference) -> impl IntoView {
    let summary = format!(
        "{} for {} at first; by up to {}, for {}",
        number::rounded(difference.edited, None),
        number::rounded(difference.recorded, None),
        number::rounded(difference.largest, None),
        elapsed_text(difference.seconds),
    );
    let link = |[second, _end]: [u64; 2]| {
        let seek = move |_| ide.tell(ide.simulator.feed, Command::Seek { second });
        view! {
            <button class="link" on:click=seek>
                {elapsed_text(second)}
            </button>
        }
    };
    let links = difference.stretches.into_iter().take(MAX_LINKS).map(link).collect_view();
    view! {
        <tr>
            <th scope="row">{difference.name}</th>
            <td>{summary}</td>
            <td class="wide">
                <p class="operands">{links}</p>
            </td>
        </tr>
    }
}
