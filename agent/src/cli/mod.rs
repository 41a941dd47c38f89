//! The command line. Results go to stdout and the rest to stderr; `docs/command-line.md` is the contract.

mod admin;
mod connection;
mod files;
mod import;
mod integrations;
mod openbas;
mod progress;
mod remote;
mod replay;
mod sim;
mod test;

use std::path::PathBuf;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use plantroom_core::number;
use plantroom_core::time::Micros;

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
    /// Report every problem in a project or a source file, and the most work that a tick can be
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
    /// Run the project's scenarios
    Test(test::Options),
    /// Make an OpenBAS project from a few answers
    Wizard(openbas::Wizard),
    /// Give OpenBAS scripts the keywords of another language
    Translate(openbas::Translation),
    /// Fetch the agent's recording of all that entered its runtime
    Record {
        /// The file to write
        file: PathBuf,
        /// How far back to go, at least
        #[arg(long, value_name = "DURATION", default_value = "24h")]
        last: Micros,
    },
    /// Run a recording again, also with an edited project
    Replay(replay::Options),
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
    /// Manage the gateway's mail server, modem, webhooks and bus addresses
    #[command(subcommand)]
    Connection(integrations::Task),
    /// Print a shell's completions
    Completions { shell: clap_complete::Shell },
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let agent = &self.agent;
        match self.command {
            Command::Serve(options) => server::serve(options),
            Command::Check(source) => files::check(&source),
            Command::Test(options) => test::run(&options),
            Command::Wizard(options) => openbas::wizard(&options),
            Command::Translate(options) => openbas::translate(&options),
            Command::Record { file, last } => replay::fetch(agent, &file, last),
            Command::Replay(options) => replay::run(&options),
            Command::Connection(task) => task.run(agent),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "plantroom", &mut script);
                Ok(std::io::Write::write_all(&mut std::io::stdout(), &script)?)
            }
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

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(key, value)| (key.trim().to_owned(), value.to_owned()))
        .ok_or("write it as KEY=VALUE")
}

fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    let value = number::parse(value).ok_or_else(|| format!("`{value}` is not a number"))?;
    Ok((name.trim().to_owned(), value))
}
