//! `plantroom sim`

use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Error, Result, anyhow};
use jiff::civil::DateTime;
use plantroom_core::number;
use plantroom_core::simulator::{Inputs, Simulation, start_of};
use plantroom_core::time::Micros;

use super::files::{self, Source};
use super::progress::Progress;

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
    #[arg(long, value_name = "NAME=VALUE", value_parser = super::assignment)]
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
    let watched: Result<Vec<_>, _> = names.iter().map(|name| app.points().require(name)).collect();
    let watched = watched.map_err(Error::msg)?;
    let mut simulation = Simulation::new(image, options.start.unwrap_or_else(|| start_of(&app)))
        .map_err(Error::msg)?;
    let values = options.set.iter().map(|(name, value)| (name.as_str(), *value));
    simulation.set(values, "--set").map_err(Error::msg)?;
    simulation.target.runtime.take_events();
    let mut inputs = match &options.inputs {
        Some(path) => Inputs::read(&files::read_text(path)?, &simulation)
            .map_err(|error| anyhow!("{}:{}: {}", path.display(), error.line, error.message))?,
        None => Inputs::default(),
    };

    let (mut out, mut log) =
        (BufWriter::new(std::io::stdout().lock()), BufWriter::new(std::io::stderr().lock()));
    writeln!(out, "t,{}", names.join(","))?;
    // Rows on the terminal are progress enough.
    let (mut progress, wants_progress) =
        (Progress::new(), options.last || !std::io::stdout().is_terminal());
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
            write!(out, "{second}")?;
            for point in &watched {
                write!(out, ",{}", number::exact(runtime.value(point)))?;
            }
            writeln!(out)?;
        }
    }
    drop(progress);
    Ok(out.flush()?)
}

fn whole_seconds(text: &str) -> Result<u64, String> {
    let duration = text.parse().map(Micros::seconds).or_else(|_| text.parse::<Micros>())?;
    let is_whole = duration > Micros::ZERO && duration.0.is_multiple_of(Micros::SECOND.0);
    is_whole
        .then_some(duration.0 / Micros::SECOND.0)
        .ok_or_else(|| "give a whole number of seconds, 1 or more".to_owned())
}
