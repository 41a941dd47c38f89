//! A write arrives, or someone is told: for registers, and for the points of a link.

use plantroom_core::app::{BusId, ChannelId};
use plantroom_core::bus::master::Outcome;
use plantroom_core::bus::modbus::Exception;
use plantroom_core::runtime::{Kept, PortEvent};
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{Bench, image, report};
use plantroom_testbench::unit::{UnitBench, unit_project};
use plantroom_testbench::wire::site;

const FREE: &str = "registers.V = { address = 4, access = 'write' }\n";
const WIRED: &str = "registers.V = { address = 4, access = 'write' }
    [wires]
    'D.V' = 'A.Out'
    [channels.'A.Out']
    safe = 0\n";

/// `D.V` follows `A.P`, which is 75.
fn wired(more: &str) -> UnitBench {
    let mut plant = UnitBench::new(&format!("{WIRED}{more}"), &[(4, 0)]);
    plant.bench.put("A.P", 75.0);
    plant
}

fn device_log(bench: &mut Bench) -> Vec<String> {
    bench.log().into_iter().filter(|line| line.starts_with("device D.")).collect()
}

fn is_pending(bench: &Bench) -> bool {
    bench.0.target.frame().notes.iter().any(|note| note.pending)
}

#[test]
fn a_users_value_is_written_through_busy_answers() {
    let mut plant = UnitBench::new(FREE, &[(4, 0)]);
    plant.unit.refusals = vec![Exception::BUSY, Exception::STILL_WORKING];
    plant.run(1).bench.put("D.V", 7.0);
    assert_eq!(plant.run(5).writes(), ["4=7"; 3]);
    assert!(device_log(&mut plant.bench).is_empty() && !is_pending(&plant.bench));
}

#[test]
fn a_device_that_stays_busy_is_reported_and_still_gets_its_value() {
    let mut plant = UnitBench::new(FREE, &[(4, 0)]);
    plant.unit.refusals = vec![Exception::BUSY; 22];
    plant.bench.put("D.V", 7.0);
    assert_eq!(plant.run(100).unit.registers[&4], 7);
    assert_eq!(
        device_log(&mut plant.bench),
        ["device D.V: not written yet: exception 6: the device is busy"]
    );
}

#[test]
fn a_safe_value_outlasts_busy_answers_at_a_shutdown() {
    let mut plant = wired("");
    plant.run(2).unit.refusals = vec![Exception::BUSY; 3];
    plant.bench.shut_down();
    assert!(!plant.bench.are_buses_idle());
    assert_eq!(plant.run(1).unit.registers[&4], 0);
    assert!(plant.bench.are_buses_idle());
}

#[test]
fn a_dead_device_with_a_long_timeout_does_not_hold_up_a_safe_value() {
    let mut plant =
        wired("[devices.Dead]\nbus = 'b'\nunit = 2\ntimeout = '20s'\nregisters.X.address = 0");
    assert_eq!(plant.run(30).unit.registers[&4], 75);
    plant.bench.shut_down();
    assert_eq!(plant.run(1).unit.registers[&4], 0);
}

#[test]
fn the_safe_value_of_a_stopped_program_goes_before_the_reads() {
    let mut plant = UnitBench::new(&format!("registers.R.address = 0\n{WIRED}"), &[(0, 0), (4, 0)]);
    plant.bench.put("A.P", 75.0);
    plant.run(2).bench.stop_program("A", "test").unwrap();
    plant.unit.requests.clear();
    assert_eq!(plant.run(1).unit.requests[0], "write 4=0");
}

#[test]
fn a_wires_refused_write_is_logged_once_and_tried_ever_more_rarely() {
    let mut plant = wired("");
    plant.unit.refusals = vec![Exception::VALUE; 100];
    assert_eq!(plant.run(100).writes().len(), 7);
    let log = device_log(&mut plant.bench);
    assert_eq!(
        log,
        ["device D.V: not written: exception 3: the device refuses this value or length"]
    );
}

#[test]
fn a_clamped_value_is_written_ever_more_rarely_and_a_new_one_at_once() {
    let mut plant = wired("");
    plant.unit.ceiling = Some(60);
    assert_eq!(plant.run(3600).writes().len(), 12);
    assert_eq!(
        device_log(&mut plant.bench),
        ["device D.V: not written: the device does not keep the value"]
    );
    plant.bench.put("A.P", 50.0);
    assert_eq!(plant.run(1).unit.registers[&4], 50);
}

