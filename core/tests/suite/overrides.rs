//! Manual override, by users and by programs.

use std::sync::Arc;

use plantroom_core::runtime::CommandError;
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{Bench, image, project, report};
use plantroom_testbench::example;

/// A program whose output `A.Out` counts its ticks, and may be overridden.
fn counter(statements: &str) -> Bench {
    let body = format!(
        "INPUTS Key; OUTPUTS Out; Plain; Seen; ROUTINE R VAR n; BEGIN n := n + 1; {statements} Out <- n; END;"
    );
    Bench::with(&body, "channels.'A.Out'.manual_override = true")
}

fn hold(bench: &mut Bench, seconds: Option<u64>) -> Result<(), CommandError> {
    bench.start_override("A.Out", 50.0, seconds.map(Micros::seconds), "test")
}

#[test]
fn an_override_hides_what_is_assigned_until_it_is_released() {
    let mut bench = counter(
        "Seen <- Out + Out.MANUALOVERRIDE * 100 + ISMANUALOVERRIDE(Out) * 200 + MO_CountActiveTotal * 400;",
    );
    hold(&mut bench, None).unwrap();
    assert_eq!(bench.run(3).read("A.Out A.Seen"), [50.0, 750.0]);
    bench.release_override("A.Out", "test").unwrap();
    assert_eq!(bench.read("A.Out"), [3.0]);
    assert_eq!(bench.run(1).read("A.Seen"), [3.0]);
}

#[test]
fn a_timed_override_runs_out() {
    let mut bench = counter("");
    hold(bench.run(1), Some(2)).unwrap();
    assert_eq!(bench.respond("A.Key", &[0.0, 0.0], "A.Out"), [50.0, 3.0]);
}

#[test]
fn a_channel_that_does_not_allow_it_cannot_be_overridden_by_anyone() {
    let mut bench = counter(
        "UNBLOCKMANUALOVERRIDE(Plain); Plain.MANUALOVERRIDE <- 1; Plain <- n; Seen <- Plain.BLOCKMANUALOVERRIDE;",
    );
    assert!(
        bench
            .start_override("A.Plain", 1.0, None, "test")
            .unwrap_err()
            .to_string()
            .contains("manual_override = true")
    );
    assert_eq!(bench.run(2).read("A.Plain A.Seen"), [2.0, 1.0]);
}

#[test]
fn blocking_ends_an_override_and_refuses_new_ones() {
    for statements in [
        "Out.BLOCKMANUALOVERRIDE <- Key;",
        "IF Key THEN BLOCKMANUALOVERRIDE(Out); ELSE UNBLOCKMANUALOVERRIDE(Out); ENDIF;",
    ] {
        let mut bench = counter(statements);
        hold(&mut bench, None).unwrap();
        assert_eq!(bench.respond("A.Key", &[0.0, 1.0], "A.Out"), [50.0, 2.0]);
        assert!(hold(&mut bench, None).unwrap_err().to_string().contains("blocks"));
        assert_eq!(bench.respond("A.Key", &[0.0], "A.Out"), [3.0]);
        assert_eq!(hold(&mut bench, None), Ok(()));
    }
}

#[test]
fn a_scripts_switching_lasts_one_cycle() {
    let mut bench = counter("IF Key THEN SETMANUALOVERRIDE(Out); ENDIF;");
    assert_eq!(
        bench.respond("A.Key", &[0.0, 1.0, 1.0, 1.0, 0.0], "A.Out"),
        [1.0, 1.0, 1.0, 1.0, 5.0]
    );

    let mut bench = counter("IF Key THEN CLRMANUALOVERRIDE(Out); ENDIF;");
    hold(&mut bench, None).unwrap();
    assert_eq!(bench.respond("A.Key", &[0.0, 1.0, 0.0], "A.Out"), [50.0, 2.0, 50.0]);
}

const VALVE: &str = "INPUTS Key; OUTPUTS Out; ROUTINE R BEGIN Out <- 500; END;";

