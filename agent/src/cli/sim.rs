//! `plantroom sim`: simulates as fast as it can, with a row of CSV for each second and the events on stderr.

use std::io::{BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Error, Result, ensure};
use jiff::SignedDuration;
use jiff::civil::DateTime;
use plantroom_core::app::{Log, Point};
use plantroom_core::image::Image;
use plantroom_core::number;
use plantroom_core::runtime::{Event, EventKind};
use plantroom_core::simulator::inputs::Series;
use plantroom_core::simulator::{Break, Breaks, Inputs, Simulation, start_of};
use plantroom_core::time::Micros;

use super::key_value;
use super::progress::Progress;
use super::sim_inputs::InputOptions;
use super::source::Source;
use crate::store::{DebugLines, DebugLogs};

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
    /// The local time of second 0 [default: the project's simulation_start, or 2026-01-05T00:00:00]
    #[arg(long, value_name = "TIME")]
    start: Option<DateTime>,
    /// Print only the final row
    #[arg(long)]
    last: bool,
    /// Run on where an SPL program has a #DEBUG BREAK
    #[arg(long)]
    no_break: bool,
    /// Write the debug logs of SPL programs in this folder, as a gateway does
    #[arg(long, value_name = "DIR")]
    debug_logs: Option<PathBuf>,
    #[command(flatten)]
    inputs: InputOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let image = options.source.simulated()?;
    let app = image.app().clone();
    let names: Vec<_> = options.watch.iter().map(|name| name.trim()).collect();
    let mut watched = Vec::new();
    for name in &names {
        watched.push(app.points().lookup(name).map_err(Error::msg)?);
    }
    let series = options.inputs.read(&app)?;
    let time = start_time(start_of(&app), series.as_ref(), options);
    let mut simulation = start(image, time, options)?;
    let mut inputs = match &series {
        Some(series) => {
            Inputs::of(series, &simulation).map_err(|error| options.inputs.explain(&error))?
        }
        None => Inputs::default(),
    };

    let mut out = BufWriter::new(std::io::stdout().lock());
    let mut log = BufWriter::new(std::io::stderr().lock());
    writeln!(out, "t,{}", names.join(","))?;
    // Rows on the terminal are progress enough.
    let wants_progress = options.last || !std::io::stdout().is_terminal();
    let mut progress = Progress::new();
    let breaks = if options.no_break { Breaks::default() } else { Breaks::of(&simulation) };
    let mut debug_lines = DebugLines::default();
    while simulation.seconds() < options.seconds {
        inputs.apply(&mut simulation);
        let first = simulation.seconds();
        let left = (options.seconds - first).min(inputs.quiet_seconds_after(first));
        let reached = breaks.stride(&mut simulation, if options.last { left } else { 1 });
        let second = simulation.seconds() - 1;
        if wants_progress {
            progress.show(second + 1 - first, || second as f64 / options.seconds as f64);
        }
        let runtime = &mut simulation.target.runtime;
        let mut events = runtime.take_events();
        if reached.is_some() {
            drop_from_break(&mut events);
        }
        if options.debug_logs.is_some() {
            debug_lines.add(&events, &app);
        }
        for event in events {
            let about = format!("{} {}", event.kind.label(), event.name);
            writeln!(log, "t={second} {}: {}", about.trim_end(), event.text)?;
        }
        if let Some(Break { place, slots }) = reached {
            let file = options.source.folder().join(&place.path);
            let stop = format!("{}:{}, before `{}`", file.display(), place.line, place.text);
            writeln!(log, "t={second} stopped by BREAK at {stop}; --no-break runs on")?;
            write_row(&mut out, second, &slots, &watched)?;
            break;
        }
        if !options.last || second + 1 == options.seconds {
            write_row(&mut out, second, runtime.slots(), &watched)?;
        }
    }
    // The bar goes before the last rows are shown.
    drop(progress);
    out.flush()?;
    if let Some(folder) = &options.debug_logs {
        DebugLogs::new(folder.clone()).append(debug_lines)?;
    }
    Ok(())
}

/// The rest of the second has run too, but the user is shown only what came before the break.
fn drop_from_break(events: &mut Vec<Event>) {
    let is_break =
        |event: &Event| event.kind == EventKind::Print && event.text.starts_with(Log::BREAK_MARK);
    if let Some(position) = events.iter().position(is_break) {
        events.truncate(position);
    }
}

/// Without `--start`, a run whose own time would miss the first of its dated inputs starts with that one.
fn start_time(usual: DateTime, series: Option<&Series>, options: &Options) -> DateTime {
    let start = options.start.unwrap_or(usual);
    let Some((first, _)) = series.and_then(Series::period) else { return start };
    let length = SignedDuration::from_secs(options.seconds.try_into().unwrap_or(i64::MAX));
    let end = start.saturating_add(length);
    if options.start.is_none() && !(start..end).contains(&first) {
        eprintln!("note: the simulation starts with the first row of its inputs, at {first}");
        return first;
    }
    if first >= end {
        eprintln!("warning: the simulation ends before the first row of its inputs, at {first}");
    }
    start
}

/// A simulation before second 0, with the values of `--set`.
fn start(image: Image, time: DateTime, options: &Options) -> Result<Simulation> {
    let mut simulation = Simulation::starting_at(image, time)?;
    let values = options.set.iter().map(|(name, value)| (name.as_str(), *value));
    simulation.set_values(values, "--set")?;
    // The user needs no report of their own options.
    simulation.target.runtime.take_events();
    Ok(simulation)
}

fn write_row(out: &mut impl Write, second: u64, slots: &[f64], watched: &[&Point]) -> Result<()> {
    write!(out, "{second}")?;
    for point in watched {
        write!(out, ",{}", number::exact(slots[point.slot.index()]))?;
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
