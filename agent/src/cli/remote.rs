//! The commands that talk to an agent.

use super::files::{self, Existing, Source};
use plantroom_core::changes::Changes;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use plantroom_core::image::Image;
use plantroom_core::number;
use plantroom_core::protocol::{Answer, Bytes, Command, Notice, Reading};

use super::connection::{AgentAddress, Connection};

/// In a pulled folder: the version that its files come from.
const BASE: &str = ".plantroom-base";

#[derive(clap::Args)]
pub struct PushOptions {
    #[command(flatten)]
    source: Source,
    /// Push a pulled folder even though the agent has had another push since
    #[arg(long)]
    force: bool,
    /// Give values that were tuned on site the project's values again
    #[arg(long)]
    reset_values: bool,
    /// Only print what would change
    #[arg(long)]
    dry_run: bool,
}

pub fn push(agent: &AgentAddress, options: &PushOptions) -> Result<()> {
    let image = options.source.image()?;
    let (mut agent, bytes) = (agent.connect()?, Bytes(image.bytes().to_vec()));
    if options.dry_run {
        return print_changes(
            &agent.ask(Command::Preview { image: bytes })?.changes.unwrap_or_default(),
        );
    }
    let marker = options.source.folder().join(BASE);
    let base = std::fs::read_to_string(&marker).ok().map(|text| text.trim().to_owned());
    let (is_pulled, is_outdated) =
        (base.is_some(), base.as_ref().is_some_and(|base| *base != agent.catalog.fingerprint));
    let push = Command::Push {
        image: bytes,
        base: base.filter(|_| !options.force),
        reset_values: options.reset_values,
    };
    deploy(&mut agent, push).map_err(|error| match is_outdated && !options.force {
        true => anyhow!("{error}. Pull into another folder and compare, or use --force"),
        false => error,
    })?;
    if is_pulled { mark(&marker, &image) } else { Ok(()) }
}

/// Sends a command that changes which app runs.
pub fn deploy(agent: &mut Connection, command: Command) -> Result<()> {
    agent.ask(command)?.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    eprintln!("The agent runs version {}.", agent.catalog.fingerprint);
    Ok(())
}

pub fn pull(agent: &AgentAddress, folder: &Path, existing: Existing) -> Result<()> {
    let image = Image::open(
        &agent.connect()?.ask(Command::Pull)?.image.context("the agent sent no image")?.0,
    )?;
    files::write_project(&image.project(), folder, existing).map_err(|error| {
        if existing == Existing::Refuse {
            anyhow!("{error:#}. Use another folder, or --force")
        } else {
            error
        }
    })?;
    mark(&folder.join(BASE), &image)
}

fn mark(path: &Path, image: &Image) -> Result<()> {
    files::write(path, image.fingerprint() + "\n")
}

fn print_changes(changes: &Changes) -> Result<()> {
    let mut out = std::io::stdout();
    for (word, names) in
        [("file", &changes.files), ("added", &changes.added), ("removed", &changes.removed)]
    {
        names.iter().try_for_each(|name| writeln!(out, "{word} {name}"))?;
    }
    changes.reset.iter().try_for_each(|change| {
        writeln!(out, "reset {} from {} to {}", change.name, change.from, change.to)
    })?;
    Ok(changes.tuned.iter().try_for_each(|change| {
        writeln!(
            out,
            "kept {} at {}, where the project has {}",
            change.name, change.from, change.to
        )
    })?)
}

pub fn get(agent: &AgentAddress, names: &[String]) -> Result<()> {
    let answer = agent.connect()?.ask(Command::Get { names: names.to_vec() })?;
    names.iter().zip(lines(&answer)).try_for_each(|(name, line)| print(name, &line))
}

pub fn set(agent: &AgentAddress, values: Vec<(String, f64)>) -> Result<()> {
    agent.connect()?.ask(Command::Set { values: values.into_iter().collect() }).map(drop)
}

/// Runs until it is interrupted or a name stops existing. A lost connection is sought again.
pub fn watch(agent: &AgentAddress, names: &[String]) -> Result<()> {
    let mut connection = agent.connect()?;
    loop {
        let loss = follow(&mut connection, names)?;
        eprintln!("{loss}; trying again");
        connection = loop {
            std::thread::sleep(Duration::from_secs(1));
            if let Ok(connection) = agent.connect() {
                break connection;
            }
        };
    }
}

/// Prints changes until the connection is lost, and returns how it was lost.
fn follow(connection: &mut Connection, names: &[String]) -> Result<anyhow::Error> {
    let mut shown = vec![None; names.len()];
    loop {
        // Asking by name leaves it to the agent to say what a name means, also after a push.
        let sent = match connection.receive() {
            Ok(Notice::Frame(_) | Notice::Catalog { .. }) => {
                connection.send(Command::Get { names: names.to_vec() })
            }
            Ok(Notice::Refused { message, .. }) => bail!(message),
            Ok(Notice::Done { answer, .. }) => {
                for ((name, shown), line) in names.iter().zip(&mut shown).zip(lines(&answer)) {
                    let state = (line.0, line.1.map(|reading| reading.quality));
                    if shown.replace(state) != Some(state) {
                        print(name, &line)?;
                    }
                }
                Ok(())
            }
            other => other.map(drop),
        };
        if let Err(loss) = sent {
            return Ok(loss);
        }
    }
}

/// Each value, with its reading where it comes from a device.
fn lines(answer: &Answer) -> impl Iterator<Item = (f64, Option<Reading>)> {
    let reading = |index| answer.readings.iter().find(|reading| reading.point == index).copied();
    answer.values.iter().flatten().enumerate().map(move |(index, &value)| (value, reading(index)))
}

fn print(name: &str, (value, reading): &(f64, Option<Reading>)) -> Result<()> {
    if let Some(doubt) = reading.and_then(|reading| reading.doubt()) {
        eprintln!("warning: {name} is {doubt}");
    }
    Ok(writeln!(std::io::stdout(), "{name}={}", number::exact(*value))?)
}
