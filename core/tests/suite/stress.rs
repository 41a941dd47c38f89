//! The search for a broken rule, and the failure table.

use plantroom_core::project::Project;
use plantroom_core::scenario::Suite;
use plantroom_core::stress::{
    FailureStudy, FailureTable, Finding, Search, SearchReport, Stress, StressError,
};
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{image, project, run_scenarios};

const ROOM: &str = "APPLICATION M INPUTS Heater; OUTPUTS Room; PARAMETERS Outdoor; ROUTINE R
BEGIN Room <- Room + (Outdoor + 60 * Heater - Room) / 200; END; END APPLICATION;";
const THERMOSTAT: &str = "INPUTS Room ALARMS Wrong; OUTPUTS Heater; Lamp; ROUTINE R BEGIN
  Heater <- Room < 20;
  Lamp <- 1;
END;";
const WIRED_TO_MODEL: &str = "programs.M = { source = 'm.upg', model = true }
channels.'A.Room'.sensor = { open = 250, shorted = -60 }
wires = { 'A.Room' = 'M.Room', 'M.Heater' = 'A.Heater' }";
const NEVER_TRIPS: &str = "alarms.'A.Room.Wrong' = { condition = 'over', limit = 1000 }";
const TOO_WARM: &str = "rule Not too warm: never M.Room > 35; vary M.Outdoor from -10 to 15";

/// The lines of `rules` are separated by `; `.
fn with_rules(body: &str, settings: &str, rules: &str) -> Project {
    let mut plant = project(body, settings);
    plant.files.insert("m.upg".to_owned(), ROOM.to_owned());
    plant.files.insert("rules.scenario".to_owned(), rules.replace("; ", "\n"));
    plant
}

fn search(project: &Project, runs: u64) -> SearchReport {
    let mut search = Search::new(&Stress::new(image(project)).unwrap(), 1, Some(runs)).unwrap();
    while search.step() {}
    search.report()
}

/// The lines of what the search finds. It also checks that they fail as a scenario of the project.
#[track_caller]
fn found_in(project: &Project) -> Vec<String> {
    let report = search(project, 3000);
    let Finding { scenario, .. } = report.finding.clone().unwrap_or_else(|| panic!("{report}"));
    let mut project = project.clone();
    project.files.insert("found.scenario".to_owned(), scenario.clone());
    let failure = run_scenarios(Suite::new(image(&project))).outcomes.remove(0).failure.unwrap();
    assert_eq!(failure.reason, "this rule was broken");
    scenario.lines().skip(1).map(str::to_owned).collect()
}

fn table(project: &Project) -> FailureTable {
    let stress = Stress::new(image(project)).unwrap();
    FailureStudy::new(&stress, Micros::seconds(600)).unwrap().whole_table()
}

fn thermostat(alarm: &str) -> Project {
    with_rules(THERMOSTAT, &format!("{WIRED_TO_MODEL}\n{alarm}"), TOO_WARM)
}

#[test]
fn a_shorted_sensor_that_overheats_the_model_is_found_and_shrunk() {
    let lines = found_in(&thermostat(NEVER_TRIPS));
    assert_eq!(lines.len(), 2, "{lines:?}");
    assert_eq!(lines[0], "fail A.Room shorted");
}

#[test]
fn a_dead_device_that_leaves_a_heater_on_is_found() {
    let settings = format!(
        "programs.M = {{ source = 'm.upg', model = true }}\nbuses.b = {{}}\n{NEVER_TRIPS}
devices.D = {{ bus = 'b', unit = 1, registers.Room = {{ address = 0, type = 'int16' }} }}
wires = {{ 'A.Room' = 'D.Room', 'D.Room' = 'M.Room', 'M.Heater' = 'A.Heater' }}"
    );
    let project = with_rules(THERMOSTAT, &settings, TOO_WARM);
    let text = table(&project).to_string();
    assert!(text.contains("D.Failed, within 4s\n  A.Heater stays on\n"), "{text}");
    let lines = found_in(&project);
    assert!(
        lines.len() <= 3 && lines.iter().any(|line| line == "fail D" || line == "fail b"),
        "{lines:?}"
    );
}

#[test]
fn a_lockout_that_a_restart_forgets_is_found() {
    let body = "INPUTS Fire; OUTPUTS Fan; Burnt; ROUTINE R VAR locked; BEGIN
        IF Fire THEN locked := 1; Burnt <- 1; ENDIF; Fan <- NOT locked; END;";
    let rules = "rule Stays off: never A.Burnt and A.Fan; vary A.Fire among 0, 1";
    let lines = found_in(&with_rules(body, "channels.'A.Burnt'.persistent = true", rules));
    assert_eq!(lines[..2], ["set A.Fire = 1", "wait 1s"]);
    assert!(lines.len() == 5 && lines.contains(&"restart".to_owned()), "{lines:?}");
}

