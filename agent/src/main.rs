//! The `plantroom` binary: the gateway agent and the command line.

mod buses;
mod cli;
mod control_handle;
mod gateway;
mod links;
mod outbox;
mod ports;
mod protocols;
mod server;
mod store;
mod tls;
mod wall_clock;
mod worker;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match cli::Arguments::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever read the output, like `head`, has seen enough.
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|e| e.kind() == ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
