//! Whom the app tells of its alarms and its history.

use plantroom_base::time::Micros;
use serde::{Deserialize, Serialize};

use super::alarms::Priority;
use super::ids::{AlarmId, DeviceId};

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

/// Who is told of which alarms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notification {
    pub mail: Vec<String>,
    pub sms: Vec<String>,
    pub webhooks: Vec<String>,
    /// With none, all of at least `priority`.
    pub alarms: Vec<AlarmId>,
    pub priority: Priority,
    pub tells_of_clearing: bool,
    /// With this, they are told only of an alarm that has gone unacknowledged for so long.
    #[serde(default)]
    pub escalate_after: Option<Micros>,
}

/// A mail with history, sent `at` seconds after each multiple of `every`, counted from a Monday's midnight.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub title: String,
    pub mail: Vec<String>,
    pub values: Vec<String>,
    pub every: u32,
    pub at: u32,
    /// The `TYPEID` of the devices whose present values it lists.
    #[serde(default)]
    pub device_type: Option<u16>,
    #[serde(default)]
    pub devices: Vec<DeviceId>,
}

impl Notification {
    /// Whether the alarm is among those that it tells of.
    pub fn covers(&self, alarm: AlarmId, priority: Priority) -> bool {
        priority >= self.priority && (self.alarms.is_empty() || self.alarms.contains(&alarm))
    }
}

impl Letter {
    /// The bytes of its text and its addresses.
    pub fn size(&self) -> usize {
        let addresses = self.to.iter().chain(&self.cc).chain(&self.bcc);
        addresses.map(String::len).sum::<usize>() + self.subject.len() + self.body.len()
    }
}

/// Whether it is one bare address, with nothing in it that could add a recipient or a header.
pub fn is_mail_address(text: &str) -> bool {
    let Some((user, host)) = text.split_once('@') else { return false };
    let is_special = |character: char| {
        character.is_whitespace() || character.is_control() || "@<>(),;:\"\\".contains(character)
    };
    [user, host].iter().all(|part| !part.is_empty() && !part.contains(is_special))
}

/// Whether it is 3 to 20 digits, with or without a `+` before them.
pub fn is_phone_number(text: &str) -> bool {
    let digits = text.strip_prefix('+').unwrap_or(text);
    (3..=20).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
}
