//! The gateway as a Modbus slave: other masters read and write the values that the project exposes.

use std::sync::Arc;

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::slave::{Call, Peer};
use plantroom_fieldbus::modbus::{Block, Exception, Memory};
use plantroom_fieldbus::{Checksum, Framing, modbus};
use plantroom_model::app::{Bus, BusId, Exposed, Slave};

use crate::bus_buffers::{Direction, Outgoing};
use crate::runtime::Runtime;
use crate::state::fieldbus::PendingReply;

/// The runtime's values as one slave's Modbus memory.
struct SlaveMemory<'a> {
    runtime: &'a mut Runtime,
    slave: &'a Slave,
    has_changed: bool,
}

/// A slave's answer, before it is framed.
struct Answer {
    message: Vec<u8>,
    /// Whether the call changed a value.
    is_receipt: bool,
}

impl Runtime {
    /// Takes in `bytes`, which may be none, and answers what they ask.
    pub(super) fn serve(&mut self, id: BusId, peer: Peer, bytes: &[u8]) {
        let app = Arc::clone(&self.app);
        let bus = &app.buses[id.index()];
        let now = self.now();
        let receiver = &mut self.state.resources.fieldbus.lines[id.index()].receiver;
        if bus.framing == Framing::Tcp {
            if bytes.is_empty() {
                return;
            }
            for call in receiver.receive_tcp(peer, bytes) {
                let heard = modbus::wrap(call.transaction, &call.message);
                self.context().record(id, Direction::Received, None, &heard, None);
                if let Some(reply) = self.reply_to(id, &call, now) {
                    self.send_reply(id, peer, reply);
                }
            }
            return;
        }
        if let Some(call) = receiver.receive_serial(bytes, bus.line, &bus.timing, now) {
            let heard = Checksum::MODBUS.seal(call.message.clone());
            self.context().record(id, Direction::Received, None, &heard, None);
            if let Some(reply) = self.reply_to(id, &call, now) {
                self.state.resources.fieldbus.lines[id.index()].reply = Some(reply);
            }
        }
        let pending = &mut self.state.resources.fieldbus.lines[id.index()].reply;
        if let Some(reply) = pending.take_if(|reply| reply.due <= now) {
            self.send_reply(id, peer, reply);
        }
    }

    /// Does what the call asks, and frames the answer if it gets one.
    fn reply_to(&mut self, id: BusId, call: &Call, now: Micros) -> Option<PendingReply> {
        let app = Arc::clone(&self.app);
        let bus = &app.buses[id.index()];
        let Answer { message, is_receipt } = self.answer(bus, call)?;
        let due = now + bus.timing.pause(bus.framing, bus.line);
        let receiver = &mut self.state.resources.fieldbus.lines[id.index()].receiver;
        let bytes = receiver.answer(call, message, bus.framing, bus.line, &bus.timing, due);
        Some(PendingReply { due, bytes, is_receipt })
    }

    /// None where the call is for someone else, or is a broadcast.
    fn answer(&mut self, bus: &Bus, call: &Call) -> Option<Answer> {
        let unit = *call.message.first()?;
        if let Some(slave) = bus.slaves.iter().find(|slave| slave.unit == unit) {
            return Some(self.answer_as(slave, call));
        }
        if bus.framing == Framing::Tcp {
            // Over TCP, these two ids mean whoever is at the address.
            if unit == 0 || unit == 255 {
                return Some(self.answer_as(bus.slaves.first()?, call));
            }
            let message = modbus::refuse(&call.message, Exception::NO_PATH);
            return Some(Answer { message, is_receipt: false });
        }
        // Every slave obeys a broadcast, and none answers it.
        if unit == 0 {
            for slave in &bus.slaves {
                self.answer_as(slave, call);
            }
        }
        None
    }

    fn answer_as(&mut self, slave: &Slave, call: &Call) -> Answer {
        let mut memory = SlaveMemory { runtime: self, slave, has_changed: false };
        let message = modbus::respond(&call.message, &mut memory);
        Answer { message, is_receipt: memory.has_changed }
    }

    fn send_reply(&mut self, bus: BusId, peer: Peer, reply: PendingReply) {
        let PendingReply { bytes, is_receipt, .. } = reply;
        self.context().record(bus, Direction::Sent, None, &bytes, None);
        let line = self.app.buses[bus.index()].line;
        self.bus_buffers.outgoing.push(Outgoing {
            bus,
            peer,
            line,
            bytes,
            is_receipt,
            is_of_scan: false,
        });
    }
}

impl Memory for SlaveMemory<'_> {
    /// Gaps between exposed values read as 0, since masters commonly read across them.
    fn read(&mut self, block: Block) -> Result<Vec<u16>, Exception> {
        if exposed_in(self.slave, block).next().is_none() {
            return Err(Exception::ADDRESS);
        }
        let mut registers = vec![0; block.count.into()];
        for exposed in exposed_in(self.slave, block) {
            let point = &self.runtime.app.points().all()[exposed.point.index()];
            // Modbus has no way to mark a value as old, so one that has failed is not served.
            if self.runtime.is_unusable(point) {
                return Err(Exception::FAILURE);
            }
            let words = exposed.layout.encode(self.runtime.value(point));
            for (address, word) in exposed.layout.block().addresses().zip(words) {
                // A value may lie partly outside the block.
                if let Some(offset) = address.checked_sub(block.address)
                    && let Some(register) = registers.get_mut(usize::from(offset))
                {
                    *register = word;
                }
            }
        }
        Ok(registers)
    }

    /// All or nothing: every address must belong to a writable value, and every value be whole.
    fn write(&mut self, block: Block, values: &[u16]) -> Result<(), Exception> {
        let app = Arc::clone(&self.runtime.app);
        let mut changes = Vec::new();
        let mut covered = 0;
        for exposed in exposed_in(self.slave, block) {
            if !exposed.is_writable {
                return Err(Exception::ADDRESS);
            }
            let place = block.locate(exposed.layout.block()).ok_or(Exception::ADDRESS)?;
            covered += place.len();
            let point = &app.points().all()[exposed.point.index()];
            let value = exposed.layout.decode(&values[place]).ok_or(Exception::VALUE)?;
            // Masters repeat their writes, which must not fill the log or wear the disk.
            if value != self.runtime.written(point) {
                changes.push((point.name.as_str(), value));
            }
        }
        if covered != values.len() {
            return Err(Exception::ADDRESS);
        }
        let user = format!("Modbus ({})", self.slave.name);
        self.runtime.set_values(changes.iter().copied(), &user).map_err(|_| Exception::VALUE)?;
        self.has_changed = !changes.is_empty();
        Ok(())
    }
}

/// The slave's values that lie wholly or partly in `block`.
fn exposed_in(slave: &Slave, block: Block) -> impl Iterator<Item = &Exposed> {
    slave.exposed.iter().filter(move |exposed| {
        let part = exposed.layout.block();
        part.table == block.table
            && u32::from(part.address) < block.end()
            && part.end() > block.address.into()
    })
}
