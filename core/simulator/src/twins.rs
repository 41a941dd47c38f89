//! Virtual devices. They answer the very frames that a gateway would send, and can be made to misbehave.

use std::collections::BTreeMap;

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::{Block, Exception, Memory, Table, Unwrapped, without_crc};
use plantroom_fieldbus::{Checksum, Fault, Framing, Outcome, modbus};
use plantroom_model::app::{
    App, BusId, Channel, ChannelId, Content, Device, DeviceId, Layout, Misbehaviour, Owner,
    TwinValue,
};
use plantroom_runtime::{Outgoing, PortEvent, Runtime};

/// How long a virtual device thinks before it answers.
const TURNAROUND: Micros = Micros::millis(5);

#[derive(Clone, Debug, Default)]
pub struct Twins {
    /// By device name, so that they outlast an edit.
    twins: BTreeMap<String, Twin>,
    /// Bytes on their way, by when they arrive and in the order that they were sent.
    arrivals: BTreeMap<(Micros, u64), (String, Vec<u8>)>,
    sent: u64,
    has_remote_devices: bool,
}

#[derive(Clone, Debug, Default)]
struct Twin {
    described: plantroom_model::app::Twin,
    memory: Registers,
    /// A remote device's points, by name.
    readings: BTreeMap<String, f64>,
    misbehaviour: Misbehaviour,
}

#[derive(Clone, Debug, Default)]
struct Registers(BTreeMap<(Table, u16), u16>);

impl Twins {
    /// Makes the twins of a new or changed app. One that is described as before keeps its memory.
    pub fn follow(&mut self, app: &App) {
        let mut old = std::mem::take(&mut self.twins);
        self.has_remote_devices =
            app.devices.iter().any(|device| !device.remote_points().is_empty());
        for (index, device) in app.devices.iter().enumerate() {
            let mut twin = old.remove(&device.name).unwrap_or_default();
            if twin.described != device.twin {
                (twin.described, twin.memory) = (device.twin.clone(), Registers::default());
                twin.memory.0.extend(
                    device
                        .twin
                        .memory
                        .iter()
                        .map(|&(table, address, value)| ((table, address), value)),
                );
                twin.readings = device
                    .twin
                    .readings
                    .iter()
                    .filter_map(|&(id, value)| {
                        if let TwinValue::Fixed(x) = value {
                            Some((app.channels[id.index()].name.clone(), x))
                        } else {
                            None
                        }
                    })
                    .collect();
                let fixed = device.twin.values.iter().filter_map(|(layout, value)| {
                    if let TwinValue::Fixed(x) = value { Some((layout, *x)) } else { None }
                });
                fixed.for_each(|(layout, value)| twin.memory.store(layout, value));
            }
            let telegrams =
                app.telegrams.iter().filter(|telegram| telegram.device == DeviceId::at(index));
            let read = telegrams.filter_map(|telegram| {
                if let Content::Read(block) = telegram.content { Some(block) } else { None }
            });
            for block in
                read.chain(device.registers().iter().map(|register| register.layout.block()))
            {
                block.addresses().for_each(|address| {
                    _ = twin.memory.0.entry((block.table, address)).or_default()
                });
            }
            self.twins.insert(device.name.clone(), twin);
        }
    }

    pub fn misbehaviour(&self, device: &str) -> Misbehaviour {
        self.twins.get(device).map(|twin| twin.misbehaviour).unwrap_or_default()
    }

    pub fn misbehave(&mut self, device: &str, misbehaviour: Misbehaviour) -> Result<(), String> {
        let hint = plantroom_base::suggest::hint(device, self.twins.keys().map(String::as_str));
        let twin = self
            .twins
            .get_mut(device)
            .ok_or_else(|| format!("there is no device named `{device}`{hint}"))?;
        twin.misbehaviour = misbehaviour;
        Ok(())
    }

    /// Sets what a twin measures. False where the channel's device has a script, whose twin has only frames.
    pub fn store(&mut self, app: &App, id: ChannelId, value: f64) -> bool {
        let Channel { owner: Owner::Device(device), name, .. } = &app.channels[id.index()] else {
            return false;
        };
        let device = &app.devices[device.index()];
        let Some(twin) = self.twins.get_mut(&device.name) else { return false };
        match app.register(id) {
            Some((_, register)) => twin.memory.store(&register.layout, value),
            None if device.remote_points().is_empty() => return false,
            None => _ = twin.readings.insert(name.clone(), value),
        }
        true
    }

