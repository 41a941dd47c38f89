//! Who a message is for and who it is from, as a node that routes nothing sees it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::net::{Ipv4Addr, SocketAddrV4};

use bacnet_encoding::apdu::{self, Apdu};
use bacnet_encoding::npdu::{self, Npdu, NpduAddress};
use bacnet_types::MacAddr;
use bacnet_types::constructed::BACnetAddress;
use bacnet_types::error::Error;
use bytes::{Bytes, BytesMut};
use plantroom_core::bus::bacnet::Place;
use plantroom_core::bus::hex;

const THIS_NETWORK: u16 = 0;
const EVERY_NETWORK: u16 = 0xffff;
const MAX_HOPS: u8 = 255;

/// A node on this network, or one behind a router. It is the same node whichever router leads to it.
#[derive(Clone, Debug)]
pub struct Peer {
    /// Its own, or its router's. It is empty where the router is not known.
    pub mac: Vec<u8>,
    routed: Option<NpduAddress>,
}

#[derive(Clone, Debug)]
pub enum Destination {
    Peer(Peer),
    Everyone,
    /// Every node on one network. Network 0 is the gateway's own.
    Network(u16),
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
    /// For the monitor: the message behind a network header that names its source.
    pub bytes: Bytes,
}

impl Peer {
    /// `routed` is the source that a router has added.
    pub fn new(mac: &[u8], routed: Option<NpduAddress>) -> Self {
        Self { mac: mac.to_vec(), routed }
    }

    pub fn on_ip(address: SocketAddrV4) -> Self {
        let mut mac = address.ip().octets().to_vec();
        mac.extend(address.port().to_be_bytes());
        Self { mac, routed: None }
    }

    pub fn on_mstp(station: u8) -> Self {
        Self { mac: vec![station], routed: None }
    }

    /// Its messages are broadcast on this network, for its router to pick up.
    pub fn behind_router(network: u16, mac: &[u8]) -> Self {
        Self::new(&[], Some(NpduAddress { network, mac_address: MacAddr::from_slice(mac) }))
    }

    pub fn at(place: &Place) -> Self {
        match place {
            Place::Ip(address) => Self::on_ip(*address),
            Place::Station(station) => Self::on_mstp(*station),
            Place::Routed { network, node } => Self::behind_router(*network, node),
        }
    }

    /// None for an address that fits none of the gateway's data links.
    pub fn place(&self) -> Option<Place> {
        match self.identity() {
            (THIS_NETWORK, &[station]) => Some(Place::Station(station)),
            (THIS_NETWORK, &[first, second, third, fourth, port_high, port_low]) => {
                let host = Ipv4Addr::new(first, second, third, fourth);
                Some(Place::Ip(SocketAddrV4::new(host, u16::from_be_bytes([port_high, port_low]))))
            }
            (THIS_NETWORK, _) => None,
            (network, node) => Some(Place::Routed { network, node: node.to_vec() }),
        }
    }

    pub fn address(&self) -> BACnetAddress {
        let (network_number, mac) = self.identity();
        BACnetAddress { network_number, mac_address: MacAddr::from_slice(mac) }
    }

    fn identity(&self) -> (u16, &[u8]) {
        match &self.routed {
            Some(routed) => (routed.network, &routed.mac_address),
            None => (THIS_NETWORK, &self.mac),
        }
    }
}

impl PartialEq for Peer {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Peer {}

impl Hash for Peer {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity().hash(hasher);
    }
}

/// Like `192.168.1.20:47808` or `station 3`.
impl fmt::Display for Peer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(routed) = &self.routed {
            return write!(formatter, "{} on network {}", hex(&routed.mac_address), routed.network);
        }
        match self.place() {
            Some(Place::Station(station)) => write!(formatter, "station {station}"),
            Some(Place::Ip(address)) => write!(formatter, "{address}"),
            _ => formatter.write_str(&hex(&self.mac)),
        }
    }
}

impl From<&BACnetAddress> for Destination {
    fn from(address: &BACnetAddress) -> Self {
        match (address.network_number, &address.mac_address[..]) {
            (EVERY_NETWORK, _) => Self::Everyone,
            (network, []) => Self::Network(network),
            (THIS_NETWORK, mac) => Self::Peer(Peer::new(mac, None)),
            (network, mac) => Self::Peer(Peer::behind_router(network, mac)),
        }
    }
}

impl Outbound {
    pub fn encode(to: Destination, apdu: &Apdu) -> Result<Self, Error> {
        let mut payload = BytesMut::new();
        apdu::encode_apdu(&mut payload, apdu)?;
        let all_on = |network| Some(NpduAddress { network, mac_address: MacAddr::new() });
        let destination = match &to {
            Destination::Peer(peer) => peer.routed.clone(),
            Destination::Everyone => all_on(EVERY_NETWORK),
            Destination::Network(THIS_NETWORK) => None,
            Destination::Network(network) => all_on(*network),
        };
        let npdu = Npdu {
            expecting_reply: expects_reply(apdu),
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
    /// None for a malformed message.
    pub fn decode(from: Peer, payload: Bytes) -> Option<Self> {
        let apdu = apdu::decode_apdu(payload.clone()).ok()?;
        let npdu = Npdu {
            expecting_reply: expects_reply(&apdu),
            source: from.routed.clone(),
            payload,
            ..Npdu::default()
        };
        let mut bytes = BytesMut::new();
        npdu::encode_npdu(&mut bytes, &npdu).ok()?;
        Some(Self { from, apdu, bytes: bytes.freeze() })
    }
}

pub fn expects_reply(apdu: &Apdu) -> bool {
    match apdu {
        Apdu::ConfirmedRequest(_) => true,
        Apdu::ComplexAck(ack) => ack.segmented,
        _ => false,
    }
}
