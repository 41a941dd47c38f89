//! `plantroom serve`: the data folder, the routes, and a clean exit.

mod access;
mod ide;
mod listener;
mod metrics;
mod operations;
mod parameters;
mod sign_in;
mod socket;

use std::fs::{DirBuilder, File};
use std::io::Write;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Error, Result, anyhow};
use axum::extract::DefaultBodyLimit;
use axum::http::{HeaderValue, StatusCode, header};
use axum::routing::{get, post};
use axum::{Extension, Json, Router, middleware};
use plantroom_core::image;
use plantroom_core::protocol::{self, Identity};
use plantroom_core::time::Micros;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::Semaphore;
use tower_http::cors::CorsLayer;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::gateway::Gateway;
use crate::ports::Mapping;

macro_rules! default_address {
    () => {
        "127.0.0.1:7420"
    };
}
pub(crate) use default_address;

pub const SOCKET_PATH: &str = "/api/ws";
/// The largest image in base64, with room for the rest of a backup.
pub const MAX_MESSAGE_SIZE: usize = image::MAX_SIZE * 3 / 2;
const MAX_SOCKETS: usize = 100;
const SIGXFSZ: i32 = 25;

#[derive(clap::Args)]
pub struct Options {
    /// The address and port to listen on
    #[arg(long, value_name = "ADDR", default_value = default_address!())]
    listen: String,
    /// Where the app, its values and the token are kept [default: ~/.local/share/plantroom]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Put a bus of the project on a serial port or at HOST:PORT
    #[arg(long = "bus", value_name = "NAME=PORT")]
    buses: Vec<Mapping>,
    /// Let an IDE that is served from elsewhere connect, like https://tools.example
    #[arg(long = "allow-origin", value_name = "ORIGIN", value_parser = access::origin)]
    origins: Vec<HeaderValue>,
    /// Serve HTTPS with this certificate chain, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's private key, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// How much of the runtime's inputs to keep for replays, or `off`
    #[arg(long, value_name = "DURATION", default_value = "24h", value_parser = |text: &str| if text == "off" { Ok(Micros::ZERO) } else { text.parse::<Micros>() })]
    record: Micros,
    /// Print the sign-in link, as the first start does
    #[arg(long)]
    print_link: bool,
}

struct Agent {
    gateway: Gateway,
    sockets: Arc<Semaphore>,
    failures: sign_in::Failures,
    sessions: parameters::Sessions,
    origins: Vec<HeaderValue>,
}

pub fn serve(options: Options) -> Result<()> {
    // Libraries log each bad frame and each lost connection. The agent reports those in its own words.
    let own_only = Targets::new().with_target(env!("CARGO_CRATE_NAME"), tracing::Level::INFO);
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_target(false)
        .finish()
        .with(own_only)
        .init();
    // An agent whose control thread has died must not look alive; its supervisor restarts it.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
    // One thread for all clients leaves the other cores to the control thread and the ports.
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(run(options))
}

async fn run(options: Options) -> Result<()> {
    let folder =
        options.data.or_else(default_folder).context("there is no home folder; give --data DIR")?;
    let _lock = claim(&folder)?;
    let listener = TcpListener::bind(&options.listen)
        .await
        .with_context(|| format!("cannot listen on {}", options.listen))?;
    let address = listener.local_addr()?;
    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    // A limit on the size of files should be an error like a full disk, and not the end of the process.
    let _too_large = signal(SignalKind::from_raw(SIGXFSZ))?;
    let tls = options
        .tls_cert
        .zip(options.tls_key)
        .map(|(certificate, key)| crate::tls::server(&certificate, &key).map(Into::into))
        .transpose()?;
    let (gateway, sockets) = (
        Gateway::start(
            &folder,
            options.buses,
            (options.record > Micros::ZERO).then(|| options.record.into()),
        )?,
        Arc::new(Semaphore::new(MAX_SOCKETS)),
    );
    let agent = Arc::new(Agent {
        gateway,
        sockets,
        failures: Default::default(),
        sessions: Default::default(),
        origins: options.origins,
    });

    if tls.is_none() && !address.ip().is_loopback() {
        tracing::warn!(
            "{address} can be reached from the network, and passwords and tokens travel unencrypted; use --tls-cert"
        );
    }
    let (url, accounts) = (
        format!("{}://{address}/", if tls.is_some() { "https" } else { "http" }),
        &agent.gateway.accounts,
    );
    // The link is printed once, so that the token does not collect in the system's journal.
    let way_in = match accounts.is_new || options.print_link {
        true => format!("Sign in: {url}#token={}", accounts.admin_token()),
        false => {
            format!("Sign in with a password, or the token in {}", accounts.admin_file.display())
        }
    };
    // Control goes on whether or not anyone reads the output.
    let _ = writeln!(std::io::stdout(), "Plantroom is at {url}\n{way_in}");

    tokio::select! {
        () = listener::accept(listener, tls, routes(Arc::clone(&agent))) => {}
        () = reassure_systemd(&agent.gateway) => {}
        _ = terminate.recv() => {}
        _ = interrupt.recv() => {}
    }
    agent.gateway.shut_down().await.map_err(Error::msg)
}

/// The watchdog is fed only while the control thread answers. With no systemd, nobody is listening.
async fn reassure_systemd(gateway: &Gateway) {
    let _ = sd_notify::notify(&[sd_notify::NotifyState::Ready]);
    while let Some(period) = sd_notify::watchdog_enabled() {
        if gateway.status().await.is_ok() {
            let _ = sd_notify::notify(&[sd_notify::NotifyState::Watchdog]);
        }
        tokio::time::sleep(period / 3).await;
    }
    std::future::pending().await
}

/// All but the IDE's files, the health route, the sign-in and the routes that take a password passes the token check, so a new route cannot be left open.
fn routes(agent: Arc<Agent>) -> Router {
    let status = |Extension(user): Extension<Identity>| async move {
        Json(
            serde_json::json!({ "version": env!("CARGO_PKG_VERSION"), "protocol": protocol::NAME, "name": user.name, "role": user.role }),
        )
    };
    Router::new()
        .route(SOCKET_PATH, get(socket::upgrade))
        .route("/api/status", get(status))
        .merge(operations::routes())
        .fallback(|| async { (StatusCode::NOT_FOUND, "There is no such route.\n") })
        .layer(middleware::from_fn_with_state(Arc::clone(&agent), access::check_token))
        .merge(parameters::routes(&agent))
        .route("/health", get(operations::health))
        .route("/api/sign-in", post(sign_in::handle).layer(DefaultBodyLimit::max(1024)))
        .layer(middleware::from_fn_with_state(Arc::clone(&agent), access::check_origin))
        .layer(middleware::from_fn(ide::serve_files))
        .layer(
            CorsLayer::new()
                .allow_origin(agent.origins.clone())
                .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE]),
        )
        .with_state(agent)
}

fn default_folder() -> Option<PathBuf> {
    let data_home =
        std::env::var_os("XDG_DATA_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    Some(data_home.or_else(|| Some(std::env::home_dir()?.join(".local/share")))?.join("plantroom"))
}

/// Two agents on one folder would run the same plant twice.
fn claim(folder: &Path) -> Result<File> {
    let create = DirBuilder::new().recursive(true).mode(0o700).create(folder);
    let lock = create.and_then(|()| File::create(folder.join("agent.lock")));
    let lock = lock.with_context(|| format!("cannot write in {}", folder.display()))?;
    lock.try_lock().map_err(|_| anyhow!("another agent is using {}", folder.display()))?;
    Ok(lock)
}
