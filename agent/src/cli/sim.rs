//! `plantroom sim`: simulates as fast as it can, with a row of CSV for each second and the events on stderr.

use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Error, Result, anyhow, ensure};
use jiff::civil::DateTime;
use plantroom_core::app::Point;
use plantroom_core::image::Image;
use plantroom_core::number;
use plantroom_core::runtime::Runtime;
use plantroom_core::simulator::{Inputs, Simulation, start_of};
use plantroom_core::time::Micros;

use super::progress::Progress;
use super::source::Source;
use super::{files, key_value};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// How long to simulate, like 90s, 12h or 365d
    #[arg(long = "for", value_name = "DURATION", value_parser = whole_seconds)]
    seconds: u64,
    /// The values to print
    #[arg(long, required = true, value_name = "A,B", value_delimiter = ',')]
    watch: Vec<String>,
    /// Set a value before second 0
    #[arg(long, value_name = "NAME=VALUE", value_parser = key_value::assignment)]
    set: Vec<(String, f64)>,
    /// A CSV file with a column t and a column for each value to set
    #[arg(long, value_name = "CSV")]
    inputs: Option<PathBuf>,
    /// The local time of second 0 [default: the project's simulation_start, or 2026-01-05T00:00:00]
    #[arg(long, value_name = "TIME")]
    start: Option<DateTime>,
    /// Print only the final row
    #[arg(long)]
    last: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let image = options.source.simulated()?;
    let app = image.app().clone();
    let names: Vec<_> = options.watch.iter().map(|name| name.trim()).collect();
    let mut watched = Vec::new();
    for name in &names {
        watched.push(app.points().lookup(name).map_err(Error::msg)?);
    }
    let mut simulation = start(image, options)?;
    let mut inputs = read_inputs(&simulation, options)?;

    let mut out = BufWriter::new(std::io::stdout().lock());
    let mut log = BufWriter::new(std::io::stderr().lock());
    writeln!(out, "t,{}", names.join(","))?;
    // Rows on the terminal are progress enough.
    let wants_progress = options.last || !std::io::stdout().is_terminal();
    let mut progress = Progress::new();
    for second in 0..options.seconds {
        if wants_progress {
            progress.show(|| second as f64 / options.seconds as f64);
        }
        inputs.apply(&mut simulation);
        simulation.step();
        let runtime = &mut simulation.target.runtime;
        for event in runtime.take_events() {
            let about = format!("{} {}", event.kind.label(), event.name);
            writeln!(log, "t={second} {}: {}", about.trim_end(), event.text)?;
        }
        if !options.last || second + 1 == options.seconds {
            write_row(&mut out, second, runtime, &watched)?;
        }
    }
    // The bar goes before the last rows are shown.
    drop(progress);
    out.flush()?;
    Ok(())
}

/// A simulation before second 0, with the values of `--set`.
fn start(image: Image, options: &Options) -> Result<Simulation> {
    let time = options.start.unwrap_or_else(|| start_of(image.app()));
    let mut simulation = Simulation::starting_at(image, time)?;
    let values = options.set.iter().map(|(name, value)| (name.as_str(), *value));
    simulation.set_values(values, "--set")?;
    // The user needs no report of their own options.
    simulation.target.runtime.take_events();
    Ok(simulation)
}

fn read_inputs(simulation: &Simulation, options: &Options) -> Result<Inputs> {
    let Some(path) = &options.inputs else { return Ok(Inputs::default()) };
    let text = files::read_text(path)?;
    Inputs::read(&text, simulation)
        .map_err(|error| anyhow!("{}:{}: {}", path.display(), error.line, error.message))
}

fn write_row(
    out: &mut impl Write,
    second: u64,
    runtime: &Runtime,
    watched: &[&Point],
) -> Result<()> {
    write!(out, "{second}")?;
    for point in watched {
        write!(out, ",{}", number::exact(runtime.value(point)))?;
    }
    writeln!(out)?;
    Ok(())
}

/// Reads `--for`, where a bare number is seconds.
fn whole_seconds(text: &str) -> Result<u64> {
    let duration = match text.parse() {
        Ok(seconds) => Micros::seconds(seconds),
        Err(_) => text.parse::<Micros>().map_err(Error::msg)?,
    };
    let is_whole = duration.0.is_multiple_of(Micros::SECOND.0);
    ensure!(is_whole && duration > Micros::ZERO, "give a whole number of seconds, 1 or more");
    Ok(duration.0 / Micros::SECOND.0)
}
