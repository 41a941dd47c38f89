//! BACnet's priority array in the runtime, and what the compiler says of served objects.

use std::sync::Arc;

use plantroom_core::bus::bacnet::unit_number;
use plantroom_core::runtime::{CommandError, Kept};
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{Bench, image, project, report};

const BODY: &str = "INPUTS Demand; OUTPUTS Fan; Seen; PARAMETERS Setpoint;
    ROUTINE R BEGIN Fan <- Demand; Seen <- Setpoint; END;";
const SETTINGS: &str = "
    channels.'A.Fan' = { manual_override = true, safe = 0 }
    parameters.'A.Setpoint' = { value = 20, max = 30, unit = '°C' }
    buses.bms = { kind = 'bacnet-ip', instance = 1, serve = { SERVED } }";
const WRITABLE: &str = "'A.Fan' = { key = 'analog-value 1', writable = true }, \
    'A.Setpoint' = { key = 'analog-value 2', writable = true }";

fn serving(served: &str) -> String {
    SETTINGS.replace("SERVED", served)
}

fn plant() -> Bench {
    Bench::with(BODY, &serving(WRITABLE))
}

fn command(bench: &mut Bench, name: &str, priority: u8, value: Option<f64>) {
    bench.command_at_priority(name, priority, value, "bms").unwrap();
}

#[test]
fn a_command_holds_an_output_and_the_programs_latest_value_waits_behind_it() {
    let mut bench = plant();
    command(&mut bench, "A.Fan", 16, Some(5.0));
    assert_eq!(bench.put("A.Demand", 3.0).run(2).read("A.Fan"), [5.0]);
    let frame = bench.0.target.frame();
    assert!(frame.commanded[0].governs && frame.overridden.is_empty());
    command(&mut bench, "A.Fan", 16, None);
    assert_eq!(bench.read("A.Fan"), [3.0]);
}

#[test]
fn an_override_is_the_command_at_priority_eight() {
    let mut bench = plant();
    command(&mut bench, "A.Fan", 9, Some(9.0));
    bench.start_override("A.Fan", 8.0, Some(Micros::seconds(10)), "night").unwrap();
    assert_eq!(bench.run(1).read("A.Fan"), [8.0]);
    command(&mut bench, "A.Fan", 7, Some(7.0));
    assert_eq!(bench.run(1).read("A.Fan"), [7.0]);
    command(&mut bench, "A.Fan", 7, None);
    assert_eq!(bench.read("A.Fan"), [8.0]);
    assert_eq!(bench.run(10).read("A.Fan"), [9.0], "the override has run out");

    bench.start_override("A.Fan", 8.0, None, "night").unwrap();
    command(&mut bench, "A.Fan", 8, Some(80.0));
    assert!(bench.overrides().is_empty());
    bench.release_override("A.Fan", "night").unwrap();
    assert_eq!(bench.read("A.Fan"), [9.0]);
}

#[test]
fn setting_a_commanded_value_takes_priority_eight_unless_it_is_outranked() {
    let mut bench = plant();
    command(&mut bench, "A.Setpoint", 16, Some(16.0));
    bench.set_values([("A.Setpoint", 8.0)], "night").unwrap();
    assert_eq!(bench.run(1).read("A.Seen"), [8.0]);
    bench.release_override("A.Setpoint", "night").unwrap();
    assert_eq!(bench.read("A.Setpoint"), [16.0]);
    command(&mut bench, "A.Setpoint", 1, Some(1.0));
    let refusal = bench.set_values([("A.Demand", 1.0), ("A.Setpoint", 8.0)], "night");
    assert!(matches!(refusal, Err(CommandError::Outranked { priority: 1, .. })));
    assert_eq!(bench.read("A.Demand A.Setpoint"), [0.0, 1.0]);
}

#[test]
fn a_variable_that_its_program_writes_is_held_too() {
    let body = "OUTPUTS Seen; ROUTINE R VAR Count; BEGIN Seen <- Count; Count := 7; END;";
    let served = "buses.bms = { kind = 'bacnet-ip', instance = 1, \
        serve = { 'A.R.Count' = { key = 'analog-value 1', writable = true } } }";
    let mut bench = Bench::with(body, served);
    command(&mut bench, "A.R.Count", 2, Some(1.0));
    assert_eq!(bench.run(3).read("A.R.Count A.Seen"), [1.0, 1.0]);
    command(&mut bench, "A.R.Count", 2, None);
    assert_eq!(bench.read("A.R.Count"), [7.0]);
}

