//! `plantroom connection`: lists, changes and tests a gateway's connections.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use plantroom_core::protocol::{Command, Connection, ConnectionId, ConnectionStatus, Form};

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
        #[arg(required = true, value_name = "KEY=VALUE", value_parser = super::key_value::pair)]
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
        let command = match self {
            Self::List => return list(address),
            Self::Set { connection, settings } => {
                Command::SaveConnection { connection: changed(address, connection, settings)? }
            }
            Self::Remove { connection } => Command::RemoveConnection { connection },
            Self::Test { connection, to } => {
                Command::TestConnection { connection, to: to.unwrap_or_default() }
            }
        };
        // A socket of its own, since the agent drops one that is left unread while a secret is typed.
        address.connect()?.ask(command)?;
        Ok(())
    }
}

fn list(address: &AgentAddress) -> Result<()> {
    for ConnectionStatus { connection, trouble, waiting, delivered } in statuses(address)? {
        let id = &connection.id;
        let state = trouble.as_deref().unwrap_or("ok");
        let settings = settings_text(&connection);
        writeln!(
            io::stdout(),
            "{id}\t{state}\t{waiting} waiting\t{delivered} delivered\t{settings}"
        )?;
    }
    Ok(())
}

fn statuses(address: &AgentAddress) -> Result<Vec<ConnectionStatus>> {
    let answer = address.connect()?.ask(Command::Connections)?;
    Ok(answer.connections.unwrap_or_default())
}

/// A certificate has many lines, so it is left out.
fn settings_text(connection: &Connection) -> String {
    let mut pairs = Vec::new();
    for (key, value) in &connection.settings {
        let shown = if key == "ca" { "…" } else { value };
        pairs.push(format!("{key}={shown}"));
    }
    pairs.join(" ")
}

/// The gateway's connection of that id, or a new one, with the given settings put in.
fn changed(
    address: &AgentAddress,
    id: ConnectionId,
    settings: Vec<(String, String)>,
) -> Result<Connection> {
    let known = statuses(address)?.into_iter().find(|status| status.connection.id == id);
    let mut connection = match known {
        Some(status) => status.connection,
        None => Connection { id, settings: Default::default() },
    };
    for (key, given) in settings {
        let value = value_of(&connection.id, &key, given)?;
        connection.settings.insert(key, value);
    }
    Ok(connection)
}

/// What is `given` on the command line may only say where the value is.
fn value_of(id: &ConnectionId, key: &str, given: String) -> Result<String> {
    // An empty value removes the setting.
    if given.is_empty() {
        return Ok(given);
    }
    let setting = id.kind.settings().iter().find(|setting| setting.key == key);
    match setting.map(|setting| setting.form) {
        Some(Form::Certificate) => Ok(files::read_text(Path::new(&given))?),
        Some(form) if form.is_secret() => read_secret(key, &given),
        // The gateway refuses a key that it does not know.
        _ => Ok(given),
    }
}

fn read_secret(key: &str, given: &str) -> Result<String> {
    ensure!(
        given == "-",
        "write `{key}=-` and type it or pipe it in, since other users can read a command line"
    );
    if io::stdin().is_terminal() {
        return Ok(rpassword::prompt_password(format!("{key}: "))?);
    }
    match io::stdin().lines().next() {
        Some(line) => Ok(line?),
        None => Ok(String::new()),
    }
}
