//! The alarms that a failed device, a dead bus and a stopped program raise with no set-up.

use plantroom_core::app::{BusId, Misbehaviour};
use plantroom_core::runtime::PortEvent;
use plantroom_testbench::bench::{Bench, image, project, report};
use plantroom_testbench::wire::site;

const TWO_DEVICES: &str = "
[devices.D]
bus = 'b'
unit = 1
registers.T = { address = 0 }
[devices.E]
bus = 'b'
unit = 2
registers.T = { address = 0 }
";
const IDLE: &str = "OUTPUTS Out; ROUTINE Run BEGIN Out <- 1; END;";

fn two_devices(settings: &str) -> Bench {
    let mut bench = Bench::of(&site("", &format!("{TWO_DEVICES}{settings}"), ""));
    bench.run(3);
    bench
}

fn alarm_log(bench: &mut Bench) -> Vec<String> {
    let mut lines = bench.log();
    lines.retain(|line| line.starts_with("alarm") || line.starts_with("cleared"));
    lines
}

fn port(bench: &mut Bench, event: PortEvent) {
    let now = bench.now();
    bench.port_event(BusId(0), event, now);
}

#[test]
fn a_silent_device_raises_its_alarm_until_it_answers() {
    let mut bench = two_devices("");
    bench.0.set_misbehaviour("D", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(10).read("D.Failed E.Failed b.Down"), [1.0, 0.0, 0.0]);
    bench.0.set_misbehaviour("D", Misbehaviour::None).unwrap();
    let log = alarm_log(bench.run(15));
    assert!(log[0].starts_with("alarm D.Failed: the device does not answer ("), "{log:?}");
    assert_eq!(log[1..], ["cleared D.Failed: no longer active"]);
}

#[test]
fn a_closed_port_raises_one_alarm_and_none_as_it_opens() {
    let mut bench = two_devices("");
    port(&mut bench, PortEvent::Closed("unplugged".to_owned()));
    bench.run(60);
    port(&mut bench, PortEvent::Opened);
    assert_eq!(
        alarm_log(bench.run(60)),
        ["alarm b.Down: the bus is down (unplugged)", "cleared b.Down: no longer active"]
    );
}

#[test]
fn a_cut_cable_raises_one_alarm_and_then_that_of_the_device_that_stays_away() {
    let mut bench = two_devices("");
    bench.0.set_misbehaviour("D", Misbehaviour::Silent).unwrap();
    bench.0.set_misbehaviour("E", Misbehaviour::Silent).unwrap();
    assert_eq!(
        alarm_log(bench.run(60)),
        ["alarm b.Down: the bus is down (none of its devices answers)"]
    );
    bench.0.set_misbehaviour("E", Misbehaviour::None).unwrap();
    assert_eq!(bench.run(60).read("D.Failed E.Failed b.Down"), [1.0, 0.0, 0.0]);
}

#[test]
fn an_active_alarm_is_neither_cleared_nor_raised_again_by_a_restart_or_a_push() {
    let mut before = two_devices("");
    before.0.set_misbehaviour("D", Misbehaviour::Silent).unwrap();
    let kept = before.run(10).kept();

    let project = site("", TWO_DEVICES, "");
    let mut bench = Bench::of(&project);
    bench.restore(&kept);
    bench.0.set_misbehaviour("D", Misbehaviour::Silent).unwrap();
    assert_eq!(alarm_log(bench.run(20)), [""; 0]);
    bench.0.replace(image(&project));
    assert_eq!(alarm_log(bench.run(20)), [""; 0]);
    assert_eq!(bench.read("D.Failed"), [1.0]);
}

#[test]
fn the_project_file_delays_and_words_an_automatic_alarm() {
    let mut bench = two_devices("[alarms.'D.Failed']\non_delay = '1m'\nmessage = 'Call Ann'");
    bench.0.set_misbehaviour("D", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(55).read("D.Failed"), [0.0]);
    assert!(alarm_log(bench.run(15))[0].starts_with("alarm D.Failed: Call Ann ("));
}

#[test]
fn a_stop_raises_an_alarm_unless_that_is_blocked_and_a_shutdown_raises_none() {
    let mut bench = Bench::with(IDLE, "");
    bench.run(1).stop_program("A", "Ann").unwrap();
    assert_eq!(alarm_log(bench.run(1)), ["alarm A.Stopped: the program is stopped"]);
    bench.start_alarm_block("A.Stopped", "Ann").unwrap();
    assert_eq!(bench.run(2).read("A.Stopped"), [0.0]);

    let mut bench = Bench::with(IDLE, "");
    bench.run(1).shut_down();
    assert_eq!(alarm_log(bench.run(2)), [""; 0]);
}

#[test]
fn a_name_that_the_project_uses_stays_the_projects() {
    let body = IDLE.replace("Out", "Stopped");
    assert_eq!(Bench::with(&body, "").run(1).read("A.Stopped A.Stopped_"), [1.0, 0.0]);
    assert_eq!(Bench::lone(&body).run(1).read("A.Stopped A.Stopped_"), [1.0, 0.0]);
}

#[test]
fn a_condition_is_refused_for_an_automatic_alarm_and_required_for_a_namesake() {
    let automatic = project(IDLE, "[alarms.'A.Stopped']\ncondition = 'over'\nlimit = 1");
    assert!(report(&automatic).contains("take `condition` and `limit` away"));
    let own = project(&IDLE.replacen("Out;", "Out ALARMS Failed;", 1), "[alarms.'A.Out.Failed']");
    assert!(report(&own).contains("needs a condition"));
}
