//! A WMPro's HTTP interface, for the tools that were written against one. What each parameter
//! number means is in [`plantroom_core::wmpro_http`]; this is only the HTTP around it.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::State;
use axum::http::{Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};
use percent_encoding::percent_decode_str;
use plantroom_core::protocol::Role;
use plantroom_core::target::Target;
use plantroom_core::text::{self, DecodeError};
use plantroom_core::wmpro_http::{FileWrite, ParameterError, View};
use tokio::task::{JoinError, spawn_blocking};

use super::access::Caller;
use super::state::Agent;
use crate::gateway::GatewayError;

const BACKUP_PATH: &str = "/backup.par";
const TERMINATED_READ_PATH: &str = "/getpart.ssi";
const FILE_WRITE_PATH: &str = "/putpar.par";
/// What ends the answer of the terminated read.
const END_OF_TRANSMISSION: char = '\u{4}';

/// It is shown after `GETPAR` or `PUTPAR`.
#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("that needs the role {}", .0.name())]
    NeedsRole(Role),
    #[error(transparent)]
    NoApp(GatewayError),
    #[error(transparent)]
    Encoding(#[from] DecodeError),
    #[error("{0} Invalid arguments or data")]
    NotAPair(String),
    /// In the words of the parameter interface.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error("Invalid arguments or data: {0}")]
    NotPerformed(GatewayError),
    #[error(transparent)]
    Interrupted(#[from] JoinError),
}

/// The parts of a request that say what to write.
struct Write {
    method: Method,
    uri: Uri,
    body: Bytes,
}

pub fn routes() -> Router<Arc<Agent>> {
    Router::new()
        .route("/getpar.ssi", get(handle_read))
        .route(TERMINATED_READ_PATH, get(handle_read))
        .route("/getparx.ssi", get(handle_read))
        .route(BACKUP_PATH, get(handle_read))
        .route("/putpar.cgi", get(handle_write).post(handle_write))
        .route(FILE_WRITE_PATH, post(handle_write).put(handle_write))
}

async fn handle_read(
    State(agent): State<Arc<Agent>>,
    Extension(caller): Extension<Caller>,
    uri: Uri,
) -> Response {
    match read(&agent, &caller, &uri).await {
        Ok(values) => reply(StatusCode::OK, &values),
        Err(refusal) => reply(refusal.status(), &format!("GETPAR {refusal}")),
    }
}

async fn handle_write(
    State(agent): State<Arc<Agent>>,
    Extension(caller): Extension<Caller>,
    method: Method,
    uri: Uri,
    body: Bytes,
) -> Response {
    match write(&agent, &caller, Write { method, uri, body }).await {
        Ok(written) if written.skipped.is_empty() => reply(StatusCode::OK, "PUTPAR OK"),
        Ok(written) => list_skipped(&written),
        Err(refusal) => reply(refusal.status(), &format!("PUTPAR {refusal}")),
    }
}

async fn read(agent: &Agent, caller: &Caller, uri: &Uri) -> Result<String, Refusal> {
    let target = agent.gateway.snapshot().await.map_err(Refusal::NoApp)?;
    let view = View::new(&target, &caller.user.name)?.for_role(caller.user.role);
    if uri.path() == BACKUP_PATH {
        return Ok(view.backup());
    }
    let mut pairs = uri.query().unwrap_or_default().split('&');
    let addresses = pairs.find_map(|pair| pair.strip_prefix("pararg=")).unwrap_or_default();
    let mut values = view.read(&url_decoded(addresses)?)?;
    if uri.path() == TERMINATED_READ_PATH {
        values.push(END_OF_TRANSMISSION);
    }
    Ok(values)
}

async fn write(agent: &Agent, caller: &Caller, request: Write) -> Result<FileWrite, Refusal> {
    // Before any work is done for it, since a write may have the project compiled.
    require_role(caller, Role::Operator)?;
    let target = agent.gateway.snapshot().await.map_err(Refusal::NoApp)?;
    let user = caller.user.name.clone();
    // Compiling must not hold the other clients up.
    let mut written = spawn_blocking(move || request.commands(&target, &user)).await??;
    // Every role is checked first, so that a write is not refused for that halfway.
    for command in &written.commands {
        require_role(caller, command.role())?;
    }
    for command in written.commands.drain(..) {
        agent.gateway.perform(command, &caller.bearer).await.map_err(Refusal::NotPerformed)?;
    }
    Ok(written)
}

/// It does not say "OK", since a tool takes that to mean that all of the file is in force.
fn list_skipped(written: &FileWrite) -> Response {
    let FileWrite { applied, skipped, .. } = written;
    let mut body = format!("PUTPAR applied {applied} of the lines, and skipped these:\r\n");
    for entry in skipped {
        body += &format!("{entry}\r\n");
    }
    reply(if *applied == 0 { StatusCode::BAD_REQUEST } else { StatusCode::OK }, &body)
}

impl Write {
    /// The gateway's commands that carry it out.
    fn commands(&self, target: &Target, user: &str) -> Result<FileWrite, Refusal> {
        let view = View::new(target, user)?;
        let body = text::decode(&self.body)?;
        if self.uri.path() == FILE_WRITE_PATH {
            return Ok(view.apply_file(&body)?);
        }
        let form = match self.method {
            Method::POST => body.trim(),
            _ => self.uri.query().unwrap_or_default(),
        };
        let mut pairs = Vec::new();
        for pair in form.split('&') {
            let Some((address, value)) = pair.split_once('=') else {
                return Err(Refusal::NotAPair(pair.to_owned()));
            };
            pairs.push((url_decoded(address)?, url_decoded(value)?));
        }
        let commands =
            view.write(pairs.iter().map(|(address, value)| (address.as_str(), value.as_str())))?;
        Ok(FileWrite { commands, applied: pairs.len(), skipped: Vec::new() })
    }
}

impl Refusal {
    fn status(&self) -> StatusCode {
        match self {
            Self::NeedsRole(_) | Self::Parameter(ParameterError::Hidden(_)) => {
                StatusCode::FORBIDDEN
            }
            _ => StatusCode::BAD_REQUEST,
        }
    }
}

fn require_role(caller: &Caller, needed: Role) -> Result<(), Refusal> {
    if caller.user.role < needed {
        return Err(Refusal::NeedsRole(needed));
    }
    Ok(())
}

/// Older tools encode Windows-1252, and newer ones UTF-8.
fn url_decoded(part: &str) -> Result<String, DecodeError> {
    let bytes: Vec<u8> = percent_decode_str(&part.replace('+', " ")).collect();
    text::decode(&bytes)
}

/// In Windows-1252, as a WMPro's is.
fn reply(status: StatusCode, body: &str) -> Response {
    let headers = [
        (header::CONTENT_TYPE, "text/plain; charset=windows-1252"),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (status, headers, text::to_windows_1252(body)).into_response()
}
