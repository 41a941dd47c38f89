//! What the gateway says and hears during one connection to a broker.

use std::convert::Infallible;

use plantroom_core::runtime::Direction;
use rumqttc::{AsyncClient, Publish, QoS};
use tokio::sync::mpsc;

use super::broker::MqttError;
use super::remote_topics::RemoteTopics;
use super::{discovery, payload, topics};
use crate::links::{Follower, LatestValues, Link, Party, SetError, Values};

pub struct Session<'a> {
    client: AsyncClient,
    link: &'a Link,
    values: LatestValues,
    follower: Follower,
    remote_topics: RemoteTopics,
    /// Each writable value's command topic, and its place among the served values.
    command_topics: Vec<(String, usize)>,
    own_status: Option<String>,
    /// By served value: the payload that was last published.
    published: Vec<String>,
    /// Whether the broker is believed to hold `online` as the gateway's status.
    is_announced: bool,
}

/// Whether the broker keeps a message for those who subscribe later.
#[derive(Clone, Copy, PartialEq)]
enum Retention {
    Retained,
    Once,
}

/// Why a command changed nothing. MQTT has no answers, so it goes to the agent's log.
#[derive(Debug, thiserror::Error)]
enum CommandError {
    #[error("it is not a number")]
    NotANumber,
    #[error(transparent)]
    Set(#[from] SetError),
}

impl<'a> Session<'a> {
    pub fn new(client: AsyncClient, link: &'a Link) -> Self {
        let plan = &link.plan;
        let mut command_topics = Vec::new();
        for (place, served) in plan.served.iter().enumerate() {
            if served.is_writable {
                command_topics.push((topics::command(&topics::of_served(plan, served)), place));
            }
        }
        Self {
            client,
            link,
            values: link.values.clone(),
            follower: Follower::new(link),
            remote_topics: RemoteTopics::of(plan),
            command_topics,
            own_status: topics::own_status(plan),
            published: vec![String::new(); plan.served.len()],
            is_announced: false,
        }
    }

    pub async fn run(
        mut self,
        mut messages: mpsc::Receiver<Publish>,
    ) -> Result<Infallible, MqttError> {
        self.subscribe().await?;
        if self.link.plan.settings.has_discovery {
            for (topic, config) in discovery::configs(&self.link.plan) {
                self.publish(Party::Anyone, topic, config, Retention::Retained).await?;
            }
        }
        loop {
            let values = self.values.take_copy();
            self.publish_changes(&values).await?;
            // After the values, so that nobody takes those of an earlier run for new.
            self.announce().await?;
            self.send_writes(&values).await?;
            tokio::select! {
                () = self.values.changed() => {}
                message = messages.recv() => self.take(message.ok_or(MqttError::Ended)?).await,
            }
        }
    }

    async fn subscribe(&self) -> Result<(), MqttError> {
        let mut wanted: Vec<&str> = self.command_topics.iter().map(|(topic, _)| &**topic).collect();
        wanted.extend(self.remote_topics.all());
        wanted.extend(self.own_status.as_deref());
        for topic in wanted {
            let party = self.remote_topics.party_at(topic);
            self.link.monitor.note(party, Direction::Sent, &[], &format!("subscribe to {topic}"));
            self.client.subscribe(topic, QoS::AtLeastOnce).await?;
        }
        Ok(())
    }

    async fn publish_changes(&mut self, values: &Values) -> Result<(), MqttError> {
        let plan = &self.link.plan;
        for (place, served) in plan.served.iter().enumerate() {
            let text = payload::of_sample(values.served[place]);
            if self.published[place] != text {
                self.published[place].clone_from(&text);
                let topic = topics::of_served(plan, served);
                self.publish(Party::Anyone, topic, text, Retention::Retained).await?;
            }
        }
        Ok(())
    }

    async fn announce(&mut self) -> Result<(), MqttError> {
        if self.is_announced {
            return Ok(());
        }
        self.is_announced = true;
        let Some(topic) = self.own_status.clone() else { return Ok(()) };
        self.publish(Party::Anyone, topic, payload::ONLINE.to_owned(), Retention::Retained).await
    }

    async fn send_writes(&mut self, values: &Values) -> Result<(), MqttError> {
        for write in &values.writes {
            let command = self.remote_topics.command_for(write.point, write.unscaled);
            self.publish(command.party, command.topic, command.payload, Retention::Once).await?;
        }
        self.follower.note_sent(&values.writes).await;
        Ok(())
    }

    async fn take(&mut self, message: Publish) {
        let topic = message.topic.as_str();
        let text = String::from_utf8_lossy(&message.payload);
        self.note(self.remote_topics.party_at(topic), Direction::Received, topic, &text);
        // The will of an earlier connection may come after this one has begun.
        if self.own_status.as_deref() == Some(topic) && text == payload::OFFLINE {
            self.is_announced = false;
        }
        // A retained command is an old one, and would undo a later change at every connection.
        if !message.retain
            && let Err(reason) = self.obey(topic, &text).await
        {
            tracing::warn!("{topic} is refused: {reason}");
        }
        self.follower.take(self.remote_topics.news_in(topic, &text)).await;
    }

    /// Does nothing for a message that is no command.
    async fn obey(&self, topic: &str, text: &str) -> Result<(), CommandError> {
        let Some((_, place)) = self.command_topics.iter().find(|(known, _)| known == topic) else {
            return Ok(());
        };
        let value = payload::number_in(text).ok_or(CommandError::NotANumber)?;
        Ok(self.link.reporter.set(&self.link.plan.served[*place], value).await?)
    }

    async fn publish(
        &self,
        party: Party,
        topic: String,
        text: String,
        retention: Retention,
    ) -> Result<(), MqttError> {
        self.note(party, Direction::Sent, &topic, &text);
        let is_retained = retention == Retention::Retained;
        Ok(self.client.publish(topic, QoS::AtLeastOnce, is_retained, text).await?)
    }

    /// A payload is text, so the monitor shows it as that and not as bytes.
    fn note(&self, party: Party, direction: Direction, topic: &str, text: &str) {
        self.link.monitor.note(party, direction, &[], &format!("{topic} = {text}"));
    }
}
