//! A thread for each core, which all do one kind of job. They end when this is dropped.

use std::num::NonZero;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, Scope};

pub struct Threads<Job, Output> {
    jobs: Sender<Job>,
    results: Receiver<Output>,
    count: usize,
    /// How many jobs have been sent whose results have not been taken.
    pending: usize,
}

impl<Job: Send, Output: Send> Threads<Job, Output> {
    pub fn spawn<'scope>(
        scope: &'scope Scope<'scope, '_>,
        work: &'scope (impl Fn(Job) -> Output + Sync),
    ) -> Self
    where
        Job: 'scope,
        Output: 'scope,
    {
        let count = thread::available_parallelism().map_or(1, NonZero::get);
        let (jobs, queue) = mpsc::channel();
        let (finished, results) = mpsc::channel();
        let queue = Arc::new(Mutex::new(queue));
        for _ in 0..count {
            let queue = Arc::clone(&queue);
            let finished = finished.clone();
            scope.spawn(move || {
                while let Some(job) = next_job(&queue)
                    && finished.send(work(job)).is_ok()
                {}
            });
        }
        Self { jobs, results, count, pending: 0 }
    }

    /// Whether another job would soon be begun. Each thread has one in reserve, so that it need not wait for the next.
    pub fn has_idle(&self) -> bool {
        self.pending < 2 * self.count
    }

    pub fn send(&mut self, job: Job) {
        if self.jobs.send(job).is_ok() {
            self.pending += 1;
        }
    }

    /// Waits for one. None where no job is under way.
    pub fn next_result(&mut self) -> Option<Output> {
        self.pending = self.pending.checked_sub(1)?;
        self.results.recv().ok()
    }
}

/// A function of its own, so that the lock is let go before the job is begun.
fn next_job<Job>(queue: &Mutex<Receiver<Job>>) -> Option<Job> {
    queue.lock().ok()?.recv().ok()
}
