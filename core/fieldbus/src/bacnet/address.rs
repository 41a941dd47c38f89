//! A device's `address`: which device it is, where it is, or both.

use std::fmt;
use std::net::{Ipv4Addr, SocketAddrV4};

use crate::line::Framing;

/// The usual UDP port of BACnet/IP.
pub const IP_PORT: u16 = 47808;
/// An instance has 22 bits, and the highest of those numbers means "any".
pub const MAX_INSTANCE: u32 = 4_194_302;

/// 0 is the local network, and 65,535 is all of them.
const NETWORKS: std::ops::RangeInclusive<u16> = 1..=65_534;
const MAX_NODE_BYTES: usize = 7;

/// It has an instance, a place, or both.
#[derive(Clone, Debug, PartialEq)]
pub struct Address {
    pub instance: Option<u32>,
    pub place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Ip(SocketAddrV4),
    /// On the gateway's own MS/TP line.
    Station(u8),
    /// Behind a router, with the node's address on that network.
    Routed {
        network: u16,
        node: Vec<u8>,
    },
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum AddressError {
    #[error(
        "the address is a device instance, or is like `192.168.1.20`, `192.168.1.20:47809`, \
         `5:12` behind a router, or `900@192.168.1.20`"
    )]
    OnIp,
    #[error(
        "the address is the unit's number on the line, 0 to 255, or is like `device 900`, \
         `5:12` behind a router, or `900@12`"
    )]
    OnMstp,
}

impl Address {
    /// A bare number is a station on MS/TP, and an instance on any other `kind` of bus.
    pub fn parse(text: &str, kind: Framing) -> Result<Self, AddressError> {
        let is_mstp = kind == Framing::BacnetMstp;
        let error = if is_mstp { AddressError::OnMstp } else { AddressError::OnIp };
        let instance_in = |digits: &str| match digits.parse() {
            Ok(instance) if instance <= MAX_INSTANCE => Ok(Some(instance)),
            _ => Err(error.clone()),
        };
        let place_in = |text| Place::parse(text, kind).map(Some).ok_or(error.clone());
        if let Some((instance, place)) = text.split_once('@') {
            return Ok(Self { instance: instance_in(instance)?, place: place_in(place)? });
        }
        if let Some(instance) = text.strip_prefix("device ") {
            return Ok(Self { instance: instance_in(instance)?, place: None });
        }
        if !is_mstp && text.parse::<u32>().is_ok() {
            return Ok(Self { instance: instance_in(text)?, place: None });
        }
        Ok(Self { instance: None, place: place_in(text)? })
    }

    /// Its place, where it gives no instance.
    pub fn bare_place(&self) -> Option<&Place> {
        if self.instance.is_some() { None } else { self.place.as_ref() }
    }
}

impl Place {
    /// What each [`Self::instance_key`] starts with.
    pub const INSTANCE_KEY: &str = "instance at ";

    /// The key of the bus's setting that holds the instance which first answered here.
    pub fn instance_key(&self) -> String {
        format!("{}{self}", Self::INSTANCE_KEY)
    }

    fn parse(text: &str, kind: Framing) -> Option<Self> {
        if let Some((network, node)) = text.split_once(':')
            && let Ok(network) = network.parse()
        {
            if !NETWORKS.contains(&network) {
                return None;
            }
            return Some(Self::Routed { network, node: node_in(node)? });
        }
        if kind == Framing::BacnetMstp {
            return Some(Self::Station(text.parse().ok()?));
        }
        Some(Self::Ip(ip_in(text)?))
    }
}

/// As a project writes it.
impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Ip(address) if address.port() == IP_PORT => address.ip().fmt(formatter),
            Self::Ip(address) => address.fmt(formatter),
            Self::Station(station) => station.fmt(formatter),
            Self::Routed { network, node } => {
                if let [station] = node[..] {
                    return write!(formatter, "{network}:{station}");
                }
                write!(formatter, "{network}:0x")?;
                node.iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
            }
        }
    }
}

/// A station's number, an IP address, or any bytes in hexadecimal after `0x`.
fn node_in(text: &str) -> Option<Vec<u8>> {
    if let Ok(station) = text.parse() {
        return Some(vec![station]);
    }
    if let Some(address) = ip_in(text) {
        return Some([&address.ip().octets()[..], &address.port().to_be_bytes()].concat());
    }
    let digits = text.strip_prefix("0x")?;
    let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    if !is_hex || !(2..=2 * MAX_NODE_BYTES).contains(&digits.len()) {
        return None;
    }
    let byte_at = |start: usize| u8::from_str_radix(digits.get(start..start + 2)?, 16).ok();
    (0..digits.len()).step_by(2).map(byte_at).collect()
}

fn ip_in(text: &str) -> Option<SocketAddrV4> {
    match text.parse::<Ipv4Addr>() {
        Ok(host) => Some(SocketAddrV4::new(host, IP_PORT)),
        Err(_) => text.parse().ok(),
    }
}
