//! `plantroom record` and `plantroom replay`

use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, bail, ensure};
use plantroom_core::protocol::{Command, ReplayStatus};
use plantroom_core::simulator::Simulation;
use plantroom_core::time::{Micros, WallTime};
use plantroom_core::{number, replay};

use super::connection::AgentAddress;
use super::files::{self, Source};
use super::progress::Progress;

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
}

pub fn fetch(agent: &AgentAddress, path: &Path, last: Micros) -> Result<()> {
    let (mut agent, mut recording, mut next) = (agent.connect()?, replay::header(), Some(0));
    while let Some(from) = next {
        let answer = agent.ask(Command::Recording { seconds: last.as_seconds() as u64, from })?;
        recording.extend(answer.recording.into_iter().flat_map(|bytes| bytes.0));
        ensure!(
            recording.len() <= replay::MAX_SIZE,
            "the recording is too large; ask for less with --last"
        );
        next = answer.next;
    }
    ensure!(recording != replay::header(), "the agent has recorded nothing in that time");
    files::write(path, &recording)?;
    eprintln!("Wrote {} ({} bytes).", path.display(), recording.len());
    Ok(())
}

pub fn run(options: &Options) -> Result<()> {
    let (path, mut recording) = (options.recording.display(), Vec::new());
    std::fs::File::open(&options.recording)
        .and_then(|file| file.take(replay::MAX_SIZE as u64 + 1).read_to_end(&mut recording))
        .with_context(|| format!("cannot read {path}"))?;
    let edited = options.edited.as_deref().map(|path| Source::at(path).image()).transpose()?;
    let mut simulation = Simulation::replaying(&recording, edited)
        .map_err(Error::msg)
        .with_context(|| path.to_string())?;
    let zone = simulation.target.image.app().time_zone().clone();
    let local = |time: WallTime| time.local(&zone).strftime("%Y-%m-%d %H:%M:%S").to_string();
    let (mut out, mut progress) = (BufWriter::new(std::io::stdout().lock()), Progress::new());
    if !options.watch.is_empty() {
        writeln!(out, "time,{}", options.watch.join(","))?;
    }
    let mut is_known = vec![false; options.watch.len()];
    loop {
        let before = simulation.seconds();
        simulation.step();
        let runtime = &mut simulation.target.runtime;
        runtime.take_events();
        // A name may belong to only some of the recorded versions.
        let values: Vec<_> = options
            .watch
            .iter()
            .map(|name| runtime.get(name.trim()).map(number::exact).unwrap_or_default())
            .collect();
        let time = runtime.wall_time();
        if simulation.seconds() == before {
            break;
        } else if values.is_empty() {
            progress.show(|| simulation.replayer().map_or(0.0, |replayer| replayer.progress()));
        } else {
            is_known
                .iter_mut()
                .zip(&values)
                .for_each(|(is_known, value)| *is_known |= !value.is_empty());
            writeln!(out, "{},{}", local(time), values.join(","))?;
        }
    }
    out.flush()?;
    drop(progress);
    options
        .watch
        .iter()
        .zip(is_known)
        .filter(|(_, is_known)| !is_known)
        .try_for_each(|(name, _)| simulation.target.runtime.get(name.trim()).map(drop))
        .map_err(Error::msg)?;
    let ReplayStatus { is_edited, mismatch, differences } =
        simulation.replayer().map(|replayer| replayer.status()).unwrap_or_default();
    if let Some(time) = mismatch {
        bail!(
            "at {} the recorded app does not give the gateway's values; replay with the agent's own version of Plantroom",
            local(time)
        );
    }
    eprintln!(
        "{} replayed. The recorded app gives the gateway's values, bit for bit.",
        Micros::seconds(simulation.seconds())
    );
    for found in &differences {
        let [recorded, edited, largest] =
            [found.recorded, found.edited, found.largest].map(number::exact);
        let line = format!(
            "{} first differs at {}: {edited} for {recorded}; for {} in all, by up to {largest}",
            found.name,
            local(found.time),
            Micros::seconds(found.seconds)
        );
        if options.watch.is_empty() { writeln!(out, "{line}")? } else { eprintln!("{line}") }
    }
    out.flush()?;
    match (options.edited.is_some(), is_edited) {
        (true, true) => eprintln!(
            "Outputs that differ: {}. The recorded inputs do not react to the new outputs, so this shows what the edit would have decided, and not what the plant would have done.",
            differences.len()
        ),
        (true, false) => eprintln!("That project compiles to the recorded app."),
        _ => {}
    }
    Ok(())
}
