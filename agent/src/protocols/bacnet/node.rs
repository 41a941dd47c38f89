//! The gateway's node on a data link. It owns the port, answers as the device, and carries the
//! client's questions and their answers.

use std::convert::Infallible;

use bacnet_encoding::apdu::Apdu;
use bacnet_transport::port::{ReceivedNpdu, TransportPort};
use plantroom_core::runtime::Direction;
use tokio::sync::mpsc;

use super::client::BacnetClient;
use super::describe::describe;
use super::device::Device;
use super::error::BacnetError;
use super::network::{Destination, Inbound, Outbound};
use crate::links::{Link, Party, Poller};

/// The client has one question under way at a time.
const QUESTION_BACKLOG: usize = 4;
/// Messages that may be for the client. More than this are lost, which the protocol allows for.
const ANSWER_BACKLOG: usize = 64;

struct Node<'a, T: TransportPort> {
    data_link: DataLink<T>,
    device: &'a mut Device,
    link: &'a Link,
    to_client: mpsc::Sender<Inbound>,
}

/// Stops the data link's own tasks, and so frees its port, also where the link's task is aborted.
struct DataLink<T: TransportPort>(T);

/// Starts the data link, and works until it breaks.
pub async fn run<T: TransportPort>(
    transport: T,
    device: &mut Device,
    link: &mut Link,
) -> Result<Infallible, BacnetError> {
    let mut data_link = DataLink(transport);
    let incoming = data_link.0.start().await.map_err(BacnetError::Start)?;
    link.report_opened().await;
    let (to_node, questions) = mpsc::channel(QUESTION_BACKLOG);
    let (to_client, answers) = mpsc::channel(ANSWER_BACKLOG);
    let poller = Poller::new(BacnetClient::new(link.plan.kind, to_node, answers), link);
    let node = Node { data_link, device, link, to_client };
    tokio::select! {
        ended = node.run(incoming, questions) => ended,
        ended = poller.run() => ended,
    }
}

impl<T: TransportPort> Node<'_, T> {
    async fn run(
        mut self,
        mut incoming: mpsc::Receiver<ReceivedNpdu>,
        mut questions: mpsc::Receiver<Outbound>,
    ) -> Result<Infallible, BacnetError> {
        let mut values = self.link.values.clone();
        if let Some(i_am) = self.device.i_am() {
            self.tell(Destination::Everyone, &i_am).await?;
        }
        loop {
            tokio::select! {
                Some(question) = questions.recv() => self.data_link.send(&question).await,
                () = values.changed() => {}
                received = incoming.recv() => self.take(received.ok_or(BacnetError::Gone)?).await?,
            }
            let notifications = self.device.due_notifications(&values.now());
            for (subscriber, notification) in notifications {
                self.tell(Destination::Peer(subscriber), &notification).await?;
            }
        }
    }

    async fn take(&mut self, mut received: ReceivedNpdu) -> Result<(), BacnetError> {
        let Some(message) = Inbound::decode(&received) else { return Ok(()) };
        if !self.device.is_addressed_by(&message.apdu) {
            let _ = self.to_client.try_send(message);
            return Ok(());
        }
        let party = Party::Stranger(message.from.to_string());
        let mut conversation = self.link.monitor.conversation_with(party);
        conversation.question(Direction::Received, &message.bytes, &describe(&message.apdu));
        let Some(apdu) = self.device.answer(&message, self.link).await else { return Ok(()) };
        let answer = Outbound::encode(Destination::Peer(message.from), &apdu)?;
        conversation.answer(Direction::Sent, &answer.bytes, &describe(&apdu));
        // On MS/TP the asker waits for a moment. After that, the answer goes out with the token.
        if let Some(waiting) = received.reply_tx.take()
            && waiting.send(answer.bytes.clone()).is_ok()
        {
            return Ok(());
        }
        self.data_link.send(&answer).await;
        Ok(())
    }

    /// Sends something that the device says unasked.
    async fn tell(&self, to: Destination, apdu: &Apdu) -> Result<(), BacnetError> {
        let party = match &to {
            Destination::Peer(peer) => Party::Stranger(peer.to_string()),
            Destination::Everyone => Party::Anyone,
        };
        let message = Outbound::encode(to, apdu)?;
        self.link.monitor.note(party, Direction::Sent, &message.bytes, &describe(apdu));
        self.data_link.send(&message).await;
        Ok(())
    }
}

impl<T: TransportPort> DataLink<T> {
    /// A message that cannot be sent is a lost one, which the protocol allows for.
    async fn send(&self, message: &Outbound) {
        let _ = match &message.to {
            Destination::Peer(peer) => self.0.send_unicast(&message.bytes, &peer.mac).await,
            Destination::Everyone => self.0.send_broadcast(&message.bytes).await,
        };
    }
}

impl<T: TransportPort> Drop for DataLink<T> {
    fn drop(&mut self) {
        self.0.abort();
    }
}
