//! Virtual devices. They answer the very frames that a gateway would send, and can be made to misbehave.

mod device;
mod network;
mod registers;
mod transmission;

pub use network::VirtualDevices;
