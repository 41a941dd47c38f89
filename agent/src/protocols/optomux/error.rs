//! Why an Optomux port does not work.

use std::num::ParseIntError;

use crate::ports::EndpointError;
use crate::ports::serial::SerialError;

#[derive(Debug, thiserror::Error)]
pub enum OptomuxError {
    #[error(transparent)]
    Endpoint(#[from] EndpointError),
    #[error(transparent)]
    Serial(#[from] SerialError),
    /// The compiler refuses such an address, but an image may come from elsewhere.
    #[error(transparent)]
    DeviceAddress(#[from] ParseIntError),
}
