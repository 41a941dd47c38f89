//! The agent's log on its standard error, which may be closed, full or never read.
//!
//! Whoever logs only puts a line in a queue. One thread does the writing, so it alone can be held up, and a line
//! that finds no room is counted and dropped. The control thread turns that into an alarm, through a [`LogWatch`].

use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::worker;

const MAX_WAITING_LINES: usize = 1000;
/// How often a log that has lost lines is tried again while there is nothing new to write.
const RETRY_INTERVAL: Duration = Duration::from_secs(2);
/// A log that takes no line for this many seconds counts as stalled.
const STALL_SECONDS: u32 = 3;
/// How long the end of the process waits for its last lines, and how often it looks.
const FLUSH_TIMEOUT: Duration = Duration::from_secs(1);
const FLUSH_POLL: Duration = Duration::from_millis(2);

static QUEUE: OnceLock<SyncSender<Vec<u8>>> = OnceLock::new();
/// The lines that have been offered to the queue, and those of them that have been written or given up.
static OFFERED: AtomicUsize = AtomicUsize::new(0);
static FINISHED: AtomicUsize = AtomicUsize::new(0);
/// Lost lines that the log itself has not been told of yet.
static LOST: AtomicUsize = AtomicUsize::new(0);

/// Notices a log that does not work.
#[derive(Default)]
pub struct LogWatch {
    finished: usize,
    stalled_seconds: u32,
}

/// What `tracing` writes to. It hands over each line whole.
struct QueueWriter;

/// Libraries log each bad frame and each lost connection. The agent reports those in its own words, so only its own
/// lines are let through.
pub fn start() -> io::Result<()> {
    let (sender, lines) = mpsc::sync_channel(MAX_WAITING_LINES);
    worker::thread("log", move || write_lines(&lines))?;
    QUEUE.get_or_init(|| sender);
    let own_only = Targets::new().with_target(env!("CARGO_CRATE_NAME"), tracing::Level::INFO);
    let log = tracing_subscriber::fmt().with_writer(|| QueueWriter).with_target(false).finish();
    log.with(own_only).init();
    Ok(())
}

/// Prints a line as it stands: through the queue in an agent, and directly in any other command.
pub fn print(text: &str) {
    let line = format!("{text}\n").into_bytes();
    if QUEUE.get().is_some() {
        offer(line);
    } else {
        // There is nowhere else to say that this has failed.
        let _ = io::stderr().write_all(&line);
    }
}

/// Gives the waiting lines a moment to be written, before the process ends.
pub fn flush() {
    let start = Instant::now();
    while FINISHED.load(SeqCst) != OFFERED.load(SeqCst) && start.elapsed() < FLUSH_TIMEOUT {
        std::thread::sleep(FLUSH_POLL);
    }
}

impl LogWatch {
    /// The words for an alarm, if one is due. It is to be called once a second.
    pub fn trouble(&mut self) -> Option<&'static str> {
        let finished = FINISHED.load(SeqCst);
        if finished == self.finished && finished != OFFERED.load(SeqCst) {
            self.stalled_seconds = self.stalled_seconds.saturating_add(1);
        } else {
            self.stalled_seconds = 0;
        }
        self.finished = finished;
        if LOST.load(SeqCst) > 0 {
            return Some("the agent's log cannot be written, and lines are lost");
        }
        if self.stalled_seconds >= STALL_SECONDS {
            return Some("the agent's log is not being read, and lines will be lost");
        }
        None
    }
}

impl Write for QueueWriter {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        offer(line.to_vec());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn offer(line: Vec<u8>) {
    let Some(queue) = QUEUE.get() else { return };
    OFFERED.fetch_add(1, SeqCst);
    if queue.try_send(line).is_err() {
        LOST.fetch_add(1, SeqCst);
        FINISHED.fetch_add(1, SeqCst);
    }
}

fn write_lines(lines: &Receiver<Vec<u8>>) {
    loop {
        match lines.recv_timeout(RETRY_INTERVAL) {
            Ok(line) => {
                if io::stderr().write_all(&line).is_err() {
                    LOST.fetch_add(1, SeqCst);
                }
                FINISHED.fetch_add(1, SeqCst);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        tell_of_lost_lines();
    }
}

/// Once this can be written, the log works again.
fn tell_of_lost_lines() {
    let lost = LOST.load(SeqCst);
    if lost == 0 {
        return;
    }
    let line = format!("{lost} lines of this log were lost\n");
    if io::stderr().write_all(line.as_bytes()).is_ok() {
        LOST.fetch_sub(lost, SeqCst);
    }
}
