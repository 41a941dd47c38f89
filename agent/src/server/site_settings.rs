//! The routes that read and change calendars, curves and holidays, as JSON with the project file's keys.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Extension, Json, Router};
use plantroom_core::app::{SiteSettingId, SiteSettingKind, UnknownSiteSetting};
use plantroom_core::protocol::{Command, Role};
use plantroom_core::site_json::{self, SiteJsonError};
use plantroom_core::target::Target;
use serde_json::{Map, Value, json};

use super::access::Caller;
use super::state::Agent;
use crate::gateway::GatewayError;

/// The largest curve needs a quarter of it.
const MAX_BODY_SIZE: usize = 256 << 10;

/// It is sent as `{"error": …}`.
#[derive(Debug, thiserror::Error)]
enum Refusal {
    /// The gateway has no app, or is shutting down.
    #[error(transparent)]
    Unavailable(GatewayError),
    #[error(transparent)]
    Unknown(#[from] UnknownSiteSetting),
    #[error("that needs the role operator")]
    Forbidden,
    #[error(transparent)]
    Unread(#[from] BytesRejection),
    #[error("the body is not JSON: {0}")]
    Malformed(#[from] serde_json::Error),
    #[error(transparent)]
    Invalid(#[from] SiteJsonError),
    #[error(transparent)]
    NotChanged(GatewayError),
}

/// The name in the path, which the holidays and the lists have none of.
type Name = Option<Path<String>>;

/// These need a token.
pub fn routes() -> Router<Arc<Agent>> {
    let one = |kind| get(read_one).put(change).layer(Extension::<SiteSettingKind>(kind));
    let all = |kind| get(read_all).layer(Extension::<SiteSettingKind>(kind));
    Router::new()
        .route("/api/calendars", all(SiteSettingKind::Calendar))
        .route("/api/calendars/{name}", one(SiteSettingKind::Calendar))
        .route("/api/curves", all(SiteSettingKind::Curve))
        .route("/api/curves/{name}", one(SiteSettingKind::Curve))
        .route("/api/holidays", one(SiteSettingKind::Holidays))
        .layer(DefaultBodyLimit::max(MAX_BODY_SIZE))
}

async fn read_all(
    State(agent): State<Arc<Agent>>,
    Extension(kind): Extension<SiteSettingKind>,
) -> Result<Json<Map<String, Value>>, Refusal> {
    let target = agent.gateway.snapshot().await.map_err(Refusal::Unavailable)?;
    let app = target.image.app();
    let mut by_name = Map::new();
    for id in app.site_setting_ids() {
        let setting = target.runtime.site_setting(id);
        if setting.kind() == kind {
            by_name.insert(app.site_setting_name(id).to_owned(), site_json::write(&setting));
        }
    }
    Ok(Json(by_name))
}

async fn read_one(
    State(agent): State<Arc<Agent>>,
    Extension(kind): Extension<SiteSettingKind>,
    name: Name,
) -> Result<Json<Value>, Refusal> {
    let (target, id) = find(&agent, kind, name).await?;
    Ok(Json(site_json::write(&target.runtime.site_setting(id))))
}

async fn change(
    State(agent): State<Arc<Agent>>,
    Extension(kind): Extension<SiteSettingKind>,
    Extension(caller): Extension<Caller>,
    name: Name,
    body: Result<Bytes, BytesRejection>,
) -> Result<StatusCode, Refusal> {
    if caller.user.role < Role::Operator {
        return Err(Refusal::Forbidden);
    }
    let (target, id) = find(&agent, kind, name).await?;
    // It is read here first, so that a bad body costs the control thread nothing.
    let setting = site_json::read(kind, &serde_json::from_slice(&body?)?)?;
    let command = Command::change_on_site(target.image.app().site_setting_name(id), &setting);
    agent.gateway.perform(command, &caller.bearer).await.map_err(Refusal::NotChanged)?;
    Ok(StatusCode::NO_CONTENT)
}

async fn find(
    agent: &Agent,
    kind: SiteSettingKind,
    name: Name,
) -> Result<(Target, SiteSettingId), Refusal> {
    let target = agent.gateway.snapshot().await.map_err(Refusal::Unavailable)?;
    let name = name.map(|Path(name)| name).unwrap_or_default();
    let id = target.image.app().find_site_setting(kind, &name)?;
    Ok((target, id))
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let code = match &self {
            Self::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            Self::Unknown(_) => StatusCode::NOT_FOUND,
            Self::Forbidden => StatusCode::FORBIDDEN,
            Self::Unread(rejection) => rejection.status(),
            Self::NotChanged(GatewayError::NotSaved(_)) => StatusCode::INSUFFICIENT_STORAGE,
            Self::Malformed(_) | Self::Invalid(_) | Self::NotChanged(_) => StatusCode::BAD_REQUEST,
        };
        (code, Json(json!({ "error": self.to_string() }))).into_response()
    }
}
