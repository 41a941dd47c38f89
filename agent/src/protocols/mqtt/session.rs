//! What the gateway says and hears during one connection to a broker.

use std::convert::Infallible;
use std::time::Duration;

use plantroom_core::runtime::Direction;
use rumqttc::{AsyncClient, Publish};
use tokio::sync::{mpsc, watch};
use tokio::time::{MissedTickBehavior, interval};

use super::broker::MqttError;
use super::publisher::{Publisher, Retention, in_words};
use super::remote_topics::RemoteTopics;
use super::retained::Retained;
use super::{payload, topics};
use crate::links::{Follower, LatestValues, Link, SetError, Values};

/// How often the retained messages other than the values are seen to.
const UPKEEP_INTERVAL: Duration = Duration::from_millis(500);

pub struct Session<'a> {
    publisher: Publisher<'a>,
    retained: Retained<'a>,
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

/// Why a command changed nothing. MQTT has no answers, so it goes to the agent's log.
#[derive(Debug, thiserror::Error)]
enum CommandError {
    #[error("it is not a number")]
    NotANumber,
    #[error(transparent)]
    Set(#[from] SetError),
}

impl<'a> Session<'a> {
    pub fn new(client: AsyncClient, confirmed: watch::Receiver<u64>, link: &'a Link) -> Self {
        let plan = &link.plan;
        let mut command_topics = Vec::new();
        for (place, served) in plan.served.iter().enumerate() {
            if served.is_writable {
                let topics = topics::commands_of(plan, served);
                command_topics.extend(topics.into_iter().map(|topic| (topic, place)));
            }
        }
        Self {
            publisher: Publisher::new(client, confirmed, link),
            retained: Retained::new(link),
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
        let mut upkeep = interval(UPKEEP_INTERVAL);
        upkeep.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let values = self.values.take_copy();
            self.publish_changes(&values).await?;
            // After the values, so that nobody takes those of an earlier run for new.
            self.announce().await?;
            self.send_writes(&values).await?;
            tokio::select! {
                () = self.values.changed() => {}
                _ = upkeep.tick() => self.retained.advance(&mut self.publisher).await?,
                message = messages.recv() => self.take(message.ok_or(MqttError::Ended)?).await,
            }
        }
    }

    async fn subscribe(&self) -> Result<(), MqttError> {
        let mut wanted: Vec<&str> = self.command_topics.iter().map(|(topic, _)| &**topic).collect();
        wanted.extend(self.remote_topics.all());
        wanted.extend(self.own_status.as_deref());
        for topic in wanted {
            self.publisher.subscribe(self.remote_topics.party_at(topic), topic).await?;
        }
        self.retained.subscribe(&self.publisher).await
    }

    async fn publish_changes(&mut self, values: &Values) -> Result<(), MqttError> {
        let plan = &self.link.plan;
        for (place, served) in plan.served.iter().enumerate() {
            let text = payload::of_sample(values.served[place]);
            if self.published[place] != text {
                self.published[place].clone_from(&text);
                self.publisher.retain(topics::of_served(plan, served), text).await?;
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
        self.publisher.retain(topic, payload::ONLINE.to_owned()).await
    }

    async fn send_writes(&mut self, values: &Values) -> Result<(), MqttError> {
        for write in &values.writes {
            let command = self.remote_topics.command_for(write.point, write.unscaled);
            self.publisher
                .publish(command.party, command.topic, command.payload, Retention::Once)
                .await?;
        }
        self.follower.note_sent(&values.writes).await;
        Ok(())
    }

    async fn take(&mut self, message: Publish) {
        let topic = message.topic.as_str();
        let text = String::from_utf8_lossy(&message.payload);
        if self.retained.note(topic, &text) {
            return;
        }
        let party = self.remote_topics.party_at(topic);
        self.link.monitor.note(party, Direction::Received, &[], &in_words(topic, &text));
        // The will of an earlier connection may come after this one has begun.
        // Another gateway that has given up the same prefix clears the status.
        let is_denied = text == payload::OFFLINE || text.is_empty();
        if self.own_status.as_deref() == Some(topic) && is_denied {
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
}
