//! The routes for other programs: status, values as JSON, shared values, health and metrics.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Json, Router};
use plantroom_core::app::UnknownPoint;
use plantroom_core::protocol::ValueNote;
use plantroom_core::protocol::{self, Command, Role};
use plantroom_core::runtime::Quality;
use plantroom_core::target::Target;
use serde_json::{Value, json};

use super::access::Caller;
use super::metrics;
use super::state::Agent;
use crate::gateway::GatewayError;
use crate::protocols::wmshare::{self, SharedValues};

/// A control thread that takes longer over a status is stuck.
const HEALTH_TIMEOUT: Duration = Duration::from_secs(2);

/// It is sent as `{"error": …}`.
#[derive(Debug, thiserror::Error)]
enum Refusal {
    /// The gateway has no app, or is shutting down.
    #[error(transparent)]
    Unavailable(#[from] GatewayError),
    #[error(transparent)]
    NoSuchValue(#[from] UnknownPoint),
    #[error("send an object of names and numbers: {0}")]
    Malformed(serde_json::Error),
    #[error(transparent)]
    Forbidden(GatewayError),
    #[error(transparent)]
    NotSet(GatewayError),
    #[error(transparent)]
    Metrics(#[from] std::fmt::Error),
}

/// These need a token.
pub fn routes() -> Router<Arc<Agent>> {
    Router::new()
        .route("/api/status", get(status))
        .route("/api/values", get(all_values).post(set_values))
        .route("/api/values/{name}", get(one_value))
        .route(wmshare::PATH, get(shared_values))
        .route("/metrics", get(scrape))
}

/// Anyone may ask, so it says no more than one word.
pub async fn health(State(agent): State<Arc<Agent>>) -> (StatusCode, Json<Value>) {
    let (code, word) = match tokio::time::timeout(HEALTH_TIMEOUT, agent.gateway.status()).await {
        Ok(Ok(status)) if status.troubles.is_empty() => (StatusCode::OK, "ok"),
        Ok(Ok(_)) => (StatusCode::SERVICE_UNAVAILABLE, "degraded"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "stuck"),
    };
    (code, Json(json!({ "status": word })))
}

async fn status(Extension(caller): Extension<Caller>) -> Json<Value> {
    Json(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "protocol": protocol::NAME,
        "name": caller.user.name,
        "role": caller.user.role,
    }))
}

async fn all_values(State(agent): State<Arc<Agent>>) -> Result<Json<Value>, Refusal> {
    let target = agent.gateway.snapshot().await?;
    Ok(Json(Value::Object(describe_points(&target).into_iter().collect())))
}

async fn one_value(
    State(agent): State<Arc<Agent>>,
    Path(name): Path<String>,
) -> Result<Json<Value>, Refusal> {
    let target = agent.gateway.snapshot().await?;
    let point = target.image.app().points().lookup(&name)?;
    let (_name, description) = describe_points(&target).swap_remove(point.id.index());
    Ok(Json(description))
}

async fn set_values(
    State(agent): State<Arc<Agent>>,
    Extension(caller): Extension<Caller>,
    body: Bytes,
) -> Result<StatusCode, Refusal> {
    let values = serde_json::from_slice(&body).map_err(Refusal::Malformed)?;
    match agent.gateway.perform(Command::Set { values }, &caller.bearer).await {
        Ok(_) => Ok(StatusCode::NO_CONTENT),
        Err(error) if caller.user.role < Role::Operator => Err(Refusal::Forbidden(error)),
        Err(error) => Err(Refusal::NotSet(error)),
    }
}

async fn shared_values(State(agent): State<Arc<Agent>>) -> Result<Json<SharedValues>, Refusal> {
    let target = agent.gateway.snapshot().await?;
    Ok(Json(SharedValues::of(&target.runtime)))
}

/// A gateway with no app still has figures of its own.
async fn scrape(State(agent): State<Arc<Agent>>) -> Result<impl IntoResponse, Refusal> {
    let status = agent.gateway.status().await?;
    let connections = agent.gateway.connection_statuses().await?;
    let target = agent.gateway.snapshot().await.ok();
    let text = metrics::render(status, connections, target.as_ref())?;
    Ok(([(header::CONTENT_TYPE, metrics::CONTENT_TYPE)], text))
}

/// Each point's name and its JSON, in the order of the app's points.
fn describe_points(target: &Target) -> Vec<(String, Value)> {
    let frame = target.frame();
    let notes: BTreeMap<_, _> = frame.notes.iter().map(|note| (note.point, note)).collect();
    let readings: BTreeMap<_, _> =
        frame.readings.iter().map(|reading| (reading.point, reading)).collect();
    let points = target.catalog().points;
    let mut described = Vec::new();
    for (index, point) in points.iter().enumerate() {
        let reading = readings.get(&index);
        let mut description = json!({
            "value": frame.values[index],
            "unit": point.presentation.unit,
            "kind": point.kind,
            // Only what comes from a device has a reading.
            "quality": reading.map_or(Quality::Good, |reading| reading.quality),
            "overridden": frame.overridden.contains(&index),
        });
        if let Some(note) = notes.get(&index) {
            add_note(&mut description, note);
        }
        if let Some(reading) = reading
            && let Some(origin) = reading.origin
        {
            description["origin"] = json!(points[origin].name);
            description["substituted"] = json!(reading.substituted);
        }
        described.push((point.name.clone(), description));
    }
    described
}

/// Each of these keys is there only while it has something to tell.
fn add_note(description: &mut Value, note: &ValueNote) {
    if note.pending {
        description["pending"] = json!(true);
    }
    if let Some(reason) = &note.reason {
        description["reason"] = json!(reason);
    }
    if let Some(text) = &note.text {
        description["text"] = json!(text);
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let code = match self {
            Self::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            Self::NoSuchValue(_) => StatusCode::NOT_FOUND,
            Self::Malformed(_) | Self::NotSet(_) => StatusCode::BAD_REQUEST,
            Self::Forbidden(_) => StatusCode::FORBIDDEN,
            Self::Metrics(_) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        (code, Json(json!({ "error": self.to_string() }))).into_response()
    }
}
