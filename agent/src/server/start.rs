//! The agent's life as a process: its log, its start, its signals and a clean exit.

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;

use anyhow::{Context, Result};
use sd_notify::NotifyState;
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;

use super::data_folder::DataFolder;
use super::options::Options;
use super::signals::Signals;
use super::state::Agent;
use super::{listener, routes};
use crate::gateway::Gateway;
use crate::tls::{self, TlsError};
use crate::{log, worker};

/// Why the agent has stopped.
enum Ending {
    Signal,
    /// A bus has asked for it.
    Restart,
}

/// Runs the agent until it is told to stop.
pub fn serve(options: Options) -> Result<()> {
    log::start()?;
    abort_on_panic();
    // One thread for all clients leaves the other cores to the control thread and the ports.
    let executor = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    // An upgrade may replace the file later, and then the running one has no path.
    let program = std::env::current_exe();
    if let Ending::Signal = executor.block_on(run(&options))? {
        return Ok(());
    }
    log::flush();
    // The process keeps its id, so a supervisor has nothing to do, and none is needed.
    let error = Command::new(program?).args(std::env::args_os().skip(1)).exec();
    Err(error).context("cannot start the agent again")
}

/// All that can keep the agent from starting comes before the gateway, which drives the plant.
async fn run(options: &Options) -> Result<Ending> {
    let folder = DataFolder::claim(options.data.clone())?;
    let socket = TcpListener::bind(&options.listen)
        .await
        .with_context(|| format!("cannot listen on {}", options.listen))?;
    let address = socket.local_addr()?;
    let mut signals = Signals::catch()?;
    let tls = tls_acceptor(options)?;

    let gateway = Gateway::start(&folder.path, options.buses.clone(), options.recording_length())?;
    let agent = Arc::new(Agent::new(gateway, options.origins.clone()));
    if tls.is_none() && !address.ip().is_loopback() {
        tracing::warn!(
            "{address} can be reached from the network, and passwords and tokens travel \
             unencrypted; use --tls-cert"
        );
    }
    let scheme = if tls.is_some() { "https" } else { "http" };
    print_greeting(&format!("{scheme}://{address}/"), &agent.gateway, options);

    let ending = tokio::select! {
        () = listener::accept(socket, tls, routes::all(Arc::clone(&agent))) => Ending::Signal,
        () = reassure_systemd(&agent.gateway) => Ending::Signal,
        () = signals.stop() => Ending::Signal,
        () = agent.gateway.run_errands() => Ending::Restart,
    };
    match (agent.gateway.shut_down().await, &ending) {
        // A full disk must not turn a restart into a stop.
        (Err(error), Ending::Restart) => tracing::error!("{error}"),
        (result, _) => result?,
    }
    Ok(ending)
}

/// An agent whose control thread has died must not look alive; its supervisor restarts it. The usual report would
/// wait for a stalled log for ever.
fn abort_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        let thread = std::thread::current();
        log::print(&format!("thread '{}' {panic}", thread.name().unwrap_or_default()));
        log::flush();
        std::process::abort();
    }));
}

fn tls_acceptor(options: &Options) -> Result<Option<TlsAcceptor>, TlsError> {
    let Some(certificate) = &options.tls_cert else { return Ok(None) };
    let Some(key) = &options.tls_key else { return Ok(None) };
    Ok(Some(tls::server(certificate, key)?.into()))
}

fn print_greeting(url: &str, gateway: &Gateway, options: &Options) {
    let accounts = &gateway.accounts;
    // The link is printed once, so that the token does not collect in the system's journal.
    let way_in = if accounts.is_new || options.print_link {
        format!("Sign in: {url}#token={}", accounts.admin_token())
    } else {
        format!("Sign in with a password, or the token in {}", accounts.admin_file.display())
    };
    // Control goes on whether or not anyone reads the output.
    let greeting = format!("Plantroom is at {url}\n{way_in}\n");
    let _ = worker::thread("greeting", move || {
        let _ = std::io::stdout().write_all(greeting.as_bytes());
    });
}

/// The watchdog is fed only while the control thread answers. With no systemd, nobody is listening.
/// It never returns.
async fn reassure_systemd(gateway: &Gateway) {
    let _ = sd_notify::notify(&[NotifyState::Ready]);
    while let Some(period) = sd_notify::watchdog_enabled() {
        if gateway.status().await.is_ok() {
            let _ = sd_notify::notify(&[NotifyState::Watchdog]);
        }
        tokio::time::sleep(period / 3).await;
    }
    std::future::pending().await
}
