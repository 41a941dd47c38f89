//! The routes for other programs: values as JSON, shared values, health and Prometheus metrics.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Json, Router};
use plantroom_core::protocol::{Command, Identity, Role};
use plantroom_core::runtime::Quality;
use plantroom_core::target::Target;
use serde_json::{Value, json};

use super::{Agent, metrics};
use crate::gateway::{Bearer, GatewayError};
use crate::links;

struct Refusal(StatusCode, String);

/// From the gateway, a refusal with no other status means that it has no app.
impl From<GatewayError> for Refusal {
    fn from(error: GatewayError) -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, error.to_string())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, Json(json!({ "error": self.1 }))).into_response()
    }
}

/// These need a token.
pub fn routes() -> Router<Arc<Agent>> {
    Router::new()
        .route("/api/values", get(all_values).post(set))
        .route("/api/values/{name}", get(one_value))
        .route("/api/share", get(share))
        .route("/metrics", get(scrape))
}

/// Anyone may ask, so it says no more than one word.
pub async fn health(State(agent): State<Arc<Agent>>) -> (StatusCode, Json<Value>) {
    let word = match tokio::time::timeout(Duration::from_secs(2), agent.gateway.status()).await {
        Ok(Ok(status)) if status.troubles.is_empty() => "ok",
        Ok(Ok(_)) => "degraded",
        _ => "stuck",
    };
    (
        if word == "ok" { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE },
        Json(json!({ "status": word })),
    )
}

/// By point.
fn describe(target: &Target) -> Vec<(String, Value)> {
    let (catalog, frame) = (target.catalog(), target.frame());
    let qualities: BTreeMap<_, _> =
        frame.readings.iter().map(|reading| (reading.point, reading.quality)).collect();
    let described = catalog.points.into_iter().zip(&frame.values).enumerate().map(|(index, (point, value))| {
        let quality = qualities.get(&index).unwrap_or(&Quality::Good);
        (point.name, json!({ "value": value, "unit": point.presentation.unit, "kind": point.kind, "quality": quality, "overridden": frame.overridden.contains(&index) }))
    });
    described.collect()
}

async fn all_values(State(agent): State<Arc<Agent>>) -> Result<Json<Value>, Refusal> {
    Ok(Json(Value::Object(describe(&agent.gateway.snapshot().await?).into_iter().collect())))
}

async fn one_value(
    State(agent): State<Arc<Agent>>,
    Path(name): Path<String>,
) -> Result<Json<Value>, Refusal> {
    let target = agent.gateway.snapshot().await?;
    let point = target
        .image
        .app()
        .points()
        .require(&name)
        .map_err(|message| Refusal(StatusCode::NOT_FOUND, message))?;
    Ok(Json(describe(&target).swap_remove(point.id.index()).1))
}

async fn set(
    State(agent): State<Arc<Agent>>,
    Extension(bearer): Extension<Bearer>,
    Extension(user): Extension<Identity>,
    body: Bytes,
) -> Result<StatusCode, Refusal> {
    let values = serde_json::from_slice(&body).map_err(|error| {
        Refusal(StatusCode::BAD_REQUEST, format!("send an object of names and numbers: {error}"))
    })?;
    let status =
        if user.role < Role::Operator { StatusCode::FORBIDDEN } else { StatusCode::BAD_REQUEST };
    agent
        .gateway
        .perform(Command::Set { values }, &bearer)
        .await
        .map(|_| StatusCode::NO_CONTENT)
        .map_err(|error| Refusal(status, error.to_string()))
}

async fn share(State(agent): State<Arc<Agent>>) -> Result<Json<links::Shared>, Refusal> {
    Ok(Json(links::shared(&agent.gateway.snapshot().await?.runtime)))
}

async fn scrape(State(agent): State<Arc<Agent>>) -> Result<impl IntoResponse, Refusal> {
    let gateway = &agent.gateway;
    let text = metrics::render(
        &gateway.status().await?,
        &gateway.connection_statuses().await?,
        gateway.snapshot().await.ok().as_ref(),
    );
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text))
}