fn ranged(max: u32) -> String {
    format!("channels.'A.Out' = {{ manual_override = true, min = 0, max = {max} }}")
}

#[test]
fn a_channels_range_bounds_an_override_but_not_its_program() {
    let mut bench = Bench::with(VALVE, &ranged(100));
    for value in [-1.0, 100.5] {
        let refusal = bench.start_override("A.Out", value, None, "test").unwrap_err();
        assert_eq!(
            refusal.to_string(),
            format!("{value} is outside the range of `A.Out`, 0 to 100")
        );
    }
    assert_eq!(bench.run(1).read("A.Out"), [500.0]);
    bench.start_override("A.Out", 100.0, None, "test").unwrap();
    assert_eq!(bench.run(1).read("A.Out"), [100.0]);
}

#[test]
fn an_inputs_range_bounds_a_setting_and_its_first_value_can_still_be_restored() {
    let mut bench = Bench::with(VALVE, "channels.'A.Key' = { min = 15, max = 25 }");
    assert!(bench.set_values([("A.Key", 26.0)], "test").is_err());
    bench.put("A.Key", 20.0).reset_tuned("test");
    assert_eq!(bench.read("A.Key"), [0.0]);
    bench.put("A.Key", 20.0).adopt(&[]);
    assert_eq!(bench.read("A.Key"), [0.0]);
}

#[test]
fn a_channels_range_that_is_upside_down_is_an_error() {
    let upside_down = project(VALVE, "channels.'A.Out' = { min = 1, max = 0 }");
    assert!(report(&upside_down).contains("`max` must be at least `min`"));
}

#[test]
fn a_push_whose_range_excludes_an_override_ends_it_and_says_so() {
    let mut bench = Bench::with(VALVE, &ranged(100));
    hold(&mut bench, None).unwrap();
    bench.run(1).take_events();
    bench.0.replace(image(&project(VALVE, &ranged(40))));
    let expected = "change A.Out: override ended: 50 is outside the range of `A.Out`, 0 to 40";
    assert_eq!(bench.log(), [expected]);
    assert_eq!(bench.0.target.frame().overrides, []);
}

#[test]
fn who_when_and_until_when_outlast_a_push_a_snapshot_and_a_restart() {
    let mut bench = Bench::with(VALVE, &ranged(100));
    let since = bench.run(5).wall_time();
    hold(&mut bench, Some(60)).unwrap();
    let listed = bench.0.target.frame().overrides;
    assert_eq!(listed[0].by.as_deref(), Some("test"));
    assert_eq!(
        [listed[0].since, listed[0].until],
        [Some(since), Some(since + Micros::seconds(60))]
    );

    bench.run(5).0.replace(image(&project(VALVE, &ranged(90))));
    let resumed = bench.snapshot().resume(Arc::clone(bench.app())).unwrap();
    let mut restarted = Bench::with(VALVE, &ranged(90));
    restarted.set_wall_time(Micros::ZERO, bench.wall_time());
    restarted.restore(&resumed.kept());
    assert_eq!(restarted.0.target.frame().overrides, listed);
    assert_eq!(restarted.run(60).kept(), []);
}

#[test]
fn a_channel_that_its_program_holds_is_listed_as_such() {
    let mut bench = counter("Out.MANUALOVERRIDE <- 1;");
    let listed = bench.run(1).0.target.frame().overrides;
    assert!(listed[0].by_program && listed[0].by.is_none());
}

#[test]
fn a_programs_input_and_a_devices_reading_count_as_measured_and_an_output_does_not() {
    let site = example!("modbus-meter": "plantroom.toml" "limit.upg" "site.upg");
    let catalog = Bench::of(&site).0.target.catalog();
    let is_measured = |name: &str| {
        catalog.is_measured(catalog.points.iter().find(|point| point.name == name).unwrap())
    };
    assert_eq!(
        ["Limit.Power", "Meter.Power", "Limit.Heater"].map(is_measured),
        [true, true, false]
    );
}
