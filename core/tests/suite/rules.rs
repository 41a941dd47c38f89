//! Rules, and the scenario lines that fail parts, restart the controller, cut its power and set its clock.

use plantroom_core::project::Project;
use plantroom_core::scenario::Suite;
use plantroom_testbench::bench::{image, project, report, run_scenarios};

const HEATER: &str =
    "INPUTS Room; Wall; Switch; OUTPUTS Heater; Ticks; Hours; Clock; PARAMETERS Limit;
ROUTINE R VAR n; BEGIN
  n := n + 1;
  Ticks <- n;
  Hours <- Hours + 1;
  Clock <- TIME_HOUR * 60 + TIME_MINUTE;
  Heater <- Switch;
END;";
const MODEL: &str = "APPLICATION M INPUTS Heater; OUTPUTS Room; Seconds; ROUTINE R VAR n;
BEGIN n := n + 1; Seconds <- n; Room <- Room + Heater; END; END APPLICATION;";
const SETTINGS: &str = "programs.M = { source = 'm.upg', model = true }
parameters.'A.Limit' = { min = 0, max = 5 }
buses.b = {}
devices.D = { bus = 'b', unit = 1, registers.Wall = { address = 0, type = 'int16', min = -40, max = 90 } }
[channels]
'A.Hours'.persistent = true
'A.Room'.sensor = { open = 250, shorted = -60 }
'D.Wall'.sensor = { open = 850, shorted = -20 }
[wires]
'A.Room' = 'M.Room'
'M.Heater' = 'A.Heater'
'A.Wall' = { source = 'D.Wall', default = -1 }";

/// `lines` are separated by `; `.
fn heater(lines: &str) -> Project {
    let mut heater = project(HEATER, SETTINGS);
    heater.files.insert("m.upg".to_owned(), MODEL.to_owned());
    heater.files.insert("a.scenario".to_owned(), lines.replace("; ", "\n"));
    heater
}

