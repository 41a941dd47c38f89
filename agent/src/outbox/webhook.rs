//! Delivers a message as a JSON `POST`.

use plantroom_core::protocol::Connection;
use serde_json::json;
use ureq::http::StatusCode;

use super::failure::{DeliveryError, Retry};
use super::message::Message;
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
    #[error("{0}")]
    Network(ureq::Error),
    #[error("the request fails; check the URL")]
    Other,
}

pub fn send(webhook: &Connection, message: &Message) -> Result<(), WebhookError> {
    let body = json!({
        // Chat services show this one.
        "text": message.text(),
        "subject": message.letter.subject,
        "body": message.body(),
        "source": message.source,
        "time": message.time.timestamp().to_string(),
    });
    let request = tls::web_client(webhook.get("ca"))?.post(webhook.get("url"));
    let response = request.content_type("application/json").send(body.to_string())?;
    if !response.status().is_success() {
        return Err(WebhookError::Redirected(response.status()));
    }
    Ok(())
}

impl From<ureq::Error> for WebhookError {
    fn from(error: ureq::Error) -> Self {
        match error {
            ureq::Error::StatusCode(status) => Self::Refused(status),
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
            _ => Retry::Later,
        }
    }
}
