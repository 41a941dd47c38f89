//! A JSON `POST` for each message.

use plantroom_core::protocol::Connection;
use serde_json::json;

use super::Failure;
use super::queue::Message;

pub(super) fn send(webhook: &Connection, message: &Message) -> Result<(), Failure> {
    // Chat services show `text`.
    let body = json!({ "text": message.text(), "subject": message.letter.subject, "body": message.body(), "source": message.source, "time": message.time.timestamp().to_string() });
    let sent = crate::tls::web_client(webhook.get("ca"))?
        .post(webhook.get("url"))
        .content_type("application/json")
        .send(body.to_string());
    // Other errors may quote the URL, which is a secret.
    let (reason, is_final) = match sent {
        Ok(response) if response.status().is_success() => return Ok(()),
        Ok(response) => {
            (format!("it answers {}; give the address that it leads to", response.status()), false)
        }
        Err(ureq::Error::StatusCode(status)) => {
            (format!("it answers with status {status}"), matches!(status, 400 | 413 | 422))
        }
        Err(
            error @ (ureq::Error::Io(_)
            | ureq::Error::Timeout(_)
            | ureq::Error::HostNotFound
            | ureq::Error::Rustls(_)),
        ) => (error.to_string(), false),
        Err(_) => ("the request fails; check the URL".to_owned(), false),
    };
    Err(Failure { reason, is_final })
}
