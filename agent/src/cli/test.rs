//! `plantroom test`: runs a project's scenarios in the simulator, and fails if any of them does.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use plantroom_core::scenario::{Report, Suite};

use super::files;
use super::progress::Progress;
use super::source::Source;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// Run only the scenarios whose name or file holds this
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    only: String,
    /// Write the results as JUnit XML too
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// List the lines that no scenario reached
    #[arg(long)]
    coverage: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let image = options.source.simulated()?;
    let project_name = image.app().name.clone();
    let mut suite = Suite::new(image).only(&options.only);
    if options.coverage {
        suite = suite.with_coverage();
    }
    let report = run_to_end(suite);
    if report.outcomes.is_empty() {
        if options.only.is_empty() {
            bail!("the project has no scenario; write one in a file like checks.scenario");
        }
        bail!("no scenario has that in its name");
    }

    if let Some(path) = &options.junit {
        files::write(path, report.to_junit(&project_name))?;
    }
    for outcome in &report.outcomes {
        writeln!(std::io::stdout(), "{outcome}")?;
        for warning in &outcome.warnings {
            eprintln!("warning: {warning}");
        }
    }
    if options.coverage {
        print_coverage(&report)?;
    }
    let scenarios = report.outcomes.len();
    let failures = report.failures();
    ensure!(failures == 0, "{failures} of {scenarios} scenarios failed");
    eprintln!("{scenarios} passed.");
    Ok(())
}

fn run_to_end(mut suite: Suite) -> Report {
    let mut progress = Progress::new();
    while suite.step() {
        progress.show(suite.seconds_of_last_step(), || suite.progress());
    }
    suite.report()
}

fn print_coverage(report: &Report) -> Result<()> {
    let mut reached = report.lines as usize;
    for (path, lines) in &report.unreached {
        let numbers: Vec<_> = lines.iter().map(u32::to_string).collect();
        writeln!(std::io::stdout(), "not reached in {path}: {}", numbers.join(", "))?;
        reached -= lines.len();
    }
    eprintln!("{reached} of {} lines were reached.", report.lines);
    Ok(())
}
