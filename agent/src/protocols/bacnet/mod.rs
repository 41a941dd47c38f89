//! BACnet/IP and MS/TP, as a device and as a client at once.
//!
//! The data links, the network layer's rules and the codecs are the `bacnet-*` crates'. The objects are ours, since
//! they are views of the app's values. `docs/architecture.md` tells why `bacnet-server` does not serve them.
//!
//! | Module | Job |
//! | --- | --- |
//! | `ip_port` | the broadcast address, and the gateway as a BBMD or a foreign device |
//! | `wire` | the one data link that the device and the client send on |
//! | `node` | hands each message that arrives to the device or the client |
//! | `network`, `messages`, `segments` | addresses, the application layer's envelopes, and long messages |
//! | `server`, `device` | the gateway as a device |
//! | `client` | reads and writes other devices' points |
//! | `present_value` | numbers as BACnet's values, for both sides |
//! | `describe` | messages in words, for the bus monitor |

mod client;
mod describe;
mod device;
mod error;
mod ip_port;
mod messages;
mod network;
mod node;
mod present_value;
mod segments;
mod server;
mod wire;

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::sync::Arc;

use bacnet_transport::mstp::{MstpConfig, MstpTransport};
use bacnet_transport::mstp_serial::{SerialConfig, TokioSerialPort};
use plantroom_core::bus::Framing;

use crate::links::{Link, Plan, Protocol, SetupError};
use crate::ports::{Endpoint, serial};
use device::Device;
pub use device::ede;
use error::BacnetError;
use ip_port::IpPort;
use network::{Inbound, Peer};
use segments::Assemblies;

pub struct Bacnet {
    /// None where the gateway is only a client. Its subscriptions outlive a broken port, but not the link.
    device: Option<Device>,
}

impl Protocol for Bacnet {
    const KINDS: &[Framing] = &[Framing::BacnetIp, Framing::BacnetMstp];

    type Error = BacnetError;

    fn choose_endpoint(plan: &Plan, given: Option<Endpoint>) -> Result<Endpoint, SetupError> {
        match given {
            Some(endpoint) => Ok(endpoint),
            None if plan.kind == Framing::BacnetMstp => Err(SetupError::missing_serial_port(plan)),
            None => Err(SetupError::missing(plan, "0.0.0.0:47808")),
        }
    }

    /// The commands that the client has given.
    fn claims(plan: &Plan, _: &BTreeSet<String>) -> BTreeSet<String> {
        client::claims(plan)
    }

    fn new(_: &Arc<Plan>) -> Self {
        Self { device: None }
    }

    async fn serve(&mut self, link: &mut Link) -> Result<Infallible, BacnetError> {
        if self.device.is_none() {
            self.device = Device::new(link);
        }
        let device = self.device.as_mut();
        if link.plan.kind == Framing::BacnetIp {
            let port = IpPort::of(&link.endpoint)?;
            let transport = port.transport();
            let watch = port.watch(transport.bvlc_client_status(), link.reporter.clone());
            return tokio::select! {
                ended = node::run(transport, device, link) => ended,
                change = watch => Err(change),
            };
        }
        let path = link.endpoint.serial_path()?.to_owned();
        let transport = open_mstp(&path, &link.plan)?;
        tokio::select! {
            ended = node::run(transport, device, link) => ended,
            // The data link does not report an adapter that has been unplugged.
            loss = serial::until_lost(&path) => Err(loss.into()),
        }
    }
}

fn open_mstp(path: &str, plan: &Plan) -> Result<MstpTransport<TokioSerialPort>, BacnetError> {
    let baud_rate = plan.line.baud;
    let serial = SerialConfig { port_name: path.to_owned(), baud_rate };
    let port = TokioSerialPort::open(&serial).map_err(BacnetError::Open)?;
    let station =
        MstpConfig { this_station: plan.settings.unit, baud_rate, ..MstpConfig::default() };
    Ok(MstpTransport::new(port, station))
}

/// For [`crate::fuzz_targets`]. The bytes are a message from its application header on, or a property's
/// value.
pub fn decode_any(bytes: &[u8]) {
    device::decode_any(bytes);
    if let Some(message) = Inbound::decode(Peer::on_mstp(1), bytes.to_vec().into()) {
        describe::describe(&message.apdu);
        client::decode_any(&message.apdu);
        Assemblies::default().take(message);
    }
}
