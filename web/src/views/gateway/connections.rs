//! The gateway's connections: each one's status, and the form that sets it up.

use gloo::timers::future::TimeoutFuture;
use leptos::prelude::*;
use plantroom_core::protocol::{
    self, Command, Connection, ConnectionId, ConnectionKind, ConnectionStatus, Setting,
};

use crate::ide::Ide;
use crate::widgets::{Choice, Field, Form, sentence};

const POLL_MS: u32 = 1000;

#[component]
pub fn Connections() -> impl IntoView {
    let (ide, statuses) = (Ide::get(), RwSignal::new(Vec::new()));
    leptos::task::spawn_local_scoped_with_cancellation(async move {
        loop {
            if let Ok(found) = fetch(ide).await {
                statuses
                    .maybe_update(|statuses| std::mem::replace(statuses, found.clone()) != found);
            }
            TimeoutFuture::new(POLL_MS).await;
        }
    });
    let add = move |(kind, label): (ConnectionKind, &'static str)| view! { <button class="small" on:click=move |_| edit(ide, ConnectionId { kind, name: String::new() })>{label}</button> };
    view! {
        <div class="heading">
            <h3 class="grow">"Connections"</h3>
            {[(ConnectionKind::Bus, "Add bus port"), (ConnectionKind::Mail, "Mail server"), (ConnectionKind::Modem, "Modem"), (ConnectionKind::Webhook, "Add webhook")].map(add)}
        </div>
        <table class="list" aria-label="Connections"><tbody>{move || statuses.get().into_iter().map(|status| row(ide, status)).collect_view()}</tbody></table>
    }
}

async fn fetch(ide: Ide) -> Result<Vec<ConnectionStatus>, String> {
    Ok(ide.gateway.feed.ask(Command::Connections).await?.connections.unwrap_or_default())
}

async fn send(ide: Ide, command: Command) -> Result<(), String> {
    ide.gateway.feed.ask(command).await.map(drop)
}

fn row(ide: Ide, status: ConnectionStatus) -> impl IntoView {
    let (id, carries_messages) = (
        StoredValue::new(status.connection.id.clone()),
        status.connection.id.kind != ConnectionKind::Bus,
    );
    let destination = ["port", "server"].map(|key| status.connection.get(key)).concat();
    let remove = move |_| {
        ide.dialogs.confirm(
            format!("Remove {}?", id.get_value()),
            "Its secrets, and the messages that wait for it, are deleted.".to_owned(),
            "Remove",
            move || send(ide, Command::RemoveConnection { connection: id.get_value() }),
        )
    };
    view! {
        <tr>
            <td><span class=if status.trouble.is_some() { "tag error" } else { "tag sound" }>{if status.trouble.is_some() { "trouble" } else { "ok" }}</span></td>
            <th scope="row">{id.get_value().to_string()}</th>
            <td class="wide muted">{sentence(&status.trouble.unwrap_or(destination))}</td>
            <td class="muted">{carries_messages.then(|| format!("{} delivered, {} waiting", status.delivered, status.waiting))}</td>
            <td class="buttons">
                {carries_messages.then(|| view! { <button class="small" on:click=move |_| test(ide, id.get_value())>"Test"</button> })}
                <button class="small" on:click=move |_| edit(ide, id.get_value())>"Edit"</button>
                <button class="small" on:click=remove>"Remove"</button>
            </td>
        </tr>
    }
}

fn test(ide: Ide, id: ConnectionId) {
    ide.dialogs.open(move || {
        let (to, kind, id) = (RwSignal::new(String::new()), id.kind, id.clone());
        view! {
            <Form title=format!("Send a test through {id}") action="Send" on_submit=move || send(ide, Command::TestConnection { connection: id.clone(), to: to.get_untracked().trim().to_owned() })>
                {(kind != ConnectionKind::Webhook).then(|| view! { <Field label="To" value=to /> })}
            </Form>
        }
    });
}

/// It asks for the name, where the kind has one and `id` does not.
pub fn edit(ide: Ide, id: ConnectionId) {
    ide.attempt(async move {
        let known = fetch(ide)
            .await?
            .into_iter()
            .map(|status| status.connection)
            .find(|known| known.id == id);
        let connection = known.unwrap_or(Connection { id, settings: Default::default() });
        ide.dialogs.open(move || form(ide, &connection));
        Ok(())
    });
}

fn form(ide: Ide, connection: &Connection) -> impl IntoView + use<> {
    let (kind, name) = (connection.id.kind, RwSignal::new(connection.id.name.clone()));
    let values: Vec<_> = kind
        .settings()
        .iter()
        .map(|setting| {
            (
                *setting,
                RwSignal::new(connection.settings.get(setting.key).cloned().unwrap_or_default()),
            )
        })
        .collect();
    let is_unnamed = kind.has_name() && connection.id.name.is_empty();
    let fields = values.iter().map(|&(setting, value)| field(setting, value)).collect_view();
    let save = move || {
        let settings = values
            .iter()
            .map(|(setting, value)| (setting.key.to_owned(), value.get_untracked()))
            .collect();
        send(
            ide,
            Command::SaveConnection {
                connection: Connection {
                    id: ConnectionId { kind, name: name.get_untracked().trim().to_owned() },
                    settings,
                },
            },
        )
    };
    view! {
        <Form title=format!("Connection: {}", connection.id.to_string().replace(':', " ")) action="Save" class="settings" on_submit=save>
            <div class="fields">{is_unnamed.then(|| view! { <Field label="Name, as in the project" value=name /> })}{fields}</div>
            <p class="muted">"This stays on the gateway. It is in no project, image, backup or log."</p>
        </Form>
    }
}

fn field(Setting { label, default, form, .. }: Setting, value: RwSignal<String>) -> AnyView {
    match form {
        protocol::Form::Choice(choices) => view! { <Choice label=label value=value options=choices.iter().map(|&choice| choice.to_owned()).collect() /> }.into_any(),
        protocol::Form::Certificate => view! { <label class="field"><span>{label}</span><textarea rows="1" spellcheck="false" bind:value=value></textarea></label> }.into_any(),
        _ => view! { <Field label=label value=value placeholder=default kind=if form.is_secret() { "password" } else { "text" } /> }.into_any(),
    }
}