#[test]
fn one_restart_may_prolong_a_breach_but_a_string_of_them_is_not_tried() {
    let body = "OUTPUTS Purge; ROUTINE R VAR n; BEGIN n := n + 1; Purge <- n <= 10; END;";
    let lines = found_in(&with_rules(body, "", "rule Brief: never A.Purge for 15s"));
    assert!(lines.len() == 3 && lines[1] == "restart", "{lines:?}");
    assert_eq!(
        search(&with_rules(body, "", "rule Brief: never A.Purge for 21s"), 300).finding,
        None
    );
}

#[test]
fn a_state_that_only_a_long_power_cut_loses_is_found() {
    let body = "OUTPUTS Ticks; Lost; ROUTINE R VAR n; BEGIN Lost <- Ticks > n; n := n + 1; Ticks <- n; END;";
    let mut project =
        with_rules(body, "channels.'A.Ticks'.persistent = true", "rule Kept: never A.Lost");
    project.files.get_mut("plantroom.toml").unwrap().push_str("resume = true\n");
    assert_eq!(found_in(&project), ["wait 1s", "power cut for 30m", "wait 1s"]);
}

#[test]
fn a_sequence_of_narrow_steps_is_found_by_branching_from_snapshots() {
    let body = "INPUTS Code; OUTPUTS Open; ROUTINE R VAR step; BEGIN
        IF step = 0 AND Code = 417 THEN step := 1;
        ELSIF step = 1 AND Code > 88.2 AND Code < 88.4 THEN step := 2;
        ELSIF step = 2 AND Code = 903 THEN step := 3;
        ELSIF step = 3 AND Code = 12 THEN Open <- 1; ENDIF; END;";
    let lines =
        found_in(&with_rules(body, "", "rule Shut: never A.Open; vary A.Code from 0 to 1000"));
    assert_eq!(lines.len(), 8, "{lines:?}");
}

#[test]
fn a_needle_that_no_constant_gives_away_is_found_by_nearness() {
    let body = "INPUTS X; Y; OUTPUTS Miss; ROUTINE R BEGIN Miss <- ABS(3 * X - 1234) + ABS(7 * Y + 321); END;";
    let rules = "rule Apart: always A.Miss > 5; vary A.X from 0 to 1000; vary A.Y from -500 to 500";
    assert_eq!(found_in(&with_rules(body, "", rules)).len(), 2);
}

#[test]
fn a_fault_at_the_edge_of_a_schedule_or_a_change_of_the_clocks_is_found() {
    let edge = "OUTPUTS Bad; CALENDARS Day; ROUTINE R VAR was; BEGIN Bad <- was AND NOT Day; was := Day; END;";
    let settings = "calendars.'A.Day'.week = [{ days = 'Sat', from = '07:13', to = '17:41' }]";
    let lines = found_in(&with_rules(edge, settings, "rule Good: never A.Bad"));
    assert!(lines[0].starts_with("start 2026-01-10 "), "{lines:?}");

    let jump = "OUTPUTS Bad; ROUTINE R VAR was; BEGIN Bad <- was = 1 AND TIME_HOUR = 3; was := TIME_HOUR; END;";
    let mut project = with_rules(jump, "timezone = 'Europe/Oslo'", "rule Good: never A.Bad");
    project.files.remove("m.upg");
    let lines = found_in(&project);
    assert!(lines[0].starts_with("start 2026-03-29 "), "{lines:?}");
}

#[test]
fn a_parameter_is_varied_within_its_own_range_and_no_value_leaves_its_range() {
    let body = "INPUTS In; OUTPUTS Out; PARAMETERS Gain; ROUTINE R BEGIN Out <- In * Gain; END;";
    let settings = "parameters.'A.Gain' = { value = 1, min = 1, max = 4 }";
    let vary = "vary A.In from 5 to 10";
    let held = search(
        &with_rules(body, settings, &format!("rule In: always A.Out >= 5 and A.Out <= 40; {vary}")),
        100,
    );
    assert_eq!(held.finding, None);
    assert_eq!(held.varied, ["A.In from 5 to 10", "A.Gain from 1 to 4"]);
    let lines =
        found_in(&with_rules(body, settings, &format!("rule Low: never A.Out >= 40; {vary}")));
    assert!(lines[0].contains("A.In = 10") && lines[0].contains("A.Gain = 4"), "{lines:?}");
    let ranged = with_rules(body, "channels.'A.In' = { min = 0, max = 3 }", "rule Any: always on");
    assert_eq!(search(&ranged, 1).varied, ["A.In from 0 to 3"]);
}

#[test]
fn a_range_that_only_a_values_type_gives_is_not_varied() {
    let manifest = "format = 1\nprograms.P.source = 'script_1.txt'\nparameters.'P.ADI_2'.max = 9";
    let script = "RES_FLT_1 = ADI_1 + ADI_2\nEND\n";
    let rules = "rule Small: never P.RES_FLT_1 > 9";
    let project = Project::of([
        ("plantroom.toml", manifest),
        ("script_1.txt", script),
        ("a.scenario", rules),
    ]);
    assert_eq!(search(&project, 1).varied, ["P.ADI_2 from 0 to 9"]);
}

