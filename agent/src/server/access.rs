//! Who gets past the door: those who hold a token, from a page that the agent trusts.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use plantroom_core::protocol::{Identity, TOKEN_PREFIX};

use super::state::Agent;
use crate::gateway::Bearer;

/// Who has sent a request. The checks hand it on to the route.
#[derive(Clone)]
pub struct Caller {
    /// As it was when the request came. The gateway looks at the bearer again for each command.
    pub user: Identity,
    pub bearer: Bearer,
}

impl Caller {
    /// None where the bearer stands for nobody.
    pub fn identify(agent: &Agent, bearer: Bearer) -> Option<Self> {
        Some(Self { user: agent.gateway.accounts.identify(&bearer)?, bearer })
    }
}

/// Browsers always name the page behind a WebSocket or a POST; other clients name none.
pub async fn check_origin(
    State(agent): State<Arc<Agent>>,
    request: Request,
    next: Next,
) -> Response {
    let headers = request.headers();
    let is_allowed = match headers.get(header::ORIGIN) {
        Some(origin) => agent.origins.contains(origin) || is_own_origin(headers),
        None => true,
    };
    if !is_allowed {
        let text = "This page's origin is not allowed; start the agent with --allow-origin.\n";
        return (StatusCode::FORBIDDEN, text).into_response();
    }
    next.run(request).await
}

/// Lets a request through with its [`Caller`], if it has a token that stands for somebody.
pub async fn check_token(
    State(agent): State<Arc<Agent>>,
    mut request: Request,
    next: Next,
) -> Response {
    let bearer = token_in(request.headers()).map(Bearer::of);
    let Some(caller) = bearer.and_then(|bearer| Caller::identify(&agent, bearer)) else {
        let challenge = [(header::WWW_AUTHENTICATE, "Bearer")];
        let text = "The token is missing or wrong.\n";
        return (StatusCode::UNAUTHORIZED, challenge, text).into_response();
    };
    request.extensions_mut().insert(caller);
    next.run(request).await
}

/// A browser cannot give a WebSocket a header, so it offers its token as a subprotocol.
pub fn token_in(headers: &HeaderMap) -> Option<&str> {
    for authorization in texts(headers, header::AUTHORIZATION) {
        if let Some(token) = credentials_in(authorization, "Bearer") {
            return Some(token);
        }
    }
    texts(headers, header::SEC_WEBSOCKET_PROTOCOL)
        .flat_map(|offers| offers.split(','))
        .find_map(|offer| offer.trim().strip_prefix(TOKEN_PREFIX))
}

/// What follows the `scheme` in an `Authorization` header. None for another scheme.
pub fn credentials_in<'a>(authorization: &'a str, scheme: &str) -> Option<&'a str> {
    let (given_scheme, credentials) = authorization.split_once(' ')?;
    if given_scheme.eq_ignore_ascii_case(scheme) { Some(credentials) } else { None }
}

/// The first header of that name. None where there is none, or it is not text.
pub fn header_text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

/// Whether `authority` is the host that the request was sent to.
pub fn is_own_host(headers: &HeaderMap, authority: &str) -> bool {
    header_text(headers, header::HOST).is_some_and(|host| authority.eq_ignore_ascii_case(host))
}

fn is_own_origin(headers: &HeaderMap) -> bool {
    let Some(origin) = header_text(headers, header::ORIGIN) else { return false };
    let Some((_scheme, authority)) = origin.split_once("://") else { return false };
    is_own_host(headers, authority)
}

fn texts(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok())
}