    /// Remote devices have no frames here. Each second, they take what is written and give their readings.
    #[inline]
    pub fn report(&mut self, runtime: &mut Runtime, now: Micros) {
        if !self.has_remote_devices {
            return;
        }
        let app = std::sync::Arc::clone(runtime.app());
        for (device, point) in app
            .devices
            .iter()
            .flat_map(|device| device.remote_points().iter().map(move |point| (device, point)))
        {
            let Some(twin) = self.twins.get_mut(&device.name) else { continue };
            let live = device.twin.readings.iter().find_map(|&(id, value)| {
                if let (true, TwinValue::Live(source)) = (id == point.channel, value) {
                    Some(runtime.value(&app.points().all()[source.index()]))
                } else {
                    None
                }
            });
            let outcome = match twin.misbehaviour {
                Misbehaviour::Silent | Misbehaviour::Late => Err(Outcome::Failed(Fault::Timeout)),
                Misbehaviour::WrongChecksum => Err(Outcome::Failed(Fault::Checksum)),
                Misbehaviour::Exception => Err(Outcome::Refused(Exception::FAILURE)),
                _ => {
                    let reading = twin
                        .readings
                        .entry(app.channels[point.channel.index()].name.clone())
                        .or_default();
                    *reading = runtime
                        .wanted(point.channel)
                        .filter(|_| point.is_written)
                        .or(live)
                        .unwrap_or(*reading);
                    Ok(*reading)
                }
            };
            runtime.port_event(device.bus, PortEvent::Reading(point.channel, outcome), now);
        }
    }

    pub fn next_arrival(&self) -> Micros {
        self.arrivals.first_key_value().map_or(Micros::NEVER, |(&(time, _), _)| time)
    }

    pub fn take_arrival(&mut self, app: &App) -> Option<(BusId, Vec<u8>)> {
        let (_, (bus, bytes)) = self.arrivals.pop_first()?;
        Some((BusId::at(app.buses.iter().position(|known| known.name == bus)?), bytes))
    }

    /// Lets each twin on the bus hear `frame`. The first that it is meant for answers.
    pub fn hear(&mut self, frame: &Outgoing, runtime: &Runtime) {
        let app = runtime.app();
        let bus = &app.buses[frame.bus.index()];
        for (index, device) in
            app.devices.iter().enumerate().filter(|(_, device)| device.bus == frame.bus)
        {
            let Some(twin) = self.twins.get_mut(&device.name) else { continue };
            let pieces = match bus.framing {
                Framing::Tcp => twin.answer_tcp(device, &frame.bytes, runtime),
                Framing::Slots if frame.bytes != (index as u16).to_be_bytes() => None,
                _ if device.line != frame.line => None,
                _ => twin.answer_serial(device, &frame.bytes, runtime),
            };
            let Some(pieces) = pieces else { continue };
            let timeouts = app
                .telegrams
                .iter()
                .filter(|telegram| telegram.device.index() == index)
                .map(|telegram| telegram.timeout);
            let lateness = timeouts
                .max()
                .filter(|_| twin.misbehaviour == Misbehaviour::Late)
                .unwrap_or_default();
            for (delay, bytes) in pieces {
                self.sent += 1;
                self.arrivals.insert(
                    (runtime.now() + lateness + delay, self.sent),
                    (bus.name.clone(), bytes),
                );
            }
            return;
        }
    }
}

