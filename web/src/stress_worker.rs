//! A worker's share of a stress test. The page's end is `feed::stress`.
//!
//! A job keeps its worker busy until it is done, so the page cancels one by ending the worker.

use js_sys::Date;
use plantroom_core::image::Image;
use plantroom_core::protocol::Bytes;
use plantroom_core::simulator::generate_code;
use plantroom_core::stress::{FailureStudy, FailureTable, Search, SearchReport, Stress};
use serde::{Deserialize, Serialize};

use crate::engine::BrowserEngine;
use crate::failure::Failure;

/// More news than this would only keep the page busy.
const PROGRESS_MS: f64 = 100.0;

#[derive(Serialize, Deserialize)]
pub struct StressJob {
    /// With the plant models.
    pub image: Bytes,
    pub task: StressTask,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum StressTask {
    Table,
    Search { seed: u64, seconds: u32 },
}

/// What a job tells the page. All but `Progress` end it.
#[derive(Serialize, Deserialize)]
pub enum StressNews {
    /// From 0 to 1.
    Progress(f64),
    Table(FailureTable),
    Searched(Box<SearchReport>),
    /// The project has no rule.
    NothingToSearch,
    Refused(String),
}

impl StressJob {
    pub fn run(&self, tell: fn(&StressNews)) {
        let result = self.work(tell);
        tell(&result.unwrap_or_else(|error| StressNews::Refused(error.to_string())));
    }

    fn work(&self, tell: fn(&StressNews)) -> Result<StressNews, Failure> {
        let image = Image::open(&self.image.0)?;
        generate_code(image.app(), &BrowserEngine);
        let stress = Stress::new(image)?;
        match self.task {
            StressTask::Table => make_table(&stress, tell),
            StressTask::Search { .. } if !stress.has_rules() => Ok(StressNews::NothingToSearch),
            StressTask::Search { seed, seconds } => search(&stress, seed, seconds, tell),
        }
    }
}

fn make_table(stress: &Stress, tell: fn(&StressNews)) -> Result<StressNews, Failure> {
    let study = FailureStudy::new(stress, FailureStudy::USUAL_WATCH)?;
    let mut rows = Vec::new();
    for index in 0..study.row_count() {
        rows.push(study.row(index));
        tell(&StressNews::Progress(rows.len() as f64 / study.row_count() as f64));
    }
    Ok(StressNews::Table(study.table(rows)))
}

fn search(
    stress: &Stress,
    seed: u64,
    seconds: u32,
    tell: fn(&StressNews),
) -> Result<StressNews, Failure> {
    let mut search = Search::new(stress, seed, None)?;
    search.generate_code(&BrowserEngine);
    let budget = 1000.0 * f64::from(seconds);
    let start = Date::now();
    let mut last_told = 0.0;
    while search.step() {
        let elapsed = Date::now() - start;
        if elapsed >= budget {
            break;
        }
        if elapsed - last_told >= PROGRESS_MS {
            last_told = elapsed;
            tell(&StressNews::Progress(elapsed / budget));
        }
    }
    Ok(StressNews::Searched(Box::new(search.report())))
}
