//! One virtual device: what it holds, and what it answers.

use std::collections::BTreeMap;

use plantroom_fieldbus::modbus::{self, Exception, without_crc};
use plantroom_fieldbus::{Checksum, Fault, Outcome};
use plantroom_model::app::{
    App, ChannelId, Content, Device, DeviceId, Layout, Misbehaviour, RemotePoint, Reply, Twin,
    TwinValue,
};
use plantroom_runtime::Runtime;

use super::registers::{Registers, WithBrokenSensors};

/// Stands in for one of the project's devices.
#[derive(Clone, Debug, Default)]
pub struct VirtualDevice {
    pub misbehaviour: Misbehaviour,
    /// What it gives for each value whose sensor is open or shorted, by name.
    pub broken_sensors: BTreeMap<String, f64>,
    /// What the project says of it.
    description: Twin,
    registers: Registers,
    /// A remote device's points, by name.
    readings: BTreeMap<String, f64>,
}

impl VirtualDevice {
    /// Takes on the device `id` of a new or changed app. If that is described as before, it keeps what it holds.
    pub fn follow(&mut self, app: &App, id: DeviceId) {
        let device = &app.devices[id.index()];
        if self.description != device.twin {
            self.start_afresh(app, &device.twin);
        }
        // Whatever the app reads exists, so that a project needs no description to be simulated.
        for telegram in &app.telegrams {
            if telegram.device == id
                && let Content::Read(block) | Content::Send { block, .. } = telegram.content
            {
                self.registers.provide(block);
            }
        }
        for register in device.registers() {
            self.registers.provide(register.layout.block());
        }
    }

    pub fn store_register(&mut self, layout: &Layout, value: f64) {
        self.registers.store(layout, value);
    }

    pub fn store_reading(&mut self, name: &str, value: f64) {
        self.readings.insert(name.to_owned(), value);
    }

    /// Takes what the controller writes to a remote point, and gives the point's value.
    pub fn exchange_remote_point(
        &mut self,
        point: &RemotePoint,
        runtime: &Runtime,
    ) -> Result<f64, Outcome> {
        match self.misbehaviour {
            Misbehaviour::Silent | Misbehaviour::Late => {
                return Err(Outcome::Failed(Fault::Timeout));
            }
            Misbehaviour::WrongChecksum => return Err(Outcome::Failed(Fault::Checksum)),
            Misbehaviour::Exception => return Err(Outcome::Refused(Exception::FAILURE)),
            _ => {}
        }
        let written = if point.is_written { runtime.wanted(point.channel) } else { None };
        let live = self.live_reading(point.channel, runtime);
        let name = &runtime.app().channels[point.channel.index()].name;
        let reading = self.readings.entry(name.clone()).or_default();
        if let Some(value) = written.or(live) {
            *reading = value;
        }
        Ok(self.broken_sensors.get(name).copied().unwrap_or(*reading))
    }

    /// The answer to a serial frame, with its checksum. None where the question is not for this device.
    pub fn answer(
        &mut self,
        device: &Device,
        question: &[u8],
        runtime: &Runtime,
    ) -> Option<Vec<u8>> {
        let replies = &self.description.replies;
        if let Some(reply) = replies.iter().find(|reply| is_asked_for(reply, question)) {
            return Some(with_checksums(reply, device));
        }
        let message = without_crc(question);
        let [unit, _function, ..] = *message else { return None };
        if self.description.unit != Some(unit) || !Checksum::MODBUS.holds(question) {
            return None;
        }
        self.refresh_live_registers(runtime);
        let answer = match self.misbehaviour {
            Misbehaviour::Exception => modbus::refuse(message, Exception::FAILURE),
            // A device that is cut off carries out no write.
            Misbehaviour::Silent => Vec::new(),
            _ => self.respond(message, device, runtime.app()),
        };
        Some(Checksum::MODBUS.seal(answer))
    }

    /// Carries out a Modbus write to unit 0. It does not answer, even where it lacks the register.
    pub fn obey_broadcast(&mut self, message: &[u8]) {
        let is_deaf = matches!(self.misbehaviour, Misbehaviour::Silent | Misbehaviour::Exception);
        if self.description.unit.is_some() && !is_deaf {
            modbus::respond(message, &mut self.registers);
        }
    }

    fn respond(&mut self, message: &[u8], device: &Device, app: &App) -> Vec<u8> {
        if self.broken_sensors.is_empty() {
            return modbus::respond(message, &mut self.registers);
        }
        let mut sensors = Vec::new();
        for register in device.registers() {
            if let Some(&value) =
                self.broken_sensors.get(&app.channels[register.channel.index()].name)
            {
                sensors.push((&register.layout, value));
            }
        }
        modbus::respond(
            message,
            &mut WithBrokenSensors { registers: &mut self.registers, sensors: &sensors },
        )
    }

    fn start_afresh(&mut self, app: &App, description: &Twin) {
        self.description = description.clone();
        self.registers = Registers::holding(&description.memory);
        for (layout, value) in &description.values {
            if let TwinValue::Fixed(value) = *value {
                self.registers.store(layout, value);
            }
        }
        self.readings.clear();
        for &(channel, value) in &description.readings {
            if let TwinValue::Fixed(value) = value {
                self.store_reading(&app.channels[channel.index()].name, value);
            }
        }
    }

    /// The value of the app that a remote point follows, if it follows one.
    fn live_reading(&self, channel: ChannelId, runtime: &Runtime) -> Option<f64> {
        for &(follower, value) in &self.description.readings {
            if follower == channel
                && let TwinValue::Live(source) = value
            {
                return Some(runtime.value(&runtime.app().points().all()[source.index()]));
            }
        }
        None
    }

    fn refresh_live_registers(&mut self, runtime: &Runtime) {
        for (layout, value) in &self.description.values {
            if let TwinValue::Live(source) = value {
                let point = &runtime.app().points().all()[source.index()];
                self.registers.store(layout, runtime.value(point));
            }
        }
    }
}

/// Whether `question` starts with the reply's pattern, in which a gap stands for any byte.
fn is_asked_for(reply: &Reply, question: &[u8]) -> bool {
    if question.len() < reply.question.len() {
        return false;
    }
    let mut pairs = reply.question.iter().zip(question);
    pairs.all(|(wanted, byte)| wanted.is_none_or(|wanted| wanted == *byte))
}

/// The reply's answer, with each gap filled by the checksum of what stands before it.
fn with_checksums(reply: &Reply, device: &Device) -> Vec<u8> {
    let mut frame = Vec::new();
    for byte in &reply.answer {
        match byte {
            Some(byte) => frame.push(*byte),
            None => frame.extend(device.checksum.of(&frame)),
        }
    }
    frame
}
