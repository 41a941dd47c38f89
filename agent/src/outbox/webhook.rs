//! Delivers a message as a JSON `POST`.

use std::time::{Duration, SystemTime};

use plantroom_core::protocol::Connection;
use plantroom_core::time::Micros;
use ureq::http::StatusCode;
use ureq::http::header::{DATE, HeaderMap, RETRY_AFTER};

use super::failure::{DeliveryError, Retry};
use super::message::Message;
use super::webhook_body::body;
use crate::tls::{self, TlsError};

/// None of these quotes the URL, which is a secret.
#[derive(Debug, thiserror::Error)]
pub enum WebhookError {
    #[error(transparent)]
    Tls(#[from] TlsError),
    #[error("it answers {0}; give the address that it leads to")]
    Redirected(StatusCode),
    #[error("it answers with status {0}")]
    Refused(u16),
    #[error("it answers with status {0}, and asks for a rest of {seconds} s", seconds = .1.as_secs())]
    Busy(u16, Duration),
    #[error("{0}")]
    Network(ureq::Error),
    #[error("the request fails; check the URL")]
    Other,
}

pub fn send(webhook: &Connection, message: &Message) -> Result<(), WebhookError> {
    let body = body(webhook.get("format").parse().unwrap_or_default(), message);
    let request = tls::web_client(webhook.get("ca"))?.post(webhook.get("url"));
    // A refusal's headers are needed too.
    let request = request.config().http_status_as_error(false).build();
    let response = request.content_type("application/json").send(body.to_string())?;
    let status = response.status();
    if status.is_success() {
        return Ok(());
    }
    if status.is_redirection() {
        return Err(WebhookError::Redirected(status));
    }
    match rest_asked_in(response.headers()) {
        Some(rest) => Err(WebhookError::Busy(status.as_u16(), rest)),
        None => Err(WebhookError::Refused(status.as_u16())),
    }
}

/// For [`crate::fuzz_targets`]. The first line is a `Retry-After`, and the second a `Date`.
pub fn decode_any(bytes: &[u8]) {
    let mut headers = HeaderMap::new();
    for (name, line) in [RETRY_AFTER, DATE].into_iter().zip(bytes.split(|&byte| byte == b'\n')) {
        if let Ok(value) = line.try_into() {
            headers.insert(name, value);
        }
    }
    if let Some(rest) = rest_asked_in(&headers) {
        WebhookError::Busy(429, rest).retry();
    }
}

/// `Retry-After` holds seconds or a time. A time is on the server's clock, which may differ from the gateway's.
fn rest_asked_in(headers: &HeaderMap) -> Option<Duration> {
    let text_of = |name| Some(headers.get(name)?.to_str().ok()?.trim());
    let asked = text_of(RETRY_AFTER)?;
    if let Ok(seconds) = asked.parse::<f64>() {
        return Some(Duration::from_secs((seconds.ceil() as u32).into()));
    }
    let servers_time = text_of(DATE).and_then(|date| httpdate::parse_http_date(date).ok());
    let now = servers_time.unwrap_or_else(SystemTime::now);
    httpdate::parse_http_date(asked).ok()?.duration_since(now).ok()
}

impl From<ureq::Error> for WebhookError {
    fn from(error: ureq::Error) -> Self {
        match error {
            ureq::Error::Io(_)
            | ureq::Error::Timeout(_)
            | ureq::Error::HostNotFound
            | ureq::Error::Rustls(_) => Self::Network(error),
            // The others may quote the URL.
            _ => Self::Other,
        }
    }
}

impl DeliveryError for WebhookError {
    fn retry(&self) -> Retry {
        match self {
            // Bad request, too large, and unprocessable.
            Self::Refused(400 | 413 | 422) => Retry::Never,
            Self::Busy(_, rest) => Retry::After(Micros::from(*rest)),
            _ => Retry::Later,
        }
    }
}
