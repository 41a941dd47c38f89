//! The gateway agent and the command line. They are a library only so that the fuzzer can reach their decoders.
//!
//! Its modules are in layers, and each uses only those below it. From the top: the command line; the server, which
//! turns HTTP into commands; the gateway, which hosts the runtime; the buses and the outbox, which reach the world;
//! the handle by which those reach the control thread; the stores; and the log, the threads and the clock.

#[doc(hidden)]
pub mod fuzz_targets;

mod buses;
mod cli;
mod control_handle;
mod gateway;
mod links;
mod log;
mod outbox;
mod ports;
mod protocols;
mod server;
mod store;
mod tls;
mod wall_clock;
mod worker;

use std::io;
use std::process::ExitCode;

use clap::Parser;

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    let status = match cli::Arguments::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever read the output, like `head`, has seen enough.
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            log::print(&format!("error: {error:#}"));
            ExitCode::FAILURE
        }
    };
    log::flush();
    status
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
