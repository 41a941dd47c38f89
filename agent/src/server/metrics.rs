//! The gateway's figures for Prometheus. Nothing is counted here: each scrape reads a snapshot.
//!
//! Users' dashboards and alerts rest on these names and labels, so none may change.

use std::fmt;

use plantroom_core::app::Status;
use plantroom_core::protocol::{Catalog, ConnectionStatus, Frame, GatewayStatus, PointKind};
use plantroom_core::runtime::Quality;
use plantroom_core::target::Target;
use plantroom_core::vm::truth;
use prometheus_client::collector::Collector;
use prometheus_client::encoding::text::encode_registry;
use prometheus_client::encoding::{DescriptorEncoder, MetricEncoder};
use prometheus_client::metrics::MetricType;
use prometheus_client::registry::Registry;

/// Prometheus's own text format, which every scraper reads. Not all read OpenMetrics.
pub const CONTENT_TYPE: &str = "text/plain; version=0.0.4; charset=utf-8";

/// In the order of the status's figures, and of a device's counters.
const LATENESS_STATISTICS: [&str; 3] = ["median", "p99", "worst"];
const OUTCOMES: [&str; 5] = ["answer", "timeout", "checksum_error", "format_error", "exception"];

#[derive(Debug)]
struct GatewayFigures {
    status: GatewayStatus,
    connections: Vec<ConnectionStatus>,
}

#[derive(Debug)]
struct AppFigures {
    catalog: Catalog,
    frame: Frame,
}

/// The samples of one metric.
struct Family<'a>(MetricEncoder<'a>);

pub fn render(
    status: GatewayStatus,
    connections: Vec<ConnectionStatus>,
    target: Option<&Target>,
) -> Result<String, fmt::Error> {
    let mut registry = Registry::with_prefix("plantroom");
    registry.register_collector(Box::new(GatewayFigures { status, connections }));
    if let Some(target) = target {
        let figures = AppFigures { catalog: target.catalog(), frame: target.frame() };
        registry.register_collector(Box::new(figures));
    }
    let mut text = String::new();
    encode_registry(&mut text, &registry)?;
    Ok(text)
}

impl Collector for GatewayFigures {
    fn encode(&self, mut page: DescriptorEncoder) -> fmt::Result {
        self.encode_status(&mut page)?;
        self.encode_connections(&mut page)
    }
}

impl Collector for AppFigures {
    fn encode(&self, mut page: DescriptorEncoder) -> fmt::Result {
        self.encode_values(&mut page)?;
        self.encode_programs(&mut page)?;
        self.encode_buses(&mut page)
    }
}

impl GatewayFigures {
    fn encode_status(&self, page: &mut DescriptorEncoder) -> fmt::Result {
        let status = &self.status;
        let app = status.running.as_deref().unwrap_or_default();
        Family::gauge(page, "info", "The agent's version and the running app's.")?
            .add(&[("agent", &status.agent), ("app", app)], 1.0)?;
        Family::gauge(page, "uptime_seconds", "How long the app has run.")?
            .add(&[], status.uptime_seconds as f64)?;
        Family::gauge(page, "troubles", "The gateway's own alarms.")?
            .add(&[], status.troubles.len() as f64)?;

        let help = "Malformed frames that a BACnet bus has dropped.";
        let mut malformed = Family::counter(page, "bus_malformed_frames_total", help)?;
        for (bus, count) in &status.malformed_frames {
            malformed.add(&[("bus", bus)], *count as f64)?;
        }

        let help = "How late the last hour's ticks began.";
        let mut lateness = Family::gauge(page, "tick_lateness_seconds", help)?;
        for (statistic, milliseconds) in LATENESS_STATISTICS.into_iter().zip(status.lateness) {
            lateness.add(&[("statistic", statistic)], milliseconds / 1000.0)?;
        }
        Ok(())
    }

    fn encode_connections(&self, page: &mut DescriptorEncoder) -> fmt::Result {
        let up = Family::gauge(page, "connection_up", "Whether the connection has no trouble.")?;
        self.for_each_connection(up, |status| truth(status.trouble.is_none()))?;

        let waiting = Family::gauge(page, "messages_waiting", "Messages in the outbox.")?;
        self.for_each_connection(waiting, |status| status.waiting.into())?;

        let help = "Messages that have been delivered.";
        let delivered = Family::counter(page, "messages_delivered_total", help)?;
        self.for_each_connection(delivered, |status| status.delivered as f64)
    }

