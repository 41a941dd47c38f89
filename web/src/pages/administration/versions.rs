//! The apps that the gateway has run, newest first, to roll back to one. Its health heads the list.

use leptos::prelude::*;
use plantroom_core::protocol::{Answer, Command, Version};

use super::requests::Requests;
use crate::widgets::SmallButton;

/// `status` and `versions` are the answers to the commands of those names.
#[component]
pub fn Versions(
    requests: Requests,
    status: RwSignal<Answer>,
    versions: RwSignal<Answer>,
) -> impl IntoView {
    let rows = move || {
        let versions = versions.get().versions.unwrap_or_default();
        versions
            .into_iter()
            .enumerate()
            .map(|(age, version)| row(requests, age, version))
            .collect_view()
    };
    view! {
        <div class="heading">
            <h3>"Versions"</h3>
            <span class="muted grow">{move || health(&status.read())}</span>
        </div>
        <table class="list" aria-label="Versions">
            <tbody>{rows}</tbody>
        </table>
    }
}

fn health(answer: &Answer) -> Option<String> {
    let status = answer.status.as_ref()?;
    let hours = status.uptime_seconds / 3600;
    let minutes = status.uptime_seconds / 60 % 60;
    let [_, percentile_99, _] = status.lateness;
    Some(format!(
        "Agent {} · up {hours} h {minutes} min · 99 % of ticks begin within {percentile_99} ms",
        status.agent
    ))
}

/// The version whose `age` is 0 is the one that runs.
fn row(requests: Requests, age: usize, version: Version) -> impl IntoView {
    let fingerprint = version.fingerprint.clone();
    let roll_back = move || ask_to_roll_back(requests, &fingerprint);
    let action = if age == 0 {
        view! { <span class="tag sound">"Running"</span> }.into_any()
    } else {
        view! { <SmallButton label="Roll back" on_click=roll_back /> }.into_any()
    };
    view! {
        <tr>
            <td>
                <code>{version.fingerprint}</code>
            </td>
            <td class="wide">{version.name}</td>
            <td>{version.user}</td>
            <td class="muted">{requests.format_time(version.time)}</td>
            <td class="buttons">{action}</td>
        </tr>
    }
}

fn ask_to_roll_back(requests: Requests, fingerprint: &str) {
    let title = format!("Roll back to {fingerprint}?");
    let command = Command::Rollback { fingerprint: Some(fingerprint.to_owned()) };
    requests.confirm(title, "It controls the plant from the next tick.", "Roll back", command);
}
