//! BACnet/IP and MS/TP, as a device and as a client at once.
//!
//! The data links and the codecs are the `bacnet-*` crates'. The objects are ours, since they are
//! views of the app's values.
//!
//! | Module | Job |
//! | --- | --- |
//! | `node` | owns the data link, and hands each message to the device or the client |
//! | `network`, `messages` | the network layer, and the application layer's envelopes |
//! | `device`, `objects`, `properties`, `priorities`, `subscriptions`, `units` | the gateway as a device |
//! | `client` | reads and writes other devices' points |
//! | `present_value` | numbers as BACnet's values, for both sides |
//! | `describe` | messages in words, for the bus monitor |

mod client;
mod describe;
mod device;
mod error;
mod messages;
mod network;
mod node;
mod objects;
mod present_value;
mod priorities;
mod properties;
mod subscriptions;
mod units;

use std::convert::Infallible;
use std::net::Ipv4Addr;
use std::sync::Arc;

use bacnet_transport::bip::BipTransport;
use bacnet_transport::mstp::{MstpConfig, MstpTransport};
use bacnet_transport::mstp_serial::{SerialConfig, TokioSerialPort};
use plantroom_core::bus::Framing;

use crate::links::{Link, Plan, Protocol, SetupError};
use crate::ports::{Endpoint, serial};
use device::Device;
use error::BacnetError;

pub struct Bacnet {
    /// Its priorities and subscriptions outlive a broken port, but not the agent.
    device: Device,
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

    fn new(plan: &Arc<Plan>) -> Self {
        Self { device: Device::new(Arc::clone(plan)) }
    }

    async fn serve(&mut self, link: &mut Link) -> Result<Infallible, BacnetError> {
        if link.plan.kind == Framing::BacnetIp {
            return node::run(open_ip(&link.endpoint)?, &mut self.device, link).await;
        }
        let path = link.endpoint.serial_path()?.to_owned();
        let transport = open_mstp(&path, &link.plan)?;
        tokio::select! {
            ended = node::run(transport, &mut self.device, link) => ended,
            // The data link does not report an adapter that has been unplugged.
            loss = serial::until_lost(&path) => Err(loss.into()),
        }
    }
}

fn open_ip(endpoint: &Endpoint) -> Result<BipTransport, BacnetError> {
    let (host, port) = endpoint.host_and_port(network::IP_PORT)?;
    let own: Ipv4Addr = host.parse().map_err(BacnetError::OwnAddress)?;
    let broadcast = endpoint.broadcast.parse().map_err(BacnetError::BroadcastAddress)?;
    // What starts on loopback stays there.
    let broadcast = if own.is_loopback() { own } else { broadcast };
    let mut transport = BipTransport::new(own, port, broadcast);
    transport.set_share_port_by_address(!own.is_unspecified());
    Ok(transport)
}

fn open_mstp(path: &str, plan: &Plan) -> Result<MstpTransport<TokioSerialPort>, BacnetError> {
    let baud_rate = plan.line.baud;
    let serial = SerialConfig { port_name: path.to_owned(), baud_rate };
    let port = TokioSerialPort::open(&serial).map_err(BacnetError::Open)?;
    let station =
        MstpConfig { this_station: plan.settings.unit, baud_rate, ..MstpConfig::default() };
    Ok(MstpTransport::new(port, station))
}

/// For [`crate::fuzz_targets`]. The bytes are a message from its application header on.
pub fn decode_any(bytes: &[u8]) {
    if let Ok(apdu) = bacnet_encoding::apdu::decode_apdu(bytes.to_vec().into()) {
        describe::describe(&apdu);
    }
}
