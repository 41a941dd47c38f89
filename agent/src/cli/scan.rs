//! `plantroom scan`: looks for Modbus units on one of the agent's buses, and prints each as it is found.

use std::io::Write;

use anyhow::{Result, bail};
use plantroom_core::bus::Parity;
use plantroom_core::bus::modbus::Table;
use plantroom_core::line_scan::{
    ALL_UNITS, LineScan, RETUNING_WARNING, ScanPlan, USUAL_SPEEDS, read_units,
};
use plantroom_core::protocol::ScanResult;
use plantroom_core::suggest::choice_named;
use plantroom_core::time::Micros;

use super::connection::AgentAddress;
use super::progress::Progress;

#[derive(clap::Args)]
pub struct Options {
    /// A bus of the running app, on which the gateway is the master
    bus: String,
    /// The unit ids to ask, like 1-20,100
    #[arg(long, value_name = "IDS", default_value = ALL_UNITS, value_parser = units)]
    units: List<u8>,
    /// The speeds to try, like 9600,19200, or `all`; by default the bus's own
    #[arg(long, value_name = "SPEEDS", value_parser = speeds)]
    baud: Option<List<u32>>,
    /// The parities to try, like none,even, or `all`; by default the bus's own
    #[arg(long, value_name = "PARITIES", value_parser = parities)]
    parity: Option<List<Parity>>,
    /// Agree that the port changes its speed or parity for each read
    #[arg(long)]
    yes: bool,
    /// How long to wait for each unit; by default 200ms, and 1500ms over Modbus TCP
    #[arg(long, value_name = "DURATION", value_parser = Micros::parse)]
    timeout: Option<Micros>,
    /// The table to read from
    #[arg(long, default_value = "holding", value_parser = table)]
    table: Table,
    /// The address to read, from 0
    #[arg(long, default_value_t = 0)]
    address: u16,
}

/// Several values in one argument. Clap would take a bare `Vec` for an argument that is repeated.
#[derive(Clone)]
struct List<T>(Vec<T>);

/// Ctrl+C stops it, and what has been found by then has been printed.
pub fn run(address: &AgentAddress, options: Options) -> Result<()> {
    let plan = ScanPlan {
        bus: options.bus,
        units: options.units.0,
        speeds: options.baud.map_or_else(Vec::new, |speeds| speeds.0),
        parities: options.parity.map_or_else(Vec::new, |parities| parities.0),
        timeout: options.timeout,
        table: options.table,
        address: options.address,
    };
    if plan.retunes() && !options.yes {
        bail!("--baud and --parity need --yes. {RETUNING_WARNING}");
    }
    let mut agent = address.connect()?;
    let mut scan = LineScan::new(plan);
    let mut progress = Progress::new();
    while let Some(command) = scan.next_command() {
        let printed = scan.found().len();
        let taken = scan.take(agent.ask(command)?);
        for result in &scan.found()[printed..] {
            progress.hide_for(|| writeln!(std::io::stdout(), "{}", describe(result)))?;
        }
        taken?;
        progress.show_now(scan.steps_done() as f64 / scan.step_count() as f64);
    }
    drop(progress);
    eprintln!("{}", scan.summary());
    Ok(())
}

fn describe(result: &ScanResult) -> String {
    let mut text = format!("unit {}", result.unit);
    if let Some(line) = result.line {
        text += &format!(" at {line}");
    }
    text += &format!(": {}", result.reply.describe());
    if let Some(device) = &result.device {
        text += &format!(" ({device})");
    }
    text
}

fn units(text: &str) -> Result<List<u8>> {
    Ok(List(read_units(text)?))
}

fn speeds(text: &str) -> Result<List<u32>> {
    if text == "all" {
        return Ok(List(USUAL_SPEEDS.into()));
    }
    let speeds = text.split(',').map(|speed| speed.trim().parse());
    Ok(List(speeds.collect::<Result<_, _>>()?))
}

fn parities(text: &str) -> Result<List<Parity>> {
    if text == "all" {
        return Ok(List(Parity::NAMES.map(|(_, parity)| parity).into()));
    }
    let parities = text.split(',').map(|name| choice_named(&Parity::NAMES, name.trim()));
    Ok(List(parities.collect::<Result<_, _>>()?))
}

fn table(text: &str) -> Result<Table> {
    Ok(choice_named(&Table::NAMES, text)?)
}
