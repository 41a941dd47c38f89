//! `plantroom stress`: shows what each failure does, tries to break the project's rules, and fails if it can.

mod threads;

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use plantroom_core::stress::{
    FailureRow, FailureStudy, Search, SearchReport, Stress, StressError, Trial,
};
use plantroom_core::time::Micros;

use self::threads::Threads;
use super::files;
use super::progress::Progress;
use super::source::Source;

const USUAL_BUDGET: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// The same seed and --runs give the same result
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How long to search [default: 10s, or no limit with --runs]
    #[arg(long, value_name = "DURATION")]
    budget: Option<Micros>,
    /// Stop after this many runs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    runs: Option<u64>,
    /// Write what breaks a rule to this scenario file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the failure table as a web page, for the handover
    #[arg(long, value_name = "FILE", conflicts_with = "no_table")]
    table: Option<PathBuf>,
    /// Only search, and leave out the failure table
    #[arg(long)]
    no_table: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let stress = Stress::new(options.source.simulated()?)?;
    if !options.no_table {
        let study = FailureStudy::new(&stress, FailureStudy::USUAL_WATCH)?;
        let table = study.table(rows_of(&study));
        writeln!(std::io::stdout(), "{table}\n")?;
        if let Some(path) = &options.table {
            files::write(path, table.to_page())?;
        }
        if !stress.has_rules() {
            eprintln!("Nothing was searched: {}.", StressError::NoRules);
            return Ok(());
        }
    }

    let report = search(&stress, options)?;
    writeln!(std::io::stdout(), "{report}")?;
    let Some(finding) = &report.finding else { return Ok(()) };
    // It is printed first, so that a file that cannot be written does not lose it.
    write!(std::io::stdout(), "\n{}", finding.scenario)?;
    if let Some(path) = &options.output {
        files::write(path, &finding.scenario)?;
        bail!("the rule “{}” can be broken; {} shows how", finding.rule, path.display());
    }
    bail!("the rule “{}” can be broken; keep the scenario above with -o FILE", finding.rule)
}

fn rows_of(study: &FailureStudy) -> Vec<FailureRow> {
    let count = study.row_count();
    let mut progress = Progress::new();
    let mut rows = Vec::new();
    let work = |index| (index, study.row(index));
    std::thread::scope(|scope| {
        let mut threads = Threads::spawn(scope, &work);
        for index in 0..count {
            threads.send(index);
        }
        while let Some(row) = threads.next_result() {
            rows.push(row);
            progress.show_now(rows.len() as f64 / count as f64);
        }
    });
    rows.sort_by_key(|&(index, _)| index);
    rows.into_iter().map(|(_, row)| row).collect()
}

fn search(stress: &Stress, options: &Options) -> Result<SearchReport> {
    let budget = match (options.budget, options.runs) {
        (Some(budget), _) => budget.into(),
        (None, Some(_)) => Duration::MAX,
        (None, None) => USUAL_BUDGET,
    };
    let mut search = Search::new(stress, options.seed, options.runs)?;
    let mut progress = Progress::new();
    let start = Instant::now();
    let mut has_time = true;
    std::thread::scope(|scope| {
        let mut threads = Threads::spawn(scope, &Trial::run);
        loop {
            // Only as many are handed out as can begin, so that the budget is not overrun by a queue of them.
            while has_time
                && threads.has_idle()
                && let Some(trial) = search.next_trial()
            {
                threads.send(trial);
            }
            let Some(result) = threads.next_result() else { return };
            search.hand_in(result);
            has_time = start.elapsed() < budget;
            let by_runs = options.runs.map_or(0.0, |runs| search.runs() as f64 / runs as f64);
            progress.show_now(by_runs.max(start.elapsed().div_duration_f64(budget)));
        }
    });
    Ok(search.report())
}
