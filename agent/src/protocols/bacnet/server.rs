//! Runs the device on a wire: it carries requests to it, and its answers and notifications back.

use std::convert::Infallible;
use std::time::Duration;

use bacnet_encoding::apdu::Apdu;
use plantroom_core::runtime::Direction;
use tokio::sync::mpsc;
use tokio::time::MissedTickBehavior;

use super::describe::describe;
use super::device::Device;
use super::error::BacnetError;
use super::messages::max_apdu;
use super::network::{Destination, Outbound};
use super::segments::Transfers;
use super::wire::{DataLink, Delivery, Wire, shown_bytes};
use crate::links::{Link, Party};

/// How often timeouts are looked at, and the device may send a new batch of notifications.
const BEAT: Duration = Duration::from_millis(100);

struct Server<'a, T: DataLink> {
    device: &'a mut Device,
    wire: &'a Wire<T>,
    link: &'a Link,
    transfers: Transfers,
}

/// With no device, it does nothing for ever.
pub async fn run<T: DataLink>(
    device: Option<&mut Device>,
    wire: &Wire<T>,
    link: &Link,
    mut deliveries: mpsc::Receiver<Delivery>,
) -> Result<Infallible, BacnetError> {
    let Some(device) = device else { return std::future::pending().await };
    let mut server = Server { device, wire, link, transfers: Transfers::default() };
    let mut values = link.values.clone();
    let mut beat = tokio::time::interval(BEAT);
    beat.set_missed_tick_behavior(MissedTickBehavior::Delay);
    server.device.follow(values.take_copy());
    if !server.device.is_silenced() {
        server.tell(Destination::Everyone, &server.device.i_am()).await;
    }
    loop {
        // The safe values of a shutdown go out all the same.
        wire.set_silenced(server.device.is_silenced() && !values.now().is_shutting_down);
        tokio::select! {
            // A request is answered from the newest values.
            biased;
            () = values.changed() => {
                server.device.follow(values.take_copy());
                server.device.write_scheduled_values().await;
            }
            _ = beat.tick() => {
                server.device.renew_allowance();
                for (peer, segment) in server.transfers.take_repeats() {
                    server.tell(Destination::Peer(peer), &segment).await;
                }
            }
            delivery = deliveries.recv() => server.take(delivery.ok_or(BacnetError::Gone)?).await,
        }
        for (to, notification) in server.device.take_due() {
            server.tell(to, &notification).await;
        }
    }
}

impl<T: DataLink> Server<'_, T> {
    async fn take(&mut self, Delivery { message, asker }: Delivery) {
        let peer = &message.from;
        match &message.apdu {
            Apdu::SegmentAck(ack) if !ack.sent_by_server => {
                for segment in self.transfers.acknowledge(peer, ack) {
                    self.tell(Destination::Peer(peer.clone()), &segment).await;
                }
                return;
            }
            Apdu::Abort(abort) if !abort.sent_by_server => {
                self.transfers.end(peer, abort.invoke_id)
            }
            _ => {}
        }
        if !self.device.overhear(&message) {
            return;
        }
        let mut conversation =
            self.link.monitor.conversation_with(Party::Stranger(peer.to_string()));
        let bytes = shown_bytes(&message.apdu, &message.bytes);
        conversation.question(Direction::Received, bytes, &describe(&message.apdu));
        let apdu = match (&message.apdu, self.device.answer(&message).await) {
            (Apdu::ConfirmedRequest(request), Some(Apdu::ComplexAck(ack))) => {
                let room = request.max_apdu_length.min(max_apdu(self.link.plan.kind));
                self.transfers.begin(peer, request, ack, room)
            }
            (_, Some(apdu)) => apdu,
            (_, None) => return,
        };
        let Ok(answer) = Outbound::encode(Destination::Peer(peer.clone()), &apdu) else { return };
        conversation.answer(Direction::Sent, shown_bytes(&apdu, &answer.bytes), &describe(&apdu));
        self.wire.answer(asker, &apdu, &answer).await;
    }

    /// Sends something that is no direct answer.
    async fn tell(&self, to: Destination, apdu: &Apdu) {
        let party = match &to {
            Destination::Peer(peer) => Party::Stranger(peer.to_string()),
            Destination::Everyone | Destination::Network(_) => Party::Anyone,
        };
        let Ok(message) = Outbound::encode(to, apdu) else { return };
        self.link.monitor.note(
            party,
            Direction::Sent,
            shown_bytes(apdu, &message.bytes),
            &describe(apdu),
        );
        self.wire.send(&message).await;
    }
}
