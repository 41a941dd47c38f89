//! The gateway's connections, each with its status, which is asked for again and again.

use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local_scoped_with_cancellation;
use plantroom_core::protocol::{Command, ConnectionId, ConnectionKind, ConnectionStatus};

use crate::actions::connection::{edit_connection, fetch_connections};
use crate::ide::Ide;
use crate::signal::set_if_changed;
use crate::widgets::{FormDialog, SmallButton, TextField, sentence};

const POLL_MS: u32 = 1000;

/// A gateway has one mail server and one modem, so their buttons edit as well as add.
const SET_UP_BUTTONS: [(ConnectionKind, &str); 4] = [
    (ConnectionKind::Bus, "Add bus port"),
    (ConnectionKind::Mail, "Mail server"),
    (ConnectionKind::Modem, "Modem"),
    (ConnectionKind::Webhook, "Add webhook"),
];

#[component]
pub fn Connections() -> impl IntoView {
    let ide = Ide::get();
    let statuses = RwSignal::new(Vec::new());
    spawn_local_scoped_with_cancellation(async move {
        loop {
            // The banner tells of a lost link, and the next try comes soon.
            if let Ok(fetched) = fetch_connections(ide).await {
                set_if_changed(statuses, fetched);
            }
            TimeoutFuture::new(POLL_MS).await;
        }
    });
    let set_up_button = move |(kind, label): (ConnectionKind, &'static str)| {
        let set_up = move || edit_connection(ide, ConnectionId { kind, name: String::new() });
        view! { <SmallButton label on_click=set_up /> }
    };
    let rows = move || statuses.get().into_iter().map(|status| row(ide, status)).collect_view();
    view! {
        <div class="heading">
            <h3 class="grow">"Connections"</h3>
            {SET_UP_BUTTONS.map(set_up_button)}
        </div>
        <table class="list" aria-label="Connections">
            <tbody>{rows}</tbody>
        </table>
    }
}

fn row(ide: Ide, status: ConnectionStatus) -> impl IntoView {
    let connection = status.connection;
    let id = StoredValue::new(connection.id.clone());
    let (class, word) = match status.trouble {
        Some(_) => ("tag error", "trouble"),
        None => ("tag sound", "ok"),
    };
    // A connection has one of the two.
    let destination = [connection.get("port"), connection.get("server")].concat();
    let detail = status.trouble.unwrap_or(destination);
    let mut deliveries = None;
    let mut test_button = None;
    if connection.id.kind != ConnectionKind::Bus {
        deliveries = Some(format!("{} delivered, {} waiting", status.delivered, status.waiting));
        let test = move || ask_to_test(ide, id.get_value());
        test_button = Some(view! { <SmallButton label="Test" on_click=test /> });
    }
    view! {
        <tr>
            <td>
                <span class=class>{word}</span>
            </td>
            <th scope="row">{connection.id.to_string()}</th>
            <td class="wide muted">{sentence(&detail)}</td>
            <td class="muted">{deliveries}</td>
            <td class="buttons">
                {test_button} <SmallButton label="Edit" on_click=move || edit_connection(ide, id.get_value()) />
                <SmallButton label="Remove" on_click=move || ask_to_remove(ide, id.get_value()) />
            </td>
        </tr>
    }
}

fn ask_to_remove(ide: Ide, id: ConnectionId) {
    let title = format!("Remove {id}?");
    let text = "Its secrets, and the messages that wait for it, are deleted.";
    let remove =
        move || ide.gateway.feed.execute(Command::RemoveConnection { connection: id.clone() });
    ide.dialogs.confirm(title, text, "Remove", remove);
}

fn ask_to_test(ide: Ide, id: ConnectionId) {
    ide.dialogs.open(move || view! { <TestDialog ide id=id.clone() /> });
}

#[component]
fn TestDialog(ide: Ide, id: ConnectionId) -> impl IntoView {
    let title = format!("Send a test through {id}");
    let has_recipient = id.kind != ConnectionKind::Webhook;
    let recipient = RwSignal::new(String::new());
    let send = move || {
        let to = recipient.get_untracked().trim().to_owned();
        ide.gateway.feed.execute(Command::TestConnection { connection: id.clone(), to })
    };
    view! {
        <FormDialog title action="Send" on_submit=send>
            <Show when=move || has_recipient>
                <TextField label="To" value=recipient />
            </Show>
        </FormDialog>
    }
}
