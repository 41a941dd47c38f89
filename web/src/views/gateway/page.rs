//! The gateway page: its health, its versions, backups, users and tokens.

use leptos::prelude::*;
use plantroom_core::protocol::{Answer, Backup, Command, Identity, Role, TokenInfo, Version};
use plantroom_core::suggest::choose;

use crate::ide::Ide;
use crate::widgets::{Choice, Field, Form, Icon, download, icon, pick_files};

/// Asks the gateway for the page's lists, again after each change.
#[derive(Clone, Copy)]
struct Lists {
    ide: Ide,
    changed: Trigger,
}

#[component]
pub fn GatewayPage() -> impl IntoView {
    let ide = Ide::get();
    let (feed, lists) = (ide.gateway.feed, Lists { ide, changed: Trigger::new() });
    let (status, versions, accounts) =
        (lists.ask(Command::Status), lists.ask(Command::Versions), lists.ask(Command::Accounts));
    let health = move || {
        status.get().status.map(|status| {
            format!(
                "Agent {} · up {} h {} min · 99 % of ticks begin within {} ms",
                status.agent,
                status.uptime_seconds / 3600,
                status.uptime_seconds / 60 % 60,
                status.lateness[1]
            )
        })
    };
    let back_up = move |_| {
        ide.attempt(async move {
            let backup =
                feed.ask(Command::Backup).await?.backup.ok_or("the gateway sent no backup")?;
            let name = untrack(|| {
                format!(
                    "{} {}.backup.json",
                    feed.catalog.read().name,
                    feed.format_time(feed.frame.read().time, "%Y-%m-%d")
                )
            });
            download(name.trim(), &backup.to_file());
            Ok(())
        });
    };
    let contents = move || {
        view! {
            <div class="heading"><h3>"Versions"</h3><span class="muted grow">{health}</span></div>
            <table class="list" aria-label="Versions"><tbody>{move || versions.get().versions.into_iter().flatten().enumerate().map(|(age, version)| lists.version(age, version)).collect_view()}</tbody></table>
            <super::connections::Connections />
            <div class="heading"><h3 class="grow">"Users"</h3><button class="small" on:click=move |_| lists.edit_user(None)>"Add user"</button></div>
            <table class="list" aria-label="Users"><tbody>{move || accounts.get().users.into_iter().flatten().map(|user| lists.user(user)).collect_view()}</tbody></table>
            <div class="heading"><h3 class="grow">"Tokens"</h3><button class="small" on:click=move |_| lists.create_token()>"Create token"</button></div>
            <table class="list" aria-label="Tokens"><tbody>{move || accounts.get().tokens.into_iter().flatten().map(|token| lists.token(token)).collect_view()}</tbody></table>
        }
    };
    let is_open = Memo::new(move |_| feed.allows(Role::Engineer));
    view! {
        <div class="page">
            <header>
                <h2>"Administration"</h2>
                <button disabled=move || !is_open.get() on:click=back_up>{icon(Icon::Download)}"Back up"</button>
                <button disabled=move || !is_open.get() on:click=move |_| lists.restore()>{icon(Icon::Upload)}"Restore"</button>
            </header>
            <Show when=move || is_open.get() fallback=|| view! { <p class="empty">"Connect to a gateway as an engineer to see its versions, connections and users."</p> }>{contents}</Show>
        </div>
    }
}

impl Lists {
    fn ask(self, command: Command) -> RwSignal<Answer> {
        let (feed, answer) = (self.ide.gateway.feed, RwSignal::default());
        Effect::new(move || {
            self.changed.track();
            feed.catalog.track();
            let command = command.clone();
            if feed.allows(Role::Engineer) {
                self.ide.attempt(async move {
                    feed.ask(command).await.map(|found| drop(answer.try_set(found)))
                });
            }
        });
        answer
    }

    async fn send(self, command: Command) -> Result<Answer, String> {
        let answer = self.ide.gateway.feed.ask(command).await;
        self.changed.notify();
        answer.inspect(|answer| {
            answer.warnings.iter().for_each(|warning| self.ide.toasts.error(warning))
        })
    }

    fn confirm(self, title: String, text: &str, action: &'static str, command: Command) {
        self.ide.dialogs.confirm(title, text.to_owned(), action, move || {
            let command = command.clone();
            async move {
                self.send(command)
                    .await
                    .map(|answer| answer.token.into_iter().for_each(|token| self.show_token(token)))
            }
        });
    }

    fn version(self, age: usize, version: Version) -> impl IntoView {
        let command = Command::Rollback { fingerprint: Some(version.fingerprint.clone()) };
        let title = format!("Roll back to {}?", version.fingerprint);
        let roll_back = move |_| {
            self.confirm(
                title.clone(),
                "It controls the plant from the next tick.",
                "Roll back",
                command.clone(),
            )
        };
        view! {
            <tr>
                <td><code>{version.fingerprint}</code></td>
                <td class="wide">{version.name}</td>
                <td>{version.user}</td>
                <td class="muted">{self.ide.gateway.feed.format_time(version.time, "%Y-%m-%d %H:%M")}</td>
                <td class="buttons">{match age {
                    0 => view! { <span class="tag sound">"Running"</span> }.into_any(),
                    _ => view! { <button class="small" on:click=roll_back>"Roll back"</button> }.into_any(),
                }}</td>
            </tr>
        }
    }

