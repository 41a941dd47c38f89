//! How a gateway reaches the outside: addresses and secrets, which belong to it and not to a project.

use std::collections::BTreeMap;

use plantroom_base::suggest;
use plantroom_model::app::{is_mail_address, is_phone_number};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ConnectionKind {
    Bus,
    Mail,
    Modem,
    Webhook,
}

/// A bus and a webhook have a name. There is one mail server and one modem.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ConnectionId {
    pub kind: ConnectionKind,
    #[serde(default)]
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Connection {
    #[serde(flatten)]
    pub id: ConnectionId,
    pub settings: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConnectionStatus {
    /// Each secret that is set reads [`HIDDEN`].
    #[serde(flatten)]
    pub connection: Connection,
    pub trouble: Option<String>,
    /// Messages in the outbox, and those delivered since the agent started.
    pub waiting: u32,
    pub delivered: u64,
}

/// Saving it keeps the secret that is there.
pub const HIDDEN: &str = "********";

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub key: &'static str,
    pub label: &'static str,
    /// What holds while it is empty; for a required one, an example.
    pub default: &'static str,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Text,
    /// Where secrets are sent. It is required.
    Destination,
    Secret,
    /// A secret too, since most carry a key. It is required.
    Url,
    Digits,
    Count,
    Sender,
    Phones,
    Certificate,
    Choice(&'static [&'static str]),
}

const fn setting(
    key: &'static str,
    label: &'static str,
    default: &'static str,
    form: Form,
) -> Setting {
    Setting { key, label, default, form }
}

const USER: Setting = setting("user", "User", "", Form::Text);
const CERTIFICATE: Setting = setting("ca", "Certificate to trust (PEM)", "", Form::Certificate);

const BUS: &[Setting] = &[
    setting("port", "Port or address", "/dev/ttyUSB0", Form::Destination),
    USER,
    setting("password", "Password or token", "", Form::Secret),
    CERTIFICATE,
    setting("broadcast", "BACnet broadcast address", "255.255.255.255", Form::Text),
];
const MAIL: &[Setting] = &[
    setting("server", "Server", "mail.example.com:587", Form::Destination),
    setting("security", "Security", "starttls", Form::Choice(&["starttls", "tls", "none"])),
    setting("from", "Sender", "plant@example.com", Form::Sender),
    USER,
    setting("password", "Password", "", Form::Secret),
    CERTIFICATE,
    setting("per_hour", "Most in an hour", "60", Form::Count),
];
const MODEM: &[Setting] = &[
    setting("port", "Serial port", "/dev/ttyUSB2", Form::Destination),
    setting("baud", "Baud rate", "115200", Form::Count),
    setting("pin", "SIM PIN", "", Form::Digits),
    setting("callers", "Verified callers", "", Form::Phones),
    setting("per_hour", "Most in an hour", "20", Form::Count),
];
const WEBHOOK: &[Setting] = &[
    setting("url", "URL", "https://chat.example.com/hook", Form::Url),
    CERTIFICATE,
    setting("per_hour", "Most in an hour", "120", Form::Count),
];

impl ConnectionKind {
    pub const NAMES: [(&str, Self); 4] = [
        ("bus", Self::Bus),
        ("mail", Self::Mail),
        ("modem", Self::Modem),
        ("webhook", Self::Webhook),
    ];

    pub fn settings(self) -> &'static [Setting] {
        match self {
            Self::Bus => BUS,
            Self::Mail => MAIL,
            Self::Modem => MODEM,
            Self::Webhook => WEBHOOK,
        }
    }

    pub fn has_name(self) -> bool {
        matches!(self, Self::Bus | Self::Webhook)
    }
}

/// Like `mail` or `webhook:chat`.
impl std::fmt::Display for ConnectionId {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "{}{}{}",
            suggest::name_of(&ConnectionKind::NAMES, self.kind),
            if self.kind.has_name() { ":" } else { "" },
            self.name
        )
    }
}

impl std::str::FromStr for ConnectionId {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (kind, name) = text.split_once(':').unwrap_or((text, ""));
        let id = Self {
            kind: suggest::choice_named(&ConnectionKind::NAMES, kind)?,
            name: name.to_owned(),
        };
        id.check().map(|()| id)
    }
}

