//! The connection to a broker: signing in, the last will, and the messages that arrive.

use std::convert::Infallible;
use std::time::Duration;

use rumqttc::{
    AsyncClient, ClientError, ConnectReturnCode, ConnectionError, Event, EventLoop, LastWill,
    MqttOptions, Packet, Publish, QoS, TlsConfiguration, Transport,
};
use tokio::sync::mpsc;

use super::{payload, topics};
use crate::links::Plan;
use crate::ports::{Endpoint, EndpointError};
use crate::tls::{self, TlsError};

const PLAIN_PORT: u16 = 1883;
const TLS_PORT: u16 = 8883;
const KEEP_ALIVE: Duration = Duration::from_secs(20);
const MAX_PACKET: usize = 256 << 10;
/// Publications and subscriptions that wait for the event loop.
const REQUEST_BACKLOG: usize = 64;

/// Each reads as the end of a sentence that starts with the broker's address.
#[derive(Debug, thiserror::Error)]
pub enum MqttError {
    #[error(transparent)]
    Endpoint(#[from] EndpointError),
    #[error(transparent)]
    Tls(#[from] TlsError),
    #[error("there is no source of randomness: {0}")]
    NoRandomness(getrandom::Error),
    #[error("the broker refuses the connection ({0:?}); check the user and the password")]
    Refused(ConnectReturnCode),
    /// Its text already holds its causes, so it is not given as a source.
    #[error("{0}")]
    Connection(Box<ConnectionError>),
    #[error(transparent)]
    Request(Box<ClientError>),
    #[error("it sends faster than its messages can be taken: no available capacity")]
    Flooded,
    #[error("the connection has ended")]
    Ended,
}

/// Returns once the broker has accepted the connection.
pub async fn connect(
    endpoint: &Endpoint,
    plan: &Plan,
) -> Result<(AsyncClient, EventLoop), MqttError> {
    let (client, mut events) = AsyncClient::new(options(endpoint, plan)?, REQUEST_BACKLOG);
    loop {
        if let Event::Incoming(Packet::ConnAck(_)) = events.poll().await? {
            return Ok((client, events));
        }
    }
}

/// Keeps the connection going, and hands on each message that arrives.
pub async fn receive(
    mut events: EventLoop,
    messages: mpsc::Sender<Publish>,
) -> Result<Infallible, MqttError> {
    loop {
        if let Event::Incoming(Packet::Publish(message)) = events.poll().await? {
            messages.try_send(message).map_err(|_| MqttError::Flooded)?;
        }
    }
}

impl From<ConnectionError> for MqttError {
    fn from(error: ConnectionError) -> Self {
        match error {
            ConnectionError::ConnectionRefused(code) => Self::Refused(code),
            other => Self::Connection(Box::new(other)),
        }
    }
}

impl From<ClientError> for MqttError {
    fn from(error: ClientError) -> Self {
        Self::Request(Box::new(error))
    }
}

fn options(endpoint: &Endpoint, plan: &Plan) -> Result<MqttOptions, MqttError> {
    let usual_port = if endpoint.is_secure() { TLS_PORT } else { PLAIN_PORT };
    let (host, port) = endpoint.host_and_port(usual_port)?;
    // A broker throws out the older of two clients with one id.
    let id = getrandom::u32().map_err(MqttError::NoRandomness)?;
    let mut options = MqttOptions::new(format!("plantroom{id:08x}"), host, port);
    options.set_keep_alive(KEEP_ALIVE);
    options.set_max_packet_size(MAX_PACKET, MAX_PACKET);
    if let Some(topic) = topics::own_status(plan) {
        let is_retained = true;
        options.set_last_will(LastWill::new(
            topic,
            payload::OFFLINE,
            QoS::AtLeastOnce,
            is_retained,
        ));
    }
    if !endpoint.user.is_empty() {
        options.set_credentials(&endpoint.user, &endpoint.password);
    }
    if endpoint.is_secure() {
        let config = tls::client(endpoint.certificate.as_bytes())?;
        options.set_transport(Transport::tls_with_config(TlsConfiguration::Rustls(config)));
    }
    Ok(options)
}
