//! `plantroom serve`: the agent as a process, and its face to the network.
//!
//! `start` claims the data folder, starts the gateway and listens. `routes` says which checks each
//! request passes. The handlers only translate: what a request may do, the gateway decides.

mod access;
mod basic_sign_in;
mod data_folder;
mod ide;
mod listener;
mod metrics;
mod operations;
mod options;
mod routes;
mod sign_in;
mod sign_in_limit;
mod signals;
mod site_settings;
mod socket;
mod start;
mod state;
mod wmpro;

pub use options::Options;
pub(crate) use options::default_address;
pub use socket::{MAX_MESSAGE_SIZE, SOCKET_PATH};
pub use start::serve;
