//! What a connection is called, like `mail` or `webhook:chat`.

use std::fmt;
use std::str::FromStr;

use plantroom_base::named;
use plantroom_base::suggest::{UnknownChoice, choice_named};
use plantroom_model::manifest::{InvalidName, validate_name};
use serde::{Deserialize, Serialize};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", const_into_str)]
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

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ConnectionIdError {
    #[error(transparent)]
    UnknownKind(#[from] UnknownChoice),
    #[error("it needs a name, like `{}:main`", .0.into_str())]
    NeedsName(ConnectionKind),
    #[error("there is only one of these, so it has no name")]
    HasNoName,
    #[error(transparent)]
    WrongName(#[from] InvalidName),
}

impl ConnectionKind {
    pub const NAMES: [(&str, Self); 4] = named![Self::Bus, Self::Mail, Self::Modem, Self::Webhook];

    pub fn has_name(self) -> bool {
        matches!(self, Self::Bus | Self::Webhook)
    }
}

impl ConnectionId {
    /// Reads what [`fmt::Display`] writes.
    pub fn parse(text: &str) -> Result<Self, ConnectionIdError> {
        let (kind, name) = text.split_once(':').unwrap_or((text, ""));
        let kind = choice_named(&ConnectionKind::NAMES, kind)?;
        let id = Self { kind, name: name.to_owned() };
        id.check()?;
        Ok(id)
    }

    /// One that comes as JSON has not been through [`Self::parse`].
    pub(super) fn check(&self) -> Result<(), ConnectionIdError> {
        if !self.kind.has_name() {
            return if self.name.is_empty() { Ok(()) } else { Err(ConnectionIdError::HasNoName) };
        }
        if self.name.is_empty() {
            return Err(ConnectionIdError::NeedsName(self.kind));
        }
        Ok(validate_name(&self.name)?)
    }
}

impl fmt::Display for ConnectionId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let separator = if self.kind.has_name() { ":" } else { "" };
        write!(formatter, "{}{separator}{}", self.kind.into_str(), self.name)
    }
}

/// Its error is a text, as it was released. [`ConnectionId::parse`] has a type for it.
impl FromStr for ConnectionId {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).map_err(|error| error.to_string())
    }
}