#[test]
fn a_register_that_refuses_does_not_cost_its_neighbour_its_write() {
    let settings = format!("{FREE}registers.W = {{ address = 5, access = 'write-only' }}");
    let mut plant = UnitBench::new(&settings, &[(4, 0)]);
    plant.bench.put("D.V", 1.0).put("D.W", 2.0);
    assert_eq!(plant.run(3).writes(), ["4=[1, 2]", "4=1", "5=2"]);
}

#[test]
fn with_single_writes_a_wide_value_goes_a_register_at_a_time() {
    let settings =
        "writes = 'single'\nregisters.V = { address = 4, type = 'uint32', access = 'write' }";
    let mut plant = UnitBench::new(settings, &[(4, 0), (5, 0)]);
    plant.bench.put("D.V", 65_538.0);
    assert_eq!(plant.run(3).writes(), ["4=1", "5=2"]);
}

#[test]
fn each_write_only_register_keeps_its_own_interval_and_stays_good() {
    let settings = "registers.Rare = { address = 0, access = 'write-only', interval = '20s' }
        registers.Usual = { address = 4, access = 'write-only' }";
    let mut plant = UnitBench::new(settings, &[(0, 0), (4, 0)]);
    plant.bench.put("D.Rare", 1.0).put("D.Usual", 2.0);
    let writes = plant.run(30).writes();
    assert_eq!(writes.iter().filter(|&&write| write == "0=1").count(), 2);
    assert_eq!(writes.iter().filter(|&&write| write == "4=2").count(), 31);
    assert!(plant.bench.0.target.frame().readings.iter().all(|reading| reading.doubt().is_none()));
}

#[test]
fn a_write_that_is_given_up_is_an_alarm_until_the_device_holds_its_value() {
    let mut plant = wired("");
    plant.unit.ceiling = Some(60);
    assert_eq!(plant.run(20).bench.read("D.NotWritten"), [1.0]);
    let log = plant.bench.log().concat();
    assert!(
        log.contains("a value is not written (D.V: the device does not keep the value)"),
        "{log}"
    );
    plant.bench.0.replace(image(&unit_project(WIRED)));
    assert_eq!(plant.run(100).bench.read("D.NotWritten"), [1.0]);
    assert!(plant.bench.log().is_empty());
    plant.bench.put("A.P", 50.0);
    assert_eq!(plant.run(4).bench.read("D.NotWritten"), [0.0]);
}

#[test]
fn the_alarm_for_a_users_refused_value_ends_by_itself() {
    let mut plant = UnitBench::new(FREE, &[(4, 9)]);
    plant.unit.refusals = vec![Exception::VALUE];
    plant.bench.put("D.V", 7.0);
    assert_eq!(plant.run(2).bench.read("D.NotWritten D.V"), [1.0, 9.0]);
    assert_eq!(plant.run(60).bench.read("D.NotWritten"), [0.0]);
}

#[test]
fn a_bit_is_written_only_into_a_register_that_has_just_been_read() {
    let settings = "interval = '1h'
        registers.Run = { address = 4, bit = 0, access = 'write' }
        registers.Back = { address = 4, bit = 1, access = 'write' }";
    let mut plant = UnitBench::new(settings, &[(4, 0x12)]);
    plant.run(1).unit.is_silent = true;
    plant.bench.put("D.Run", 1.0);
    plant.run(5).unit.registers.insert(4, 0x82);
    plant.unit.is_silent = false;
    assert_eq!(plant.run(20).writes(), [format!("4={}", 0x83)]);
    plant.bench.put("D.Run", 0.0).put("D.Back", 0.0);
    assert_eq!(plant.run(2).unit.registers[&4], 0x80);
}

#[test]
fn a_users_value_is_pending_over_a_push_and_a_restart_until_it_arrives() {
    let mut plant = UnitBench::new(FREE, &[(4, 0)]);
    plant.unit.is_silent = true;
    plant.bench.put("D.V", 42.0);
    plant.run(5).bench.0.replace(image(&unit_project(FREE)));
    assert!(is_pending(&plant.run(5).bench));
    let kept = plant.bench.kept();
    let pending = Kept::Pending { name: "D.V".to_owned(), value: 42.0 };
    assert!(kept.contains(&pending));

    let mut restarted = UnitBench::new(FREE, &[(4, 0)]);
    restarted.bench.restore(&kept);
    assert_eq!(restarted.run(3).writes(), ["4=42"]);
    assert!(!restarted.bench.kept().contains(&pending));
}

