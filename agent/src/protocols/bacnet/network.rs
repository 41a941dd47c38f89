//! The network layer of a node that routes nothing: who a message is for, and who it is from.

use std::fmt;
use std::net::{Ipv4Addr, SocketAddrV4};

use bacnet_encoding::apdu::{self, Apdu};
use bacnet_encoding::npdu::{self, Npdu, NpduAddress};
use bacnet_transport::port::ReceivedNpdu;
use bacnet_types::error::Error;
use bytes::{Bytes, BytesMut};
use plantroom_core::bus::hex;

/// The usual UDP port of BACnet/IP.
pub const IP_PORT: u16 = 47808;
const EVERY_NETWORK: u16 = 0xffff;
const MAX_HOPS: u8 = 255;

/// A node on this network, or one behind the router with that address.
#[derive(Clone, Debug, PartialEq)]
pub struct Peer {
    pub mac: Vec<u8>,
    routed: Option<NpduAddress>,
}

#[derive(Clone, Debug)]
pub enum Destination {
    Peer(Peer),
    Everyone,
}

/// A message that is ready for the data link.
pub struct Outbound {
    pub to: Destination,
    pub bytes: Bytes,
}

/// A message that has arrived for this node.
pub struct Inbound {
    pub from: Peer,
    pub apdu: Apdu,
    /// As they came, with the network layer's header.
    pub bytes: Bytes,
}

impl Peer {
    pub fn on_ip(address: SocketAddrV4) -> Self {
        let mut mac = address.ip().octets().to_vec();
        mac.extend(address.port().to_be_bytes());
        Self { mac, routed: None }
    }

    pub fn on_mstp(station: u8) -> Self {
        Self { mac: vec![station], routed: None }
    }
}

/// Like `192.168.1.20:47808` or `station 3`.
impl fmt::Display for Peer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(routed) = &self.routed {
            return write!(formatter, "{} on network {}", hex(&routed.mac_address), routed.network);
        }
        match self.mac[..] {
            [station] => write!(formatter, "station {station}"),
            [first, second, third, fourth, port_high, port_low] => {
                let host = Ipv4Addr::new(first, second, third, fourth);
                write!(formatter, "{host}:{}", u16::from_be_bytes([port_high, port_low]))
            }
            _ => formatter.write_str(&hex(&self.mac)),
        }
    }
}

impl Outbound {
    pub fn encode(to: Destination, apdu: &Apdu) -> Result<Self, Error> {
        let mut payload = BytesMut::new();
        apdu::encode_apdu(&mut payload, apdu)?;
        let destination = match &to {
            Destination::Peer(peer) => peer.routed.clone(),
            Destination::Everyone => {
                Some(NpduAddress { network: EVERY_NETWORK, mac_address: Default::default() })
            }
        };
        let npdu = Npdu {
            expecting_reply: matches!(apdu, Apdu::ConfirmedRequest(_)),
            destination,
            hop_count: MAX_HOPS,
            payload: payload.freeze(),
            ..Npdu::default()
        };
        let mut bytes = BytesMut::new();
        npdu::encode_npdu(&mut bytes, &npdu)?;
        Ok(Self { to, bytes: bytes.freeze() })
    }
}

impl Inbound {
    /// None for what is damaged, is for routers, or is on its way to another network.
    pub fn decode(received: &ReceivedNpdu) -> Option<Self> {
        let npdu = npdu::decode_npdu(received.npdu.clone()).ok()?;
        let is_for_routers = npdu.message_type.is_some();
        let is_passing = npdu.destination.is_some_and(|address| address.network != EVERY_NETWORK);
        if is_for_routers || is_passing {
            return None;
        }
        Some(Self {
            from: Peer { mac: received.source_mac.to_vec(), routed: npdu.source },
            apdu: apdu::decode_apdu(npdu.payload).ok()?,
            bytes: received.npdu.clone(),
        })
    }
}
