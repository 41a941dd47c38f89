//! The apps that the gateway has run, newest first, to compare them or to roll back to one. Its health heads the list.

use leptos::prelude::*;
use plantroom_core::protocol::{Answer, Command, Version};

use super::requests::{Replacement, Requests};
use crate::actions::compare::{compare_versions, fetch_version};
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
        (0..versions.len()).map(|age| row(requests, &versions, age)).collect_view()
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
fn row(requests: Requests, versions: &[Version], age: usize) -> impl IntoView + use<> {
    let version = versions[age].clone();
    let compare_button = compare_button(requests, &version, versions.get(age + 1));
    let fingerprint = version.fingerprint.clone();
    let roll_back = move || ask_to_roll_back(requests, fingerprint.clone());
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
            <td class="buttons">{action}{compare_button}</td>
        </tr>
    }
}

/// It starts with what the version changed. The oldest has none before it, and is compared with the open project.
fn compare_button(
    requests: Requests,
    version: &Version,
    before: Option<&Version>,
) -> impl IntoView + use<> {
    let (old, new) = match before {
        Some(before) => (before.fingerprint.clone(), Some(version.fingerprint.clone())),
        None => (version.fingerprint.clone(), None),
    };
    let compare = move || compare_versions(requests.ide, old.clone(), new.clone());
    view! { <SmallButton label="Compare" on_click=compare /> }
}

fn ask_to_roll_back(requests: Requests, fingerprint: String) {
    let ide = requests.ide;
    ide.attempt(async move {
        let title = format!("Roll back to {fingerprint}?");
        let sources = fetch_version(ide, &fingerprint).await?;
        let command = Command::Rollback { fingerprint: Some(fingerprint) };
        let text = "It controls the plant from the next tick.".to_owned();
        requests
            .confirm_new_app(Replacement { title, text, action: "Roll back", command, sources })
            .await
    });
}
