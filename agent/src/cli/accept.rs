//! `plantroom accept`: tells an agent that a BACnet controller has been replaced.

use anyhow::Result;
use plantroom_core::protocol::Command;

use super::connection::AgentAddress;

pub fn run(address: &AgentAddress, device: String) -> Result<()> {
    address.connect()?.ask(Command::AcceptDevice { device: device.clone() })?;
    eprintln!("The next controller that answers at its address is taken for {device}.");
    Ok(())
}
