//! A point's address, scale and wiring, in words.
//!
//! A verdict is stored with these words, and holds while they stay the same. So a release that words them otherwise
//! makes every site verify its points again.

use std::collections::BTreeMap;

use plantroom_base::project::Project;
use plantroom_base::suggest::name_of;
use plantroom_base::{number, unit};
use plantroom_fieldbus::Order;
use plantroom_model::app::{
    App, Channel, ChannelId, Content, Device, DeviceId, Driver, Layout, Owner, Role,
};
use plantroom_model::manifest::function_name;

use crate::protocol::PointSetup;
use crate::target::Target;

const CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// What describing any point takes, gathered once for the app.
pub struct Setups<'a> {
    app: &'a App,
    /// By channel: where it is on a bus, and how it is scaled there.
    places: BTreeMap<usize, Vec<Place>>,
    /// By the name of their wire's source.
    sinks: BTreeMap<&'a str, Vec<&'a Channel>>,
    by_name: BTreeMap<&'a str, &'a Channel>,
}

struct Place {
    address: String,
    scale: String,
}

/// In hexadecimal.
pub fn checksum(text: &str) -> String {
    format!("{:08x}", CHECKSUM.checksum(text.as_bytes()))
}

impl<'a> Setups<'a> {
    pub fn of(target: &'a Target) -> Self {
        let app: &App = target.image.app();
        let by_name = app.channels.iter().map(|channel| (channel.name.as_str(), channel)).collect();
        let mut setups = Self { app, places: BTreeMap::new(), sinks: BTreeMap::new(), by_name };
        for channel in &app.channels {
            if let Some(source) = &channel.fed_by {
                setups.sinks.entry(source).or_default().push(channel);
            }
        }
        let mut sources = None;
        for (index, device) in app.devices.iter().enumerate() {
            if device.is_scripted() {
                let sources = sources.get_or_insert_with(|| target.image.project());
                let driver = driver_checksum(app, DeviceId::at(index), sources);
                setups.place_scripted_values(device, &driver, target);
            } else {
                setups.place_listed_values(device);
            }
        }
        setups.place_served_values();
        setups
    }

    /// Whether a device's value tells its driver what to do, as an address does, and so is no point of the plant.
    pub fn is_setting(&self, channel: &Channel) -> bool {
        let Owner::Device(id) = channel.owner else { return false };
        let is_free = channel.role == Role::Input && channel.fed_by.is_none();
        is_free && self.app.devices[id.index()].is_scripted()
    }

    /// Whether a program's channel is served to others, or has no wire by which another point would stand for it.
    pub fn is_at_edge(&self, id: ChannelId) -> bool {
        self.places.contains_key(&id.index())
            || self.wiring(&self.app.channels[id.index()]).is_empty()
    }

    pub fn describe(&self, id: ChannelId) -> PointSetup {
        let channel = &self.app.channels[id.index()];
        let places = self.places.get(&id.index()).map_or(&[][..], Vec::as_slice);
        let addresses = places.iter().map(|place| place.address.clone());
        let mut scales: Vec<_> = places.iter().map(|place| place.scale.clone()).collect();
        scales.push(conversion(channel));
        let written_unit = &channel.settings.presentation.unit;
        scales.push(unit::symbol(written_unit).unwrap_or(written_unit).to_owned());
        PointSetup {
            address: join(addresses, "; "),
            scale: join(scales, ", "),
            wiring: self.wiring(channel),
        }
    }

    fn wiring(&self, channel: &Channel) -> String {
        let mut parts = Vec::new();
        if let Some(name) = &channel.fed_by {
            let source = self.by_name.get(name.as_str());
            parts.push(format!("from {}", source.map_or(name.clone(), |source| far_end(source))));
        }
        if let Some(sinks) = self.sinks.get(channel.name.as_str()) {
            let mut sinks: Vec<_> = sinks.iter().map(|sink| far_end(sink)).collect();
            sinks.sort();
            parts.push(format!("to {}", sinks.join(", ")));
        }
        parts.join("; ")
    }

    fn place_listed_values(&mut self, device: &Device) {
        let bus = &self.app.buses[device.bus.index()].name;
        match &device.driver {
            Driver::Registers { unit, registers, .. } => {
                for register in registers {
                    let place = Place::in_memory(&format!("{bus}, unit {unit}"), &register.layout);
                    self.add_place(register.channel.index(), place);
                }
            }
            Driver::Remote { address, points, .. } => {
                for point in points {
                    let address = join([bus.clone(), address.clone(), point.key.clone()], ", ");
                    let place = Place { address, scale: linear(point.scale, 0.0) };
                    self.add_place(point.channel.index(), place);
                }
            }
            Driver::Script { .. } => {}
        }
    }

