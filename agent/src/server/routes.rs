//! Every route, and the checks that stand before it.

use std::sync::Arc;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::{Method, StatusCode, header};
use axum::middleware::{from_fn, from_fn_with_state};
use axum::routing::{get, post};
use tower_http::cors::CorsLayer;

use super::state::Agent;
use super::{access, basic_sign_in, ide, operations, sign_in, site_settings, socket, wmpro};

/// A name and a password need no more, and anyone may send them.
const MAX_SIGN_IN_SIZE: usize = 1024;

/// A layer guards the routes that stand above it. So a request meets them from the bottom up.
pub fn all(agent: Arc<Agent>) -> Router {
    let other_origins = CorsLayer::new()
        .allow_origin(agent.origins.clone())
        .allow_methods([Method::GET, Method::POST, Method::PUT])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE]);
    with_token(&agent)
        .merge(with_token_or_password(&agent))
        .route("/health", get(operations::health))
        .route("/api/sign-in", post(sign_in::handle).layer(DefaultBodyLimit::max(MAX_SIGN_IN_SIZE)))
        .layer(from_fn_with_state(Arc::clone(&agent), access::check_origin))
        .layer(from_fn(ide::serve_files))
        .layer(other_origins)
        .with_state(agent)
}

/// The fallback is among these, so a stranger cannot even learn which routes there are.
fn with_token(agent: &Arc<Agent>) -> Router<Arc<Agent>> {
    operations::routes()
        .merge(site_settings::routes())
        .route(socket::SOCKET_PATH, get(socket::upgrade))
        .fallback(|| async { (StatusCode::NOT_FOUND, "There is no such route.\n") })
        .layer(from_fn_with_state(Arc::clone(agent), access::check_token))
}

/// Only these take a password, so one that a browser remembers opens nothing else.
fn with_token_or_password(agent: &Arc<Agent>) -> Router<Arc<Agent>> {
    wmpro::routes().route_layer(from_fn_with_state(Arc::clone(agent), basic_sign_in::admit))
}
