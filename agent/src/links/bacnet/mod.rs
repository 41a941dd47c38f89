//! BACnet/IP and MS/TP. The data links and codecs are the `bacnet-*` crates'; this is the network layer of a
//! node that routes nothing, and hands each message to the device or the client.

mod client;
mod device;
mod objects;
mod subscriptions;

use std::convert::Infallible;
use std::net::{Ipv4Addr, SocketAddrV4};

use anyhow::{Context, Result};
use bacnet_encoding::apdu::{self, Apdu, ConfirmedRequest, UnconfirmedRequest};
use bacnet_encoding::npdu::{self, Npdu, NpduAddress};
use bacnet_transport::bip::BipTransport;
use bacnet_transport::mstp::{MstpConfig, MstpTransport};
use bacnet_transport::mstp_serial::{SerialConfig, TokioSerialPort};
use bacnet_transport::port::{ReceivedNpdu, TransportPort};
use bacnet_types::enums::{ConfirmedServiceChoice, ObjectType, UnconfirmedServiceChoice};
use bacnet_types::primitives::ObjectIdentifier;
use bytes::{Bytes, BytesMut};
use plantroom_core::bus::{Framing, keys};
use tokio::sync::mpsc;

pub use device::Device;

use super::{Host, poller};
use crate::ports::Endpoint;

const PORT: u16 = 47808;
const EVERY_NETWORK: u16 = 0xffff;

/// A node on this network, or one behind the router with that address.
#[derive(Clone, Debug, PartialEq)]
struct Peer {
    mac: Vec<u8>,
    routed: Option<NpduAddress>,
}

/// With no peer, it is for all.
type Message = (Option<Peer>, Apdu);

/// Stops the data link's own tasks, and so frees its port, also where the link's task is aborted.
struct Started<T: TransportPort>(T);

impl<T: TransportPort> Drop for Started<T> {
    fn drop(&mut self) {
        self.0.abort();
    }
}

pub async fn serve(
    endpoint: &Endpoint,
    host: &mut Host,
    device: &mut Device,
) -> Result<Infallible> {
    if host.plan.framing == Framing::BacnetMstp {
        let (path, baud_rate) = (endpoint.serial_path()?, host.plan.line.baud);
        let port = TokioSerialPort::open(&SerialConfig { port_name: path.to_owned(), baud_rate })
            .context("cannot open it")?;
        let transport = MstpTransport::new(
            port,
            MstpConfig { this_station: host.plan.unit, baud_rate, ..MstpConfig::default() },
        );
        return tokio::select! {
            ended = run(Started(transport), host, device) => ended,
            ended = crate::ports::serial::watch(path) => ended,
        };
    }
    let (name, port) = endpoint.host_and_port(PORT)?;
    let own: Ipv4Addr =
        name.parse().context("give one of this machine's IPv4 addresses, or 0.0.0.0")?;
    let broadcast: Ipv4Addr =
        endpoint.broadcast.parse().context("the broadcast address is not an IPv4 address")?;
    // What starts on loopback stays there.
    let broadcast = if own.is_loopback() { own } else { broadcast };
    let mut transport = BipTransport::new(own, port, broadcast);
    transport.set_share_port_by_address(!own.is_unspecified());
    run(Started(transport), host, device).await
}

