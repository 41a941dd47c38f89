//! A stress test under way, and what it has found. It has workers of its own, so the simulator stays free.

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::image::Image;
use plantroom_core::protocol::Bytes;
use plantroom_core::stress::{FailureTable, SearchReport};

use super::worker_link::WorkerLink;
use crate::stress_worker::{StressJob, StressNews, StressTask};
use crate::worker::STRESS;

/// Each has its own copy of the IDE and its own snapshots, so their number bounds the memory.
const MOST_SEARCHERS: u64 = 6;
const WORKER_FAILED: &str = "a worker could not be started, or has failed";

#[derive(Clone, Copy)]
pub struct StressTest {
    /// From 0 to 1, while it runs.
    pub progress: RwSignal<Option<f64>>,
    pub table: RwSignal<Option<FailureTable>>,
    pub search: RwSignal<Option<SearchReport>>,
    pub has_no_rules: RwSignal<bool>,
    pub refusal: RwSignal<Option<String>>,
    /// What was put under stress.
    pub image: RwSignal<Option<Image>>,
    /// Each test goes on with other seeds, so that a second one tries what the first did not.
    next_seed: StoredValue<u64>,
    /// Those that have ended are none.
    jobs: StoredValue<Vec<Option<RunningJob>>, LocalStorage>,
}

struct RunningJob {
    link: WorkerLink,
    task: StressTask,
    /// The job's message, until the worker is ready for it.
    unsent: Option<String>,
    progress: f64,
}

impl StressTest {
    pub fn new() -> Self {
        Self {
            progress: RwSignal::default(),
            table: RwSignal::default(),
            search: RwSignal::default(),
            has_no_rules: RwSignal::default(),
            refusal: RwSignal::default(),
            image: RwSignal::default(),
            next_seed: StoredValue::new(1),
            jobs: StoredValue::new_local(Vec::new()),
        }
    }

    /// Makes the failure table, and searches for `seconds` on every core.
    pub fn start(self, image: Image, seconds: u32) {
        self.clear();
        let searchers =
            (window().navigator().hardware_concurrency() as u64).clamp(1, MOST_SEARCHERS);
        let first_seed = self.next_seed.get_value();
        self.next_seed.set_value(first_seed + searchers);
        let searches =
            (first_seed..first_seed + searchers).map(|seed| StressTask::Search { seed, seconds });
        for (index, task) in [StressTask::Table].into_iter().chain(searches).enumerate() {
            let Some(job) = self.spawn(index, task, &image) else {
                return self.refuse(WORKER_FAILED.to_owned());
            };
            self.jobs.write_value().push(Some(job));
        }
        self.image.set(Some(image));
        self.progress.set(Some(0.0));
    }

    /// Ends the workers. What they have reported stays.
    pub fn cancel(self) {
        self.end_jobs(|_, _| true);
        self.jobs.write_value().clear();
    }

    /// Also forgets the results.
    pub fn clear(self) {
        self.cancel();
        self.table.set(None);
        self.search.set(None);
        self.has_no_rules.set(false);
        self.refusal.set(None);
        self.image.set(None);
    }

    fn spawn(self, index: usize, task: StressTask, image: &Image) -> Option<RunningJob> {
        let job = serde_json::to_string(&StressJob { image: Bytes(image.bytes().to_vec()), task })
            .ok()?;
        let on_text = Box::new(move |text: String| self.receive(index, &text));
        let link =
            WorkerLink::spawn(on_text, Box::new(move || self.refuse(WORKER_FAILED.to_owned())))?;
        Some(RunningJob { link, task, unsent: Some(format!("{STRESS}{job}")), progress: 0.0 })
    }

    fn receive(self, index: usize, text: &str) {
        // A worker's first message says that it is ready.
        if let Some(Some(job)) = self.jobs.write_value().get_mut(index)
            && let Some(message) = job.unsent.take()
        {
            // A string can always be posted.
            let _ = job.link.worker.post_message(&message.into());
            return;
        }
        match serde_json::from_str(text) {
            Ok(StressNews::Progress(share)) => return self.note_progress(index, share),
            Ok(StressNews::Table(table)) => self.table.set(Some(table)),
            Ok(StressNews::Searched(report)) => self.add_search(*report),
            Ok(StressNews::NothingToSearch) => self.has_no_rules.set(true),
            Ok(StressNews::Refused(reason)) => self.refuse(reason),
            Err(error) => self.refuse(error.to_string()),
        }
        self.end_jobs(|place, _| place == index);
    }

    /// A finding ends the other searches, and stands alone, so that its seed and its runs repeat it.
    fn add_search(self, report: SearchReport) {
        if report.finding.is_some() {
            self.end_jobs(|_, task| matches!(task, StressTask::Search { .. }));
        }
        self.search.update(|known| match known {
            Some(known) if report.finding.is_none() => known.merge(report),
            _ => *known = Some(report),
        });
    }

    fn refuse(self, reason: String) {
        self.cancel();
        self.refusal.set(Some(reason));
    }

    fn note_progress(self, index: usize, share: f64) {
        if let Some(Some(job)) = self.jobs.write_value().get_mut(index) {
            job.progress = share;
        }
        self.show_progress();
    }

    fn end_jobs(self, is_over: impl Fn(usize, StressTask) -> bool) {
        let mut ended = Vec::new();
        for (index, job) in self.jobs.write_value().iter_mut().enumerate() {
            ended.extend(job.take_if(|job| is_over(index, job.task)));
        }
        // One of their own listeners may be running now, and cannot be dropped until it returns.
        spawn_local(async move { drop(ended) });
        self.show_progress();
    }

    /// That of the job which has furthest to go.
    fn show_progress(self) {
        let jobs = self.jobs.read_value();
        self.progress.set(jobs.iter().flatten().map(|job| job.progress).min_by(f64::total_cmp));
    }
}
