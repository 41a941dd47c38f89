//! Looks after the retained messages other than the values. It describes the gateway to Home Assistant, and clears
//! what earlier apps have left on the broker.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::broker::MqttError;
use super::discovery::{self, Descriptions, NodeId};
use super::publisher::{Mark, Publisher};
use crate::links::{Link, Party};

/// A broker does not say when it has sent all its retained messages, so it is given this long.
const LISTENING: Duration = Duration::from_millis(500);

pub struct Retained<'a> {
    link: &'a Link,
    descriptions: Descriptions,
    stage: Stage,
    /// The leftovers that have been cleared, until the broker has confirmed that.
    clearing: Option<(Mark, BTreeSet<String>)>,
}

enum Stage {
    New,
    /// The broker has read the subscriptions once it confirms a message that was sent after them.
    Subscribed(Mark),
    ListeningSince(Instant),
    DescribedAs(NodeId),
}

impl<'a> Retained<'a> {
    pub fn new(link: &'a Link) -> Self {
        let descriptions = Descriptions::new(&link.plan, link.claims.leftovers());
        Self { link, descriptions, stage: Stage::New, clearing: None }
    }

    pub async fn subscribe(&self, publisher: &Publisher<'_>) -> Result<(), MqttError> {
        if !self.link.plan.settings.has_discovery {
            return Ok(());
        }
        for node in [NodeId::Plain, NodeId::Distinct] {
            publisher.subscribe(Party::Anyone, &node.filter(&self.link.plan)).await?;
        }
        Ok(())
    }

    /// Takes in a message, and returns whether it is about a description.
    pub fn note(&mut self, topic: &str, text: &str) -> bool {
        self.link.plan.settings.has_discovery && self.descriptions.note(topic, text)
    }

    /// Takes whatever step is due. It must be called every now and then.
    pub async fn advance(&mut self, publisher: &mut Publisher<'_>) -> Result<(), MqttError> {
        if !self.link.plan.settings.has_discovery {
            return self.clear_leftovers(publisher).await;
        }
        match self.stage {
            Stage::New => self.stage = Stage::Subscribed(publisher.mark()),
            Stage::Subscribed(mark) if publisher.is_confirmed(mark) => {
                self.stage = Stage::ListeningSince(Instant::now());
            }
            Stage::ListeningSince(start) if start.elapsed() >= LISTENING => {
                self.describe(publisher).await?;
            }
            Stage::Subscribed(_) | Stage::ListeningSince(_) => {}
            Stage::DescribedAs(NodeId::Plain)
                if self.descriptions.call_for_distinct_id(&self.link.plan) =>
            {
                self.describe(publisher).await?;
            }
            Stage::DescribedAs(_) => self.clear_leftovers(publisher).await?,
        }
        Ok(())
    }

    async fn describe(&mut self, publisher: &mut Publisher<'_>) -> Result<(), MqttError> {
        let plan = &self.link.plan;
        let mut node = NodeId::among(plan, self.link.claims.held().iter());
        if node == NodeId::Plain && self.descriptions.call_for_distinct_id(plan) {
            node = NodeId::Distinct;
            let given_up = discovery::config_topics(plan, NodeId::Plain);
            self.link.claims.exchange(&given_up, discovery::config_topics(plan, node));
            for topic in self.descriptions.own().filter(|topic| given_up.contains(*topic)) {
                publisher.clear(topic.clone()).await?;
            }
        }
        // Home Assistant ignores a new description whose unique id an old one still has.
        self.clear_leftovers(publisher).await?;
        for (topic, config) in discovery::configs(plan, node) {
            publisher.retain(topic, config).await?;
        }
        self.stage = Stage::DescribedAs(node);
        Ok(())
    }

    async fn clear_leftovers(&mut self, publisher: &mut Publisher<'_>) -> Result<(), MqttError> {
        if let Some((mark, topics)) = &self.clearing {
            if !publisher.is_confirmed(*mark) {
                return Ok(());
            }
            self.link.claims.settle(topics);
            self.clearing = None;
        }
        let leftovers = self.link.claims.leftovers();
        if leftovers.is_empty() {
            return Ok(());
        }
        for topic in &leftovers {
            if !self.descriptions.is_foreign(topic) {
                publisher.clear(topic.clone()).await?;
            }
        }
        self.clearing = Some((publisher.mark(), leftovers));
        Ok(())
    }
}
