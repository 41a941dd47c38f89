//! The agent's life as a process: its log, its start, its signals and a clean exit.

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Result};
use sd_notify::NotifyState;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio_rustls::TlsAcceptor;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use super::data_folder::DataFolder;
use super::options::Options;
use super::state::Agent;
use super::{listener, routes};
use crate::gateway::Gateway;
use crate::tls::{self, TlsError};

/// What a process gets when it writes past the limit on the size of files.
const SIGXFSZ: i32 = 25;

/// Runs the agent until it is told to stop.
pub fn serve(options: Options) -> Result<()> {
    start_log();
    abort_on_panic();
    // One thread for all clients leaves the other cores to the control thread and the ports.
    let executor = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    executor.block_on(run(&options))
}

/// All that can keep the agent from starting comes before the gateway, which drives the plant.
async fn run(options: &Options) -> Result<()> {
    let folder = DataFolder::claim(options.data.clone())?;
    let socket = TcpListener::bind(&options.listen)
        .await
        .with_context(|| format!("cannot listen on {}", options.listen))?;
    let address = socket.local_addr()?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    // With a handler, that limit is an error like a full disk, and not the end of the process.
    let _file_too_large = signal(SignalKind::from_raw(SIGXFSZ))?;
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

    tokio::select! {
        () = listener::accept(socket, tls, routes::all(Arc::clone(&agent))) => {}
        () = reassure_systemd(&agent.gateway) => {}
        _ = terminate.recv() => {}
        _ = interrupt.recv() => {}
    }
    Ok(agent.gateway.shut_down().await?)
}

/// Libraries log each bad frame and each lost connection. The agent reports those in its own words,
/// so only its own lines are let through.
fn start_log() {
    let own_only = Targets::new().with_target(env!("CARGO_CRATE_NAME"), tracing::Level::INFO);
    let log = tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).finish();
    log.with(own_only).init();
}

/// An agent whose control thread has died must not look alive; its supervisor restarts it.
fn abort_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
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
    let _ = writeln!(std::io::stdout(), "Plantroom is at {url}\n{way_in}");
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
