//! A name and a password for a token, with a limit on guessing.

use std::collections::VecDeque;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use plantroom_core::protocol::Identity;
use serde::Deserialize;

use super::Agent;

const WINDOW: Duration = Duration::from_secs(300);
/// The failures within the window that are allowed for one name, from one address, and in all.
const LIMITS: [usize; 3] = [5, 20, 1000];

#[derive(Deserialize)]
pub struct Attempt {
    name: String,
    password: String,
}

/// Recent failures, oldest first.
#[derive(Default)]
pub struct Failures(Mutex<VecDeque<(Instant, String, IpAddr)>>);

pub async fn handle(
    State(agent): State<Arc<Agent>>,
    Extension(address): Extension<IpAddr>,
    Json(Attempt { name, password }): Json<Attempt>,
) -> Result<Json<serde_json::Value>, Response> {
    let (token, identity) = attempt(&agent, name.trim(), password, address).await?;
    Ok(Json(serde_json::json!({ "token": token, "name": identity.name, "role": identity.role })))
}

/// Returns the new session's token.
pub async fn attempt(
    agent: &Agent,
    name: &str,
    password: String,
    address: IpAddr,
) -> Result<(String, Identity), Response> {
    if !agent.failures.admit(name, address, Instant::now()) {
        let wait = [(header::RETRY_AFTER, WINDOW.as_secs().to_string())];
        return Err((
            StatusCode::TOO_MANY_REQUESTS,
            wait,
            "Too many wrong passwords. Try again in five minutes.\n",
        )
            .into_response());
    }
    let Some(session) = agent.gateway.accounts.sign_in(name, password).await else {
        tracing::warn!("a sign-in from {address} failed");
        return Err(
            (StatusCode::UNAUTHORIZED, "The name or the password is wrong.\n").into_response()
        );
    };
    agent.failures.forgive(name);
    agent.gateway.note(format!("sign-in from {address}"), name).await;
    Ok(session)
}

impl Failures {
    /// An attempt counts as failed until it is forgiven, so that many at once cannot slip through.
    fn admit(&self, name: &str, address: IpAddr, now: Instant) -> bool {
        let mut failures = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        failures.retain(|(time, ..)| now.duration_since(*time) < WINDOW);
        let counts = [
            failures.iter().filter(|failure| failure.1 == name).count(),
            failures.iter().filter(|failure| failure.2 == address).count(),
            failures.len(),
        ];
        let is_allowed = counts.into_iter().zip(LIMITS).all(|(count, limit)| count < limit);
        if is_allowed {
            failures.push_back((now, name.to_owned(), address));
        }
        is_allowed
    }

    fn forgive(&self, name: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|failure| failure.1 != name);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn guessing_is_limited_by_name_and_by_address_until_the_window_has_passed() {
        let (failures, now) = (Failures::default(), Instant::now());
        let address = |last| IpAddr::from([127, 0, 0, last]);
        assert_eq!((0..9).filter(|&last| failures.admit("one", address(last), now)).count(), 5);
        assert_eq!(
            (0..99).filter(|name| failures.admit(&name.to_string(), address(99), now)).count(),
            20
        );
        assert!(failures.admit("one", address(99), now + WINDOW));
    }
}
