//! How a gateway reaches the outside: addresses and secrets, which belong to it and not to a project.
//!
//! The tables of settings drive both the gateway's checks and the IDE's form.

mod connection;
mod id;
mod settings;

pub use connection::{Connection, ConnectionError, ConnectionStatus, HIDDEN};
pub use id::{ConnectionId, ConnectionIdError, ConnectionKind};
pub use settings::{Form, FormError, Setting, is_host_name};