impl ConnectionId {
    fn check(&self) -> Result<(), String> {
        match (self.kind.has_name(), self.name.is_empty()) {
            (true, true) => Err(format!("it needs a name, like `{self}main`")),
            (true, false) => Ok(plantroom_model::manifest::validate_name(&self.name)?),
            (false, is_empty) => is_empty
                .then_some(())
                .ok_or_else(|| "there is only one of these, so it has no name".to_owned()),
        }
    }
}

impl Form {
    pub fn is_secret(self) -> bool {
        matches!(self, Self::Secret | Self::Url | Self::Digits)
    }

    pub fn is_required(self) -> bool {
        matches!(self, Self::Destination | Self::Url | Self::Sender)
    }

    /// The refusal never repeats the value, which may be a secret.
    fn check(self, value: &str) -> Result<(), String> {
        let (holds, what) = match self {
            Self::Certificate => (
                value.len() < 20_000
                    && value.contains("-----BEGIN CERTIFICATE-----")
                    && !value.contains("PRIVATE KEY"),
                "a certificate in PEM, with no key",
            ),
            _ if value.len() > 2000 || value.contains(char::is_control) => {
                (false, "one line of at most 2000 characters")
            }
            Self::Url => (
                value.starts_with("https://") || value.starts_with("http://"),
                "an address that starts with https:// or http://",
            ),
            Self::Digits => (value.bytes().all(|byte| byte.is_ascii_digit()), "digits"),
            Self::Count => {
                (value.parse::<u32>().is_ok_and(|count| count > 0), "a whole number from 1")
            }
            Self::Sender => (is_mail_address(value), "a mail address"),
            Self::Phones => (
                value.split(',').all(|number| is_phone_number(number.trim())),
                "phone numbers with commas between",
            ),
            Self::Choice(choices) => {
                return suggest::choice_named(
                    &choices.iter().map(|choice| (*choice, ())).collect::<Vec<_>>(),
                    value,
                )
                .map_err(String::from);
            }
            Self::Text | Self::Destination | Self::Secret => (true, ""),
        };
        holds.then_some(()).ok_or_else(|| format!("it must be {what}"))
    }
}

impl Connection {
    /// The setting, or its default.
    pub fn get(&self, key: &str) -> &str {
        let default = || {
            self.id
                .kind
                .settings()
                .iter()
                .find(|setting| setting.key == key)
                .map_or("", |setting| setting.default)
        };
        self.settings.get(key).map_or_else(|| default(), String::as_str)
    }

    pub fn hidden(mut self) -> Self {
        for setting in self.id.kind.settings().iter().filter(|setting| setting.form.is_secret()) {
            self.settings
                .entry(setting.key.to_owned())
                .and_modify(|secret| HIDDEN.clone_into(secret));
        }
        self
    }

    /// Checks it, and takes its hidden secrets from the `old` one. A secret is never taken along to a new
    /// destination or onto a weaker connection, since that would be a way to read it.
    pub fn completed(mut self, old: Option<&Self>) -> Result<Self, String> {
        self.id.check()?;
        self.settings.retain(|_, value| !value.trim().is_empty());
        let known = self.id.kind.settings();
        let keys = || known.iter().map(|setting| setting.key);
        if let Some(key) = self.settings.keys().find(|key| keys().all(|known| known != *key)) {
            return Err(format!(
                "there is no setting `{key}`; there are {}",
                suggest::list(keys())
            ));
        }
        let mut routes = known.iter().filter(|setting| {
            matches!(setting.form, Form::Destination | Form::Choice(_) | Form::Certificate)
        });
        let same =
            old.filter(|old| routes.all(|setting| old.get(setting.key) == self.get(setting.key)));
        for &Setting { key, form, default, .. } in known {
            match self.settings.get_mut(key) {
                None if form.is_required() => {
                    return Err(format!("`{key}` is missing; it is like `{default}`"));
                }
                None => {}
                Some(value) if form.is_secret() && value == HIDDEN => {
                    value.clone_from(same.and_then(|old| old.settings.get(key)).ok_or_else(
                        || format!("give `{key}` again, since where it goes has changed"),
                    )?)
                }
                Some(value) => form.check(value).map_err(|reason| format!("`{key}`: {reason}"))?,
            }
        }
        if self.get("security") == "none" && !self.get("password").is_empty() {
            return Err(
                "a password would travel unencrypted; set `security` to `starttls` or `tls`"
                    .to_owned(),
            );
        }
        Ok(self)
    }
}
