//! The people who can sign in to the gateway with a password.

use leptos::prelude::*;
use plantroom_core::protocol::{Answer, Command, Identity, Role};
use plantroom_core::suggest::choice_named;

use super::requests::Requests;
use super::role_field::RoleField;
use crate::widgets::{FormDialog, SmallButton, TextField};

/// `accounts` is the answer to `Command::Accounts`.
#[component]
pub fn Users(requests: Requests, accounts: RwSignal<Answer>) -> impl IntoView {
    let rows = move || {
        let users = accounts.get().users.unwrap_or_default();
        users.into_iter().map(|user| row(requests, user)).collect_view()
    };
    view! {
        <div class="heading">
            <h3 class="grow">"Users"</h3>
            <SmallButton label="Add user" on_click=move || edit_user(requests, None) />
        </div>
        <table class="list" aria-label="Users">
            <tbody>{rows}</tbody>
        </table>
    }
}

fn row(requests: Requests, user: Identity) -> impl IntoView {
    let name = user.name.clone();
    let role = user.role.name();
    let user = StoredValue::new(user);
    let edit = move || edit_user(requests, Some(user.get_value()));
    let remove = move || ask_to_remove(requests, user.get_value().name);
    view! {
        <tr>
            <th scope="row">{name}</th>
            <td class="wide">{role}</td>
            <td class="buttons">
                <SmallButton label="Edit" on_click=edit />
                <SmallButton label="Remove" on_click=remove />
            </td>
        </tr>
    }
}

fn ask_to_remove(requests: Requests, name: String) {
    let title = format!("Remove {name}?");
    requests.confirm(title, "They are signed out at once.", "Remove", Command::RemoveUser { name });
}

/// With no user, it adds one.
fn edit_user(requests: Requests, known: Option<Identity>) {
    requests.ide.dialogs.open(move || user_dialog(requests, known.clone()));
}

fn user_dialog(requests: Requests, known: Option<Identity>) -> impl IntoView {
    let is_new = known.is_none();
    let user = known.unwrap_or_default();
    let title = if is_new { "New user".to_owned() } else { user.name.clone() };
    let name = RwSignal::new(user.name);
    let role = RwSignal::new(user.role.name().to_owned());
    let password = RwSignal::new(String::new());
    let save = move || async move {
        let password = password.get_untracked();
        let command = Command::SaveUser {
            name: name.get_untracked().trim().to_owned(),
            role: choice_named(&Role::NAMES, &role.get_untracked())?,
            password: if password.is_empty() { None } else { Some(password) },
        };
        requests.change(command).await
    };
    let placeholder = if is_new { "At least 10 characters" } else { "Unchanged" };
    view! {
        <FormDialog title action="Save" on_submit=save>
            <Show when=move || is_new>
                <TextField label="Name" value=name />
            </Show>
            <RoleField role />
            <TextField label="Password" value=password kind="password" placeholder />
        </FormDialog>
    }
}
