//! The commands that look after a gateway: versions, backups, history and accounts.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Error, Result, ensure};
use jiff::tz::TimeZone;
use plantroom_core::history::{self, Query, Tier};
use plantroom_core::protocol::{Backup, Command, Role};
use plantroom_core::suggest::{self, choice_named};
use plantroom_core::time::{Micros, WallTime, ZoneRules};

use super::connection::{AgentAddress, Connection};
use crate::store::write_atomically;
use crate::wall_clock::wall_time;

#[derive(clap::Subcommand)]
pub enum Task {
    /// Print what the agent runs and how it is doing; fails while the gateway has an alarm of its own
    Status,
    /// List the versions that the agent keeps, newest first
    Versions,
    /// Run an earlier version again
    Rollback {
        /// By default, the one before the running one
        version: Option<String>,
    },
    /// Write the app, its kept values and the users to one file
    Backup { file: PathBuf },
    /// Put a backup's app, kept values and users in the place of the agent's
    Restore { file: PathBuf },
    /// Print recorded values as CSV
    History {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
        /// How far back to go
        #[arg(long, value_name = "DURATION", default_value = "1h")]
        last: Micros,
        /// second, hour or day
        #[arg(long, default_value = "second", value_parser = |name: &str| choice_named(&Tier::NAMES, name))]
        tier: Tier,
    },
    /// Print the stored alarms and changes as CSV, oldest first
    Events,
    /// Manage those who sign in with a password
    #[command(subcommand)]
    User(UserTask),
    /// Manage tokens
    #[command(subcommand)]
    Token(TokenTask),
}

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

impl Task {
    pub fn run(self, address: &AgentAddress) -> Result<()> {
        let mut agent = address.connect()?;
        let zone = ZoneRules::named(&agent.catalog.timezone)
            .and_then(|rules| rules.zone())
            .unwrap_or(TimeZone::UTC);
        let local = |time: WallTime| time.local(&zone).strftime("%Y-%m-%d %H:%M").to_string();
        let lines = match self {
            Self::Status => return status(&mut agent),
            Self::Versions => {
                let versions = agent.ask(Command::Versions)?.versions.unwrap_or_default();
                versions
                    .iter()
                    .map(|version| {
                        format!(
                            "{}\t{}\t{}\t{}",
                            version.fingerprint,
                            local(version.time),
                            version.user,
                            version.name
                        )
                    })
                    .collect()
            }
            Self::Rollback { version } => {
                return super::remote::deploy(
                    &mut agent,
                    Command::Rollback { fingerprint: version },
                );
            }
            Self::Backup { file } => {
                let backup =
                    agent.ask(Command::Backup)?.backup.context("the agent sent no backup")?;
                return write_atomically(&file, &backup.to_file())
                    .with_context(|| format!("cannot write {}", file.display()));
            }
            Self::Restore { file } => {
                let bytes = std::fs::read(&file)
                    .with_context(|| format!("cannot read {}", file.display()))?;
                let backup = Backup::from_file(&bytes)
                    .map_err(Error::msg)
                    .with_context(|| file.display().to_string())?;
                return super::remote::deploy(
                    &mut agent,
                    Command::Restore { backup: Box::new(backup) },
                );
            }
            Self::History { names, last, tier } => {
                vec![recorded(&mut agent, names, last, tier, &zone)?]
            }
            Self::Events => {
                let events = agent
                    .ask(Command::Events { skip: 0, limit: Some(u32::MAX) })?
                    .events
                    .unwrap_or_default();
                vec![history::events_to_csv(events.iter().rev(), &zone)]
            }
            Self::User(UserTask::List) => agent
                .ask(Command::Accounts)?
                .users
                .iter()
                .flatten()
                .map(|user| format!("{}\t{}", user.name, user.role.name()))
                .collect(),
            Self::User(UserTask::Add(Account { name, role })) => {
                // Typing may take longer than an idle connection lasts.
                let password = Some(read_password(&name)?);
                return address
                    .connect()?
                    .ask(Command::SaveUser { name, role, password })
                    .map(drop);
            }
            Self::User(UserTask::Remove { name }) => {
                return agent.ask(Command::RemoveUser { name }).map(drop);
            }
            Self::Token(TokenTask::List) => {
                let tokens = agent.ask(Command::Accounts)?.tokens.unwrap_or_default();
                let kind = |is_session| if is_session { "sign-in" } else { "token" };
                tokens
                    .iter()
                    .map(|token| {
                        format!(
                            "{}\t{}\t{}\t{}",
                            token.id,
                            token.identity.name,
                            token.identity.role.name(),
                            kind(token.is_session)
                        )
                    })
                    .collect()
            }
            Self::Token(TokenTask::Create(Account { name, role })) => {
                Vec::from_iter(agent.ask(Command::CreateToken { name, role })?.token)
            }
            Self::Token(TokenTask::Revoke { id }) => {
                Vec::from_iter(agent.ask(Command::Revoke { token: id })?.token)
            }
        };
        Ok(lines
            .iter()
            .try_for_each(|line| writeln!(std::io::stdout(), "{}", line.trim_end_matches('\n')))?)
    }
}

fn status(agent: &mut Connection) -> Result<()> {
    let status = agent.ask(Command::Status)?.status.context("the agent sent no status")?;
    let (version, [median, p99, worst]) = (status.running.unwrap_or_default(), status.lateness);
    let mut out = std::io::stdout();
    writeln!(
        out,
        "agent={}\napp={}\nversion={version}\nuptime_s={}",
        status.agent, agent.catalog.name, status.uptime_seconds
    )?;
    writeln!(out, "lateness_median_ms={median}\nlateness_p99_ms={p99}\nlateness_worst_ms={worst}")?;
    ensure!(status.troubles.is_empty(), status.troubles.join("\n"));
    Ok(())
}

fn recorded(
    agent: &mut Connection,
    names: Vec<String>,
    last: Micros,
    tier: Tier,
    zone: &TimeZone,
) -> Result<String> {
    let query = Query {
        names: names.clone(),
        from: wall_time() - last,
        to: wall_time() + Micros::seconds(60),
        tier: Some(tier),
    };
    let history = agent.ask(Command::History { query })?.history.unwrap_or_default();
    let known = || {
        agent
            .catalog
            .points
            .iter()
            .filter(|point| point.is_recorded)
            .map(|point| point.name.as_str())
    };
    for (name, series) in names.iter().zip(&history.series) {
        let is_recorded = series.iter().any(Option::is_some) || known().any(|known| known == name);
        ensure!(
            is_recorded,
            "`{name}` is not recorded; a channel needs `history = true`{}",
            suggest::hint(name, known())
        );
    }
    Ok(history.to_csv(&names, zone))
}

fn read_password(name: &str) -> Result<String> {
    if std::io::stdin().is_terminal() {
        let password = rpassword::prompt_password(format!("Password for {name}: "))?;
        ensure!(rpassword::prompt_password("Once more: ")? == password, "the two passwords differ");
        return Ok(password);
    }
    Ok(std::io::stdin().lines().next().transpose()?.unwrap_or_default())
}
