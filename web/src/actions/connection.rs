//! Setting up one of the gateway's connections: a bus's port, a mail server, a modem or a webhook.

use leptos::prelude::*;
use plantroom_core::protocol::{
    Command, Connection, ConnectionId, ConnectionStatus, Form, Setting,
};

use crate::feed::RequestError;
use crate::ide::Ide;
use crate::widgets::{ChoiceField, FormDialog, TextField};

/// Asks the gateway for all of its connections.
pub async fn fetch_connections(ide: Ide) -> Result<Vec<ConnectionStatus>, RequestError> {
    let answer = ide.gateway.feed.ask(Command::Connections).await?;
    Ok(answer.connections.unwrap_or_default())
}

/// Opens the form. It asks for the name, where the kind has one and `id` does not.
pub fn edit_connection(ide: Ide, id: ConnectionId) {
    ide.attempt(async move {
        let statuses = fetch_connections(ide).await?;
        let connection = match statuses.into_iter().find(|status| status.connection.id == id) {
            Some(status) => status.connection,
            None => Connection { id, settings: Default::default() },
        };
        ide.dialogs.open(move || view! { <ConnectionDialog ide connection=connection.clone() /> });
        Ok(())
    });
}

#[component]
fn ConnectionDialog(ide: Ide, connection: Connection) -> impl IntoView {
    let title = format!("Connection: {}", connection.id.to_string().replace(':', " "));
    let kind = connection.id.kind;
    let asks_for_name = kind.has_name() && connection.id.name.is_empty();
    let name = RwSignal::new(connection.id.name.clone());
    let mut values = Vec::new();
    let mut fields = Vec::new();
    for &setting in kind.settings() {
        let value =
            RwSignal::new(connection.settings.get(setting.key).cloned().unwrap_or_default());
        values.push((setting.key, value));
        fields.push(field(setting, value));
    }
    let save = move || {
        let id = ConnectionId { kind, name: name.get_untracked().trim().to_owned() };
        let settings = values.iter().map(|&(key, value)| (key.to_owned(), value.get_untracked()));
        let connection = Connection { id, settings: settings.collect() };
        ide.gateway.feed.execute(Command::SaveConnection { connection })
    };
    view! {
        <FormDialog title action="Save" class="settings" on_submit=save>
            <div class="fields">
                <Show when=move || asks_for_name>
                    <TextField label="Name, as in the project" value=name />
                </Show>
                {fields}
            </div>
            <p class="muted">"This stays on the gateway. It is in no project, image, backup or log."</p>
        </FormDialog>
    }
}

fn field(setting: Setting, value: RwSignal<String>) -> AnyView {
    let label = setting.label;
    match setting.form {
        Form::Choice(choices) => {
            let options = choices.iter().map(|&choice| choice.to_owned()).collect();
            view! { <ChoiceField label value options /> }.into_any()
        }
        Form::Certificate => view! { <CertificateField label value /> }.into_any(),
        form => {
            let kind = if form.is_secret() { "password" } else { "text" };
            view! { <TextField label value placeholder=setting.default kind /> }.into_any()
        }
    }
}

/// A text area, since an input would drop the line breaks of what is pasted.
#[component]
fn CertificateField(label: &'static str, value: RwSignal<String>) -> impl IntoView {
    view! {
        <label class="field">
            <span>{label}</span>
            <textarea rows="1" spellcheck="false" bind:value=value></textarea>
        </label>
    }
}
