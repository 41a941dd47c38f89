//! Why a Modbus port does not work.

use std::io;

use tokio::time::error::Elapsed;

use crate::ports::serial::SerialError;

/// Each reads as the end of a sentence that starts with the port.
#[derive(Debug, thiserror::Error)]
pub enum ModbusError {
    #[error(transparent)]
    Serial(#[from] SerialError),
    #[error("cannot connect")]
    Connect(#[source] io::Error),
    #[error("it does not answer")]
    ConnectTimeout(#[source] Elapsed),
    #[error("it takes no data")]
    Stuck(#[source] Elapsed),
    #[error("it closed the connection")]
    Closed,
    #[error("cannot listen")]
    Listen(#[source] io::Error),
    #[error(transparent)]
    Socket(#[from] io::Error),
}
