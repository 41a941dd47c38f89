//! A gateway's users and tokens, and the roles that they have.

use plantroom_base::named;
use plantroom_base::time::WallTime;
use plantroom_model::app::Level;
use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;

/// Each role may do all that those before it may.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", const_into_str)]
pub enum Role {
    #[default]
    Viewer,
    Operator,
    Engineer,
}

impl From<Level> for Role {
    fn from(level: Level) -> Self {
        match level {
            Level::Viewer => Self::Viewer,
            Level::Operator => Self::Operator,
            Level::Engineer => Self::Engineer,
        }
    }
}

/// Whom a token stands for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub name: String,
    pub role: Role,
}

/// A token, without its secret.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TokenInfo {
    /// What `revoke` takes. It is no secret.
    pub id: String,
    #[serde(flatten)]
    pub identity: Identity,
    pub created: WallTime,
    /// Whether it came from a user's sign-in, and so ends with that user's password.
    pub is_session: bool,
}

/// Someone who can sign in, as a backup holds them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct User {
    #[serde(flatten)]
    pub identity: Identity,
    /// Argon2, in the PHC string format.
    pub password_hash: String,
}

impl Role {
    pub const NAMES: [(&str, Self); 3] = named![Self::Viewer, Self::Operator, Self::Engineer];

    pub fn name(self) -> &'static str {
        self.into_str()
    }
}