    /// Only the driver knows where a value lies and how it is scaled, so any change to it counts.
    fn place_scripted_values(&mut self, device: &Device, driver: &str, target: &Target) {
        let mut parts = vec![self.app.buses[device.bus.index()].name.clone()];
        for id in &device.values {
            let channel = &self.app.channels[id.index()];
            if !self.is_setting(channel) {
                continue;
            }
            let name = channel.name.rsplit('.').next().unwrap_or_default();
            // An address can be set on site, with no push. Other settings may be, without moving any point.
            let mut value = channel.settings.initial;
            if name.to_lowercase().contains("addr") {
                value = target.runtime.slots()[channel.latch.index()];
            }
            parts.push(format!("{name} {}", number::exact(value)));
        }
        for id in &device.values {
            let place = Place { address: parts.join(", "), scale: format!("driver {driver}") };
            self.add_place(id.index(), place);
        }
    }

    /// The channels come first among the points, in their own order, so a point's index is its channel's.
    fn place_served_values(&mut self) {
        let app = self.app;
        for bus in &app.buses {
            for slave in &bus.slaves {
                let served_as = format!("served on {}, unit {}", bus.name, slave.unit);
                for exposed in &slave.exposed {
                    let place = Place::in_memory(&served_as, &exposed.layout);
                    self.add_served_place(exposed.point.index(), place);
                }
            }
            for served in &bus.link.served {
                let address = format!("served on {}, {}", bus.name, served.key);
                let place = Place { address, scale: linear(served.scale, 0.0) };
                self.add_served_place(served.point.index(), place);
            }
        }
    }

    /// A device's point is verified at its device, wherever else it is shown.
    fn add_served_place(&mut self, point: usize, place: Place) {
        let owner = self.app.channels.get(point).map(|channel| channel.owner);
        if let Some(Owner::Program(_)) = owner {
            self.add_place(point, place);
        }
    }

    fn add_place(&mut self, channel: usize, place: Place) {
        self.places.entry(channel).or_default().push(place);
    }
}

impl Place {
    fn in_memory(unit: &str, layout: &Layout) -> Self {
        let mut address = format!("{unit}, {} {}", layout.table.into_str(), layout.address);
        if let Some(bit) = layout.bit {
            address += &format!(", bit {bit}");
        }
        let mut parts = Vec::new();
        if let Some(length) = layout.text_length {
            parts.push(format!("text of {length} registers"));
        } else if !layout.table.holds_bits() {
            parts.push(layout.encoding.number.into_str().to_owned());
        }
        if layout.encoding.order != Order::Abcd && !layout.table.holds_bits() {
            parts.push(name_of(&Order::NAMES, layout.encoding.order).to_owned());
        }
        parts.push(linear(layout.scale, layout.offset));
        Self { address, scale: join(parts, " ") }
    }
}

/// The other end of a wire, with what it does to the value.
fn far_end(channel: &Channel) -> String {
    match conversion(channel).as_str() {
        "" => channel.name.clone(),
        conversion => format!("{} ({conversion})", channel.name),
    }
}

/// What the channel's own settings do to a value.
fn conversion(channel: &Channel) -> String {
    let mut parts = vec![linear(channel.settings.scale, channel.settings.offset)];
    if let Some(maths) = channel.settings.maths {
        let mut function = maths.function;
        parts.push(function_name(function).to_owned());
        parts.extend(
            function.numbered().into_iter().flatten().map(|setting| number::exact(*setting)),
        );
    }
    join(parts, " ")
}

/// Like `× 0.1 − 40`. It is empty where it changes nothing.
fn linear(scale: f64, offset: f64) -> String {
    let mut parts = Vec::new();
    if scale != 1.0 {
        parts.push(format!("× {}", number::exact(scale)));
    }
    if offset != 0.0 {
        let sign = if offset < 0.0 { '−' } else { '+' };
        parts.push(format!("{sign} {}", number::exact(offset.abs())));
    }
    parts.join(" ")
}

/// Of the file that holds the device's script, without its spacing and the lines that are comments.
fn driver_checksum<L>(app: &App, device: DeviceId, sources: &Project<L>) -> String {
    let mut functions = Vec::new();
    for telegram in app.telegrams.iter().filter(|telegram| telegram.device == device) {
        match telegram.content {
            Content::Script { question, answer, .. } => functions.extend([question, answer]),
            Content::Slot { message, .. } => functions.push(message),
            _ => {}
        }
    }
    let spans = functions.iter().filter_map(|function| app.source_map.get(function.index()));
    let statement = spans.flatten().find(|span| span.end > span.start);
    let text = statement.and_then(|span| sources.file(span.file)).map_or("", |file| file.text);
    let code = text.lines().filter(|line| !line.trim_start().starts_with('%'));
    checksum(&code.flat_map(str::split_whitespace).collect::<String>())
}

/// Leaves out the parts that are empty.
fn join(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    parts.join(separator)
}
