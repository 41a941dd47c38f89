//! A value that lives on its own thread, and takes jobs from the others.
//!
//! This is how the agent's threads work together without locks: whoever asks never waits unless it chooses to.

use std::io;
use std::sync::mpsc;

use tokio::sync::oneshot;

/// The way to a thread that owns a `T`. Jobs run one at a time, in the order in which they were asked for.
pub struct Worker<T>(mpsc::Sender<Job<T>>);

pub type Job<T> = Box<dyn FnOnce(&mut T) + Send>;

/// A result that another thread has yet to give. Dropping it does not cancel the work.
pub struct Pending<R>(oneshot::Receiver<R>);

/// The other end of a [`Pending`].
pub struct Reply<R>(oneshot::Sender<R>);

/// The thread that was asked takes no more jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the agent is shutting down")]
pub struct ShuttingDown;

impl<T: Send + 'static> Worker<T> {
    /// For a thread with a loop of its own. The jobs wait until it takes them from the receiver.
    pub fn new() -> (Self, mpsc::Receiver<Job<T>>) {
        let (sender, jobs) = mpsc::channel();
        (Self(sender), jobs)
    }

    /// Starts a thread that does nothing but the jobs.
    pub fn spawn(name: &str, mut value: T) -> io::Result<Self> {
        let (worker, jobs) = Self::new();
        thread(name, move || {
            for job in jobs {
                job(&mut value);
            }
        })?;
        Ok(worker)
    }

    /// Queues a job at once. Waiting for its result is optional.
    pub fn ask<R: Send + 'static>(
        &self,
        job: impl FnOnce(&mut T) -> R + Send + 'static,
    ) -> Pending<R> {
        let (reply, pending) = Pending::new();
        self.tell(move |value| reply.send(job(value)));
        pending
    }

    /// Queues a job that has no result.
    pub fn tell(&self, job: impl FnOnce(&mut T) + Send + 'static) {
        // If the thread has ended, the job is dropped, and so is any reply that it holds.
        let _ = self.0.send(Box::new(job));
    }

    /// Returns once every job that was queued before has run.
    pub async fn catch_up(&self) -> Result<(), ShuttingDown> {
        self.ask(|_| ()).result().await
    }
}

// Deriving this would demand `T: Clone`.
impl<T> Clone for Worker<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<R> Pending<R> {
    pub fn new() -> (Reply<R>, Self) {
        let (sender, receiver) = oneshot::channel();
        (Reply(sender), Self(receiver))
    }

    /// Throws the result away once it is there.
    pub fn is_done(&mut self) -> bool {
        !matches!(self.0.try_recv(), Err(oneshot::error::TryRecvError::Empty))
    }

    /// The result, if it is there.
    pub fn take_if_done(&mut self) -> Option<R> {
        self.0.try_recv().ok()
    }

    /// Blocks, so it is for a thread that runs no tasks.
    pub fn wait(self) -> Result<R, ShuttingDown> {
        self.0.blocking_recv().map_err(|_| ShuttingDown)
    }

    pub async fn result(self) -> Result<R, ShuttingDown> {
        self.0.await.map_err(|_| ShuttingDown)
    }
}

impl<R> Reply<R> {
    pub fn send(self, result: R) {
        // Whoever asked may have stopped waiting.
        let _ = self.0.send(result);
    }
}

/// Starts a named thread. Nobody joins it: it ends with the process.
pub fn thread(name: &str, run: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().name(name.to_owned()).spawn(run)?;
    Ok(())
}
