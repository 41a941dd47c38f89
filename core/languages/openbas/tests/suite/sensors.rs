//! `AI_CONFIGURATION`'s types, and `AI_CALIBRATION`.

use plantroom_core::compile::compile;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, image, report};

use crate::scripts::{lone, script, with_settings};

/// `AI_1` with `setup`, wired from a value in `unit`.
pub fn wired_project(setup: &str, unit: &str, signal: f64, more_settings: &str) -> Project {
    let manifest = format!(
        "format = 1\nprograms.P.source = 'script_1.txt'\nwires.'P.AI_1' = 'P.ADF_1'
        parameters.'P.ADF_1' = {{ value = {signal}, unit = '{unit}' }}\n{more_settings}"
    );
    let text = format!("AI_CONFIGURATION AI_1 = {setup}");
    Project::of([("script_1.txt", &*text), ("plantroom.toml", &manifest)])
}

/// What that input reads. Only ohms on a silicon sensor or an A99 may get a warning.
pub fn wired(setup: &str, unit: &str, signal: f64, more_settings: &str) -> f64 {
    let project = wired_project(setup, unit, signal, more_settings);
    let compiled = compile(&project);
    let codes: Vec<_> = compiled.diagnostics.iter().map(|found| found.code.id()).collect();
    if unit == "Ω" && ["2", "3", "7", "8"].contains(&setup) {
        assert_eq!(codes, ["W0340"], "{}", report(&project));
    } else {
        assert_eq!(report(&project), "");
    }
    Bench::of(&project).run(1).read("P.AI_1")[0]
}

#[test]
fn each_type_turns_its_signal_into_what_it_measures() {
    for (setup, unit, signal, wanted) in [
        ("0", "V", 1.0, 819.0),
        ("1", "ohm", 1000.0, 21.1),
        ("1", "Ω", 891.0, 0.0),
        ("1 AI_CALIBRATION -2", "Ω", 1000.0, 19.1),
        ("1", "°F", 212.0, 100.0),
        ("1", "°C", 12.5, 12.5),
        ("2", "Ω", 1000.0, 21.0),
        ("3", "Ω", 1035.0, 25.0),
        ("3", "Ω", 1706.0, 100.0),
        ("4", "mA", 20.0, 5.0),
        ("4 AI_CALIBRATION 10", "mV", 2500.0, 25.0),
        ("5", "V", 1.0, 4.0),
        ("6", "Ω", 1000.0, 70.0),
        ("7", "degC", 10.0, 50.0),
        ("8", "Ω", 1035.0, 77.0),
        ("9", "V", 2.5, 50.0),
        ("10", "mV", 5.17, 100.0),
        ("11", "mV", 4.06, 100.0),
        ("12", "Ω", 10_000.0, 25.0),
        ("12", "kohm", 29.49, 0.0),
        ("13", "mA", 30.0, 30.0),
    ] {
        let found = wired(setup, unit, signal, "");
        assert!((found - wanted).abs() < 0.1, "type {setup} reads {found} at {signal} {unit}");
    }
}

#[test]
fn a_broken_or_shorted_lead_reads_as_an_end_of_the_scale() {
    let readings = [("2", 1e9), ("2", 0.0), ("12", 1e9), ("12", 0.0)];
    assert_eq!(
        readings.map(|(kind, ohms)| wired(kind, "Ω", ohms, "")),
        [250.0, -60.0, -60.0, 250.0]
    );
}

#[test]
fn the_projects_own_scale_replaces_the_conversion_and_not_the_calibration() {
    let scaled = "channels.'P.AI_1' = { scale = 0.25, offset = -250 }";
    assert_eq!(wired("1 AI_CALIBRATION 0.5", "Ω", 1080.0, scaled), 20.5);
}

#[test]
fn a_value_that_is_set_is_calibrated_and_an_override_is_not() {
    let mut bench = lone(
        "AI_CONFIGURATION AI_1 = 1 AI_CALIBRATION = -0.5
        AI_CONFIGURATION AI_2 = 4 AI_CALIBRATION = 10
        RES_FLT_1 = AI_1 + AI_2",
    );
    assert_eq!(bench.read("AI_1 AI_2"), [-0.5, 0.0]);
    bench.put("AI_1", 20.0).put("AI_2", 3.0);
    assert_eq!(bench.run(2).read("AI_1 AI_2 RES_FLT_1"), [19.5, 30.0, 49.5]);
    bench.start_override("AI_1", 5.0, None, "test").unwrap();
    assert_eq!(bench.run(1).read("AI_1"), [5.0]);
}

#[test]
fn a_value_that_bacnet_commands_is_calibrated() {
    let mut bench = with_settings(
        "AI_CONFIGURATION AI_1 = 1 AI_CALIBRATION = 2",
        "[buses.net]\nkind = 'bacnet-ip'\ninstance = 7
        serve.'P.AI_1' = { key = 'analog-value 1', writable = true }",
    );
    bench.command_at_priority("P.AI_1", 10, Some(20.0), "test").unwrap();
    assert_eq!(bench.run(1).read("P.AI_1"), [22.0]);
}

#[test]
fn a_restart_or_a_push_calibrates_a_set_value_only_once() {
    let text = "AI_CONFIGURATION AI_1 = 1 AI_CALIBRATION = -0.3";
    let mut bench = lone(text);
    assert_eq!(bench.run(1).kept(), []);
    let shown = bench.put("AI_1", 20.1).read("AI_1");

    let mut restarted = lone(text);
    restarted.restore(&bench.kept());
    assert_eq!(restarted.run(1).read("AI_1"), shown);
    assert_eq!(restarted.kept(), bench.kept());

    let recalibrated = image(&script("AI_CONFIGURATION AI_1 = 1 AI_CALIBRATION = 1"));
    bench.replace_app(recalibrated.app().clone());
    assert_eq!(bench.read("AI_1"), [21.1]);
}
