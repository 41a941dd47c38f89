//! `plantroom record`: fetches an agent's recording into one file, for `plantroom replay` or the IDE.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use plantroom_core::protocol::{Bytes, Command};
use plantroom_core::replay;
use plantroom_core::time::Micros;

use super::connection::AgentAddress;
use super::files;

#[derive(clap::Args)]
pub struct Options {
    /// The file to write
    file: PathBuf,
    /// How far back to go, at least
    #[arg(long, value_name = "DURATION", default_value = "24h")]
    last: Micros,
}

pub fn run(address: &AgentAddress, options: &Options) -> Result<()> {
    let mut agent = address.connect()?;
    let seconds = options.last.as_seconds() as u64;
    let mut recording = replay::header();
    // Each answer holds one stretch, and names the next.
    let mut next = Some(0);
    while let Some(from) = next {
        let answer = agent.ask(Command::Recording { seconds, from })?;
        if let Some(Bytes(chunks)) = answer.recording {
            recording.extend(chunks);
        }
        ensure!(
            recording.len() <= replay::MAX_SIZE,
            "the recording is too large; ask for less with --last"
        );
        next = answer.next;
    }
    ensure!(recording != replay::header(), "the agent has recorded nothing in that time");
    files::write(&options.file, &recording)?;
    eprintln!("Wrote {} ({} bytes).", options.file.display(), recording.len());
    Ok(())
}
