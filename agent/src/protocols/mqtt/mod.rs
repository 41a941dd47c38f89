//! MQTT: served values go out as retained numbers, and remote points follow others' topics.

mod broker;
mod discovery;
mod payload;
mod publisher;
mod remote_topics;
mod retained;
mod session;
mod topics;

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::sync::Arc;

use plantroom_core::bus::Framing;
use tokio::sync::{mpsc, watch};

use crate::links::{Link, Plan, Protocol, SetupError};
use crate::ports::Endpoint;
use broker::MqttError;
use discovery::NodeId;
use session::Session;

/// Messages that have arrived and wait for the session. One more ends the connection.
const MESSAGE_BACKLOG: usize = 10_000;

pub struct Mqtt;

impl Protocol for Mqtt {
    const KINDS: &[Framing] = &[Framing::Mqtt];

    type Error = MqttError;

    fn choose_endpoint(plan: &Plan, given: Option<Endpoint>) -> Result<Endpoint, SetupError> {
        given.ok_or_else(|| SetupError::missing(plan, "mqtt://HOST"))
    }

    /// The topics of its retained messages.
    fn claims(plan: &Plan, held: &BTreeSet<String>) -> BTreeSet<String> {
        let mut claims = discovery::config_topics(plan, NodeId::among(plan, held.iter()));
        claims.extend(plan.served.iter().map(|served| topics::of_served(plan, served)));
        claims.extend(topics::own_status(plan));
        claims
    }

    fn new(_: &Arc<Plan>) -> Self {
        Self
    }

    async fn serve(&mut self, link: &mut Link) -> Result<Infallible, MqttError> {
        let (client, events) = broker::connect(&link.endpoint, &link.plan).await?;
        link.report_opened().await;
        // The event loop does the sending too, so it must never wait for the session.
        let (sender, messages) = mpsc::channel(MESSAGE_BACKLOG);
        let (confirmer, confirmed) = watch::channel(0);
        tokio::select! {
            ended = broker::receive(events, sender, confirmer) => ended,
            ended = Session::new(client, confirmed, link).run(messages) => ended,
        }
    }
}

/// For [`crate::fuzz_targets`]. The first line is a point's field, and the rest is a payload.
pub fn decode_any(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (field, text) = text.split_once('\n').unwrap_or(("", &text));
    for field in [None, Some(field)] {
        if let Some(Ok(value)) = payload::reading_in(text, field) {
            assert!(value.is_finite());
        }
    }
}
