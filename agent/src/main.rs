//! The `plantroom` binary: the gateway agent and the command line.
//!
//! Its modules are in layers, and each uses only those below it. From the top: the command line; the server, which
//! turns HTTP into commands; the gateway, which hosts the runtime; the buses and the outbox, which reach the world;
//! the handle by which those reach the control thread; the stores; and the log, the threads and the clock.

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

fn main() -> ExitCode {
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
