//! What a link has to do, copied out of the app.
//!
//! A plan holds none of the app's indexes, so a push that leaves a bus alone gives an equal plan,
//! and the link goes on running with all that it has learned.

use std::time::Duration;

use plantroom_core::app::{
    self, App, BusId, Device, Driver, Presentation, Range, Resource, Served, VerifiedApp,
};
use plantroom_core::bus::{Framing, LineSettings};

#[derive(Debug, PartialEq)]
pub struct Plan {
    pub app_name: String,
    pub bus_name: String,
    pub kind: Framing,
    pub line: LineSettings,
    /// Whether the runtime answers on this bus, instead of asking.
    pub has_slaves: bool,
    /// The keys of the bus that only some protocols have. Its own list of served values is empty.
    pub settings: app::Link,
    pub served: Vec<ServedValue>,
    pub devices: Vec<RemoteDevice>,
}

/// A value of the app that others can read on this bus.
#[derive(Debug, PartialEq)]
pub struct ServedValue {
    /// What the app calls it.
    pub name: String,
    /// What the protocol calls it.
    pub key: String,
    pub is_writable: bool,
    pub is_alarm: bool,
    /// value = what is sent × scale.
    pub scale: f64,
    pub presentation: Presentation,
    pub range: Range,
    /// These two are as in [`Served`].
    pub states: Vec<String>,
    pub trend_log: Option<u32>,
}

/// A device whose points the link fetches. Its name is left out, so a new name restarts nothing.
#[derive(Debug, PartialEq)]
pub struct RemoteDevice {
    pub address: String,
    /// With none, it is switched off.
    pub interval: Option<Duration>,
    pub timeout: Duration,
    /// The failures in a row that make it FAILED.
    pub attempts: u16,
    /// How often it is tried while it is FAILED.
    pub retry: Duration,
    /// The rest that it needs between two questions.
    pub pause: Duration,
    pub points: Vec<RemotePoint>,
}

#[derive(Debug, PartialEq)]
pub struct RemotePoint {
    /// Its place among all the points of the bus, as [`remote_points`] counts them.
    pub index: usize,
    /// What the protocol calls it.
    pub key: String,
    pub is_written: bool,
    /// value = what is sent × scale.
    pub scale: f64,
    pub bacnet: app::BacnetPoint,
}

/// The app's devices behind [`Plan::devices`], in the same order.
pub fn remote_devices(app: &App, bus: BusId) -> impl Iterator<Item = &Device> {
    app.devices
        .iter()
        .filter(move |device| device.bus == bus && matches!(device.driver, Driver::Remote { .. }))
}

/// The points of all those devices, one device after the other.
pub fn remote_points(app: &App, bus: BusId) -> impl Iterator<Item = &app::RemotePoint> {
    remote_devices(app, bus).flat_map(Device::remote_points)
}

impl Plan {
    /// `usual_timeout` is for the devices that name none.
    pub fn of(app: &VerifiedApp, id: BusId, usual_timeout: Duration) -> Self {
        let bus = &app.buses[id.index()];
        Self {
            app_name: app.name.clone(),
            bus_name: bus.name.clone(),
            kind: bus.framing,
            line: bus.line,
            has_slaves: !bus.slaves.is_empty(),
            settings: app::Link { served: Vec::new(), ..bus.link.clone() },
            served: bus.link.served.iter().map(|served| served_value(app, served)).collect(),
            devices: devices_on(app, id, usual_timeout),
        }
    }

    /// How many remote points the bus has, on all its devices.
    pub fn point_count(&self) -> usize {
        self.devices.iter().map(|device| device.points.len()).sum()
    }
}

fn served_value(app: &VerifiedApp, served: &Served) -> ServedValue {
    let point = &app.points().all()[served.point.index()];
    let mut value = ServedValue {
        name: point.name.clone(),
        key: served.key.clone(),
        is_writable: served.is_writable,
        is_alarm: false,
        scale: served.scale,
        presentation: Presentation::default(),
        range: Range::default(),
        states: served.states.clone(),
        trend_log: served.trend_log,
    };
    match point.resource {
        Resource::Channel(id) => {
            value.presentation = app.channels[id.index()].settings.presentation.clone();
        }
        Resource::Parameter(id) => {
            let settings = &app.parameters[id.index()].settings;
            value.presentation = settings.presentation.clone();
            value.range = settings.range;
        }
        Resource::Alarm(_) => value.is_alarm = true,
        _ => {}
    }
    value
}

fn devices_on(app: &App, bus: BusId, usual_timeout: Duration) -> Vec<RemoteDevice> {
    let mut devices = Vec::new();
    let mut first_index = 0;
    let takes_pause = app.buses[bus.index()].framing.asks_one_at_a_time();
    for device in remote_devices(app, bus) {
        let Driver::Remote { address, interval, timeout, points } = &device.driver else {
            continue;
        };
        let planned_points = points.iter().enumerate().map(|(place, point)| RemotePoint {
            index: first_index + place,
            key: point.key.clone(),
            is_written: point.is_written,
            scale: point.scale,
            bacnet: point.bacnet,
        });
        devices.push(RemoteDevice {
            address: address.clone(),
            interval: interval.map(Duration::from),
            timeout: timeout.map_or(usual_timeout, Duration::from),
            attempts: device.patience.attempts,
            retry: device.patience.retry.into(),
            pause: if takes_pause { device.patience.pause.into() } else { Duration::ZERO },
            points: planned_points.collect(),
        });
        first_index += points.len();
    }
    devices
}