#[test]
fn a_pending_value_that_a_push_makes_impossible_is_logged() {
    let mut plant = UnitBench::new(FREE, &[(4, 0)]);
    plant.bench.put("D.V", 42.0).0.replace(image(&unit_project(WIRED)));
    let log = device_log(&mut plant.bench);
    assert_eq!(log, ["device D.V: not written: the app no longer lets it be set to 42"]);
}

/// The point `D.V` of a link, whose host the test plays.
struct Point {
    bench: Bench,
    channel: ChannelId,
}

impl Point {
    fn on(kind: &str, key: &str, wires: &str) -> Self {
        let settings = format!(
            "programs.A.source = 'd.upg'\n[devices.D]\nbus = 'b'\naddress = '5'
            points.V = {{ key = '{key}', access = 'write' }}\n[wires]\n{wires}"
        );
        let program =
            "APPLICATION A OUTPUTS Out; ROUTINE R BEGIN Out <- 75.4; END; END APPLICATION;";
        let bench = Bench::of(&site(&format!("kind = '{kind}'"), &settings, program));
        let place = bench.app().channels.iter().position(|channel| channel.name == "D.V");
        Self { bench, channel: ChannelId::at(place.unwrap()) }
    }

    /// Each second, a due write ends with `outcome` and the point reads `reading`. Returns the seconds of the writes.
    fn run(&mut self, seconds: u64, outcome: Outcome, reading: f64) -> Vec<u64> {
        let mut writes = Vec::new();
        for second in 0..seconds {
            let now = self.bench.now() + Micros::SECOND;
            self.bench.run_at(now);
            if let Some(write) = self.bench.due_write(self.channel) {
                writes.push(second);
                self.bench.port_event(
                    BusId(0),
                    PortEvent::Written(self.channel, write.value, outcome),
                    now,
                );
            }
            self.bench.port_event(BusId(0), PortEvent::Reading(self.channel, Ok(reading)), now);
        }
        writes
    }
}

fn wired_point() -> Point {
    let mut point = Point::on("bacnet-ip", "analog-value 1", "'D.V' = 'A.Out'");
    point.bench.run_at(Micros::ZERO);
    point
}

#[test]
fn a_points_refused_write_is_logged_once_and_tried_ever_more_rarely() {
    let mut point = wired_point();
    assert_eq!(point.run(40, Outcome::Refused(Exception::VALUE), 0.0), [0, 1, 3, 7, 15, 31]);
    assert_eq!(device_log(&mut point.bench).len(), 1);
}

#[test]
fn a_point_may_round_its_value_but_not_clamp_it() {
    let mut point = wired_point();
    assert_eq!(point.run(100, Outcome::Answered, 75.0), [0]);
    assert_eq!(point.run(40, Outcome::Answered, 60.0), [1, 3, 7, 15, 31]);
    assert_eq!(
        device_log(&mut point.bench),
        ["device D.V: not written: the device does not keep the value"]
    );
}

#[test]
fn a_busy_point_is_still_awaited() {
    let mut point = wired_point();
    assert_eq!(point.run(3, Outcome::Refused(Exception::BUSY), 0.0), [0, 1, 2]);
    assert!(!point.bench.are_remote_writes_done());
    point.run(1, Outcome::Answered, 75.4);
    assert!(point.bench.are_remote_writes_done());
}

#[test]
fn a_value_behind_a_broker_is_pending_until_it_is_announced_or_given_up() {
    let mut point = Point::on("mqtt", "valve", "");
    point.bench.put("D.V", 5.0);
    assert_eq!(point.run(15, Outcome::Answered, 0.0), [0, 10]);
    assert!(is_pending(&point.bench));
    assert!(point.run(100, Outcome::Answered, 5.0).is_empty() && !is_pending(&point.bench));

    point.bench.put("D.V", 6.0);
    assert_eq!(point.run(200, Outcome::Answered, 5.0), [0, 10, 30, 70]);
    assert_eq!(point.bench.read("D.V"), [5.0]);
    assert_eq!(
        device_log(&mut point.bench),
        ["device D.V: not written: the device does not keep the value"]
    );
}

#[test]
fn a_pause_gets_a_warning_only_where_no_question_could_keep_it() {
    for (kind, key, warnings) in [("mqtt", "valve", 1), ("bacnet-ip", "analog-value 1", 0)] {
        let device = format!(
            "[devices.D]\nbus = 'b'\naddress = '127.0.0.1'\npause = '50ms'\npoints.V = '{key}'"
        );
        let found = report(&site(&format!("kind = '{kind}'"), &device, ""));
        assert_eq!(found.matches("`pause` does nothing").count(), warnings, "{found}");
    }
}
