//! A protocol that lives here, and is given nothing but the interface that the real ones have.
//!
//! Its one device is a row of dials in memory. The test stands in for the control thread.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use plantroom_core::app::{ChannelId, Status};
use plantroom_core::compile::compile;
use plantroom_core::project::Project;
use plantroom_core::runtime::{Direction, Quality};
use plantroom_core::time::WallTime;

use super::*;
use crate::control_handle::Request;
use crate::links::{
    Client, Conversation, Poller, Protocol, RemoteDevice, RemotePoint, Reply, TIMEOUT,
};
use crate::store::DataFiles;

struct Dials;

/// A dial that has never been turned stands at 10.
#[derive(Default)]
struct DialClient {
    dials: BTreeMap<String, f64>,
    last_question: Option<Instant>,
}

impl DialClient {
    /// Whether a question comes before the device has had its pause. It then gets no answer.
    fn is_rushed(&mut self, device: &RemoteDevice) -> bool {
        let last = self.last_question.replace(Instant::now());
        last.is_some_and(|last| last.elapsed() < device.pause)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the cable is cut")]
struct CableCut;

impl Protocol for Dials {
    const KINDS: &[Framing] = &[Framing::Private];

    type Error = CableCut;

    fn choose_endpoint(plan: &Plan, given: Option<Endpoint>) -> Result<Endpoint, SetupError> {
        given.ok_or_else(|| SetupError::missing(plan, "cable"))
    }

    fn new(_: &Arc<Plan>) -> Self {
        Self
    }

    async fn serve(&mut self, link: &mut Link) -> Result<Infallible, CableCut> {
        if link.endpoint.port.to_string() == "cut" {
            return Err(CableCut);
        }
        link.report_opened().await;
        Poller::new(DialClient::default(), link).run().await
    }
}

impl Client for DialClient {
    type Error = CableCut;

    async fn read(
        &mut self,
        device: &RemoteDevice,
        point: &RemotePoint,
        conversation: &mut Conversation,
    ) -> Result<Reply<f64>, CableCut> {
        conversation.question(Direction::Sent, b"?", &format!("read {}", point.key));
        if device.address != "here" || self.is_rushed(device) {
            return Ok(Err(TIMEOUT));
        }
        let value = self.dials.get(&point.key).copied().unwrap_or(10.0);
        conversation.answer(Direction::Received, &[], &value.to_string());
        Ok(Ok(value))
    }

    async fn write(
        &mut self,
        _: &RemoteDevice,
        point: &RemotePoint,
        value: f64,
        conversation: &mut Conversation,
    ) -> Result<Reply<()>, CableCut> {
        conversation.question(Direction::Sent, b"!", &format!("turn {} to {value}", point.key));
        self.dials.insert(point.key.clone(), value);
        Ok(Ok(()))
    }
}

const ONLY_DIALS: &[Registration] = &[Registration::of::<Dials>()];

/// The devices are read once an hour, so a second exchange can only come from a write.
const PROJECT: &str = "format = 1
[buses.cable]
kind = 'private'

[devices.Panel]
bus = 'cable'
address = 'here'
pause = '30ms'
interval = '1h'
points.Level = { key = 'left', scale = 0.5 }
points.Demand = { key = 'right', scale = 2, access = 'write' }

[devices.Absent]
bus = 'cable'
address = 'elsewhere'
interval = '1h'
attempts = 1
points = { First = 'left', Second = 'right' }
";

struct Bench {
    runtime: Runtime,
    buses: Buses,
    requests: Receiver<Request>,
}

impl Bench {
    fn on_port(port: &str) -> Self {
        Self::with(PROJECT, port)
    }

    fn with(project_file: &str, port: &str) -> Self {
        let (sender, requests) = channel();
        let control = ControlHandle::new(move |request| drop(sender.send(request)));
        let mapping = format!("cable={port}").parse().expect("it is a mapping");
        // Dials claim nothing, so the folder is never written to.
        let folder = tempfile::tempdir().expect("there is room");
        let claims = Claims::open(DataFiles::unwatched(folder.path())).expect("there is a thread");
        let mut buses =
            Buses::new(vec![mapping], Vec::new(), claims, control).expect("there is a thread");
        buses.protocols = ONLY_DIALS;
        let runtime = Runtime::new(app_of(project_file), WallTime(0));
        assert!(buses.follow(runtime.app()).is_empty());
        buses.show_values(&runtime);
        Self { runtime, buses, requests }
    }

    /// Takes the links' reports until `holds`. The deadline only ends a test that would hang.
    fn run_until(&mut self, holds: impl Fn(&Self) -> bool) {
        while !holds(self) {
            let request = self.requests.recv_timeout(Duration::from_secs(60));
            let Ok(Request::Report { report, taken }) = request else { panic!("no report came") };
            for (bus, event) in self.buses.accept(report, self.runtime.app()) {
                self.runtime.port_event(bus, event, Micros::ZERO);
            }
            self.buses.show_values(&self.runtime);
            taken.send(());
        }
        self.buses.show_traffic(&mut self.runtime, Micros::ZERO);
    }

    /// Until each device has had its first turn.
    fn run_first_round(&mut self) {
        self.run_until(|bench| bench.quality("Absent.Second") == Quality::Failed);
    }

    fn value(&self, name: &str) -> f64 {
        self.runtime.value_named(name).expect("the app has the value")
    }

    fn quality(&self, name: &str) -> Quality {
        let channels = &self.runtime.app().channels;
        let place = channels.iter().position(|channel| channel.name == name);
        let channel = ChannelId::at(place.expect("the app has the channel"));
        self.runtime.reading(channel).expect("it is a device's value").0
    }

    fn monitor(&self, after: u64) -> Vec<String> {
        let lines = self.runtime.traffic(after).into_iter();
        lines.map(|line| format!("{} {:?}: {}", line.party, line.direction, line.meaning)).collect()
    }
}

fn app_of(project_file: &str) -> Arc<VerifiedApp> {
    let compilation = compile(&Project::of([("plantroom.toml", project_file)]));
    let Some(image) = compilation.image else { panic!("{:?}", compilation.diagnostics) };
    Arc::clone(image.app())
}

#[test]
fn a_new_protocols_points_are_polled_and_scaled_and_have_a_quality() {
    let mut bench = Bench::on_port("cable");
    bench.run_first_round();
    assert_eq!(bench.value("Panel.Level"), 5.0);
    assert_eq!(bench.quality("Panel.Level"), Quality::Good);
    let statuses: Vec<_> = bench.runtime.devices().iter().map(|device| device.status).collect();
    assert_eq!(statuses, [Status::Ok, Status::Failed]);
}

#[test]
fn a_new_protocols_exchanges_show_on_the_monitor_and_a_silent_device_is_asked_once() {
    let mut bench = Bench::on_port("cable");
    bench.run_first_round();
    let expected = [
        "Panel Sent: read left",
        "Panel Received: 10",
        "Panel Sent: read right",
        "Panel Received: 10",
        "Absent Sent: read left",
        "Absent Failed: no answer",
    ];
    assert_eq!(bench.monitor(0), expected);
    let lines = bench.runtime.traffic(0);
    assert_eq!([&lines[0].bus, &lines[0].bytes], ["cable", "3F"]);
    assert!(lines[0].delay.is_none() && lines[1].delay.is_some());
}

#[test]
fn a_silent_turn_uses_one_attempt_however_many_points_the_device_has() {
    let patient = PROJECT.replace("attempts = 1", "attempts = 2\nretry = '100ms'");
    let mut bench = Bench::with(&patient, "cable");
    bench.run_until(|bench| bench.value("Absent.Timeouts") > 0.0);
    assert_eq!(bench.runtime.devices()[1].status, Status::Trying);
    bench.run_until(|bench| bench.runtime.devices()[1].status == Status::Failed);
    assert_eq!(bench.quality("Absent.Second"), Quality::Failed);
}

#[test]
fn a_set_value_is_written_at_once_and_is_awaited_until_the_device_has_taken_it() {
    let mut bench = Bench::on_port("cable");
    bench.run_first_round();
    bench.runtime.set_values([("Panel.Demand", 14.0)], "test").expect("it can be set");
    bench.buses.show_values(&bench.runtime);
    assert!(!bench.runtime.are_remote_writes_done());
    bench.run_until(|bench| bench.runtime.are_remote_writes_done());
    let expected = ["Panel Sent: turn right to 7", "Panel Sent: read right", "Panel Received: 7"];
    assert_eq!(bench.monitor(6), expected);
}

#[test]
fn a_device_gets_its_pause_between_two_questions() {
    let mut bench = Bench::on_port("cable");
    let plan = Plan::of(bench.runtime.app(), BusId::at(0), Duration::from_secs(1));
    assert_eq!(plan.devices[0].pause, Duration::from_millis(30));
    bench.run_first_round();
    assert_eq!(bench.quality("Panel.Demand"), Quality::Good);
}

#[test]
fn a_broken_port_is_named_with_its_reason_and_fails_its_points() {
    let mut bench = Bench::on_port("cut");
    bench.run_until(|bench| bench.quality("Panel.Level") == Quality::Failed);
    assert_eq!(bench.runtime.port_trouble(BusId::at(0)), Some("cut: the cable is cut"));
}

#[test]
fn a_link_outlasts_a_renamed_device_but_not_a_changed_key() {
    let mut bench = Bench::on_port("cable");
    let first = bench.buses.running[0].id;
    bench.buses.follow(&app_of(&PROJECT.replace("Panel", "Board")));
    assert_eq!(bench.buses.running[0].id, first);

    let changed = app_of(&PROJECT.replace("left", "middle"));
    bench.buses.follow(&changed);
    let last_words = Report { link: first, finding: Finding::Port(PortEvent::Opened) };
    assert_eq!(bench.buses.accept(last_words, &changed), []);
}
