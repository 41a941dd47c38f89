//! `plantroom push` and `plantroom pull`: an app's way to an agent and back.
//!
//! A pulled folder remembers the version that it came from, so that a push from it cannot overwrite a colleague's
//! later work unnoticed.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use plantroom_core::changes::{Changes, SiteChange};
use plantroom_core::image;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::project::{MANIFEST, Project};
use plantroom_core::protocol::{Bytes, Command};

use super::connection::{AgentAddress, AgentConnection};
use super::project_folder::{self, Existing};
use super::source::Source;
use super::{diff, files};

/// In a pulled folder: the version that its files come from.
const BASE_FILE: &str = ".plantroom-base";

#[derive(clap::Args)]
pub struct PushOptions {
    #[command(flatten)]
    source: Source,
    /// Push a pulled folder even though the agent has had another push since
    #[arg(long)]
    force: bool,
    /// Give values, calendars, curves and holidays that were changed on site the project's again
    #[arg(long)]
    reset_values: bool,
    /// Only print what would change, and the lines that differ
    #[arg(long)]
    dry_run: bool,
}

#[derive(clap::Args)]
pub struct PullOptions {
    /// The folder to write them in
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Overwrite files that differ
    #[arg(long)]
    force: bool,
    /// Write the calendars, curves and holidays that were changed on site into the project file
    #[arg(long)]
    site_changes: bool,
}

pub fn push(address: &AgentAddress, options: &PushOptions) -> Result<()> {
    let image = options.source.image()?;
    let bytes = Bytes(image.bytes().to_vec());
    let mut agent = address.connect()?;
    if options.dry_run {
        let answer = agent.ask(Command::Preview { image: bytes })?;
        print_changes(&answer.changes.unwrap_or_default())?;
        let mut running = Project::default();
        if !agent.catalog.fingerprint.is_empty() {
            running = diff::fetch(&mut agent, Command::Pull)?;
        }
        return diff::print(&running, &image.project());
    }

    let folder = &options.source.folder();
    let pulled_version = read_base(folder);
    let base = if options.force { None } else { pulled_version.clone() };
    let is_outdated = base.as_ref().is_some_and(|base| *base != agent.catalog.fingerprint);
    let push = Command::Push { image: bytes, base, reset_values: options.reset_values };
    match change_app(&mut agent, push) {
        Err(error) if is_outdated => {
            bail!("{error}. Pull into another folder and compare, or use --force")
        }
        pushed => pushed?,
    }
    if pulled_version.is_some() {
        write_base(folder, &image.fingerprint())?;
    }
    Ok(())
}

pub fn pull(address: &AgentAddress, options: &PullOptions) -> Result<()> {
    let mut agent = address.connect()?;
    let answer = agent.ask(Command::Pull)?;
    let Bytes(bytes) = answer.image.context("the agent sent no image")?;
    // The sources may be wanted just because they no longer compile.
    let mut project = image::read_project(&bytes)?;
    if options.site_changes {
        let answer = agent.ask(Command::Preview { image: Bytes(bytes.clone()) })?;
        take_in(&answer.changes.unwrap_or_default().site_kept, &mut project)?;
    }
    let existing = if options.force { Existing::Overwrite } else { Existing::Refuse };
    match project_folder::write(&project, &options.folder, existing) {
        Err(error) if !options.force => bail!("{error:#}. Use another folder, or --force"),
        written => written?,
    }
    write_base(&options.folder, &image::read_fingerprint(&bytes)?)
}

/// Sends a command that changes which app runs, and says which one does now.
pub fn change_app(agent: &mut AgentConnection, command: Command) -> Result<()> {
    for warning in agent.ask(command)?.warnings {
        eprintln!("warning: {warning}");
    }
    eprintln!("The agent runs version {}.", agent.catalog.fingerprint);
    Ok(())
}

fn take_in(changes: &[SiteChange], project: &mut Project) -> Result<()> {
    if changes.is_empty() {
        return Ok(());
    }
    let file = project.find(MANIFEST).context("the app is a lone script, with no project file")?;
    let mut manifest = Edit::parse(file.text)?;
    for change in changes {
        manifest.set_site_setting(&change.name, &change.on_site);
        eprintln!("{} is now {}", change.name, change.on_site);
    }
    project.files.insert(MANIFEST.to_owned(), manifest.text());
    Ok(())
}

/// None for a folder that was not pulled.
fn read_base(folder: &Path) -> Option<String> {
    let text = std::fs::read_to_string(folder.join(BASE_FILE)).ok()?;
    Some(text.trim().to_owned())
}

fn write_base(folder: &Path, fingerprint: &str) -> Result<()> {
    files::write(&folder.join(BASE_FILE), format!("{fingerprint}\n"))
}

fn print_changes(changes: &Changes) -> Result<()> {
    let mut out = std::io::stdout();
    for path in &changes.files {
        writeln!(out, "file {path}")?;
    }
    for name in &changes.added {
        writeln!(out, "added {name}")?;
    }
    for name in &changes.removed {
        writeln!(out, "removed {name}")?;
    }
    for value in &changes.reset {
        writeln!(out, "reset {} from {} to {}", value.name, value.from, value.to)?;
    }
    for value in &changes.tuned {
        writeln!(out, "kept {} at {}, where the project has {}", value.name, value.from, value.to)?;
    }
    for change in &changes.site_kept {
        writeln!(out, "kept {change}")?;
    }
    for change in &changes.site_dropped {
        writeln!(out, "dropped {change}")?;
    }
    for value in &changes.tuned_dropped {
        writeln!(
            out,
            "dropped {} at {}, where the project has no such value",
            value.name, value.from
        )?;
    }
    Ok(())
}
