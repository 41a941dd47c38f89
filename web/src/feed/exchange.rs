//! Requests under way to a target, matched with their answers by number.

use std::collections::BTreeMap;
use std::rc::Rc;

use futures::channel::oneshot;
use plantroom_core::protocol::{Answer, Command, Request};

/// Sends one message's JSON to the target.
pub type Transport = Rc<dyn Fn(&str)>;

type Reply = Result<Answer, RequestError>;

/// Why a command got no answer.
#[derive(Debug, thiserror::Error)]
pub enum RequestError {
    #[error("there is no connection")]
    NotConnected,
    #[error("the connection was lost before the answer came; check whether it took effect")]
    ConnectionLost,
    /// The target said no, in these words.
    #[error("{0}")]
    Refused(String),
}

/// The way to a target, and those who wait for its answers.
#[derive(Default)]
pub struct Exchange {
    transport: Option<Transport>,
    last_id: u64,
    waiting: BTreeMap<u64, oneshot::Sender<Reply>>,
}

impl Exchange {
    /// Changes the way to the target, or takes it away. Requests under way get no answer.
    pub fn attach(&mut self, transport: Option<Transport>) {
        self.transport = transport;
        self.waiting.clear();
    }

    /// Sends the command. The receiver is cancelled if the connection goes first.
    pub fn send(&mut self, command: Command) -> Result<oneshot::Receiver<Reply>, RequestError> {
        let transport = self.transport.as_ref().ok_or(RequestError::NotConnected)?;
        let (sender, receiver) = oneshot::channel();
        self.last_id += 1;
        self.waiting.insert(self.last_id, sender);
        transport(&Request { id: self.last_id, command }.to_json());
        Ok(receiver)
    }

    /// Hands the reply to whoever sent request `id`.
    pub fn settle(&mut self, id: u64, reply: Reply) {
        if let Some(sender) = self.waiting.remove(&id) {
            // Whoever asked may have stopped waiting.
            let _ = sender.send(reply);
        }
    }
}
