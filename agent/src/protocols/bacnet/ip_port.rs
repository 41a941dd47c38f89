//! A BACnet/IP port: where its broadcasts go, and its part in carrying them between subnets.

use std::net::{AddrParseError, Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use bacnet_transport::bbmd::{BdtEntry, ForeignDevicePolicy};
use bacnet_transport::bip::{
    BbmdOptions, BipMode, BipTransport, BvlcClientStatus, ForeignDeviceConfig,
    ForeignRegistrationOutcome,
};
use nix::ifaddrs::getifaddrs;
use nix::net::if_::InterfaceFlags;
use plantroom_core::bus::bacnet::IP_PORT;

use super::error::BacnetError;
use crate::links::Reporter;
use crate::ports::Endpoint;

/// For how long a BBMD is asked to remember the gateway. The library renews it at half that.
const REGISTRATION_SECONDS: u16 = 120;
const WATCH_INTERVAL: Duration = Duration::from_secs(2);
/// The kernel's table of routes. The default route has the destination 0.
const ROUTES: &str = "/proc/net/route";

pub struct IpPort {
    /// As it is given, which may be 0.0.0.0.
    own: SocketAddrV4,
    given_broadcast: Option<Ipv4Addr>,
    /// None while the machine has no such network.
    subnet: Option<Subnet>,
    mode: BipMode,
}

#[derive(Clone, Copy, PartialEq)]
struct Subnet {
    own: Ipv4Addr,
    broadcast: Ipv4Addr,
}

struct Interface {
    name: String,
    subnet: Subnet,
    has_carrier: bool,
}

impl IpPort {
    pub fn of(endpoint: &Endpoint) -> Result<Self, BacnetError> {
        let (host, port) = endpoint.host_and_port(IP_PORT)?;
        let own: Ipv4Addr = host.parse().map_err(BacnetError::OwnAddress)?;
        let given_broadcast = match endpoint.bacnet.broadcast.as_str() {
            "" => None,
            text => Some(text.parse().map_err(BacnetError::BroadcastAddress)?),
        };
        Ok(Self {
            own: SocketAddrV4::new(own, port),
            given_broadcast,
            subnet: find_subnet(own, given_broadcast),
            mode: mode_of(endpoint).map_err(BacnetError::BbmdAddress)?,
        })
    }

    pub fn transport(&self) -> BipTransport {
        let given = *self.own.ip();
        let derived = self.subnet.map_or(Ipv4Addr::BROADCAST, |subnet| subnet.broadcast);
        // What starts on loopback stays there.
        let broadcast =
            if given.is_loopback() { given } else { self.given_broadcast.unwrap_or(derived) };
        // A BBMD puts its own address in what it forwards, so it must know which that is.
        let own = match (&self.mode, self.subnet) {
            (BipMode::Bbmd(_), Some(subnet)) => subnet.own,
            _ => given,
        };
        let mut transport = BipTransport::new(own, self.own.port(), broadcast);
        transport.set_share_port_by_address(!given.is_unspecified());
        transport.set_mode(self.mode.clone());
        transport
    }

    /// Logs how the registration with a BBMD goes. Returns when the port must be opened anew, as it must where the
    /// machine gets its address only after the agent has started.
    pub async fn watch(&self, registration: BvlcClientStatus, reporter: Reporter) -> BacnetError {
        let mut logged = None;
        loop {
            tokio::time::sleep(WATCH_INTERVAL).await;
            if find_subnet(*self.own.ip(), self.given_broadcast) != self.subnet {
                return BacnetError::NetworkChanged;
            }
            let news = match registration.snapshot().foreign_registration.last_outcome {
                Some(ForeignRegistrationOutcome::Accepted) => "the BBMD has registered the gateway",
                Some(ForeignRegistrationOutcome::Refused) => {
                    "the BBMD refuses to register the gateway"
                }
                Some(
                    ForeignRegistrationOutcome::TimedOut | ForeignRegistrationOutcome::LocalError,
                ) => "the BBMD does not answer",
                _ => continue,
            };
            if logged.replace(news) != Some(news) {
                reporter.announce(news);
            }
        }
    }
}

fn mode_of(endpoint: &Endpoint) -> Result<BipMode, AddrParseError> {
    let settings = &endpoint.bacnet;
    if !settings.bbmd.is_empty() {
        let bbmd = address_of(&settings.bbmd)?;
        return Ok(BipMode::Foreign(ForeignDeviceConfig {
            bbmd_ip: *bbmd.ip(),
            bbmd_port: bbmd.port(),
            ttl: REGISTRATION_SECONDS,
            renewal_interval: None,
        }));
    }
    if settings.bbmd_table.is_empty() {
        return Ok(BipMode::Normal);
    }
    let mut bdt = Vec::new();
    for text in settings.bbmd_table.split(',') {
        let bbmd = address_of(text)?;
        // With this mask each BBMD is sent its own copy, so no router has to pass a broadcast.
        bdt.push(BdtEntry { ip: bbmd.ip().octets(), port: bbmd.port(), broadcast_mask: [255; 4] });
    }
    let foreign_device_policy = Some(ForeignDevicePolicy::default());
    Ok(BipMode::Bbmd(BbmdOptions { bdt, foreign_device_policy, ..BbmdOptions::default() }))
}

/// Reads `IP` or `IP:PORT`.
fn address_of(text: &str) -> Result<SocketAddrV4, AddrParseError> {
    let text = text.trim();
    text.parse().or_else(|_| Ok(SocketAddrV4::new(text.parse()?, IP_PORT)))
}

/// The subnet of the address `own`. For 0.0.0.0, that of the given broadcast address, or else of the default route,
/// or else the first that has a cable in it.
fn find_subnet(own: Ipv4Addr, given_broadcast: Option<Ipv4Addr>) -> Option<Subnet> {
    let mut interfaces = interfaces();
    if !own.is_unspecified() {
        interfaces.retain(|interface| interface.subnet.own == own);
    }
    let default_route = interface_of_default_route();
    let best = interfaces.into_iter().min_by_key(|interface| {
        let is_given = given_broadcast == Some(interface.subnet.broadcast);
        let is_default = default_route.as_ref() == Some(&interface.name);
        (!is_given, !is_default, !interface.has_carrier)
    });
    Some(best?.subnet)
}

/// Those that are up and can broadcast, which loopback, a tunnel and most modems cannot.
fn interfaces() -> Vec<Interface> {
    let mut interfaces = Vec::new();
    for entry in getifaddrs().into_iter().flatten() {
        if !entry.flags.contains(InterfaceFlags::IFF_UP | InterfaceFlags::IFF_BROADCAST) {
            continue;
        }
        let own = entry.address.as_ref().and_then(|address| address.as_sockaddr_in());
        let mask = entry.netmask.as_ref().and_then(|address| address.as_sockaddr_in());
        let (Some(own), Some(mask)) = (own, mask) else { continue };
        // A subnet of one or two addresses has none to spare for broadcasts.
        if mask.ip().to_bits().count_zeros() < 2 {
            continue;
        }
        interfaces.push(Interface {
            name: entry.interface_name,
            subnet: Subnet { own: own.ip(), broadcast: own.ip() | !mask.ip() },
            has_carrier: entry.flags.contains(InterfaceFlags::IFF_RUNNING),
        });
    }
    interfaces
}

fn interface_of_default_route() -> Option<String> {
    let routes = std::fs::read_to_string(ROUTES).ok()?;
    routes.lines().find_map(|line| {
        let mut columns = line.split_whitespace();
        let name = columns.next()?;
        (columns.next()? == "00000000").then(|| name.to_owned())
    })
}