#[test]
fn commands_and_the_tuned_value_behind_them_come_back_in_any_order() {
    let mut before = plant();
    before.put("A.Setpoint", 22.0);
    command(&mut before, "A.Setpoint", 3, Some(10.0));
    let mut kept: Vec<Kept> =
        serde_json::from_str(&serde_json::to_string(&before.kept()).unwrap()).unwrap();
    for _ in 0..2 {
        let mut after = plant();
        assert_eq!(after.restore_what_fits(&kept), []);
        assert_eq!(after.read("A.Setpoint"), [10.0]);
        command(&mut after, "A.Setpoint", 3, None);
        assert_eq!(after.read("A.Setpoint"), [22.0]);
        kept.reverse();
    }
    let resumed = before.snapshot().resume(Arc::clone(before.app())).unwrap();
    assert_eq!(resumed.state(), before.state());
}

#[test]
fn a_push_drops_a_command_that_nobody_could_relinquish_and_says_so() {
    let mut bench = plant();
    command(&mut bench, "A.Setpoint", 3, Some(10.0));
    command(&mut bench, "A.Fan", 3, Some(10.0));
    bench.take_events();
    let next =
        image(&project(BODY, &serving("'A.Fan' = { key = 'analog-value 1', writable = true }")));
    bench.replace_app(Arc::clone(next.app()));
    assert_eq!(bench.value_named("A.Setpoint"), Ok(20.0));
    assert_eq!(bench.value_named("A.Fan"), Ok(10.0));
    assert!(bench.log()[0].contains("the command at priority 3 is dropped"));
}

#[test]
fn a_stop_leaves_only_what_outranks_an_operator_and_a_shutdown_nothing() {
    let mut bench = plant();
    command(&mut bench, "A.Fan", 2, Some(2.0));
    command(&mut bench, "A.Fan", 9, Some(9.0));
    bench.stop_program("A", "night").unwrap();
    assert_eq!(bench.commanded().map(|(_, commands)| commands.len()).sum::<usize>(), 1);
    assert_eq!(bench.read("A.Fan"), [2.0]);
    bench.shut_down();
    assert_eq!(bench.read("A.Fan"), [0.0]);
}

#[test]
fn a_wrong_command_changes_nothing() {
    let mut bench = plant();
    for (name, priority, value) in [
        ("A.Fan", 0, 1.0),
        ("A.Fan", 17, 1.0),
        ("A.Fan", 1, f64::NAN),
        ("A.Setpoint", 1, 31.0),
        ("A.Demand", 1, 1.0),
    ] {
        assert!(
            bench.command_at_priority(name, priority, Some(value), "bms").is_err(),
            "{name} {priority}"
        );
    }
    assert_eq!(bench.kept(), []);
}

#[test]
fn a_scaled_value_has_the_unit_of_what_is_sent() {
    for (unit, scale, number) in [
        ("kW", 0.001, 47),
        ("m³/h", 3.6, 87),
        ("h", 0.01667, 72),
        ("µg/m³", 1.0, 219),
        ("°C", -1.0, 62),
        ("", 2.0, 95),
    ] {
        assert_eq!(unit_number(unit, scale), Ok(number), "{unit}");
    }
}

#[test]
fn what_cannot_be_served_as_written_is_reported() {
    for (served, words) in [
        (
            "'A.Setpoint' = { key = 'analog-value 1', scale = 0.1 }",
            "no unit that is 0.1 times `°C`",
        ),
        ("'A.Fan' = 'schedule 1'", "only a calendar"),
        ("'A.Fan' = 'multi-state-value 1'", "needs a word for each value"),
        ("'A.Fan' = { key = 'binary-value 1', states = ['Off'] }", "only a `multi-state-value`"),
        ("'A.Fan' = { key = 'analog-value 1', trend_log = 1 }", "`history = true`"),
    ] {
        let report = report(&project(BODY, &serving(served)));
        assert!(report.contains(words), "{report}");
    }
}
