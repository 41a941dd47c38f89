//! How topics are laid out. A gateway's own and those that it follows have the same shape, which is
//! what lets two gateways share values.

use crate::links::{Plan, ServedValue};

/// Where the served value is published.
pub fn of_served(plan: &Plan, served: &ServedValue) -> String {
    format!("{}/{}", plan.settings.prefix, served.key)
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
