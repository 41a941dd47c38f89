//! A value that lives on its own thread, and takes jobs from the others.

use std::sync::mpsc;

use tokio::sync::oneshot;

pub const SHUTTING_DOWN: &str = "the agent is shutting down";

pub type Job<T> = Box<dyn FnOnce(&mut T) + Send>;

pub struct Worker<T>(mpsc::Sender<Job<T>>);

impl<T: Send + 'static> Worker<T> {
    /// The jobs wait until a thread takes them from the receiver.
    pub fn new() -> (Self, mpsc::Receiver<Job<T>>) {
        let (sender, jobs) = mpsc::channel();
        (Self(sender), jobs)
    }

    /// A thread that does nothing but the jobs.
    pub fn spawn(name: &str, mut value: T) -> std::io::Result<Self> {
        let (worker, jobs) = Self::new();
        thread(name, move || jobs.iter().for_each(|job| job(&mut value))).map(|()| worker)
    }

    /// Queues a job at once. Waiting for its result is optional.
    pub fn ask<R: Send + 'static>(
        &self,
        job: impl FnOnce(&mut T) -> R + Send + 'static,
    ) -> Pending<R> {
        let (reply, result) = oneshot::channel();
        // If the thread has ended, the job is dropped, and the result says so.
        let _ = self.0.send(Box::new(move |value| drop(reply.send(job(value)))));
        Pending(result)
    }
}

impl<T> Clone for Worker<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

pub struct Pending<R>(oneshot::Receiver<R>);

impl<R> Pending<R> {
    /// Throws the result away once it is there.
    pub fn is_done(&mut self) -> bool {
        !matches!(self.0.try_recv(), Err(oneshot::error::TryRecvError::Empty))
    }

    /// For a thread that runs no tasks.
    pub fn wait(self) -> Result<R, String> {
        self.0.blocking_recv().map_err(|_| SHUTTING_DOWN.to_owned())
    }

    pub async fn result(self) -> Result<R, String> {
        self.0.await.map_err(|_| SHUTTING_DOWN.to_owned())
    }
}

pub fn thread(name: &str, run: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    std::thread::Builder::new().name(name.to_owned()).spawn(run).map(drop)
}
