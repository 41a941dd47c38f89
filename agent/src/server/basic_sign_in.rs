//! HTTP Basic authentication, for the tools that were written against a WMPro and know no tokens.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, MutexGuard, PoisonError};

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::*;
use plantroom_core::text;

use super::access::{self, Caller};
use super::sign_in::{self, SignInError};
use super::state::Agent;
use crate::gateway::Bearer;

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("Sign in.")]
    NotSignedIn,
    #[error("Another site's page may have sent this. Use a token.")]
    MayBeForged,
    #[error(transparent)]
    SignIn(SignInError),
}

/// Lets a request through with its [`Caller`], if it has a token or a name and a password.
pub async fn admit(
    State(agent): State<Arc<Agent>>,
    Extension(address): Extension<IpAddr>,
    mut request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    let is_write = request.uri().path().starts_with("/put");
    let headers = request.headers();
    let bearer = match access::token_in(headers) {
        Some(token) => Bearer::of(token),
        None if is_write && may_be_forged(headers) => return Err(Refusal::MayBeForged),
        None => {
            let credentials = basic_credentials(headers).ok_or(Refusal::NotSignedIn)?;
            session_for(&agent, &credentials, address).await?
        }
    };
    let caller = Caller::identify(&agent, bearer).ok_or(Refusal::NotSignedIn)?;
    request.extensions_mut().insert(caller);
    Ok(next.run(request).await)
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let text = format!("{self}\n");
        match self {
            Self::NotSignedIn => {
                let challenge = [(header::WWW_AUTHENTICATE, "Basic realm=\"Plantroom\"")];
                (StatusCode::UNAUTHORIZED, challenge, text).into_response()
            }
            Self::MayBeForged => (StatusCode::FORBIDDEN, text).into_response(),
            Self::SignIn(error) => error.into_response(),
        }
    }
}

/// A browser adds a remembered password to whatever any page asks for. Over plain HTTP it need not
/// say which page that was, so a browser that says nothing is refused too.
fn may_be_forged(headers: &HeaderMap) -> bool {
    if let Some(site) = headers.get("sec-fetch-site") {
        return site != "same-origin" && site != "none";
    }
    if let Some(page) = headers.get(header::ORIGIN).or(headers.get(header::REFERER)) {
        let Ok(page) = page.to_str().unwrap_or_default().parse::<Uri>() else { return true };
        let Some(authority) = page.authority() else { return true };
        return !access::is_own_host(headers, authority.as_str());
    }
    let user_agent = access::header_text(headers, header::USER_AGENT).unwrap_or_default();
    user_agent.starts_with("Mozilla/")
}

/// `NAME:PASSWORD`
fn basic_credentials(headers: &HeaderMap) -> Option<String> {
    let authorization = access::header_text(headers, header::AUTHORIZATION)?;
    let bytes = BASE64_STANDARD.decode(access::credentials_in(authorization, "Basic")?).ok()?;
    text::decode(&bytes).ok()
}

/// Signs in, unless these credentials have a session that still holds.
async fn session_for(agent: &Agent, credentials: &str, address: IpAddr) -> Result<Bearer, Refusal> {
    let key = Bearer::of(credentials);
    if let Some(session) = live_sessions(agent).get(&key) {
        return Ok(session.clone());
    }
    let (name, password) = credentials.split_once(':').ok_or(Refusal::NotSignedIn)?;
    let token = match sign_in::attempt(agent, name, password.to_owned(), address).await {
        Ok((token, _)) => token,
        // With the challenge, a browser asks for the password again.
        Err(SignInError::Wrong) => return Err(Refusal::NotSignedIn),
        Err(error) => return Err(Refusal::SignIn(error)),
    };
    Ok(live_sessions(agent).entry(key).or_insert(Bearer::of(&token)).clone())
}

/// A session ends with its user's password, and the old password must then stop working here too.
fn live_sessions(agent: &Agent) -> MutexGuard<'_, HashMap<Bearer, Bearer>> {
    let mut sessions = agent.basic_sessions.lock().unwrap_or_else(PoisonError::into_inner);
    sessions.retain(|_, session| agent.gateway.accounts.identify(session).is_some());
    sessions
}
