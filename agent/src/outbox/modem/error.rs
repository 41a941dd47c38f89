//! What can go wrong with the modem.

use std::io;
use std::num::ParseIntError;

use crate::outbox::failure::{DeliveryError, Retry};

/// None of these holds the PIN.
#[derive(Debug, thiserror::Error)]
pub enum ModemError {
    #[error("that is no phone number")]
    NoPhoneNumber,
    #[error("there is no modem")]
    NotConfigured,
    #[error(transparent)]
    BaudRate(#[from] ParseIntError),
    #[error("cannot open {0}")]
    Open(String, #[source] tokio_serial::Error),
    #[error("the SIM needs its PIN")]
    NeedsPin,
    #[error("the SIM refuses the PIN")]
    RefusesPin,
    #[error("the SIM is still busy")]
    Busy,
    #[error("the SIM is locked, and says {}", .0.escape_debug())]
    Locked(String),
    #[error("the modem takes no data")]
    Stuck(#[source] io::Error),
    #[error("the modem answers {}", .0.escape_debug())]
    Refuses(String),
    #[error("the modem does not answer")]
    Silent,
    #[error("the modem is gone")]
    Gone,
}

impl DeliveryError for ModemError {
    fn retry(&self) -> Retry {
        match self {
            Self::NoPhoneNumber => Retry::Never,
            _ => Retry::Later,
        }
    }
}
