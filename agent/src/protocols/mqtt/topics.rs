//! How topics are laid out. A gateway's own and those that it follows have the same shape, which is
//! what lets two gateways share values.

use plantroom_core::bus::mqtt::value_topic;

use crate::links::{Plan, ServedValue};

/// Where the served value is published.
pub fn of_served(plan: &Plan, served: &ServedValue) -> String {
    let all = plan.served.iter().map(|other| (other.key.as_str(), other.is_writable));
    format!("{}/{}", plan.settings.prefix, value_topic(&served.key, all))
}

/// Where a writable value takes commands: under its key, and under its topic where that differs.
pub fn commands_of(plan: &Plan, served: &ServedValue) -> Vec<String> {
    let under_key = command(&format!("{}/{}", plan.settings.prefix, served.key));
    let mut topics = vec![under_key, command(&of_served(plan, served))];
    topics.dedup();
    topics
}

/// Where others send a new value for what is published at `topic`.
pub fn command(topic: &str) -> String {
    format!("{topic}/set")
}

/// Where whoever publishes under `prefix` says whether it is online.
pub fn status(prefix: &str) -> String {
    format!("{prefix}/status")
}

/// None for a gateway that serves nothing, since the prefix may then be another gateway's.
pub fn own_status(plan: &Plan) -> Option<String> {
    if plan.served.is_empty() {
        return None;
    }
    Some(status(&plan.settings.prefix))
}
