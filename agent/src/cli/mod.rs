//! The command line. Results go to stdout and the rest to stderr; `docs/command-line.md` is the contract.

mod admin;
mod connection;
mod files;
mod import;
mod remote;
mod sim;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, Subcommand};
use plantroom_core::number;

use crate::server;
use connection::AgentAddress;
use files::Source;

/// Write, simulate and run building-automation programs.
#[derive(Parser)]
#[command(name = "plantroom", version)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    agent: AgentAddress,
}

#[derive(Subcommand)]
enum Command {
    /// Run the agent and serve the IDE
    Serve(server::Options),
    /// Report every problem in a project or a source file
    Check(Source),
    /// Compile a project to an image
    Build {
        #[command(flatten)]
        source: Source,
        /// The file to write
        #[arg(short, long, value_name = "IMAGE")]
        output: PathBuf,
    },
    /// Simulate, and print the watched values as CSV
    Sim(sim::Options),
    /// Turn a vendor's Modbus register list into lines for plantroom.toml
    ImportRegisters(import::Options),
    /// Send a project or an image to the agent, which runs it from its next tick
    Push(remote::PushOptions),
    /// Fetch the sources of the app that the agent runs
    Pull {
        /// The folder to write them in
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Overwrite files that differ
        #[arg(long)]
        force: bool,
    },
    /// Print values from the agent, as NAME=VALUE
    Get {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    /// Set values on the agent, and return once they are stored
    Set {
        #[arg(required = true, value_name = "NAME=VALUE", value_parser = assignment)]
        values: Vec<(String, f64)>,
    },
    /// Print values from the agent, and again whenever they change
    Watch {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    #[command(flatten)]
    Admin(admin::Task),
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let agent = &self.agent;
        match self.command {
            Command::Serve(options) => server::serve(options),
            Command::Check(source) => source.image().map(|_| eprintln!("No errors.")),
            Command::Build { source, output } => files::build(&source, &output),
            Command::Sim(options) => sim::run(&options),
            Command::ImportRegisters(options) => import::run(&options),
            Command::Push(options) => remote::push(agent, &options),
            Command::Pull { folder, force } => {
                let existing =
                    if force { files::Existing::Overwrite } else { files::Existing::Refuse };
                remote::pull(agent, &folder, existing)
            }
            Command::Admin(task) => task.run(agent),
            Command::Get { names } => remote::get(agent, &names),
            Command::Set { values } => remote::set(agent, values),
            Command::Watch { names } => remote::watch(agent, &names),
        }
    }
}

fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    let value = number::parse(value).ok_or_else(|| format!("`{value}` is not a number"))?;
    Ok((name.trim().to_owned(), value))
}
