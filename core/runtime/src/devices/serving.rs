//! The gateway as a Modbus slave.

use std::sync::Arc;

use plantroom_fieldbus::modbus::{Block, Exception, Memory};
use plantroom_fieldbus::slave::{Call, Peer};
use plantroom_fieldbus::{Checksum, Framing, modbus};
use plantroom_model::app::{BusId, Exposed, Quality, Resource, Slave};

use super::Outgoing;
use super::monitor::Direction;
use crate::Runtime;

/// One slave's view of the runtime.
struct Window<'w> {
    runtime: &'w mut Runtime,
    slave: &'w Slave,
    has_changed: bool,
}

impl Runtime {
    /// Takes in `bytes`, which may be none, and answers what they ask.
    pub(super) fn serve(&mut self, id: BusId, peer: Peer, bytes: &[u8]) {
        let (app, now) = (Arc::clone(&self.app), self.now());
        let (bus, line) =
            (&app.buses[id.index()], &mut self.state.resources.field.lines[id.index()]);
        let calls = match bus.framing {
            Framing::Tcp if bytes.is_empty() => return,
            Framing::Tcp => line.receiver.receive_tcp(peer, bytes),
            _ => Vec::from_iter(line.receiver.receive_serial(bytes, bus.line, &bus.timing, now)),
        };
        for call in calls {
            let heard = if bus.framing == Framing::Tcp {
                modbus::wrap(call.transaction, &call.message)
            } else {
                Checksum::MODBUS.seal(call.message.clone())
            };
            self.split().0.record(id, Direction::Received, None, &heard, None);
            let Some((message, is_receipt)) = self.answer(id, &call) else { continue };
            let time = now + bus.timing.pause(bus.framing, bus.line);
            let line = &mut self.state.resources.field.lines[id.index()];
            let bytes =
                line.receiver.answer(&call, message, bus.framing, bus.line, &bus.timing, time);
            match bus.framing {
                Framing::Tcp => self.send_reply(id, peer, bytes, is_receipt),
                _ => line.reply = Some((time, bytes, is_receipt)),
            }
        }
        if let Some((_, bytes, is_receipt)) =
            self.state.resources.field.lines[id.index()].reply.take_if(|reply| reply.0 <= now)
        {
            self.send_reply(id, peer, bytes, is_receipt);
        }
    }

    /// None where the call is for someone else, or is a broadcast. Also says whether a value changed.
    fn answer(&mut self, id: BusId, call: &Call) -> Option<(Vec<u8>, bool)> {
        let app = Arc::clone(&self.app);
        let (bus, unit) = (&app.buses[id.index()], *call.message.first()?);
        let mut respond = |slave| {
            let mut window = Window { runtime: self, slave, has_changed: false };
            (modbus::respond(&call.message, &mut window), window.has_changed)
        };
        match (bus.slaves.iter().find(|slave| slave.unit == unit), bus.framing, unit) {
            (Some(slave), ..) => Some(respond(slave)),
            // Over TCP, these two ids mean whoever is at the address.
            (None, Framing::Tcp, 0 | 255) => bus.slaves.first().map(respond),
            (None, Framing::Tcp, _) => {
                Some((modbus::refuse(&call.message, Exception::NO_PATH), false))
            }
            (None, _, 0) => {
                bus.slaves.iter().for_each(|slave| _ = respond(slave));
                None
            }
            (None, ..) => None,
        }
    }

    fn send_reply(&mut self, bus: BusId, peer: Peer, bytes: Vec<u8>, is_receipt: bool) {
        self.split().0.record(bus, Direction::Sent, None, &bytes, None);
        self.transit.outgoing.push(Outgoing {
            bus,
            peer,
            line: self.app.buses[bus.index()].line,
            bytes,
            is_receipt,
        });
    }
}

impl<'w> Window<'w> {
    fn touched(&self, block: Block) -> impl Iterator<Item = &'w Exposed> + use<'w> {
        let overlaps = move |part: Block| {
            part.table == block.table
                && u32::from(part.address) < block.end()
                && part.end() > block.address.into()
        };
        self.slave.exposed.iter().filter(move |exposed| overlaps(exposed.layout.block()))
    }
}

impl Memory for Window<'_> {
    /// Gaps between exposed values read as 0, since masters commonly read across them.
    fn read(&mut self, block: Block) -> Result<Vec<u16>, Exception> {
        self.touched(block).next().ok_or(Exception::ADDRESS)?;
        let mut registers = vec![0; block.count.into()];
        for exposed in self.touched(block) {
            let point = &self.runtime.app.points().all()[exposed.point.index()];
            // Modbus has no way to mark a value as old, so one that has failed is not served.
            if let Resource::Channel(id) = point.resource
                && self.runtime.app.channels[id.index()].is_read
                && matches!(self.runtime.reading(id), Some((Quality::Unknown | Quality::Failed, _)))
            {
                return Err(Exception::FAILURE);
            }
            for (address, value) in exposed
                .layout
                .block()
                .addresses()
                .zip(exposed.layout.encode(self.runtime.value(point)))
            {
                let place = address
                    .checked_sub(block.address)
                    .and_then(|offset| registers.get_mut(usize::from(offset)));
                place.into_iter().for_each(|place| *place = value);
            }
        }
        Ok(registers)
    }

    /// All or nothing: every address must belong to a writable value, and every value be whole.
    fn write(&mut self, block: Block, values: &[u16]) -> Result<(), Exception> {
        let app = Arc::clone(&self.runtime.app);
        let (mut changes, mut covered) = (Vec::new(), 0);
        for exposed in self.touched(block) {
            let place = block
                .locate(exposed.layout.block())
                .filter(|_| exposed.is_writable)
                .ok_or(Exception::ADDRESS)?;
            covered += place.len();
            let (point, value) = (
                &app.points().all()[exposed.point.index()],
                exposed.layout.decode(&values[place]).ok_or(Exception::VALUE)?,
            );
            // Masters repeat their writes, which must not fill the log or wear the disk.
            changes.extend(
                (value != self.runtime.written(point)).then_some((point.name.as_str(), value)),
            );
        }
        if covered != values.len() {
            return Err(Exception::ADDRESS);
        }
        self.runtime
            .set(changes.iter().copied(), &format!("Modbus ({})", self.slave.name))
            .map_err(|_| Exception::VALUE)?;
        self.has_changed = !changes.is_empty();
        Ok(())
    }
}