    fn user(self, user: Identity) -> impl IntoView {
        let (edited, name) = (user.clone(), user.name.clone());
        let remove = move |_| {
            self.confirm(
                format!("Remove {name}?"),
                "They are signed out at once.",
                "Remove",
                Command::RemoveUser { name: name.clone() },
            )
        };
        view! {
            <tr>
                <th scope="row">{user.name}</th>
                <td class="wide">{user.role.name()}</td>
                <td class="buttons">
                    <button class="small" on:click=move |_| self.edit_user(Some(edited.clone()))>"Edit"</button>
                    <button class="small" on:click=remove>"Remove"</button>
                </td>
            </tr>
        }
    }

    fn token(self, token: TokenInfo) -> impl IntoView {
        let (id, title) =
            (token.id.clone(), format!("Revoke the token of {}?", token.identity.name));
        let revoke = move |_| {
            self.confirm(
                title.clone(),
                "Whoever uses it is signed out at once.",
                "Revoke",
                Command::Revoke { token: id.clone() },
            )
        };
        view! {
            <tr>
                <th scope="row">{token.identity.name}</th>
                <td>{token.identity.role.name()}</td>
                <td class="wide muted">{if token.is_session { "signed in with a password" } else { "" }}</td>
                <td class="muted">{(token.created.0 > 0).then(|| self.ide.gateway.feed.format_time(token.created, "%Y-%m-%d %H:%M"))}</td>
                <td class="buttons"><button class="small" on:click=revoke>"Revoke"</button></td>
            </tr>
        }
    }

    fn edit_user(self, known: Option<Identity>) {
        self.ide.dialogs.open(move || {
            let user = known.clone().unwrap_or_default();
            let (name, role, password) = (RwSignal::new(user.name.clone()), RwSignal::new(user.role.name().to_owned()), RwSignal::new(String::new()));
            let save = move || async move {
                let password = Some(password.get_untracked()).filter(|password| !password.is_empty());
                let role = choose(&Role::NAMES, &role.get_untracked())?;
                self.send(Command::SaveUser { name: name.get_untracked().trim().to_owned(), role, password }).await.map(drop)
            };
            let is_new = known.is_none();
            view! {
                <Form title=if is_new { "New user".to_owned() } else { user.name } action="Save" on_submit=save>
                    {is_new.then(|| view! { <Field label="Name" value=name /> })}
                    {role_field(role)}
                    <Field label="Password" value=password kind="password" placeholder=if is_new { "At least 10 characters" } else { "Unchanged" } />
                </Form>
            }
        });
    }

    fn create_token(self) {
        self.ide.dialogs.open(move || {
            let (name, role) = (RwSignal::new(String::new()), RwSignal::new(Role::Viewer.name().to_owned()));
            let create = move || async move {
                let command = Command::CreateToken { name: name.get_untracked().trim().to_owned(), role: choose(&Role::NAMES, &role.get_untracked())? };
                self.send(command).await.map(|answer| self.show_token(answer.token.unwrap_or_default()))
            };
            view! { <Form title="New token" action="Create" on_submit=create><Field label="What will use it" value=name />{role_field(role)}</Form> }
        });
    }

    fn show_token(self, token: String) {
        self.ide.dialogs.open_next(move || {
            let token = RwSignal::new(token.clone());
            view! {
                <Form title="The new token" action="Done" class="settings" on_submit=|| async { Ok(()) }>
                    <Field label="Copy it now. It cannot be shown again." value=token />
                </Form>
            }
        });
    }

    fn restore(self) {
        pick_files(move |picked| {
            match picked
                .and_then(|files| Backup::from_file(&files.first().ok_or("no file was chosen")?.1))
            {
                Ok(backup) => {
                    let text = format!(
                        "Its app, its {} kept values and its {} users take the place of the gateway's.",
                        backup.kept.len(),
                        backup.users.len()
                    );
                    self.confirm(
                        "Restore this backup?".to_owned(),
                        &text,
                        "Restore",
                        Command::Restore { backup: Box::new(backup) },
                    );
                }
                Err(message) => self.ide.toasts.error(message),
            }
        });
    }
}

fn role_field(role: RwSignal<String>) -> impl IntoView {
    view! {
        <Choice label="Role" value=role options=Role::NAMES.map(|(name, _)| name.to_owned()).into() />
        <p class="muted">"A viewer watches. An operator also changes values and acknowledges alarms. An engineer does everything."</p>
    }
}
