//! `plantroom test`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use plantroom_core::scenario::Suite;

use super::files::{self, Source};
use super::progress::Progress;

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
    let (name, suite) = (image.app().name.clone(), Suite::new(image).only(&options.only));
    let (mut suite, mut progress) =
        (if options.coverage { suite.with_coverage() } else { suite }, Progress::new());
    while suite.step() {
        progress.show(|| suite.progress());
    }
    drop(progress);
    let (report, mut out) = (suite.report(), std::io::stdout());
    ensure!(
        !report.outcomes.is_empty(),
        if options.only.is_empty() {
            "the project has no scenario; write one in a file like checks.scenario"
        } else {
            "no scenario has that in its name"
        }
    );
    if let Some(path) = &options.junit {
        files::write(path, report.to_junit(&name))?;
    }
    report.outcomes.iter().try_for_each(|outcome| writeln!(out, "{outcome}"))?;
    for (path, lines) in &report.unreached {
        writeln!(
            out,
            "not reached in {path}: {}",
            lines.iter().map(u32::to_string).collect::<Vec<_>>().join(", ")
        )?;
    }
    if options.coverage {
        eprintln!(
            "{} of {} lines were reached.",
            report.lines as usize
                - report.unreached.iter().map(|(_, lines)| lines.len()).sum::<usize>(),
            report.lines
        );
    }
    ensure!(
        report.failures() == 0,
        "{} of {} scenarios failed",
        report.failures(),
        report.outcomes.len()
    );
    eprintln!("{} passed.", report.outcomes.len());
    Ok(())
}
