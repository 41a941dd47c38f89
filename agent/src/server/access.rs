//! Who gets past the door: those who hold a token, from a page that the agent trusts.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use plantroom_core::protocol::TOKEN_PREFIX;

use super::Agent;
use crate::gateway::Bearer;

/// Browsers always name the page behind a WebSocket or a POST; other clients name none.
pub async fn check_origin(
    State(agent): State<Arc<Agent>>,
    request: Request,
    next: Next,
) -> Response {
    let headers = request.headers();
    let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
    let authority = text(header::ORIGIN)
        .and_then(|origin| origin.split_once("://"))
        .map(|(_, authority)| authority);
    let is_own = authority
        .zip(text(header::HOST))
        .is_some_and(|(authority, host)| authority.eq_ignore_ascii_case(host));
    if is_own
        || request.headers().get(header::ORIGIN).is_none_or(|origin| agent.origins.contains(origin))
    {
        return next.run(request).await;
    }
    (
        StatusCode::FORBIDDEN,
        "This page's origin is not allowed; start the agent with --allow-origin.\n",
    )
        .into_response()
}

/// Hands the bearer and its identity on to the route.
pub async fn check_token(
    State(agent): State<Arc<Agent>>,
    mut request: Request,
    next: Next,
) -> Response {
    let bearer = token_in(request.headers()).map(Bearer::of);
    let Some((identity, bearer)) =
        bearer.and_then(|bearer| Some((agent.gateway.accounts.identify(&bearer)?, bearer)))
    else {
        return (
            StatusCode::UNAUTHORIZED,
            [(header::WWW_AUTHENTICATE, "Bearer")],
            "The token is missing or wrong.\n",
        )
            .into_response();
    };
    request.extensions_mut().insert(identity);
    request.extensions_mut().insert(bearer);
    next.run(request).await
}

/// Reads `--allow-origin`.
pub fn origin(text: &str) -> Result<HeaderValue, String> {
    let origin = text
        .parse::<Uri>()
        .ok()
        .and_then(|url| Some(format!("{}://{}", url.scheme()?, url.authority()?)));
    origin
        .and_then(|origin| origin.to_lowercase().parse().ok())
        .ok_or_else(|| "write it as https://HOST or http://HOST:PORT".to_owned())
}

pub fn token_in(headers: &HeaderMap) -> Option<&str> {
    let texts = |name| headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok());
    let bearers = texts(header::AUTHORIZATION).filter_map(|text| text.split_once(' '));
    let bearers =
        bearers.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("Bearer")).map(|(_, token)| token);
    let offered = texts(header::SEC_WEBSOCKET_PROTOCOL).flat_map(|text| text.split(','));
    bearers.chain(offered.filter_map(|name| name.trim().strip_prefix(TOKEN_PREFIX))).next()
}
