//! `plantroom connection`

use std::io::{IsTerminal, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use plantroom_core::protocol::{Command, Connection, ConnectionId, Form};

use super::connection::AgentAddress;
use super::files;

#[derive(clap::Subcommand)]
pub enum Task {
    /// Print each connection, its status and its settings, less the secrets
    List,
    /// Add a connection, or change some of its settings
    Set {
        /// mail, modem, webhook:NAME or bus:NAME
        connection: ConnectionId,
        /// A secret is given as `-`, and is then asked for or read from stdin. `ca` names a file
        #[arg(required = true, value_name = "KEY=VALUE", value_parser = super::pair)]
        settings: Vec<(String, String)>,
    },
    Remove {
        connection: ConnectionId,
    },
    /// Put a test message in the outbox
    Test {
        connection: ConnectionId,
        /// A mail address or a phone number
        to: Option<String>,
    },
}

impl Task {
    pub fn run(self, address: &AgentAddress) -> Result<()> {
        let known = || {
            anyhow::Ok(
                address.connect()?.ask(Command::Connections)?.connections.unwrap_or_default(),
            )
        };
        let command = match self {
            Self::List => {
                for status in known()? {
                    let settings = status
                        .connection
                        .settings
                        .iter()
                        .map(|(key, value)| {
                            format!("{key}={}", if key == "ca" { "…" } else { value })
                        })
                        .collect::<Vec<_>>()
                        .join(" ");
                    writeln!(
                        std::io::stdout(),
                        "{}\t{}\t{} waiting\t{} delivered\t{settings}",
                        status.connection.id,
                        status.trouble.as_deref().unwrap_or("ok"),
                        status.waiting,
                        status.delivered
                    )?;
                }
                return Ok(());
            }
            Self::Set { connection: id, settings } => {
                let old = known()?
                    .into_iter()
                    .map(|status| status.connection)
                    .find(|known| known.id == id);
                let mut connection = old.unwrap_or(Connection { id, settings: Default::default() });
                for (key, given) in settings {
                    let form = connection
                        .id
                        .kind
                        .settings()
                        .iter()
                        .find(|setting| setting.key == key)
                        .map(|setting| setting.form);
                    let value = match form {
                        _ if given.is_empty() => given,
                        Some(Form::Certificate) => files::read_text(Path::new(&given))?,
                        Some(form) if form.is_secret() => read_secret(&key, &given)?,
                        _ => given,
                    };
                    connection.settings.insert(key, value);
                }
                Command::SaveConnection { connection }
            }
            Self::Remove { connection } => Command::RemoveConnection { connection },
            Self::Test { connection, to } => {
                Command::TestConnection { connection, to: to.unwrap_or_default() }
            }
        };
        address.connect()?.ask(command).map(drop)
    }
}

fn read_secret(key: &str, given: &str) -> Result<String> {
    ensure!(
        given == "-",
        "write `{key}=-` and type it or pipe it in, since other users can read a command line"
    );
    Ok(if std::io::stdin().is_terminal() {
        rpassword::prompt_password(format!("{key}: "))?
    } else {
        std::io::stdin().lines().next().transpose()?.unwrap_or_default()
    })
}
