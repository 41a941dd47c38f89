//! A name and a password for a session's token.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use plantroom_core::protocol::Identity;
use serde::Deserialize;
use serde_json::{Value, json};

use super::sign_in_limit::WINDOW;
use super::state::Agent;

#[derive(Deserialize)]
pub struct Attempt {
    name: String,
    password: String,
}

#[derive(Debug, thiserror::Error)]
pub enum SignInError {
    #[error("Too many wrong passwords. Try again in five minutes.")]
    TooManyFailures,
    /// It does not say which, so that names cannot be guessed one at a time.
    #[error("The name or the password is wrong.")]
    Wrong,
}

/// `POST /api/sign-in`
pub async fn handle(
    State(agent): State<Arc<Agent>>,
    Extension(address): Extension<IpAddr>,
    Json(Attempt { name, password }): Json<Attempt>,
) -> Result<Json<Value>, SignInError> {
    let (token, user) = attempt(&agent, name.trim(), password, address).await?;
    Ok(Json(json!({ "token": token, "name": user.name, "role": user.role })))
}

/// Returns the new session's token, and whose it is.
pub async fn attempt(
    agent: &Agent,
    name: &str,
    password: String,
    address: IpAddr,
) -> Result<(String, Identity), SignInError> {
    if !agent.sign_in_limit.admit(name, address, Instant::now()) {
        return Err(SignInError::TooManyFailures);
    }
    let Some(session) = agent.gateway.accounts.sign_in(name, password).await else {
        // The name is left out, since it may be a password that was typed in the wrong field.
        tracing::warn!("a sign-in from {address} failed");
        return Err(SignInError::Wrong);
    };
    agent.sign_in_limit.forgive(name);
    agent.gateway.note(format!("sign-in from {address}"), name).await;
    Ok(session)
}

impl IntoResponse for SignInError {
    fn into_response(self) -> Response {
        let text = format!("{self}\n");
        match self {
            Self::TooManyFailures => {
                let wait = [(header::RETRY_AFTER, WINDOW.as_secs().to_string())];
                (StatusCode::TOO_MANY_REQUESTS, wait, text).into_response()
            }
            Self::Wrong => (StatusCode::UNAUTHORIZED, text).into_response(),
        }
    }
}
