//! Modbus RTU and TCP, and the drivers that scripts define, which share a line with Modbus.
//!
//! The runtime makes these frames and judges the answers, so that the simulator runs the same code.
//! What is left for the agent is to carry bytes between the runtime and a port.

mod error;
mod serial_line;
mod tcp_client;
mod tcp_server;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use plantroom_core::bus::{Framing, LineSettings};

use crate::links::{Link, Plan, Protocol, Setup, SetupError};
use crate::ports::{Endpoint, Port};
use error::ModbusError;

pub struct Modbus;

/// What carries a bus's bytes. Nothing else about the bus matters to its link.
#[derive(PartialEq)]
enum Carrier {
    /// A master sets the line for each question; a slave needs its settings from the start.
    Serial {
        path: String,
        slave_line: Option<LineSettings>,
    },
    TcpClient {
        address: String,
    },
    TcpServer {
        address: String,
    },
}

impl Protocol for Modbus {
    const KINDS: &[Framing] = &[Framing::Serial, Framing::Tcp];
    const REOPEN_AFTER: Duration = Duration::from_millis(500);

    type Error = ModbusError;

    /// A serial bus may be at an address too: a converter there passes its frames on unchanged.
    fn choose_endpoint(plan: &Plan, given: Option<Endpoint>) -> Result<Endpoint, SetupError> {
        match given {
            Some(endpoint) if endpoint.is_secure() => Err(SetupError::NoTls { protocol: "Modbus" }),
            Some(endpoint) if plan.kind == Framing::Serial => Ok(endpoint),
            Some(endpoint) if endpoint.address().is_ok() => Ok(endpoint),
            None if plan.kind == Framing::Serial => Err(SetupError::missing_serial_port(plan)),
            _ => Err(SetupError::missing(plan, "HOST:502")),
        }
    }

    fn serves_as_before(old: &Setup, new: &Setup) -> bool {
        Carrier::of(&old.endpoint, &old.plan) == Carrier::of(&new.endpoint, &new.plan)
    }

    fn new(_: &Arc<Plan>) -> Self {
        Self
    }

    async fn serve(&mut self, link: &mut Link) -> Result<Infallible, ModbusError> {
        match Carrier::of(&link.endpoint, &link.plan) {
            Carrier::Serial { path, .. } => serial_line::serve(&path, link).await,
            Carrier::TcpClient { address } => tcp_client::serve(&address, link).await,
            Carrier::TcpServer { address } => tcp_server::serve(&address, link).await,
        }
    }
}

impl Carrier {
    fn of(endpoint: &Endpoint, plan: &Plan) -> Self {
        match endpoint.port.clone() {
            Port::Serial(path) => {
                Self::Serial { path, slave_line: plan.has_slaves.then_some(plan.line) }
            }
            Port::Network { address, .. } if plan.kind == Framing::Tcp && plan.has_slaves => {
                Self::TcpServer { address }
            }
            Port::Network { address, .. } => Self::TcpClient { address },
        }
    }
}
