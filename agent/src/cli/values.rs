//! `plantroom get`, `set` and `watch`: the values of the app that an agent runs.

use std::io::Write;
use std::time::Duration;

use anyhow::{Error, Result, bail};
use plantroom_core::number;
use plantroom_core::protocol::{Answer, Command, Notice, Reading, ValueNote};

use super::connection::{AgentAddress, AgentConnection};

const RECONNECT_INTERVAL: Duration = Duration::from_secs(1);

/// One value of an answer.
struct Value {
    number: f64,
    /// Only for a value that comes from a device.
    reading: Option<Reading>,
    note: ValueNote,
}

/// What `watch` compares to tell a change. A reading's age is no part of it.
type Shown = (f64, Option<&'static str>, Option<String>);

pub fn get(address: &AgentAddress, names: &[String]) -> Result<()> {
    let answer = address.connect()?.ask(Command::Get { names: names.to_vec() })?;
    for (name, value) in names.iter().zip(values_in(&answer)) {
        print(name, &value)?;
    }
    Ok(())
}

pub fn set(address: &AgentAddress, values: Vec<(String, f64)>) -> Result<()> {
    address.connect()?.ask(Command::Set { values: values.into_iter().collect() })?;
    Ok(())
}

/// Runs until it is interrupted or a name stops existing. A lost connection is sought again.
pub fn watch(address: &AgentAddress, names: &[String]) -> Result<()> {
    let mut agent = address.connect()?;
    loop {
        let loss = watch_until_lost(&mut agent, names)?;
        eprintln!("{loss}; trying again");
        agent = reconnect(address);
    }
}

/// Returns how the connection was lost. It fails only for what another connection would not mend.
fn watch_until_lost(agent: &mut AgentConnection, names: &[String]) -> Result<Error> {
    let mut shown = vec![None; names.len()];
    loop {
        match agent.receive() {
            Err(loss) => return Ok(loss),
            Ok(Notice::Frame(_) | Notice::Catalog { .. }) => {
                // Asking by name leaves it to the agent to say what a name means, also after a push.
                if let Err(loss) = agent.send(Command::Get { names: names.to_vec() }) {
                    return Ok(loss);
                }
            }
            Ok(Notice::Done { answer, .. }) => print_changed(names, &answer, &mut shown)?,
            Ok(Notice::Refused { message, .. }) => bail!(message),
            Ok(_) => {}
        }
    }
}

fn reconnect(address: &AgentAddress) -> AgentConnection {
    loop {
        std::thread::sleep(RECONNECT_INTERVAL);
        if let Ok(agent) = address.connect() {
            return agent;
        }
    }
}

/// `shown` has what was last printed for each name.
fn print_changed(names: &[String], answer: &Answer, shown: &mut [Option<Shown>]) -> Result<()> {
    for (index, (name, value)) in names.iter().zip(values_in(answer)).enumerate() {
        let now = Some((
            value.number,
            value.reading.and_then(|reading| reading.mark()),
            value.note.text.clone(),
        ));
        if shown[index] != now {
            shown[index] = now;
            print(name, &value)?;
        }
    }
    Ok(())
}

/// In the order of the names that were asked for.
fn values_in(answer: &Answer) -> Vec<Value> {
    let numbers = answer.values.as_deref().unwrap_or_default();
    let mut values = Vec::new();
    for (index, &number) in numbers.iter().enumerate() {
        let reading = answer.readings.iter().find(|reading| reading.point == index).copied();
        let note =
            answer.notes.iter().find(|note| note.point == index).cloned().unwrap_or_default();
        values.push(Value { number, reading, note });
    }
    values
}

fn print(name: &str, value: &Value) -> Result<()> {
    if let Some(reading) = value.reading
        && let Some(doubt) = reading.doubt()
    {
        match &value.note.reason {
            Some(reason) => eprintln!("warning: {name} is {doubt}; {reason}"),
            None => eprintln!("warning: {name} is {doubt}"),
        }
    }
    if value.note.pending {
        eprintln!("warning: {name} is pending: its device has not taken the value yet");
    }
    let shown = value.note.text.clone().unwrap_or_else(|| number::exact(value.number));
    writeln!(std::io::stdout(), "{name}={shown}")?;
    Ok(())
}
