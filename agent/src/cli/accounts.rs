//! `plantroom user` and `plantroom token`: who may use an agent.

use std::io::{IsTerminal, Write};

use anyhow::{Result, ensure};
use plantroom_core::protocol::{Command, Role};
use plantroom_core::suggest::choice_named;

use super::connection::{AgentAddress, AgentConnection};

#[derive(clap::Subcommand)]
pub enum UserTask {
    List,
    /// Add a user, or give one a new password and role. The password is asked for, or read from stdin
    Add(Account),
    Remove {
        name: String,
    },
}

#[derive(clap::Subcommand)]
pub enum TokenTask {
    List,
    /// Print a new token for a program to use
    Create(Account),
    /// End a token by its id. `admin` is replaced, and the new one printed
    Revoke {
        id: String,
    },
}

#[derive(clap::Args)]
pub struct Account {
    name: String,
    /// viewer, operator or engineer
    #[arg(long, value_parser = |name: &str| choice_named(&Role::NAMES, name))]
    role: Role,
}

impl UserTask {
    pub fn run(self, address: &AgentAddress) -> Result<()> {
        // This comes first, so that nobody types a password for an agent that cannot be reached.
        let mut agent = address.connect()?;
        match self {
            Self::List => {
                for user in agent.ask(Command::Accounts)?.users.unwrap_or_default() {
                    writeln!(std::io::stdout(), "{}\t{}", user.name, user.role.name())?;
                }
            }
            Self::Add(Account { name, role }) => {
                let password = Some(read_password(&name)?);
                // Typing may take longer than an idle connection lasts.
                address.connect()?.ask(Command::SaveUser { name, role, password })?;
            }
            Self::Remove { name } => {
                agent.ask(Command::RemoveUser { name })?;
            }
        }
        Ok(())
    }
}

impl TokenTask {
    pub fn run(self, address: &AgentAddress) -> Result<()> {
        let mut agent = address.connect()?;
        let command = match self {
            Self::List => return list_tokens(&mut agent),
            Self::Create(Account { name, role }) => Command::CreateToken { name, role },
            Self::Revoke { id } => Command::Revoke { token: id },
        };
        if let Some(secret) = agent.ask(command)?.token {
            writeln!(std::io::stdout(), "{secret}")?;
        }
        Ok(())
    }
}

fn list_tokens(agent: &mut AgentConnection) -> Result<()> {
    for token in agent.ask(Command::Accounts)?.tokens.unwrap_or_default() {
        let name = token.identity.name;
        let role = token.identity.role.name();
        let kind = if token.is_session { "sign-in" } else { "token" };
        writeln!(std::io::stdout(), "{}\t{name}\t{role}\t{kind}", token.id)?;
    }
    Ok(())
}

/// Never from an argument, which other users could see in the list of processes.
fn read_password(name: &str) -> Result<String> {
    if !std::io::stdin().is_terminal() {
        return match std::io::stdin().lines().next() {
            Some(line) => Ok(line?),
            None => Ok(String::new()),
        };
    }
    let password = rpassword::prompt_password(format!("Password for {name}: "))?;
    let repeated = rpassword::prompt_password("Once more: ")?;
    ensure!(repeated == password, "the two passwords differ");
    Ok(password)
}
