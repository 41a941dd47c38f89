//! The command line. Results go to stdout and the rest to stderr; `docs/command-line.md` is the contract.
//!
//! This file lists the commands. Each has a module, with its options and its work. Those that read a project share
//! `source`, and those that talk to an agent share `connection`. The comments on commands and options are the help.

mod accept;
mod accounts;
mod admin;
mod compile;
mod connection;
mod deploy;
mod diagnostics;
mod diff;
mod ede;
mod files;
mod import;
mod import_wmpro;
mod integrations;
mod key_value;
mod listing;
mod progress;
mod project_folder;
mod record;
mod replay;
mod sample;
mod scan;
mod sim;
mod sim_inputs;
mod source;
mod stress;
mod task_folder;
mod test;
mod times;
mod translate;
mod values;
mod wizard;

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::server;
use connection::AgentAddress;
use source::Source;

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
    Check {
        #[command(flatten)]
        source: Source,
        /// List each line that rests on a reading of ours or on hardware that we lack, with what to verify or wire
        #[arg(long)]
        porting: bool,
    },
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
    /// Try to break a project's rules, and show what each failure does
    Stress(stress::Options),
    /// Make an OpenBAS project from a few answers
    Wizard(wizard::Options),
    /// Give OpenBAS scripts the keywords of another language
    Translate(translate::Options),
    /// Print sample code for a keyword of OpenBAS
    Sample(sample::Options),
    /// List what OpenBAS scripts use: objects, names, and instructions against the vendor's limits
    Listing(Source),
    /// Fetch the agent's recording of all that entered its runtime
    Record(record::Options),
    /// Run a recording again, also with an edited project
    Replay(replay::Options),
    /// Turn a vendor's Modbus register list into lines for plantroom.toml
    ImportRegisters(import::Options),
    /// Make a project of a WMPro's backup.par and its scripts
    ImportWmpro(import_wmpro::Options),
    /// Print the objects that a project serves on BACnet, as an EDE file
    Ede(ede::Options),
    /// Send a project or an image to the agent, which runs it from its next tick
    Push(deploy::PushOptions),
    /// Fetch the sources of the app that the agent runs
    Pull(deploy::PullOptions),
    /// Print the lines in which two versions differ
    Diff(diff::Options),
    /// Print values from the agent, as NAME=VALUE
    Get {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    /// Set values on the agent, and return once they are stored
    Set {
        #[arg(required = true, value_name = "NAME=VALUE", value_parser = key_value::assignment)]
        values: Vec<(String, f64)>,
    },
    /// Print values from the agent, and again whenever they change
    Watch {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    /// Look for Modbus units on a bus of the agent, with reads only
    Scan(scan::Options),
    /// Take the BACnet controller that now answers at a device's address for its replacement
    Accept { device: String },
    #[command(flatten)]
    Admin(admin::Task),
    /// Manage those who sign in with a password
    #[command(subcommand)]
    User(accounts::UserTask),
    /// Manage tokens
    #[command(subcommand)]
    Token(accounts::TokenTask),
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
            Command::Check { source, porting: false } => compile::check(&source),
            Command::Check { source, porting: true } => compile::check_porting(&source),
            Command::Build { source, output } => compile::build(&source, &output),
            Command::Sim(options) => sim::run(&options),
            Command::Test(options) => test::run(&options),
            Command::Stress(options) => stress::run(&options),
            Command::Wizard(options) => wizard::run(&options),
            Command::Translate(options) => translate::run(&options),
            Command::Sample(options) => sample::run(&options),
            Command::Listing(source) => listing::run(&source),
            Command::Record(options) => record::run(agent, &options),
            Command::Replay(options) => replay::run(&options),
            Command::ImportRegisters(options) => import::run(agent, &options),
            Command::ImportWmpro(options) => import_wmpro::run(&options),
            Command::Ede(options) => ede::run(&options),
            Command::Push(options) => deploy::push(agent, &options),
            Command::Pull(options) => deploy::pull(agent, &options),
            Command::Diff(options) => diff::run(agent, &options),
            Command::Get { names } => values::get(agent, &names),
            Command::Set { values } => values::set(agent, values),
            Command::Watch { names } => values::watch(agent, &names),
            Command::Scan(options) => scan::run(agent, options),
            Command::Accept { device } => accept::run(agent, device),
            Command::Admin(task) => task.run(agent),
            Command::User(task) => task.run(agent),
            Command::Token(task) => task.run(agent),
            Command::Connection(task) => task.run(agent),
            Command::Completions { shell } => print_completions(shell),
        }
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<()> {
    // The generator panics where it cannot write, so it is not given stdout itself.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "plantroom", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(())
}
