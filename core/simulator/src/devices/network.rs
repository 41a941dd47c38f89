//! All of an app's virtual devices, and the bytes that are on their way from them to the controller.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::{Request, without_crc};
use plantroom_fieldbus::{Checksum, Framing, Outcome};
use plantroom_model::app::{App, BusId, ChannelId, Device, DeviceId, Misbehaviour, Owner};
use plantroom_runtime::{Outgoing, PortEvent, Runtime};

use super::device::VirtualDevice;
use super::transmission;
use crate::error::SimulationError;

/// Why a bus that has been made to fail does not work, for the log.
const PORT_GONE: &str = "the port has gone away";

/// The far end of every bus.
#[derive(Clone, Debug, Default)]
pub struct VirtualDevices {
    /// By name, so that they outlast an edit.
    devices: BTreeMap<String, VirtualDevice>,
    /// By when they arrive, and then in the order that they were sent.
    arrivals: BTreeMap<(Micros, u64), Arrival>,
    pieces_sent: u64,
    /// The buses that have been made to fail, by name.
    dead_buses: BTreeSet<String>,
    /// Spares most apps a search in each second.
    has_remote_devices: bool,
}

#[derive(Clone, Debug)]
struct Arrival {
    /// By name, since an edit may renumber the buses while the bytes are on their way.
    bus: String,
    bytes: Vec<u8>,
}

impl VirtualDevices {
    /// Makes the devices of a new or changed app, and opens its buses.
    pub fn connect(&mut self, runtime: &mut Runtime) {
        let app = Arc::clone(runtime.app());
        let mut former = std::mem::take(&mut self.devices);
        for (index, device) in app.devices.iter().enumerate() {
            let mut virtual_device = former.remove(&device.name).unwrap_or_default();
            virtual_device.follow(&app, DeviceId::at(index));
            self.devices.insert(device.name.clone(), virtual_device);
        }
        self.has_remote_devices =
            app.devices.iter().any(|device| !device.remote_points().is_empty());
        for index in 0..app.buses.len() {
            self.report_port(BusId::at(index), runtime);
        }
    }

    /// The same for a controller that has started anew. What was on its way to the one before is lost.
    pub fn reconnect(&mut self, runtime: &mut Runtime) {
        self.arrivals.clear();
        self.connect(runtime);
    }

    pub fn fail_bus(&mut self, bus: BusId, runtime: &mut Runtime) {
        let name = &runtime.app().buses[bus.index()].name;
        self.arrivals.retain(|_, arrival| arrival.bus != *name);
        self.dead_buses.insert(name.clone());
        self.report_port(bus, runtime);
    }

    pub fn mend_bus(&mut self, bus: BusId, runtime: &mut Runtime) {
        self.dead_buses.remove(&runtime.app().buses[bus.index()].name);
        self.report_port(bus, runtime);
    }

    /// What a device gives for each of its broken sensors. None where no virtual device gives the channel its value.
    pub fn broken_sensors(
        &mut self,
        app: &App,
        id: ChannelId,
    ) -> Option<&mut BTreeMap<String, f64>> {
        let channel = &app.channels[id.index()];
        let Owner::Device(owner) = channel.owner else { return None };
        let device = &app.devices[owner.index()];
        let is_known = app.register(id).is_some() || !device.remote_points().is_empty();
        if !channel.is_read || !is_known {
            return None;
        }
        Some(&mut self.devices.get_mut(&device.name)?.broken_sensors)
    }

    pub fn misbehaviour(&self, name: &str) -> Misbehaviour {
        self.devices.get(name).map_or(Misbehaviour::None, |device| device.misbehaviour)
    }

    pub fn set_misbehaviour(
        &mut self,
        name: &str,
        misbehaviour: Misbehaviour,
    ) -> Result<(), SimulationError> {
        let Some(device) = self.devices.get_mut(name) else {
            let hint = suggest::hint(name, self.devices.keys().map(String::as_str));
            return Err(SimulationError::UnknownDevice { name: name.to_owned(), hint });
        };
        device.misbehaviour = misbehaviour;
        Ok(())
    }

    /// Sets what a device measures. False where a script reads the device, since only that knows its frames' layout.
    pub fn store(&mut self, app: &App, id: ChannelId, value: f64) -> bool {
        let channel = &app.channels[id.index()];
        let Owner::Device(owner) = channel.owner else { return false };
        let device = &app.devices[owner.index()];
        let Some(virtual_device) = self.devices.get_mut(&device.name) else { return false };
        match app.register(id) {
            Some((_, register)) => virtual_device.store_register(&register.layout, value),
            None if device.remote_points().is_empty() => return false,
            None => virtual_device.store_reading(&channel.name, value),
        }
        true
    }