fn outcomes(project: &Project) -> String {
    let found = run_scenarios(Suite::new(image(project)));
    found.outcomes.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_passes(lines: &str) {
    assert_eq!(outcomes(&heater(lines)), "ok      a.scenario", "{lines}");
}

#[test]
fn a_rule_in_one_file_holds_in_the_scenarios_of_another() {
    let mut project = heater("scenario Warm; set A.Switch = on; wait 1m; scenario Cold; wait 1m");
    let rule = "rule Room: not too warm: never M.Room > 10";
    project.files.insert("rules.scenario".to_owned(), rule.to_owned());
    assert_eq!(report(&project), "");
    let found = outcomes(&project);
    assert!(found.starts_with(&format!("FAILED  Warm\n  rules.scenario:1: {rule}\n")), "{found}");
    assert!(found.ends_with("M.Room = 11\nok      Cold"), "{found}");
}

#[test]
fn with_for_a_breach_must_last_that_long_without_a_break() {
    let rule = "rule Brief: always not A.Heater for 5s";
    let pulse = "set A.Switch = on; wait 5s; set A.Switch = off; wait 1s";
    assert_passes(&format!("{rule}; {pulse}; {pulse}"));
    let found = outcomes(&heater(&format!("{rule}; set A.Switch = on; wait 1m")));
    assert!(found.contains("this rule was broken, after 6s"), "{found}");
}

#[test]
fn a_rule_sees_a_pulse_of_one_tick_that_never_misses() {
    let script =
        "RES_FLT_1 = RES_FLT_1 + 1\nIF RES_FLT_1 = 13 THEN BO_1 = ON ELSE BO_1 = OFF\nEND\n";
    let manifest = "format = 1\nprograms.P = { source = 'script_1.txt' }";
    let with = |checks| {
        Project::of([
            ("plantroom.toml", manifest),
            ("script_1.txt", script),
            ("a.scenario", checks),
        ])
    };
    assert_eq!(outcomes(&with("never P.BO_1\nwait 5s")), "ok      a.scenario");
    let found = outcomes(&with("rule Off: never P.BO_1\nwait 5s"));
    assert!(found.contains("after 2s") && found.ends_with("P.BO_1 = 1"), "{found}");
}

#[test]
fn a_restart_keeps_what_a_gateway_keeps_and_the_model_goes_on() {
    assert_passes(
        "set A.Switch = on, A.Limit = 3; hold A.Wall = 7; wait 10s; restart; wait 2s; \
         expect A.Ticks = 2 and A.Hours = 12 and A.Limit = 3 and A.Heater and A.Wall = 7; \
         expect M.Seconds = 12 and M.Room >= 10",
    );
}

#[test]
fn a_script_that_resumes_does_so_after_a_short_power_cut_only() {
    for (cut, ticks) in [("5m", 11), ("1h", 1)] {
        let mut project =
            heater(&format!("wait 10s; power cut for {cut}; expect A.Ticks = {ticks} within 1s"));
        project.files.get_mut("plantroom.toml").unwrap().push_str("resume = true\n");
        assert_eq!(outcomes(&project), "ok      a.scenario");
    }
}

#[test]
fn in_a_power_cut_outputs_are_off_time_passes_and_no_rule_is_judged() {
    assert_passes(
        "rule On: always A.Heater; set A.Switch = on; always A.Heater; wait 10s; power cut for 5m; wait 1s; \
         expect M.Seconds = 311 and M.Room <= 11 and A.Hours = 11 and A.Clock = 5",
    );
}

#[test]
fn the_clock_can_be_set_while_ticks_go_on() {
    assert_passes(
        "clock forward 2h; wait 1s; expect A.Clock = 120; clock back 30m; wait 1s; expect A.Clock = 90; \
         restart; clock to 2026-03-29 23:59:59; wait 2s; expect A.Clock = 0 and M.Seconds = 4",
    );
}

#[test]
fn a_sensor_reads_open_or_shorted_until_it_is_mended_also_over_a_restart() {
    assert_passes(
        "fail A.Room open; expect A.Room = 250 for 2s; fail A.Room shorted; restart; \
         expect A.Room = -60 and M.Room = 0 for 2s; mend A.Room; expect A.Room = 0 within 1s",
    );
}

#[test]
fn a_devices_broken_sensor_meets_its_registers_plausible_range() {
    assert_passes(
        "set D.Wall = 21; fail D.Wall shorted; expect A.Wall = -20 within 3s; fail D.Wall open; \
         expect A.Wall = -1 within 3s; mend D.Wall; expect A.Wall = 21 within 3s",
    );
}

#[test]
fn a_bus_that_is_down_raises_its_alarm_and_stays_down_over_a_restart() {
    assert_passes(
        "set D.Wall = 21; wait 3s; fail b; expect b.Down and A.Wall = -1 within 30s; restart; \
         expect A.Wall = -1 within 35s; expect not D.Failed for 1m; mend b; \
         expect A.Wall = 21 and not b.Down within 15s",
    );
}

#[test]
fn a_wrong_declaration_or_line_is_a_warning_that_fails_the_test() {
    for (lines, wanted) in [
        ("rule Warm: M.Room > 3", "with `always` or `never`"),
        ("rule Warm: never M.Rom > 3", "did you mean `M.Room`?"),
        ("rule Warm: never M.Room > 3 for ever", "ever"),
        ("scenario S; expect on; rule Late: never A.Heater", "before the file's first scenario"),
        ("vary A.Switch 0, 1", "`vary Switch among 0, 1`"),
        ("vary A.Switch among 0, many", "`many` is not a number"),
        ("vary A.Room from 0 to 1", "vary that"),
        ("vary A.Limit from 0 to 6", "can only be set to 0 to 5"),
        ("faults 2", "`faults at most 1`"),
        ("fail A.Switch open; expect on", "not marked as a sensor"),
        ("fail A.Room silent; expect on", "`shorted`"),
        ("fail c; expect on", "no device, bus or sensor named `c`"),
        ("power cut; expect on", "`power cut for 5m`"),
        ("clock to noon; expect on", "`clock forward 1h`"),
        ("restart A; expect on", "stands alone"),
        ("rule Off: never A.Heater; set A.Switch = on", "expects nothing"),
    ] {
        let project = heater(lines);
        let found = report(&project);
        assert!(found.starts_with("warning[W0320]") && found.contains(wanted), "{found}");
        assert!(outcomes(&project).contains("FAILED"), "{lines}");
    }
}
