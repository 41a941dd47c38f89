//! `plantroom replay`: runs a recording again, checks that it is exact, and shows what an edit would have changed.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Error, Result, bail};
use jiff::tz::TimeZone;
use plantroom_core::protocol::Difference;
use plantroom_core::simulator::Simulation;
use plantroom_core::time::Micros;
use plantroom_core::{number, replay};

use super::files;
use super::progress::Progress;
use super::source::Source;
use super::times::TimeOptions;

#[derive(clap::Args)]
pub struct Options {
    /// What `plantroom record` wrote
    recording: PathBuf,
    /// Run this project beside the recorded app, and list the outputs that would have differed
    #[arg(long = "with", value_name = "PATH")]
    edited: Option<PathBuf>,
    /// Print these values for each second, as CSV
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    watch: Vec<String>,
    #[command(flatten)]
    times: TimeOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let mut simulation = open(options)?;
    let zone = simulation.target.image.app().time_zone().clone();
    if options.watch.is_empty() {
        play_with_progress(&mut simulation);
    } else {
        play_and_print(&mut simulation, options, &zone)?;
    }
    report(&simulation, options, &zone)
}

fn open(options: &Options) -> Result<Simulation> {
    let recording = files::read_bytes(&options.recording, replay::MAX_SIZE)?;
    let edited = match &options.edited {
        Some(path) => Some(Source::at(path).image()?),
        None => None,
    };
    Simulation::of_recording(&recording, edited)
        .map_err(Error::msg)
        .with_context(|| options.recording.display().to_string())
}

/// Returns false once the recording has ended.
fn play_one_second(simulation: &mut Simulation) -> bool {
    let before = simulation.seconds();
    simulation.step();
    // Nobody reads them, and they would pile up.
    simulation.target.runtime.take_events();
    simulation.seconds() != before
}

fn play_with_progress(simulation: &mut Simulation) {
    let mut progress = Progress::new();
    while play_one_second(simulation) {
        progress.show(1, || simulation.replayer().map_or(0.0, |replayer| replayer.progress()));
    }
}

/// A name may belong to only some of the recorded versions. Its cell is then empty, and it is an error only if no
/// version has it.
fn play_and_print(simulation: &mut Simulation, options: &Options, zone: &TimeZone) -> Result<()> {
    let names = &options.watch;
    let mut times = options.times.column("%Y-%m-%d %H:%M:%S");
    let mut out = BufWriter::new(std::io::stdout().lock());
    writeln!(out, "time,{}", names.join(","))?;
    let mut was_found = vec![false; names.len()];
    while play_one_second(simulation) {
        let runtime = &simulation.target.runtime;
        write!(out, "{}", times.cell(runtime.wall_time(), zone))?;
        for (column, name) in names.iter().enumerate() {
            write!(out, ",")?;
            if let Ok(value) = runtime.value_named(name.trim()) {
                was_found[column] = true;
                write!(out, "{}", number::exact(value))?;
            }
        }
        writeln!(out)?;
    }
    out.flush()?;
    for (column, name) in names.iter().enumerate() {
        if !was_found[column] {
            // The runtime's refusal suggests the nearest name.
            simulation.target.runtime.value_named(name.trim()).map_err(Error::msg)?;
        }
    }
    Ok(())
}

/// Says whether the replay was exact, and how the edited project's outputs differed.
fn report(simulation: &Simulation, options: &Options, zone: &TimeZone) -> Result<()> {
    let status = simulation.replayer().map(|replayer| replayer.status()).unwrap_or_default();
    if let Some(time) = status.mismatch {
        bail!(
            "at {} the recorded app does not give the gateway's values; \
             replay with the agent's own version of Plantroom",
            options.times.in_prose(time, zone)
        );
    }
    let length = Micros::seconds(simulation.seconds());
    eprintln!("{length} replayed. The recorded app gives the gateway's values, bit for bit.");

    for difference in &status.differences {
        let line = describe(difference, &options.times.in_prose(difference.time, zone));
        // With --watch, stdout is a CSV file.
        if options.watch.is_empty() {
            writeln!(std::io::stdout(), "{line}")?;
        } else {
            eprintln!("{line}");
        }
    }
    if options.edited.is_none() {
        return Ok(());
    }
    if status.is_edited {
        eprintln!(
            "Outputs that differ: {}. The recorded inputs do not react to the new outputs, so this shows \
             what the edit would have decided, and not what the plant would have done.",
            status.differences.len()
        );
    } else {
        eprintln!("That project compiles to the recorded app.");
    }
    Ok(())
}

fn describe(difference: &Difference, time: &str) -> String {
    let name = &difference.name;
    let edited = number::exact(difference.edited);
    let recorded = number::exact(difference.recorded);
    let length = Micros::seconds(difference.seconds);
    let largest = number::exact(difference.largest);
    format!(
        "{name} first differs at {time}: {edited} for {recorded}; for {length} in all, by up to {largest}"
    )
}