    fn for_each_connection(
        &self,
        mut family: Family,
        figure: fn(&ConnectionStatus) -> f64,
    ) -> fmt::Result {
        for status in &self.connections {
            family.add(&[("connection", &status.connection.id.to_string())], figure(status))?;
        }
        Ok(())
    }
}

impl AppFigures {
    fn encode_values(&self, page: &mut DescriptorEncoder) -> fmt::Result {
        use PointKind::{Alarm, Channel, Input, Output, Parameter};
        let points = &self.catalog.points;

        let mut values = Family::gauge(page, "value", "A channel or a parameter.")?;
        for (point, &value) in points.iter().zip(&self.frame.values) {
            if matches!(point.kind, Input | Output | Channel | Parameter) {
                values.add(&[("name", &point.name), ("unit", &point.presentation.unit)], value)?;
            }
        }

        let mut good = Family::gauge(page, "value_good", "Whether the value's quality is good.")?;
        for reading in &self.frame.readings {
            let name = &points[reading.point].name;
            good.add(&[("name", name)], truth(reading.quality == Quality::Good))?;
        }

        let help = "Whether the input holds its wire's default.";
        let mut substituted = Family::gauge(page, "value_substituted", help)?;
        for reading in self.frame.readings.iter().filter(|reading| reading.substituted) {
            substituted.add(&[("name", &points[reading.point].name)], 1.0)?;
        }

        let mut active = Family::gauge(page, "alarm_active", "Whether the alarm is active.")?;
        for (point, &value) in points.iter().zip(&self.frame.values) {
            if point.kind == Alarm {
                active.add(&[("name", &point.name)], value)?;
            }
        }

        Family::gauge(page, "overrides", "Channels that are overridden.")?
            .add(&[], self.frame.overridden.len() as f64)
    }

    fn encode_programs(&self, page: &mut DescriptorEncoder) -> fmt::Result {
        let mut running = Family::gauge(page, "program_running", "Whether the program runs.")?;
        for name in &self.catalog.programs {
            running.add(&[("program", name)], truth(!self.frame.stopped.contains(name)))?;
        }
        Ok(())
    }

    fn encode_buses(&self, page: &mut DescriptorEncoder) -> fmt::Result {
        let mut buses_up = Family::gauge(page, "bus_up", "Whether the bus's port works.")?;
        for (bus, trouble) in self.catalog.buses.iter().zip(&self.frame.ports) {
            buses_up.add(&[("bus", &bus.name)], truth(trouble.is_none()))?;
        }

        let mut devices_up = Family::gauge(page, "device_up", "Whether the device answers.")?;
        for (device, state) in self.catalog.devices.iter().zip(&self.frame.devices) {
            devices_up.add(&[("device", &device.name)], truth(state.status == Status::Ok))?;
        }

        let help = "Questions to the device, by how they ended.";
        let mut exchanges = Family::counter(page, "device_exchanges_total", help)?;
        for (device, state) in self.catalog.devices.iter().zip(&self.frame.devices) {
            for (outcome, count) in OUTCOMES.into_iter().zip(state.counters) {
                exchanges.add(&[("device", &device.name), ("outcome", outcome)], count as f64)?;
            }
        }
        Ok(())
    }
}

impl<'a> Family<'a> {
    fn gauge(
        page: &'a mut DescriptorEncoder,
        name: &'a str,
        help: &str,
    ) -> Result<Self, fmt::Error> {
        Ok(Self(page.encode_descriptor(name, help, None, MetricType::Gauge)?))
    }

    /// In this format a counter is declared by its whole name, with the `_total`. So its samples are
    /// written as a gauge's are, to which the library adds nothing.
    fn counter(
        page: &'a mut DescriptorEncoder,
        name: &'a str,
        help: &str,
    ) -> Result<Self, fmt::Error> {
        Ok(Self(page.encode_descriptor(name, help, None, MetricType::Counter)?))
    }

    /// A whole number has no decimal point, since scripts compare a line's end with ` 1`.
    fn add(&mut self, labels: &[(&str, &str)], value: f64) -> fmt::Result {
        let mut sample = self.0.encode_family(&labels)?;
        let whole = value as i64;
        if whole as f64 == value && whole != i64::MAX {
            sample.encode_gauge(&whole)
        } else {
            sample.encode_gauge(&value)
        }
    }
}
