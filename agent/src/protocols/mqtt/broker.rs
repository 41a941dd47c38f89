//! The connection to a broker: signing in, the last will, and the messages that arrive.

use std::convert::Infallible;
use std::time::Duration;

use bytes::Bytes;
use rumqttc::mqttbytes::Error::PayloadSizeLimitExceeded;
use rumqttc::{
    AsyncClient, ClientError, ConnectReturnCode, ConnectionError, Event, EventLoop, LastWill,
    MqttOptions, Packet, Publish, QoS, StateError, TlsConfiguration, Transport,
};
use tokio::sync::{mpsc, watch};

use super::{payload, topics};
use crate::links::Plan;
use crate::ports::{Endpoint, EndpointError};
use crate::tls::{self, TlsError};

const PLAIN_PORT: u16 = 1883;
const TLS_PORT: u16 = 8883;
const KEEP_ALIVE: Duration = Duration::from_secs(20);
/// The library cannot pass over a message, so it must be able to hold any that a broker is likely to have.
const MAX_PACKET: usize = 32 << 20;
/// A longer payload is not read, and does not wait for the session either.
const MAX_PAYLOAD: usize = 1 << 20;
/// What stands in for such a payload. It is no number, so its points fail.
const TOO_LONG: &str = "(a message of more than 1 MB)";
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
    #[error(
        "a topic that the gateway follows holds a message of {0} bytes; clear it on the broker"
    )]
    Oversized(usize),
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

/// Keeps the connection going, and hands on each message that arrives. `confirmed` counts the gateway's
/// publications that the broker has taken, which it does in their order.
pub async fn receive(
    mut events: EventLoop,
    messages: mpsc::Sender<Publish>,
    confirmed: watch::Sender<u64>,
) -> Result<Infallible, MqttError> {
    loop {
        match events.poll().await? {
            Event::Incoming(Packet::Publish(mut message)) => {
                if message.payload.len() > MAX_PAYLOAD {
                    message.payload = Bytes::from_static(TOO_LONG.as_bytes());
                }
                messages.try_send(message).map_err(|_| MqttError::Flooded)?;
            }
            Event::Incoming(Packet::PubAck(_)) => confirmed.send_modify(|count| *count += 1),
            _ => {}
        }
    }
}

impl From<ConnectionError> for MqttError {
    fn from(error: ConnectionError) -> Self {
        match error {
            ConnectionError::ConnectionRefused(code) => Self::Refused(code),
            ConnectionError::MqttState(StateError::Deserialization(PayloadSizeLimitExceeded(
                size,
            ))) => Self::Oversized(size),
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
