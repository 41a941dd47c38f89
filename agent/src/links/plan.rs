//! What a link has to do. It holds names and no indexes, so a push that leaves it equal leaves the link running.

use std::time::Duration;

use plantroom_core::app::{
    App, BusId, Driver, Presentation, Range, RemotePoint, Resource, VerifiedApp,
};
use plantroom_core::bus::{Framing, LineSettings};
use plantroom_core::runtime::{Quality, Runtime};

#[derive(Debug, PartialEq)]
pub struct Plan {
    /// The app's.
    pub name: String,
    pub framing: Framing,
    pub line: LineSettings,
    pub unit: u8,
    pub instance: Option<u32>,
    pub prefix: String,
    pub has_discovery: bool,
    pub offers: Vec<Offer>,
    pub remotes: Vec<Remote>,
}

#[derive(Debug, PartialEq)]
pub struct Offer {
    pub name: String,
    pub key: String,
    pub is_writable: bool,
    pub is_alarm: bool,
    pub scale: f64,
    pub presentation: Presentation,
    pub range: Range,
}

#[derive(Debug, PartialEq)]
pub struct Remote {
    pub address: String,
    /// With none, it is switched off.
    pub interval: Option<Duration>,
    pub timeout: Duration,
    pub attempts: u16,
    pub retry: Duration,
    pub points: Vec<Point>,
}

#[derive(Debug, PartialEq)]
pub struct Point {
    /// Its place among all the points of the bus.
    pub index: usize,
    pub key: String,
    pub is_written: bool,
    pub scale: f64,
}

/// The app's values as they go over the link, that is, unscaled.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    /// By offer.
    pub offered: Vec<Sample>,
    /// By point.
    pub wanted: Vec<Option<f64>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    pub value: f64,
    /// Whether it comes from a device that does not deliver it.
    pub is_faulty: bool,
    pub is_overridden: bool,
}

pub fn remote_points(app: &App, bus: BusId) -> impl Iterator<Item = &RemotePoint> {
    app.devices
        .iter()
        .filter(move |device| device.bus == bus)
        .flat_map(|device| device.remote_points())
}

impl Plan {
    pub fn of(app: &VerifiedApp, id: BusId) -> Self {
        let (bus, mut indexes) = (&app.buses[id.index()], 0..);
        let offers = bus.link.served.iter().map(|served| {
            let point = &app.points().all()[served.point.index()];
            let (presentation, range) = match point.resource {
                Resource::Channel(id) => {
                    (app.channels[id.index()].settings.presentation.clone(), Range::default())
                }
                Resource::Parameter(id) => (
                    app.parameters[id.index()].settings.presentation.clone(),
                    app.parameters[id.index()].settings.range,
                ),
                _ => Default::default(),
            };
            Offer {
                name: point.name.clone(),
                key: served.key.clone(),
                is_writable: served.is_writable,
                is_alarm: matches!(point.resource, Resource::Alarm(_)),
                scale: served.scale,
                presentation,
                range,
            }
        });
        let usual_timeout =
            Duration::from_secs(if bus.framing == Framing::Optomux { 1 } else { 3 });
        let remotes = app.devices.iter().filter(|device| device.bus == id).filter_map(|device| {
            let Driver::Remote { address, interval, timeout, points } = &device.driver else {
                return None;
            };
            let points = points
                .iter()
                .zip(&mut indexes)
                .map(|(point, index)| Point {
                    index,
                    key: point.key.clone(),
                    is_written: point.is_written,
                    scale: point.scale,
                })
                .collect();
            Some(Remote {
                address: address.clone(),
                interval: interval.map(Into::into),
                timeout: timeout.map_or(usual_timeout, Into::into),
                attempts: device.patience.attempts,
                retry: device.patience.retry.into(),
                points,
            })
        });
        let link = &bus.link;
        Self {
            name: app.name.clone(),
            framing: bus.framing,
            line: bus.line,
            unit: link.unit,
            instance: link.instance,
            prefix: link.prefix.clone(),
            has_discovery: link.has_discovery,
            offers: offers.collect(),
            remotes: remotes.collect(),
        }
    }
}

impl Values {
    pub fn of(runtime: &Runtime, bus: BusId) -> Self {
        let app = runtime.app();
        let offered = app.buses[bus.index()].link.served.iter().map(|served| {
            let point = &app.points().all()[served.point.index()];
            let channel = if let Resource::Channel(id) = point.resource { Some(id) } else { None };
            let is_faulty = channel
                .and_then(|id| runtime.reading(id))
                .is_some_and(|(quality, _)| quality != Quality::Good);
            Sample {
                value: runtime.value(point) / served.scale,
                is_faulty,
                is_overridden: channel.is_some_and(|id| runtime.is_overridden(id)),
            }
        });
        let wanted = remote_points(app, bus).map(|point| {
            runtime
                .wanted(point.channel)
                .filter(|_| point.is_written)
                .map(|value| value / point.scale)
        });
        Self { offered: offered.collect(), wanted: wanted.collect() }
    }
}
