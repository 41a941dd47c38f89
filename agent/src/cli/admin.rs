//! The commands that look after a gateway: its status, versions, backups, history and log.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, ensure};
use jiff::tz::TimeZone;
use plantroom_core::history::{self, Query, Tier};
use plantroom_core::protocol::{Backup, Command};
use plantroom_core::suggest::{self, choice_named};
use plantroom_core::time::{Micros, ZoneRules};

use super::connection::{AgentAddress, AgentConnection};
use super::deploy::change_app;
use super::times::TimeOptions;
use crate::store::write_atomically;
use crate::wall_clock::wall_time;

/// A query reaches this far past the present, since the gateway's clock may be ahead of this one.
const CLOCK_MARGIN: Micros = Micros::seconds(60);

#[derive(clap::Subcommand)]
pub enum Task {
    /// Print what the agent runs and how it is doing; fails while the gateway has an alarm of its own
    Status,
    /// List the versions that the agent keeps, newest first
    Versions(TimeOptions),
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
    History(HistoryOptions),
    /// Print the stored alarms and changes as CSV, oldest first
    Events(TimeOptions),
}

#[derive(clap::Args)]
pub struct HistoryOptions {
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
    /// How far back to go
    #[arg(long, value_name = "DURATION", default_value = "1h")]
    last: Micros,
    /// second, hour, day or trend
    #[arg(long, default_value = "second", value_parser = |name: &str| choice_named(&Tier::ALL_NAMES, name))]
    tier: Tier,
    #[command(flatten)]
    times: TimeOptions,
}

impl Task {
    pub fn run(self, address: &AgentAddress) -> Result<()> {
        let agent = &mut address.connect()?;
        match self {
            Self::Status => print_status(agent),
            Self::Versions(times) => print_versions(agent, &times),
            Self::Rollback { version } => {
                change_app(agent, Command::Rollback { fingerprint: version })
            }
            Self::Backup { file } => back_up(agent, &file),
            Self::Restore { file } => restore(agent, &file),
            Self::History(options) => print_history(agent, &options),
            Self::Events(times) => print_events(agent, &times),
        }
    }
}

fn print_status(agent: &mut AgentConnection) -> Result<()> {
    let status = agent.ask(Command::Status)?.status.context("the agent sent no status")?;
    let [median, p99, worst] = status.lateness;
    let mut lines = vec![
        format!("agent={}", status.agent),
        format!("app={}", agent.catalog.name),
        format!("version={}", status.running.unwrap_or_default()),
        format!("uptime_s={}", status.uptime_seconds),
        format!("lateness_median_ms={median}"),
        format!("lateness_p99_ms={p99}"),
        format!("lateness_worst_ms={worst}"),
    ];
    for program in &status.programs {
        lines.push(format!("program.{}={}", program.name, program.predicate()));
    }
    print_lines(&lines.join("\n"))?;
    ensure!(status.troubles.is_empty(), status.troubles.join("\n"));
    Ok(())
}

fn print_versions(agent: &mut AgentConnection, times: &TimeOptions) -> Result<()> {
    let zone = plant_zone(agent);
    let mut column = times.column("%Y-%m-%d %H:%M");
    for version in agent.ask(Command::Versions)?.versions.unwrap_or_default() {
        let time = column.cell(version.time, &zone);
        print_lines(&format!(
            "{}\t{time}\t{}\t{}",
            version.fingerprint, version.user, version.name
        ))?;
    }
    Ok(())
}

fn back_up(agent: &mut AgentConnection, file: &Path) -> Result<()> {
    let backup = agent.ask(Command::Backup)?.backup.context("the agent sent no backup")?;
    // It holds password hashes, and may replace the only other backup.
    write_atomically(file, &backup.to_file())
        .with_context(|| format!("cannot write {}", file.display()))
}

fn restore(agent: &mut AgentConnection, file: &Path) -> Result<()> {
    let bytes = std::fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    let backup =
        Backup::parse(&bytes).map_err(Error::msg).with_context(|| file.display().to_string())?;
    change_app(agent, Command::Restore { backup: Box::new(backup) })
}

fn print_history(agent: &mut AgentConnection, options: &HistoryOptions) -> Result<()> {
    let zone = options.times.zone(&plant_zone(agent));
    let query = Query {
        names: options.names.clone(),
        from: wall_time() - options.last,
        to: wall_time() + CLOCK_MARGIN,
        tier: Some(options.tier),
    };
    let history = agent.ask(Command::History { query })?.history.unwrap_or_default();

    let recorded_points = agent.catalog.points.iter().filter(|point| point.is_recorded);
    let recorded: Vec<_> = recorded_points.map(|point| point.name.as_str()).collect();
    for (name, series) in options.names.iter().zip(&history.series) {
        // An earlier version of the app may have recorded it.
        let has_values = series.iter().any(Option::is_some);
        ensure!(
            has_values || recorded.contains(&name.as_str()),
            "`{name}` is not recorded; a channel needs `history = true`{}",
            suggest::hint(name, recorded.iter().copied())
        );
    }
    print_lines(&history.to_csv(&options.names, &zone))
}

fn print_events(agent: &mut AgentConnection, times: &TimeOptions) -> Result<()> {
    let zone = times.zone(&plant_zone(agent));
    let answer = agent.ask(Command::Events { skip: 0, limit: Some(u32::MAX) })?;
    let newest_first = answer.events.unwrap_or_default();
    print_lines(&history::events_to_csv(newest_first.iter().rev(), &zone))
}

/// Times are printed as they are in the plant room, wherever the command is run.
fn plant_zone(agent: &AgentConnection) -> TimeZone {
    ZoneRules::named(&agent.catalog.timezone)
        .and_then(|rules| rules.zone())
        .unwrap_or(TimeZone::UTC)
}

/// Ends the text with exactly one line break.
fn print_lines(text: &str) -> Result<()> {
    writeln!(std::io::stdout(), "{}", text.trim_end_matches('\n'))?;
    Ok(())
}
