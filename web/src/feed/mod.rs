//! A target as the views see it. The simulator and the gateway differ only in how messages travel.
//!
//! A [`Feed`] holds what a target has said, as signals. [`Simulator`] and [`Gateway`] each own
//! one and carry its messages, so every view of live values is written once, against a feed.

mod drafts;
mod exchange;
mod gateway;
mod history;
mod pace;
mod simulator;
mod state;
mod stress;
mod worker_link;

pub use drafts::Draft;
pub use exchange::RequestError;
pub use gateway::{Gateway, LinkState, SIGN_IN_FRAGMENT, is_token_shaped};
pub use simulator::Simulator;
pub use state::{Feed, Freshness, IndexedPoint, NumberedEvent};
pub use stress::StressTest;