async fn run<T: TransportPort>(
    mut transport: Started<T>,
    host: &mut Host,
    device: &mut Device,
) -> Result<Infallible> {
    let mut incoming = transport.0.start().await.context("cannot use it")?;
    host.report_opened().await;
    let ((requests, mut outgoing), (answers, heard)) = (mpsc::channel(4), mpsc::channel(64));
    let (mut client, polling_host) =
        (client::Client::new(requests, heard, host.plan.framing), host.clone());
    let dispatch = async {
        let mut messages = Vec::from_iter(device.i_am().map(|i_am| (None, i_am)));
        loop {
            for (peer, apdu) in messages.drain(..) {
                let bytes = encode(peer.as_ref(), &apdu)?;
                // A message that cannot be sent is a lost one, which the protocol allows for.
                let _ = match peer {
                    Some(peer) => transport.0.send_unicast(&bytes, &peer.mac).await,
                    None => transport.0.send_broadcast(&bytes).await,
                };
            }
            tokio::select! {
                Some(message) = outgoing.recv() => messages.push(message),
                changed = host.values.changed() => changed?,
                received = incoming.recv() => {
                    let mut received = received.context("it is gone")?;
                    let Some((peer, apdu)) = decode(&received) else { continue };
                    match (device.answer(&peer, &apdu, host).await, received.reply_tx.take()) {
                        // On MS/TP the asker waits for a moment. After that, the answer goes out with the token.
                        (Some(answer), Some(waiting)) => messages.extend(waiting.send(encode(Some(&peer), &answer)?).is_err().then_some((Some(peer), answer))),
                        (Some(answer), None) => messages.push((Some(peer), answer)),
                        (None, _) => drop(answers.try_send((peer, apdu))),
                    }
                }
            }
            messages.extend(device.notifications(&host.values.borrow()));
        }
    };
    tokio::select! {
        ended = dispatch => ended,
        ended = poller::poll(&mut client, polling_host) => ended,
    }
}

fn decode(received: &ReceivedNpdu) -> Option<(Peer, Apdu)> {
    let npdu = npdu::decode_npdu(received.npdu.clone()).ok()?;
    let is_ours = npdu.message_type.is_none()
        && npdu.destination.is_none_or(|destination| destination.network == EVERY_NETWORK);
    Some((
        Peer { mac: received.source_mac.to_vec(), routed: npdu.source },
        apdu::decode_apdu(npdu.payload).ok().filter(|_| is_ours)?,
    ))
}

fn encode(peer: Option<&Peer>, apdu: &Apdu) -> Result<Bytes> {
    let (mut payload, mut bytes) = (BytesMut::new(), BytesMut::new());
    apdu::encode_apdu(&mut payload, apdu)?;
    let destination = peer.map_or(
        Some(NpduAddress { network: EVERY_NETWORK, mac_address: Default::default() }),
        |peer| peer.routed.clone(),
    );
    npdu::encode_npdu(
        &mut bytes,
        &Npdu {
            expecting_reply: matches!(apdu, Apdu::ConfirmedRequest(_)),
            destination,
            hop_count: 255,
            payload: payload.freeze(),
            ..Npdu::default()
        },
    )?;
    Ok(bytes.freeze())
}

fn bytes_of<T>(encode: impl FnOnce(&mut BytesMut) -> T) -> Bytes {
    let mut bytes = BytesMut::new();
    encode(&mut bytes);
    bytes.freeze()
}

fn unconfirmed(service_choice: UnconfirmedServiceChoice, service_request: Bytes) -> Apdu {
    Apdu::UnconfirmedRequest(UnconfirmedRequest { service_choice, service_request })
}

fn confirmed(
    invoke_id: u8,
    service_choice: ConfirmedServiceChoice,
    service_request: Bytes,
) -> Apdu {
    Apdu::ConfirmedRequest(ConfirmedRequest {
        segmented: false,
        more_follows: false,
        segmented_response_accepted: false,
        max_segments: None,
        max_apdu_length: 480,
        invoke_id,
        sequence_number: None,
        proposed_window_size: None,
        service_choice,
        service_request,
    })
}

/// The compiler has checked the key.
fn object_of(key: &str) -> Option<ObjectIdentifier> {
    let (kind, instance) = keys::bacnet(key).ok()?;
    ObjectIdentifier::new(ObjectType::from_raw(kind.into()), instance).ok()
}

impl Peer {
    fn at(address: SocketAddrV4) -> Self {
        Self {
            mac: [&address.ip().octets()[..], &address.port().to_be_bytes()].concat(),
            routed: None,
        }
    }
}
