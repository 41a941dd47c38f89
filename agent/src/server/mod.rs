//! `plantroom serve`: the data folder, the routes, and a clean exit.

mod access;
mod ide;
mod socket;

use std::fs::{DirBuilder, File};
use std::io::Write;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Error, Result, anyhow};
use axum::http::{HeaderValue, StatusCode, header};
use axum::routing::get;
use axum::serve::ListenerExt;
use axum::{Json, Router, middleware};
use plantroom_core::{image, protocol};
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tower_http::cors::CorsLayer;

use crate::gateway::{Gateway, Mapping};
use access::Token;

macro_rules! default_address {
    () => {
        "127.0.0.1:7420"
    };
}
pub(crate) use default_address;

pub const SOCKET_PATH: &str = "/api/ws";
/// The largest image in base64, with room for the message around it.
pub const MAX_MESSAGE_SIZE: usize = image::MAX_SIZE / 3 * 4 + 4096;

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
    /// Print the sign-in link, as the first start does
    #[arg(long)]
    print_link: bool,
}

struct Agent {
    gateway: Gateway,
    token: Token,
    origins: Vec<HeaderValue>,
}

pub fn serve(options: Options) -> Result<()> {
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).init();
    // An agent whose control thread has died must not look alive; its supervisor restarts it.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
    tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .enable_all()
        .build()?
        .block_on(run(options))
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
    let (token, is_new) = Token::load_or_create(&folder)?;
    let agent = Arc::new(Agent {
        gateway: Gateway::start(&folder, options.buses)?,
        token,
        origins: options.origins,
    });

    if !address.ip().is_loopback() {
        tracing::warn!(
            "{address} can be reached from the network, and the traffic is not encrypted"
        );
    }
    // The link is printed once, so that the token does not collect in the system's journal.
    let way_in = match is_new || options.print_link {
        true => format!("Sign in: http://{address}/#token={}", agent.token.secret()),
        false => format!("Sign in with the token in {}", folder.join(Token::FILE).display()),
    };
    // Control goes on whether or not anyone reads the output.
    let _ = writeln!(std::io::stdout(), "Plantroom is at http://{address}/\n{way_in}");

    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    tokio::select! {
        ended = axum::serve(listener, routes(Arc::clone(&agent))) => ended?,
        _ = terminate.recv() => {}
        _ = interrupt.recv() => {}
    }
    agent.gateway.save().await.map_err(Error::msg)
}

/// Whatever is not a file of the IDE passes the token check, so a new route cannot be left open.
fn routes(agent: Arc<Agent>) -> Router {
    let status = || async {
        Json(
            serde_json::json!({ "version": env!("CARGO_PKG_VERSION"), "protocol": protocol::NAME }),
        )
    };
    Router::new()
        .route(SOCKET_PATH, get(socket::upgrade))
        .route("/api/status", get(status))
        .fallback(|| async { (StatusCode::NOT_FOUND, "There is no such route.\n") })
        .layer(middleware::from_fn_with_state(Arc::clone(&agent), access::guard))
        .layer(
            CorsLayer::new()
                .allow_origin(agent.origins.clone())
                .allow_headers([header::AUTHORIZATION]),
        )
        .layer(middleware::from_fn(ide::serve_files))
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
