//! What the agent does on a signal. None that is in ordinary use ends it without the safe values.

use std::io;

use tokio::signal::unix::{Signal, SignalKind, signal};

/// What a process gets when it writes past the limit on the size of files.
const SIGXFSZ: i32 = 25;

pub struct Signals {
    terminate: Signal,
    interrupt: Signal,
    quit: Signal,
}

impl Signals {
    /// From here on, no signal that is named in this file ends the process by itself.
    pub fn catch() -> io::Result<Self> {
        // A closed terminal, a tool that rotates logs and a file that is too large are no reasons to stop a plant.
        let ignored = [
            SignalKind::hangup(),
            SignalKind::user_defined1(),
            SignalKind::user_defined2(),
            SignalKind::from_raw(SIGXFSZ),
        ];
        for kind in ignored {
            // The handler stays in place after its listener has gone.
            drop(signal(kind)?);
        }
        Ok(Self {
            terminate: signal(SignalKind::terminate())?,
            interrupt: signal(SignalKind::interrupt())?,
            quit: signal(SignalKind::quit())?,
        })
    }

    /// Returns when the agent has been told to stop.
    pub async fn stop(&mut self) {
        tokio::select! {
            _ = self.terminate.recv() => {}
            _ = self.interrupt.recv() => {}
            _ = self.quit.recv() => {}
        }
    }
}
