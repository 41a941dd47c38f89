//! Sends the gateway's messages, shows them on the bus monitor, and knows which the broker has taken.

use plantroom_core::runtime::Direction;
use rumqttc::{AsyncClient, QoS};
use tokio::sync::watch;

use super::broker::MqttError;
use crate::links::{Link, Party};

pub struct Publisher<'a> {
    client: AsyncClient,
    link: &'a Link,
    /// How many messages have been published.
    sent: u64,
    confirmed: watch::Receiver<u64>,
}

/// Whether the broker keeps a message for those who subscribe later.
#[derive(Clone, Copy, PartialEq)]
pub enum Retention {
    Retained,
    Once,
}

/// Stands for all the messages that were published before it was made.
#[derive(Clone, Copy)]
pub struct Mark(u64);

impl<'a> Publisher<'a> {
    pub fn new(client: AsyncClient, confirmed: watch::Receiver<u64>, link: &'a Link) -> Self {
        Self { client, link, sent: 0, confirmed }
    }

    pub async fn subscribe(&self, party: Party, topic: &str) -> Result<(), MqttError> {
        self.link.monitor.note(party, Direction::Sent, &[], &format!("subscribe to {topic}"));
        Ok(self.client.subscribe(topic, QoS::AtLeastOnce).await?)
    }

    pub async fn publish(
        &mut self,
        party: Party,
        topic: String,
        text: String,
        retention: Retention,
    ) -> Result<(), MqttError> {
        self.link.monitor.note(party, Direction::Sent, &[], &in_words(&topic, &text));
        self.sent += 1;
        let is_retained = retention == Retention::Retained;
        Ok(self.client.publish(topic, QoS::AtLeastOnce, is_retained, text).await?)
    }

    pub async fn retain(&mut self, topic: String, text: String) -> Result<(), MqttError> {
        self.publish(Party::Anyone, topic, text, Retention::Retained).await
    }

    /// An empty message is what makes a broker forget the retained one.
    pub async fn clear(&mut self, topic: String) -> Result<(), MqttError> {
        self.retain(topic, String::new()).await
    }

    pub fn mark(&self) -> Mark {
        Mark(self.sent)
    }

    pub fn is_confirmed(&self, mark: Mark) -> bool {
        *self.confirmed.borrow() >= mark.0
    }
}

/// A payload is text, so the monitor shows it as that and not as bytes.
pub fn in_words(topic: &str, text: &str) -> String {
    if text.is_empty() { format!("{topic} is cleared") } else { format!("{topic} = {text}") }
}
