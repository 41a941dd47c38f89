//! The gateway in Prometheus's text format.

use plantroom_core::app::Status;
use plantroom_core::protocol::{ConnectionStatus, GatewayStatus, PointKind};
use plantroom_core::runtime::Quality;
use plantroom_core::target::Target;
use plantroom_core::vm::truth;

#[derive(Default)]
struct Page(String);

impl Page {
    /// A name that ends in `_total` is a counter's.
    fn family<const N: usize, T: ToString>(
        &mut self,
        name: &str,
        help: &str,
        labels: [&str; N],
        samples: impl IntoIterator<Item = ([T; N], f64)>,
    ) {
        self.0 += &format!(
            "# HELP plantroom_{name} {help}\n# TYPE plantroom_{name} {}\n",
            if name.ends_with("_total") { "counter" } else { "gauge" }
        );
        for (texts, value) in samples {
            let pairs = labels.iter().zip(texts).map(|(label, text)| {
                format!(
                    "{label}=\"{}\"",
                    text.to_string()
                        .replace('\\', "\\\\")
                        .replace('"', "\\\"")
                        .replace('\n', "\\n")
                )
            });
            let pairs = if N == 0 {
                String::new()
            } else {
                format!("{{{}}}", pairs.collect::<Vec<_>>().join(","))
            };
            self.0 += &format!("plantroom_{name}{pairs} {value}\n");
        }
    }

    fn single(&mut self, name: &str, help: &str, value: f64) {
        self.family::<0, &str>(name, help, [], [([], value)]);
    }
}

pub fn render(
    status: &GatewayStatus,
    connections: &[ConnectionStatus],
    target: Option<&Target>,
) -> String {
    let mut page = Page::default();
    page.family(
        "info",
        "The agent's version and the running app's.",
        ["agent", "app"],
        [([&*status.agent, status.running.as_deref().unwrap_or_default()], 1.0)],
    );
    page.single("uptime_seconds", "How long the app has run.", status.uptime_seconds as f64);
    page.single("troubles", "The gateway's own alarms.", status.troubles.len() as f64);
    page.family(
        "tick_lateness_seconds",
        "How late the last hour's ticks began.",
        ["statistic"],
        ["median", "p99", "worst"]
            .into_iter()
            .zip(status.lateness)
            .map(|(name, late)| ([name], late / 1000.0)),
    );
    let by_connection = |figure: fn(&ConnectionStatus) -> f64| {
        connections.iter().map(move |status| ([&status.connection.id], figure(status)))
    };
    page.family(
        "connection_up",
        "Whether the connection has no trouble.",
        ["connection"],
        by_connection(|status| truth(status.trouble.is_none())),
    );
    page.family(
        "messages_waiting",
        "Messages in the outbox.",
        ["connection"],
        by_connection(|status| status.waiting.into()),
    );
    page.family(
        "messages_delivered_total",
        "Messages that have been delivered.",
        ["connection"],
        by_connection(|status| status.delivered as f64),
    );
    target.into_iter().for_each(|target| add_app(&mut page, target));
    page.0
}

fn add_app(page: &mut Page, target: &Target) {
    let (catalog, frame) = (target.catalog(), target.frame());
    let points = || catalog.points.iter().zip(frame.values.iter().copied());
    let values = points().filter(|(point, _)| {
        matches!(
            point.kind,
            PointKind::Input | PointKind::Output | PointKind::Channel | PointKind::Parameter
        )
    });
    page.family(
        "value",
        "A channel or a parameter.",
        ["name", "unit"],
        values.map(|(point, value)| ([&point.name, &point.presentation.unit], value)),
    );
    page.family(
        "value_good",
        "Whether its device delivers the value.",
        ["name"],
        frame.readings.iter().map(|reading| {
            ([&catalog.points[reading.point].name], truth(reading.quality == Quality::Good))
        }),
    );
    page.family(
        "alarm_active",
        "Whether the alarm is active.",
        ["name"],
        points()
            .filter(|(point, _)| point.kind == PointKind::Alarm)
            .map(|(point, value)| ([&point.name], value)),
    );
    page.single("overrides", "Channels that are overridden.", frame.overridden.len() as f64);
    page.family(
        "program_running",
        "Whether the program runs.",
        ["program"],
        catalog.programs.iter().map(|name| ([name], truth(!frame.stopped.contains(name)))),
    );
    page.family(
        "bus_up",
        "Whether the bus's port works.",
        ["bus"],
        catalog
            .buses
            .iter()
            .zip(&frame.ports)
            .map(|(bus, trouble)| ([&bus.name], truth(trouble.is_none()))),
    );
    let devices = || catalog.devices.iter().zip(&frame.devices);
    page.family(
        "device_up",
        "Whether the device answers.",
        ["device"],
        devices().map(|(device, state)| ([&device.name], truth(state.status == Status::Ok))),
    );
    let outcomes = ["answer", "timeout", "checksum_error", "format_error", "exception"];
    let counts = devices().flat_map(|(device, state)| {
        outcomes
            .into_iter()
            .zip(state.counters)
            .map(|(outcome, count)| ([&*device.name, outcome], count as f64))
    });
    page.family(
        "device_exchanges_total",
        "Questions to the device, by how they ended.",
        ["device", "outcome"],
        counts,
    );
}
