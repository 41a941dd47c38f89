//! The commands that talk to an agent.

use std::io::Write;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use plantroom_core::image::Image;
use plantroom_core::number;
use plantroom_core::protocol::{Answer, Bytes, Command, Notice, Reading};

use super::connection::{AgentAddress, Connection};

pub fn push(agent: &AgentAddress, image: &Image) -> Result<()> {
    let answer = agent.connect()?.ask(Command::Push { image: Bytes(image.bytes().to_vec()) })?;
    answer.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    eprintln!("The agent runs version {}.", image.fingerprint());
    Ok(())
}

pub fn pull(agent: &AgentAddress) -> Result<Image> {
    let image = agent.connect()?.ask(Command::Pull)?.image.context("the agent sent no image")?;
    Ok(Image::open(&image.0)?)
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
