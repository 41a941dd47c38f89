//! A user's search of a bus for devices and their points. It changes nothing, so the runtime never hears of it.

use std::sync::Arc;

use plantroom_core::bus::bacnet::AddressError;
use plantroom_core::bus::master::Outcome;
use plantroom_core::protocol::Answer;
use tokio::sync::{Mutex, mpsc};

use crate::worker::Reply;

/// Searches that wait for their link.
const BACKLOG: usize = 8;

pub enum Sought {
    /// All that answer, or the one at the address.
    Devices { address: Option<String> },
    /// One page, from that place in the device's list on.
    Objects { address: String, from: u32 },
}

pub struct Search {
    pub sought: Sought,
    pub reply: Reply<Result<Answer, SearchError>>,
}

#[derive(Debug, thiserror::Error)]
pub enum SearchError {
    #[error("the gateway's app has no BACnet bus `{0}`; push the project first")]
    NoBus(String),
    #[error("the bus does not work: {0}")]
    BusDown(String),
    #[error("the search was interrupted; try again")]
    Interrupted,
    #[error(transparent)]
    Address(#[from] AddressError),
    #[error("the device at {0} cannot be read: {1}")]
    Device(String, Outcome),
}

/// A link's end. Clones share it.
#[derive(Clone)]
pub struct Searches(Arc<Mutex<mpsc::Receiver<Search>>>);

impl Searches {
    /// Also returns the control thread's end.
    pub fn channel() -> (mpsc::Sender<Search>, Self) {
        let (sender, receiver) = mpsc::channel(BACKLOG);
        (sender, Self(Arc::new(Mutex::new(receiver))))
    }

    /// None once the bus has been closed.
    pub async fn next(&self) -> Option<Search> {
        self.0.lock().await.recv().await
    }
}
