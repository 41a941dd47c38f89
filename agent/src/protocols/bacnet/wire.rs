//! The data link, as the device and the client share it.

use std::sync::atomic::{AtomicBool, Ordering};

use bacnet_encoding::apdu::Apdu;
use bacnet_network::layer::NetworkLayer;
use bacnet_transport::bip::BipTransport;
use bacnet_transport::mstp::MstpTransport;
use bacnet_transport::mstp_serial::TokioSerialPort;
use bacnet_transport::port::TransportPort;
use bacnet_types::enums::ConfirmedServiceChoice as Service;
use bytes::Bytes;
use tokio::sync::oneshot;

use super::network::{Destination, Inbound, Outbound, expects_reply};

pub trait DataLink: TransportPort + 'static {
    /// How many frames it has dropped as malformed.
    fn malformed_frames(&self) -> u64;
}

/// Dropping it stops the data link's own tasks, and so frees its port.
pub struct Wire<T: DataLink> {
    layer: NetworkLayer<T>,
    /// Whether DeviceCommunicationControl forbids the gateway to speak unasked.
    is_silenced: AtomicBool,
}

/// A message with the way back to its sender.
pub struct Delivery {
    pub message: Inbound,
    pub asker: WaitingAsker,
}

/// On MS/TP an asker waits for a moment. Dropping this tells it that the answer will come with the token.
pub type WaitingAsker = Option<oneshot::Sender<Bytes>>;

impl<T: DataLink> Wire<T> {
    /// For a layer that has been started.
    pub fn new(layer: NetworkLayer<T>) -> Self {
        Self { layer, is_silenced: AtomicBool::new(false) }
    }

    /// A message that cannot be sent is a lost one, which the protocol allows for.
    pub async fn send(&self, message: &Outbound) {
        let transport = self.layer.transport();
        let _ = match &message.to {
            Destination::Peer(peer) if !peer.mac.is_empty() => {
                transport.send_unicast(&message.bytes, &peer.mac).await
            }
            _ => transport.send_broadcast(&message.bytes).await,
        };
    }

    /// Sends `answer`, which is `apdu` encoded.
    pub async fn answer(&self, asker: WaitingAsker, apdu: &Apdu, answer: &Outbound) {
        // Only a station that has the token may ask for a reply.
        if let Some(asker) = asker
            && !expects_reply(apdu)
            && asker.send(answer.bytes.clone()).is_ok()
        {
            return;
        }
        self.send(answer).await;
    }

    pub fn is_silenced(&self) -> bool {
        self.is_silenced.load(Ordering::Relaxed)
    }

    pub fn set_silenced(&self, is_silenced: bool) {
        self.is_silenced.store(is_silenced, Ordering::Relaxed);
    }

    /// Those that the data link and the network layer have dropped.
    pub fn malformed_frames(&self) -> u64 {
        let counters = self.layer.counters();
        self.layer.transport().malformed_frames()
            + counters.malformed
            + counters.address_length_drops
            + counters.global_broadcast_dadr_drops
            + counters.broadcast_pdu_type_drops
    }
}

impl DataLink for BipTransport {
    fn malformed_frames(&self) -> u64 {
        let counters = self.receive_counters();
        counters.too_short + counters.not_bip + counters.length_mismatch
    }
}

impl DataLink for MstpTransport<TokioSerialPort> {
    fn malformed_frames(&self) -> u64 {
        self.diagnostics().snapshot().mac.parser_errors
    }
}

/// What the monitor may show of a message's `bytes`. Every viewer can read it, so no password or backup goes in.
pub fn shown_bytes<'b>(apdu: &Apdu, bytes: &'b [u8]) -> &'b [u8] {
    let service = match apdu {
        Apdu::ConfirmedRequest(request) => request.service_choice,
        Apdu::ComplexAck(ack) => ack.service_choice,
        _ => return bytes,
    };
    match service {
        Service::DEVICE_COMMUNICATION_CONTROL
        | Service::REINITIALIZE_DEVICE
        | Service::ATOMIC_READ_FILE
        | Service::ATOMIC_WRITE_FILE => &[],
        _ => bytes,
    }
}
