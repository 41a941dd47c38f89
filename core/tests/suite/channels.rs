//! Scaling, maths functions, action channels and safe states.

use plantroom_core::changes::Changes;
use plantroom_core::manifest::FUNCTIONS;
use plantroom_core::project::Project;
use plantroom_core::time::{Micros, WallTime};
use plantroom_testbench::bench::{Bench, image, project};
use plantroom_testbench::wire::site;

const PASS: &str =
    "INPUTS In; Key; OUTPUTS Out; ROUTINE R BEGIN IF Key THEN RESET(Out); ENDIF; Out <- In; END;";

/// The program [`PASS`], with a maths function on its output.
fn maths(settings: &str) -> Bench {
    Bench::with(
        PASS,
        &format!("channels.'A.Out' = {{ persistent = true, maths = {{ function = {settings} }} }}"),
    )
}

#[test]
fn every_maths_function_follows_its_definition() {
    let inputs = [2.0, 4.0, 0.0, 6.0];
    let hour = 1.0 / 3600.0;
    let cases: [(&str, &[f64], &[f64]); 17] = [
        ("'filter', factor = 0.75", &inputs, &[2.0, 2.5, 1.875, 2.90625]),
        ("'count_over', limit = 2", &inputs, &[0.0, 1.0, 1.0, 2.0]),
        ("'count_under', limit = 3", &inputs, &[1.0, 1.0, 2.0, 2.0]),
        ("'count_pulses'", &inputs, &[0.0, 0.0, 0.0, 1.0]),
        ("'hour_meter'", &inputs, &[hour, 2.0 * hour, 2.0 * hour, 3.0 * hour]),
        ("'mean'", &inputs, &[2.0, 3.0, 2.0, 3.0]),
        ("'min'", &inputs, &[2.0, 2.0, 0.0, 0.0]),
        ("'max'", &[-2.0, -4.0, 0.0], &[-2.0, -2.0, 0.0]),
        ("'variance'", &inputs, &[0.0, 2.0, 4.0, 20.0 / 3.0]),
        ("'deviation'", &inputs[..3], &[0.0, std::f64::consts::SQRT_2, 2.0]),
        ("'sum', factor = -2, limit = 15", &inputs, &[-4.0, -12.0, -12.0, -15.0]),
        ("'difference', factor = 10", &inputs, &[0.0, 20.0, -40.0, 60.0]),
        ("'change', period = '2s'", &inputs, &[0.0, 2.0, -4.0, 2.0]),
        ("'last_change', period = '2s'", &[2.0, 4.0, 0.0, 9.0, 1.0], &[0.0, 0.0, 2.0, 2.0, 5.0]),
        ("'rtd'", &[1000.0, 1385.0], &[0.0, 100.0]),
        ("'thermistor'", &[10_000.0, 33_620.603_721_435_74], &[25.0, 0.0]),
        ("'polynomial', a = 1, b = 2, c = 3", &inputs, &[17.0, 57.0, 1.0, 121.0]),
    ];
    for ((settings, inputs, expected), (name, _)) in cases.into_iter().zip(FUNCTIONS) {
        assert!(settings.starts_with(&format!("'{name}'")));
        let found = maths(settings).respond("A.In", inputs, "A.Out");
        assert!(
            found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-9),
            "{settings}: {found:?}"
        );
    }
}

#[test]
fn a_function_starts_over_on_the_local_clock_or_on_reset() {
    let mut bench = maths("'count_over', period = '1d'").starting("2026-01-05T23:59:58");
    assert_eq!(bench.respond("A.In", &[1.0; 4], "A.Out"), [1.0, 2.0, 1.0, 2.0]);
    assert_eq!(bench.respond("A.Key", &[0.0, 1.0, 0.0], "A.Out"), [3.0, 1.0, 2.0]);
}

#[test]
fn a_persistent_counter_goes_on_after_a_restart_and_a_push() {
    let mut before = maths("'count_over'");
    let mut after = maths("'count_over'");
    after.restore(&before.put("A.In", 1.0).run(5).kept());
    assert_eq!(after.run(1).read("A.Out"), [6.0]);
    after.0.replace(maths("'count_over', limit = 0").0.target.image);
    assert_eq!(after.run(1).read("A.Out"), [7.0]);
}

const LOOP: &str = "APPLICATION A
    INPUTS In ALARMS High, Higher; Lamp;
    OUTPUTS Out;
    ROUTINE R BEGIN Out <- In; END;
    END APPLICATION;";

