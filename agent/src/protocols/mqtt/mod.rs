//! MQTT: served values go out as retained numbers, and remote points follow others' topics.

mod broker;
mod discovery;
mod payload;
mod remote_topics;
mod session;
mod topics;

use std::convert::Infallible;
use std::sync::Arc;

use plantroom_core::bus::Framing;
use tokio::sync::mpsc;

use crate::links::{Link, Plan, Protocol, SetupError};
use crate::ports::Endpoint;
use broker::MqttError;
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

    fn new(_: &Arc<Plan>) -> Self {
        Self
    }

    async fn serve(&mut self, link: &mut Link) -> Result<Infallible, MqttError> {
        let (client, events) = broker::connect(&link.endpoint, &link.plan).await?;
        link.report_opened().await;
        // The event loop does the sending too, so it must never wait for the session.
        let (sender, messages) = mpsc::channel(MESSAGE_BACKLOG);
        tokio::select! {
            ended = broker::receive(events, sender) => ended,
            ended = Session::new(client, link).run(messages) => ended,
        }
    }
}
