//! The gateway's node on a data link. It owns the port, joins segments, and hands each message to the device or the
//! client. The three run side by side, so a device that waits for the disk holds up no remote point.

use std::convert::Infallible;
use std::sync::atomic::Ordering;
use std::time::Duration;

use bacnet_encoding::apdu::{Apdu, ErrorPdu, SimpleAck};
use bacnet_network::layer::{ApduReceiver, NetworkLayer, ReceivedApdu};
use bacnet_types::enums::{
    ConfirmedServiceChoice as Service, ErrorClass, ErrorCode,
    UnconfirmedServiceChoice as Unconfirmed,
};
use bytes::Bytes;
use plantroom_core::runtime::Direction;
use tokio::sync::mpsc;

use super::client;
use super::device::Device;
use super::error::BacnetError;
use super::messages::{CLIENT_INVOKE_IDS, invoke_id_answered_by};
use super::network::{Destination, Inbound, Outbound, Peer};
use super::segments::Assemblies;
use super::server;
use super::wire::{DataLink, Delivery, WaitingAsker, Wire};
use crate::links::{Link, Party};

const QUESTION_BACKLOG: usize = 64;
/// Messages that wait for the client, and for the device. More than this are lost, which the protocol allows for.
const BACKLOG: usize = 1024;
const COUNT_INTERVAL: Duration = Duration::from_secs(1);

struct Node<'a, T: DataLink> {
    wire: &'a Wire<T>,
    link: &'a Link,
    assemblies: Assemblies,
    to_client: mpsc::Sender<Inbound>,
    /// None where the gateway is only a client.
    to_device: Option<mpsc::Sender<Delivery>>,
    /// How many of the wire's malformed frames are in the link's count.
    counted: u64,
}

/// Starts the data link, and works until it breaks.
pub async fn run<T: DataLink>(
    transport: T,
    device: Option<&mut Device>,
    link: &mut Link,
) -> Result<Infallible, BacnetError> {
    let mut layer = NetworkLayer::new(transport);
    let incoming = layer.start().await.map_err(BacnetError::Start)?;
    link.report_opened().await;
    let link = &*link;
    let wire = Wire::new(layer);
    wire.set_silenced(device.as_ref().is_some_and(|device| device.is_silenced()));
    let (to_node, questions) = mpsc::channel(QUESTION_BACKLOG);
    let (to_client, heard) = mpsc::channel(BACKLOG);
    let (to_device, deliveries) = mpsc::channel(BACKLOG);
    let node = Node {
        wire: &wire,
        link,
        assemblies: Assemblies::default(),
        to_client,
        to_device: device.is_some().then_some(to_device),
        counted: 0,
    };
    let client = client::run(link, to_node, heard)?;
    tokio::select! {
        ended = server::run(device, &wire, link, deliveries) => ended,
        ended = node.run(incoming, questions) => ended,
        ended = client => ended,
    }
}

impl<T: DataLink> Node<'_, T> {
    async fn run(
        mut self,
        mut incoming: ApduReceiver,
        mut questions: mpsc::Receiver<Outbound>,
    ) -> Result<Infallible, BacnetError> {
        let mut counting = tokio::time::interval(COUNT_INTERVAL);
        loop {
            tokio::select! {
                Some(question) = questions.recv() => {
                    if !self.wire.is_silenced() {
                        self.wire.send(&question).await;
                    }
                }
                received = incoming.recv() => self.take(received.ok_or(BacnetError::Gone)?).await,
                _ = counting.tick() => self.count_dropped_frames(),
            }
        }
    }

    async fn take(&mut self, received: ReceivedApdu) {
        let from = Peer::new(&received.source_mac, received.source_network);
        let Some(message) = Inbound::decode(from.clone(), received.apdu) else {
            self.note_malformed(Party::Stranger(from.to_string()), 1);
            return;
        };
        let mut asker = received.reply_tx;
        let progress = self.assemblies.take(message);
        if let Some(receipt) = progress.receipt {
            self.answer(asker.take(), &from, &receipt).await;
        }
        if let Some(message) = progress.whole {
            self.hand_on(message, asker).await;
        }
    }

    async fn hand_on(&mut self, message: Inbound, asker: WaitingAsker) {
        let is_for_client = match &message.apdu {
            Apdu::ConfirmedRequest(request) => {
                let invoke_id = request.invoke_id;
                let service_choice = request.service_choice;
                if service_choice == Service::CONFIRMED_COV_NOTIFICATION {
                    // One that is not acknowledged is sent again, so that is the answer where there is no room.
                    let from = message.from.clone();
                    if !self.wire.is_silenced() && self.to_client.try_send(message).is_ok() {
                        let done = Apdu::SimpleAck(SimpleAck { invoke_id, service_choice });
                        self.answer(asker, &from, &done).await;
                    }
                    return;
                }
                if self.to_device.is_none() {
                    self.answer(asker, &message.from, &no_object(invoke_id, service_choice)).await;
                    return;
                }
                false
            }
            Apdu::UnconfirmedRequest(request) if request.service_choice == Unconfirmed::I_AM => {
                let from = message.from.clone();
                let copy =
                    Inbound { from, apdu: message.apdu.clone(), bytes: message.bytes.clone() };
                let _ = self.to_client.try_send(copy);
                false
            }
            Apdu::UnconfirmedRequest(request) => {
                request.service_choice == Unconfirmed::UNCONFIRMED_COV_NOTIFICATION
            }
            other => invoke_id_answered_by(other).is_some_and(|id| id < CLIENT_INVOKE_IDS),
        };
        if is_for_client {
            let _ = self.to_client.try_send(message);
        } else if let Some(to_device) = &self.to_device {
            let _ = to_device.try_send(Delivery { message, asker });
        }
    }

    async fn answer(&self, asker: WaitingAsker, peer: &Peer, apdu: &Apdu) {
        if let Ok(answer) = Outbound::encode(Destination::Peer(peer.clone()), apdu) {
            self.wire.answer(asker, apdu, &answer).await;
        }
    }

    /// The layers below only count what they drop.
    fn count_dropped_frames(&mut self) {
        let dropped = self.wire.malformed_frames();
        if dropped > self.counted {
            self.note_malformed(Party::Anyone, dropped - self.counted);
            self.counted = dropped;
        }
    }

    /// Their bytes are not shown, since a damaged frame may still hold a password.
    fn note_malformed(&self, party: Party, count: u64) {
        let total = self.link.malformed.fetch_add(count, Ordering::Relaxed) + count;
        let meaning = format!("a malformed frame is dropped, {total} so far");
        self.link.monitor.note(party, Direction::Received, &[], &meaning);
    }
}

/// The answer of a gateway that is no device.
fn no_object(invoke_id: u8, service_choice: Service) -> Apdu {
    Apdu::Error(ErrorPdu {
        invoke_id,
        service_choice,
        error_class: ErrorClass::OBJECT,
        error_code: ErrorCode::UNKNOWN_OBJECT,
        error_data: Bytes::new(),
    })
}
