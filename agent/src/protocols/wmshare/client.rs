//! Fetches another agent's document, once for each turn of a device, and reads points out of it.

use std::time::Duration;

use plantroom_core::bus::master::Outcome;
use plantroom_core::bus::modbus::Exception;
use plantroom_core::runtime::{Direction, PortEvent};
use tokio::task::{JoinError, spawn_blocking};

use super::document::{FORMAT, PATH, SharedValues};
use crate::links::{Client, Conversation, Link, RemoteDevice, RemotePoint, Reply, Reporter};
use crate::ports::{Endpoint, EndpointError};
use crate::tls::{self, TlsError};

pub struct ShareClient {
    endpoint: Endpoint,
    http: ureq::Agent,
    reporter: Reporter,
    /// This turn's document.
    fetched: Option<SharedValues>,
}

/// Each reads as the end of a sentence that starts with the other agent's address.
#[derive(Debug, thiserror::Error)]
pub enum WmshareError {
    #[error(transparent)]
    Endpoint(#[from] EndpointError),
    #[error(transparent)]
    Tls(#[from] TlsError),
    #[error(
        "it refuses the token; give this bus's connection a token of that agent as its password"
    )]
    TokenRefused,
    #[error("it does not answer as a Plantroom agent")]
    NotAnAgent,
    #[error("it answers in format {0}, and this Plantroom reads {FORMAT}")]
    OtherFormat(u32),
    #[error(transparent)]
    Request(ureq::Error),
    #[error(transparent)]
    Interrupted(#[from] JoinError),
}

impl ShareClient {
    pub fn new(link: &Link) -> Result<Self, WmshareError> {
        Ok(Self {
            endpoint: link.endpoint.clone(),
            http: tls::web_client(&link.endpoint.certificate)?,
            reporter: link.reporter.clone(),
            fetched: None,
        })
    }

    async fn fetch(
        &mut self,
        timeout: Duration,
        conversation: &mut Conversation,
    ) -> Result<SharedValues, WmshareError> {
        // The request's bytes hold the token, so the monitor gets none of them.
        conversation.question(Direction::Sent, &[], &format!("GET {PATH}"));
        let fetched = self.get(timeout).await.and_then(|text| Ok((parse(&text)?, text)));
        match fetched {
            Ok((shared, text)) => {
                conversation.answer(Direction::Received, &[], &text);
                self.reporter.report(PortEvent::Opened).await;
                Ok(shared)
            }
            Err(error) => {
                conversation.answer(Direction::Failed, &[], &error.to_string());
                Err(error)
            }
        }
    }

    async fn get(&self, timeout: Duration) -> Result<String, WmshareError> {
        let scheme = if self.endpoint.is_secure() { "https" } else { "http" };
        let request = self
            .http
            .get(format!("{scheme}://{}{PATH}", self.endpoint.address()?))
            .header("Authorization", format!("Bearer {}", self.endpoint.password))
            .config()
            .timeout_global(Some(timeout))
            .build();
        // The call blocks, and the other links share this thread.
        match spawn_blocking(|| request.call()?.body_mut().read_to_string()).await? {
            Ok(text) => Ok(text),
            Err(ureq::Error::StatusCode(401)) => Err(WmshareError::TokenRefused),
            Err(error) => Err(WmshareError::Request(error)),
        }
    }
}

impl Client for ShareClient {
    type Error = WmshareError;

    fn begin_turn(&mut self) {
        self.fetched = None;
    }

    async fn read(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        conversation: &mut Conversation,
    ) -> Result<Reply<f64>, WmshareError> {
        let shared = match self.fetched.take() {
            Some(shared) => shared,
            None => self.fetch(device.timeout, conversation).await?,
        };
        let reply = match shared.values.get(&point.key) {
            Some(Some(value)) => Ok(*value),
            Some(None) => Err(Outcome::Refused(Exception::FAILURE)),
            None => Err(Outcome::Refused(Exception::ADDRESS)),
        };
        self.fetched = Some(shared);
        Ok(reply)
    }

    /// A shared value can only be read.
    async fn write(
        &mut self,
        _: &RemoteDevice,
        _: &RemotePoint,
        _: f64,
        _: &mut Conversation,
    ) -> Result<Reply<()>, WmshareError> {
        Ok(Err(Outcome::Refused(Exception::FUNCTION)))
    }
}

/// For [`crate::fuzz_targets`].
pub fn decode_any(bytes: &[u8]) {
    if let Ok(shared) = parse(&String::from_utf8_lossy(bytes)) {
        assert!(shared.values.values().flatten().all(|value| value.is_finite()));
    }
}

fn parse(text: &str) -> Result<SharedValues, WmshareError> {
    let shared: SharedValues = serde_json::from_str(text).map_err(|_| WmshareError::NotAnAgent)?;
    if shared.format != FORMAT {
        return Err(WmshareError::OtherFormat(shared.format));
    }
    Ok(shared)
}
