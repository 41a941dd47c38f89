//! The Administration page: the gateway's health, versions, connections, users, tokens and backups.
//!
//! All of it is the gateway's own. None of it is in the project.

mod backup;
mod connections;
mod requests;
mod role_field;
mod tokens;
mod users;
mod versions;

use leptos::prelude::*;
use plantroom_core::protocol::{Command, Role};

use super::page::Page;
use crate::ide::Ide;
use crate::widgets::{Icon, icon};
use crate::workspace::PageId;
use connections::Connections;
use requests::Requests;
use tokens::Tokens;
use users::Users;
use versions::Versions;

pub const PAGE: Page = Page {
    id: PageId("administration"),
    label: "Administration",
    symbol: Icon::Server,
    help: "gateway.md",
    has_dock: false,
    is_for_gateway: true,
    view: |_| view! { <AdministrationPage /> }.into_any(),
};

#[component]
fn AdministrationPage() -> impl IntoView {
    let ide = Ide::get();
    let requests = Requests::new(ide);
    let status = requests.follow(Command::Status);
    let versions = requests.follow(Command::Versions);
    let accounts = requests.follow(Command::Accounts);
    let is_allowed = move || ide.gateway.feed.allows(Role::Engineer);
    let is_forbidden = move || !is_allowed();
    let back_up = move |_| ide.attempt(backup::download_backup(ide.gateway.feed));
    let hint = || {
        let text =
            "Connect to a gateway as an engineer to see its versions, connections and users.";
        view! { <p class="empty">{text}</p> }
    };
    view! {
        <div class="page">
            <header>
                <h2>"Administration"</h2>
                <button disabled=is_forbidden on:click=back_up>
                    {icon(Icon::Download)}
                    "Back up"
                </button>
                <button disabled=is_forbidden on:click=move |_| backup::restore(requests)>
                    {icon(Icon::Upload)}
                    "Restore"
                </button>
            </header>
            <Show when=is_allowed fallback=hint>
                <Versions requests status versions />
                <Connections />
                <Users requests accounts />
                <Tokens requests accounts />
            </Show>
        </div>
    }
}
