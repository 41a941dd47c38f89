//! Whom the app tells of its alarms and its history.

use serde::{Deserialize, Serialize};

use super::{AlarmId, Priority};

/// A mail. For a webhook, `to` holds the webhook's name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Letter {
    pub to: Vec<String>,
    pub cc: Vec<String>,
    pub bcc: Vec<String>,
    pub subject: String,
    pub body: String,
    /// The channels whose history is attached, and how many seconds of it.
    pub history: Option<(Vec<String>, u32)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notification {
    pub mail: Vec<String>,
    pub sms: Vec<String>,
    pub webhooks: Vec<String>,
    /// With none, all of at least `priority`.
    pub alarms: Vec<AlarmId>,
    pub priority: Priority,
    pub tells_of_clearing: bool,
}

/// A mail with history, sent `at` seconds after each multiple of `every`, counted from a Monday's midnight.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub title: String,
    pub mail: Vec<String>,
    pub values: Vec<String>,
    pub every: u32,
    pub at: u32,
}

impl Letter {
    pub fn size(&self) -> usize {
        self.to
            .iter()
            .chain(&self.cc)
            .chain(&self.bcc)
            .chain([&self.subject, &self.body])
            .map(String::len)
            .sum()
    }
}

pub fn is_mail_address(text: &str) -> bool {
    let is_plain = |part: &str| {
        !part.is_empty()
            && !part.contains(|c: char| {
                c.is_whitespace() || c.is_control() || "@<>(),;:\"\\".contains(c)
            })
    };
    text.split_once('@').is_some_and(|(user, host)| is_plain(user) && is_plain(host))
}

pub fn is_phone_number(text: &str) -> bool {
    let digits = text.strip_prefix('+').unwrap_or(text);
    (3..=20).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
}