#[test]
fn faults_at_most_limits_how_many_parts_fail_together() {
    let body =
        "INPUTS One; Other; OUTPUTS Blind; ROUTINE R BEGIN Blind <- One > 99 AND Other > 99; END;";
    let settings = "[channels]\n'A.One'.sensor = { open = 250, shorted = -60 }
'A.Other'.sensor = { open = 250, shorted = -60 }";
    let rule = "rule Sees: never A.Blind";
    assert_eq!(found_in(&with_rules(body, settings, rule)).len(), 3);
    let limited = search(&with_rules(body, settings, &format!("{rule}; faults at most 1")), 100);
    assert!(limited.finding.is_none() && limited.tried.failures > 50, "{limited}");
}

#[test]
fn the_result_does_not_depend_on_the_order_in_which_trials_end() {
    let project = with_rules(
        THERMOSTAT,
        &format!("{WIRED_TO_MODEL}\n{NEVER_TRIPS}"),
        "rule Cool: never M.Room > 99; vary M.Outdoor from 0 to 9",
    );
    let mut backwards = Search::new(&Stress::new(image(&project)).unwrap(), 1, Some(80)).unwrap();
    while backwards.runs() < 80 {
        let trials: Vec<_> = std::iter::from_fn(|| backwards.next_trial()).collect();
        for trial in trials.into_iter().rev() {
            backwards.hand_in(trial.run());
        }
    }
    assert_eq!(backwards.report(), search(&project, 80));
}

#[test]
fn a_search_that_finds_nothing_says_what_it_tried_and_never_reached() {
    let body =
        "INPUTS In; Spare; OUTPUTS Out; ROUTINE R BEGIN\nIF In > 50 THEN\nOut <- 1;\nENDIF; END;";
    let report = search(&with_rules(body, "", "rule Off: never A.Out; vary A.In from 0 to 9"), 40)
        .to_string();
    for wanted in [
        "no proof",
        "Tried 40 runs with seed 1",
        "`vary` line: A.Spare.",
        "never reached in a.upg: 4",
    ] {
        assert!(report.contains(wanted), "{report}");
    }
}

#[test]
fn a_rule_that_cannot_be_read_stops_the_stress_test() {
    let wrong =
        Stress::new(image(&with_rules("OUTPUTS Out;", "", "# a note; rule Off: never A.Uot")));
    assert!(
        wrong.unwrap_err().to_string().starts_with("rules.scenario:2: there is no value named")
    );
    let no_rules = Stress::new(image(&with_rules("OUTPUTS Out;", "", ""))).unwrap();
    assert_eq!(Search::new(&no_rules, 1, None).unwrap_err(), StressError::NoRules);
}

#[test]
fn the_table_marks_an_output_that_stays_on_with_no_alarm() {
    let untold = table(&thermostat(NEVER_TRIPS));
    let text = untold.to_string();
    let wanted = "Sensor A.Room is open\n  alarm: none\n  A.Heater goes off\n  as usual: A.Lamp\n\n\
        Sensor A.Room is shorted\n  alarm: none\n! A.Heater stays on, and nobody is told\n";
    assert!(text.contains(wanted), "{text}");
    assert_eq!(untold.untold(), 1);

    let told = table(&thermostat(
        "alarms.'A.Room.Wrong' = { condition = 'outside', limit = -50, limit2 = 99, on_delay = '9s' }",
    ));
    assert!(
        told.to_string()
            .contains("shorted\n  alarm: A.Room.Wrong, within 10s\n  A.Heater stays on\n"),
        "{told}"
    );
    assert_eq!(told.untold(), 0);
}

#[test]
fn the_table_has_each_device_and_bus_and_its_page_escapes_names() {
    let body = "INPUTS Room; OUTPUTS Heater; ROUTINE R BEGIN Heater <- Room < 20; END;";
    let settings = "name = 'A <b> & B'\nbuses.b = {}
devices.D = { bus = 'b', unit = 1, registers.Room.address = 0 }
devices.R = { bus = 'b', unit = 2, registers.Heater = { table = 'coil', address = 0, access = 'write' } }
wires = { 'A.Room' = 'D.Room', 'R.Heater' = 'A.Heater' }";
    let found = table(&with_rules(body, settings, "vary D.Room from 10 to 30"));
    let text = found.to_string();
    for wanted in [
        "Device D is silent\n  alarm: D.Failed, within ",
        "s\n  A.Heater stays on\n",
        "  R.Heater cannot be reached",
        "Bus b is down\n  alarm: b.Down",
    ] {
        assert!(text.contains(wanted), "{wanted}\n{text}");
    }
    assert!(found.to_page().contains("<h1>A &lt;b&gt; &amp; B: what happens"));
}
