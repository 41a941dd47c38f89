//! Where a bus is: a serial port or a network address. This layer knows no protocol and no app.

mod endpoint;
mod port;
pub mod serial;

pub use endpoint::{Endpoint, EndpointError, host_and_port};
pub use port::{Mapping, Port, PortError};