/// The program [`LOOP`], wired from one register of a virtual device to another.
fn with_device(channels: &str) -> Project {
    let wiring = "programs.A.source = 'd.upg'
        wires = { 'A.In' = 'D.Raw', 'D.Drive' = 'A.Out' }";
    let device = "[devices.D]
        bus = 'b'
        unit = 1
        registers = { Raw.address = 0, Drive = { address = 1, access = 'write' } }
        simulation.values.Raw = 500";
    site("", &format!("{wiring}\n{channels}\n{device}"), LOOP)
}

#[test]
fn scale_and_offset_apply_on_the_way_in_and_backwards_on_the_way_out() {
    let channels = "channels.'A.In' = { scale = 0.1, offset = -20, maths.function = 'min' }
        channels.'A.Out' = { scale = 2, offset = 10 }";
    assert_eq!(
        Bench::of(&with_device(channels)).run(3).read("A.In A.Out D.Drive"),
        [30.0, 30.0, 10.0]
    );
}

#[test]
fn an_action_channel_counts_its_active_alarms() {
    let alarms = "alarms.'A.In.High' = { condition = 'over', limit = 1, action = 'A.Lamp' }
        alarms.'A.In.Higher' = { condition = 'over', limit = 2, action = 'A.Lamp' }";
    let mut bench = Bench::of(&site("", &format!("programs.A.source = 'd.upg'\n{alarms}"), LOOP));
    assert_eq!(bench.respond("A.In", &[2.0, 3.0, 0.0, 0.0], "A.Lamp"), [0.0, 1.0, 2.0, 0.0]);
}

#[test]
fn a_stopped_program_leaves_its_outputs_safe_even_where_they_were_overridden() {
    for channel in ["A.Out", "D.Drive"] {
        let mut bench = Bench::of(&with_device(&format!(
            "channels.'{channel}'.safe = 7\nchannels.'A.Out'.manual_override = true"
        )));
        bench.run(3).start_override("A.Out", 99.0, None, "test").unwrap();
        bench.run(1).stop_program("A", "test").unwrap();
        assert_eq!(bench.run(1).read("D.Drive"), [7.0], "{channel}");
        assert!(bench.traffic(0).iter().any(|line| line.meaning == "unit 1: write holding 1 = 7"));
    }
}

#[test]
fn a_push_causes_no_write_and_no_glitch() {
    let mut bench = Bench::of(&with_device(""));
    bench.run(3).0.replace(image(&with_device("name = 'Changed'")));
    assert_eq!(bench.read("A.In A.Out D.Drive"), [500.0; 3]);
    assert!(bench.run(3).traffic(0).iter().all(|line| !line.meaning.contains("write")));
}

#[test]
fn a_timed_override_does_not_stretch_when_the_gateway_boots_in_1970() {
    let settings = "channels.'A.Out'.manual_override = true";
    let mut before = Bench::with(PASS, settings);
    let mut after = Bench::with(PASS, settings);
    before.start_override("A.Out", 5.0, Some(Micros::seconds(10)), "test").unwrap();
    after.set_wall_time(Micros::ZERO, WallTime(0));
    after.restore(&before.kept());
    assert_eq!(after.run(10).read("A.Out"), [5.0]);
    assert_eq!(after.run(1).read("A.Out"), [0.0]);
}

#[test]
fn the_preview_of_a_push_names_what_changes() {
    let mut bench =
        Bench::with("PARAMETERS Kept; Moved; ROUTINE R VAR old; BUFFER B[2]; BEGIN END;", "");
    bench.put("A.Kept", 1.0).put("A.Moved", 2.0).run(1);
    let new = project(
        "PARAMETERS Kept; Moved; ROUTINE R VAR new; BEGIN END;",
        "parameters.'A.Moved'.value = 9",
    );

    let changes = Changes::of(Some(bench.0.target), image(&new));
    assert_eq!(changes.files, ["a.upg", "plantroom.toml"]);
    assert_eq!(changes.added, ["A.R.new"]);
    assert_eq!(changes.removed, ["A.R.old", "A.R.B"]);
    let [reset] = &changes.reset[..] else { panic!("one value should be reset") };
    assert_eq!((reset.name.as_str(), reset.from, reset.to), ("A.Moved", 2.0, 9.0));
    let [tuned] = &changes.tuned[..] else { panic!("one value should stay tuned") };
    assert_eq!((tuned.name.as_str(), tuned.from, tuned.to), ("A.Kept", 1.0, 0.0));
}