    /// Remote devices have no frames here. Each second, they take what is written and give their readings.
    #[inline]
    pub fn report_remote_points(&mut self, runtime: &mut Runtime, now: Micros) {
        if !self.has_remote_devices {
            return;
        }
        let app = Arc::clone(runtime.app());
        for device in &app.devices {
            if self.is_dead(device.bus, &app) {
                continue;
            }
            for point in device.remote_points() {
                let Some(virtual_device) = self.devices.get_mut(&device.name) else { continue };
                let outcome = virtual_device.exchange_remote_point(point, runtime);
                if point.is_written
                    && let Some(write) = runtime.due_write(point.channel)
                {
                    let ending = outcome.err().unwrap_or(Outcome::Answered);
                    runtime.port_event(
                        device.bus,
                        PortEvent::Written(point.channel, write.value, ending),
                        now,
                    );
                    if outcome.is_err() {
                        continue;
                    }
                }
                runtime.port_event(device.bus, PortEvent::Reading(point.channel, outcome), now);
            }
        }
    }

    /// When the next bytes reach the controller.
    pub fn next_arrival(&self) -> Micros {
        self.arrivals.first_key_value().map_or(Micros::NEVER, |(&(time, _), _)| time)
    }

    /// Takes the next bytes. They are lost if an edit has removed their bus.
    pub fn take_arrival(&mut self, app: &App) -> Option<(BusId, Vec<u8>)> {
        let (_, arrival) = self.arrivals.pop_first()?;
        let index = app.buses.iter().position(|bus| bus.name == arrival.bus)?;
        Some((BusId::at(index), arrival.bytes))
    }

    /// Lets each device on the bus hear `frame`. The first that it is meant for answers.
    pub fn hear(&mut self, frame: &Outgoing, runtime: &Runtime) {
        let app = runtime.app();
        let only_sets_port = frame.is_of_scan && frame.bytes.is_empty();
        if self.is_dead(frame.bus, app) || only_sets_port {
            return;
        }
        let bus = &app.buses[frame.bus.index()];
        let is_broadcast = is_broadcast(&frame.bytes, bus.framing);
        if is_broadcast {
            self.hear_broadcast(frame, app);
        }
        for (index, device) in app.devices.iter().enumerate() {
            // A script's device may have a reply for any frame.
            if device.bus != frame.bus || (is_broadcast && !device.is_scripted()) {
                continue;
            }
            if bus.framing == Framing::Serial && is_for_another_unit(&frame.bytes, device) {
                continue;
            }
            let Some(virtual_device) = self.devices.get_mut(&device.name) else { continue };
            let pieces = match bus.framing {
                Framing::Tcp => {
                    transmission::over_tcp(virtual_device, device, &frame.bytes, runtime)
                }
                // Such a frame is only the number of the device that it calls.
                Framing::Slots if frame.bytes != (index as u16).to_be_bytes() => None,
                // At another speed or parity, a device hears only noise.
                _ if device.line != frame.line => None,
                _ => transmission::over_serial_line(virtual_device, device, &frame.bytes, runtime),
            };
            let Some(pieces) = pieces else { continue };
            let mut start = runtime.now();
            if virtual_device.misbehaviour == Misbehaviour::Late {
                start = start + longest_timeout(app, DeviceId::at(index));
            }
            for piece in pieces {
                self.pieces_sent += 1;
                let arrival = Arrival { bus: bus.name.clone(), bytes: piece.bytes };
                self.arrivals.insert((start + piece.delay, self.pieces_sent), arrival);
            }
            return;
        }
    }

    fn hear_broadcast(&mut self, frame: &Outgoing, app: &App) {
        for device in &app.devices {
            if device.bus == frame.bus
                && device.line == frame.line
                && let Some(virtual_device) = self.devices.get_mut(&device.name)
            {
                virtual_device.obey_broadcast(without_crc(&frame.bytes));
            }
        }
    }

    fn is_dead(&self, bus: BusId, app: &App) -> bool {
        self.dead_buses.contains(&app.buses[bus.index()].name)
    }

    fn report_port(&self, bus: BusId, runtime: &mut Runtime) {
        let event = if self.is_dead(bus, runtime.app()) {
            PortEvent::Closed(PORT_GONE.to_owned())
        } else {
            PortEvent::Opened
        };
        runtime.port_event(bus, event, runtime.now());
    }
}

fn is_broadcast(frame: &[u8], framing: Framing) -> bool {
    frame.first() == Some(&0)
        && Checksum::MODBUS.holds(frame)
        && Request::decode(without_crc(frame)).is_ok_and(|request| request.is_broadcast(0, framing))
}

fn longest_timeout(app: &App, device: DeviceId) -> Micros {
    let telegrams = app.telegrams.iter().filter(|telegram| telegram.device == device);
    telegrams.map(|telegram| telegram.timeout).max().unwrap_or_default()
}

/// A quick test, which spares a search for each of the devices that share the line.
fn is_for_another_unit(frame: &[u8], device: &Device) -> bool {
    device.twin.replies.is_empty() && device.twin.unit != frame.first().copied()
}