impl Twin {
    /// The pieces that come back, each with its delay. None where the question is not for this device.
    fn answer_serial(
        &mut self,
        device: &Device,
        question: &[u8],
        runtime: &Runtime,
    ) -> Option<Vec<(Micros, Vec<u8>)>> {
        let mut answer = self.answer(device, question, runtime)?;
        let asked = device.line.duration(question.len());
        let answered = asked + TURNAROUND + device.line.duration(answer.len());
        let mut before = None;
        match self.misbehaviour {
            Misbehaviour::Silent => return Some(Vec::new()),
            Misbehaviour::WrongChecksum => {
                let place = device.checksum.position(answer.len()).unwrap_or_default();
                answer.get_mut(place).into_iter().for_each(|byte| *byte ^= 0x55);
            }
            Misbehaviour::Pieces => {
                let pieces = answer.chunks(answer.len().div_ceil(3).max(1)).zip(0..);
                return Some(
                    pieces
                        .map(|(piece, n)| (answered + Micros::millis(16 * n), piece.to_vec()))
                        .collect(),
                );
            }
            Misbehaviour::Echo => before = Some(question.to_vec()),
            Misbehaviour::StrayByte => before = Some(vec![0]),
            Misbehaviour::OtherUnit => {
                before = Some(Checksum::MODBUS.seal(vec![
                    question.first()?.wrapping_add(1),
                    3,
                    2,
                    0x12,
                    0x34,
                ]))
            }
            Misbehaviour::None | Misbehaviour::Exception | Misbehaviour::Late => {}
        }
        Some(before.map(|bytes| (asked, bytes)).into_iter().chain([(answered, answer)]).collect())
    }

    fn answer_tcp(
        &mut self,
        device: &Device,
        frame: &[u8],
        runtime: &Runtime,
    ) -> Option<Vec<(Micros, Vec<u8>)>> {
        let Unwrapped::Message { transaction, message } = modbus::unwrap(&mut frame.to_vec())
        else {
            return None;
        };
        let answer = self.answer(device, &Checksum::MODBUS.seal(message), runtime)?;
        let mut answer = modbus::wrap(transaction, without_crc(&answer));
        // TCP has no checksum, echo or noise of its own.
        Some(match self.misbehaviour {
            Misbehaviour::Silent => Vec::new(),
            Misbehaviour::Pieces => {
                vec![(TURNAROUND + Micros::millis(16), answer.split_off(4)), (TURNAROUND, answer)]
            }
            _ => vec![(TURNAROUND, answer)],
        })
    }

    fn answer(&mut self, device: &Device, question: &[u8], runtime: &Runtime) -> Option<Vec<u8>> {
        let matches = |pattern: &[Option<u8>]| {
            pattern.len() <= question.len()
                && pattern.iter().zip(question).all(|(p, byte)| p.is_none_or(|p| p == *byte))
        };
        if let Some(reply) = self.described.replies.iter().find(|reply| matches(&reply.question)) {
            let fill = |mut frame: Vec<u8>, byte: &Option<u8>| {
                match byte {
                    Some(byte) => frame.push(*byte),
                    None => frame.extend(device.checksum.of(&frame)),
                }
                frame
            };
            return Some(reply.answer.iter().fold(Vec::new(), fill));
        }
        let message = without_crc(question);
        if message.len() < 2
            || Some(message[0]) != self.described.unit
            || !Checksum::MODBUS.holds(question)
        {
            return None;
        }
        for (layout, value) in &self.described.values {
            if let TwinValue::Live(point) = value {
                self.memory
                    .store(layout, runtime.value(&runtime.app().points().all()[point.index()]));
            }
        }
        Some(Checksum::MODBUS.seal(match self.misbehaviour {
            Misbehaviour::Exception => modbus::refuse(message, Exception::FAILURE),
            // A device that is cut off carries out no write.
            Misbehaviour::Silent => Vec::new(),
            _ => modbus::respond(message, &mut self.memory),
        }))
    }
}

impl Registers {
    fn store(&mut self, layout: &Layout, value: f64) {
        let masks = layout.bit.map(|_| layout.encode(1.0));
        for (index, (address, register)) in
            layout.block().addresses().zip(layout.encode(value)).enumerate()
        {
            let mask = masks.as_ref().map_or(u16::MAX, |masks| masks[index]);
            let stored = self.0.entry((layout.table, address)).or_default();
            *stored = *stored & !mask | register;
        }
    }
}

impl Memory for Registers {
    fn read(&mut self, block: Block) -> Result<Vec<u16>, Exception> {
        block
            .addresses()
            .map(|address| self.0.get(&(block.table, address)).copied().ok_or(Exception::ADDRESS))
            .collect()
    }

    fn write(&mut self, block: Block, values: &[u16]) -> Result<(), Exception> {
        self.read(block)?;
        self.0.extend(
            block.addresses().map(|address| (block.table, address)).zip(values.iter().copied()),
        );
        Ok(())
    }
}
