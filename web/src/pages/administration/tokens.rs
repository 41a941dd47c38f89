//! The tokens that the gateway takes: those made for programs, and those of users who have signed in.

use leptos::prelude::*;
use plantroom_core::protocol::{Answer, Command, Role, TokenInfo};
use plantroom_core::suggest::choice_named;

use super::requests::Requests;
use super::role_field::RoleField;
use crate::widgets::{FormDialog, SmallButton, TextField};

/// `accounts` is the answer to `Command::Accounts`.
#[component]
pub fn Tokens(requests: Requests, accounts: RwSignal<Answer>) -> impl IntoView {
    let rows = move || {
        let tokens = accounts.get().tokens.unwrap_or_default();
        tokens.into_iter().map(|token| row(requests, token)).collect_view()
    };
    let create =
        move || requests.ide.dialogs.open(move || view! { <CreateTokenDialog requests /> });
    view! {
        <div class="heading">
            <h3 class="grow">"Tokens"</h3>
            <SmallButton label="Create token" on_click=create />
        </div>
        <table class="list" aria-label="Tokens">
            <tbody>{rows}</tbody>
        </table>
    }
}

fn row(requests: Requests, token: TokenInfo) -> impl IntoView {
    let name = token.identity.name.clone();
    let role = token.identity.role.name();
    let origin = if token.is_session { "signed in with a password" } else { "" };
    // A time of 0 stands for one that is not known.
    let created =
        if token.created.0 > 0 { requests.format_time(token.created) } else { String::new() };
    view! {
        <tr>
            <th scope="row">{name}</th>
            <td>{role}</td>
            <td class="wide muted">{origin}</td>
            <td class="muted">{created}</td>
            <td class="buttons">
                <SmallButton label="Revoke" on_click=move || ask_to_revoke(requests, &token) />
            </td>
        </tr>
    }
}

fn ask_to_revoke(requests: Requests, token: &TokenInfo) {
    let title = format!("Revoke the token of {}?", token.identity.name);
    let command = Command::Revoke { token: token.id.clone() };
    requests.confirm(title, "Whoever uses it is signed out at once.", "Revoke", command);
}

#[component]
fn CreateTokenDialog(requests: Requests) -> impl IntoView {
    let name = RwSignal::new(String::new());
    let role = RwSignal::new(Role::Viewer.name().to_owned());
    let create = move || async move {
        let name = name.get_untracked().trim().to_owned();
        let role = choice_named(&Role::NAMES, &role.get_untracked())?;
        requests.change(Command::CreateToken { name, role }).await
    };
    view! {
        <FormDialog title="New token" action="Create" on_submit=create>
            <TextField label="What will use it" value=name />
            <RoleField role />
        </FormDialog>
    }
}
