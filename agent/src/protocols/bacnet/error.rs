//! Why a BACnet port does not work.

use std::net::AddrParseError;

use bacnet_types::error::Error as LibraryError;
use plantroom_core::bus::bacnet::AddressError;

use crate::ports::EndpointError;
use crate::ports::serial::SerialError;

/// Each reads as the end of a sentence that starts with the port.
#[derive(Debug, thiserror::Error)]
pub enum BacnetError {
    #[error(transparent)]
    Endpoint(#[from] EndpointError),
    #[error("give one of this machine's IPv4 addresses, or 0.0.0.0")]
    OwnAddress(#[source] AddrParseError),
    #[error("the broadcast address is not an IPv4 address")]
    BroadcastAddress(#[source] AddrParseError),
    #[error("a BBMD's address is not an IPv4 address")]
    BbmdAddress(#[source] AddrParseError),
    #[error("the machine's network has changed")]
    NetworkChanged,
    #[error("cannot open it")]
    Open(#[source] LibraryError),
    #[error("cannot use it")]
    Start(#[source] LibraryError),
    #[error(transparent)]
    Serial(#[from] SerialError),
    #[error("it is gone")]
    Gone,
    #[error(transparent)]
    Encoding(#[from] LibraryError),
    /// The compiler refuses such an address and such a key, but an image may come from elsewhere.
    #[error(transparent)]
    DeviceAddress(#[from] AddressError),
    #[error("a point's key is wrong")]
    WrongKey,
}
