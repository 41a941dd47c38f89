//! `plantroom diff`: the lines in which two versions differ. Each is a project here, or one that the agent keeps.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use plantroom_core::project::Project;
use plantroom_core::protocol::{Bytes, Command};
use plantroom_core::{compare, image};

use super::connection::{AgentAddress, AgentConnection};
use super::source::Source;

/// Stands for the version that the agent runs.
const RUNNING: &str = "running";
const FINGERPRINT_LENGTH: usize = 8;

#[derive(clap::Args)]
pub struct Options {
    /// A version that `plantroom versions` lists, `running`, or the path of a project or an image
    old: String,
    /// The same kinds
    #[arg(default_value = RUNNING)]
    new: String,
}

pub fn run(address: &AgentAddress, options: &Options) -> Result<()> {
    let old = sources_named(address, &options.old)?;
    let new = sources_named(address, &options.new)?;
    if old.files == new.files {
        eprintln!("The two have the same files.");
    }
    print(&old, &new)
}

/// Prints a unified diff.
pub fn print(old: &Project, new: &Project) -> Result<()> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    for file in compare::files(old, new) {
        write!(out, "{file}")?;
    }
    Ok(out.flush()?)
}

/// The sources of the image that `command` asks for.
pub fn fetch(agent: &mut AgentConnection, command: Command) -> Result<Project> {
    let Bytes(bytes) = agent.ask(command)?.image.context("the agent sent no image")?;
    Ok(image::read_project(&bytes)?)
}

/// A folder that is called like a version is written `./running`.
fn sources_named(address: &AgentAddress, name: &str) -> Result<Project> {
    if name == RUNNING {
        return fetch(&mut address.connect()?, Command::Pull);
    }
    if name.len() == FINGERPRINT_LENGTH && name.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        let command = Command::PullVersion { fingerprint: name.to_ascii_lowercase() };
        return fetch(&mut address.connect()?, command);
    }
    Ok(Source::at(Path::new(name)).image()?.project())
}
