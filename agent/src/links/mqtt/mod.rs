//! A connection to a broker. Served values go out as retained numbers, and remote points follow others' topics.

mod discovery;
mod imports;

use std::convert::Infallible;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use plantroom_core::number;
use rumqttc::{
    AsyncClient, ConnectionError, Event, EventLoop, LastWill, MqttOptions, Packet, Publish, QoS,
    Transport,
};
use tokio::sync::mpsc;

use super::Host;
use super::plan::{Offer, Plan};
use crate::ports::Endpoint;
use imports::Imports;

const ONLINE: &str = "online";
const OFFLINE: &str = "offline";
/// For a value that its own device does not deliver. Home Assistant shows it as unknown.
const UNKNOWN: &str = "None";
const MAX_PACKET: usize = 256 << 10;

pub async fn serve(endpoint: &Endpoint, host: &mut Host) -> Result<Infallible> {
    let (client, mut events) = AsyncClient::new(options(endpoint, &host.plan)?, 64);
    while !matches!(events.poll().await.map_err(explained)?, Event::Incoming(Packet::ConnAck(_))) {}
    host.report_opened().await;
    // The event loop does the sending too, so it must never wait for the side that sends.
    let (sender, messages) = mpsc::channel(10_000);
    tokio::select! {
        ended = receive(events, sender) => ended,
        ended = converse(client, messages, host) => ended,
    }
}

fn options(endpoint: &Endpoint, plan: &Plan) -> Result<MqttOptions> {
    let (name, port) = endpoint.host_and_port(if endpoint.is_secure() { 8883 } else { 1883 })?;
    let id =
        getrandom::u32().map_err(|error| anyhow!("there is no source of randomness: {error}"))?;
    let mut options = MqttOptions::new(format!("plantroom{id:08x}"), name, port);
    options.set_keep_alive(Duration::from_secs(20)).set_max_packet_size(MAX_PACKET, MAX_PACKET);
    if !plan.offers.is_empty() {
        options.set_last_will(LastWill::new(
            status_topic(&plan.prefix),
            OFFLINE,
            QoS::AtLeastOnce,
            true,
        ));
    }
    if !endpoint.user.is_empty() {
        options.set_credentials(&endpoint.user, &endpoint.password);
    }
    if endpoint.is_secure() {
        options.set_transport(Transport::tls_with_config(rumqttc::TlsConfiguration::Rustls(
            crate::tls::client(endpoint.certificate.as_bytes())?,
        )));
    }
    Ok(options)
}

fn explained(error: ConnectionError) -> anyhow::Error {
    match error {
        ConnectionError::ConnectionRefused(code) => {
            anyhow!("the broker refuses the connection ({code:?}); check the user and the password")
        }
        other => anyhow!("{other}"),
    }
}

fn status_topic(prefix: &str) -> String {
    format!("{prefix}/status")
}

fn topic(plan: &Plan, offer: &Offer) -> String {
    format!("{}/{}", plan.prefix, offer.key)
}

/// A number, or one of the usual words for a switch.
fn parse(text: &str) -> Option<f64> {
    match &*text.trim().to_lowercase() {
        "on" | "true" => Some(1.0),
        "off" | "false" => Some(0.0),
        number => number.parse().ok().filter(|number: &f64| number.is_finite()),
    }
}

async fn receive(mut events: EventLoop, messages: mpsc::Sender<Publish>) -> Result<Infallible> {
    loop {
        if let Event::Incoming(Packet::Publish(message)) = events.poll().await.map_err(explained)? {
            messages.try_send(message).context("it sends faster than its messages can be taken")?;
        }
    }
}

async fn converse(
    client: AsyncClient,
    mut messages: mpsc::Receiver<Publish>,
    host: &mut Host,
) -> Result<Infallible> {
    let plan = host.plan.clone();
    let retain =
        |topic: String, payload: String| client.publish(topic, QoS::AtLeastOnce, true, payload);
    let (mut imports, status) =
        (Imports::new(&plan), Some(status_topic(&plan.prefix)).filter(|_| !plan.offers.is_empty()));
    let commands = plan
        .offers
        .iter()
        .filter(|offer| offer.is_writable)
        .map(|offer| (topic(&plan, offer) + "/set", offer))
        .collect::<Vec<_>>();
    for topic in commands
        .iter()
        .map(|(topic, _)| topic.clone())
        .chain(imports.topics())
        .chain(status.clone())
        .collect::<Vec<_>>()
    {
        client.subscribe(topic, QoS::AtLeastOnce).await?;
    }
    for (topic, config) in discovery::configs(&plan) {
        retain(topic, config).await?;
    }
    let (mut published, mut announce) = (vec![String::new(); plan.offers.len()], status.clone());
    loop {
        let values = host.values.borrow_and_update().clone();
        for ((offer, sample), published) in
            plan.offers.iter().zip(&values.offered).zip(&mut published)
        {
            let text =
                if sample.is_faulty { UNKNOWN.to_owned() } else { number::exact(sample.value) };
            if *published != text {
                published.clone_from(&text);
                retain(topic(&plan, offer), text).await?;
            }
        }
        // After the values, so that nobody takes those of an earlier run for new.
        if let Some(topic) = announce.take() {
            retain(topic, ONLINE.to_owned()).await?;
        }
        for (topic, payload) in imports.writes(&values.wanted) {
            client.publish(topic, QoS::AtLeastOnce, false, payload).await?;
        }
        let message = tokio::select! {
            changed = host.values.changed() => { changed?; continue }
            message = messages.recv() => message.context("the connection has ended")?,
        };
        let payload = String::from_utf8_lossy(&message.payload);
        // The will of an earlier connection may come after this one has begun.
        announce = status.clone().filter(|own| *own == message.topic && payload == OFFLINE);
        // A retained command is an old one, and would undo a later change at every connection.
        if let Some((_, offer)) =
            commands.iter().find(|(topic, _)| *topic == message.topic && !message.retain)
        {
            let outcome = match parse(&payload) {
                Some(value) => host.set(offer, value).await,
                None => Err("it is not a number".to_owned()),
            };
            outcome
                .unwrap_or_else(|reason| tracing::warn!("{} is refused: {reason}", message.topic));
        }
        host.reporter.report_readings(imports.take(&message.topic, &payload)).await;
    }
}
