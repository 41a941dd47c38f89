//! Scenario files, and the plant models that close their loops.

use plantroom_core::compile::compile;
use plantroom_core::project::Project;
use plantroom_core::scenario::Suite;
use plantroom_core::simulator::with_models;
use plantroom_testbench::bench::{Bench, image, project, report, run_scenarios};

const TANK: &str = "INPUTS Level ALARMS High; Other; OUTPUTS Pump; Clock; PARAMETERS Limit;
ROUTINE R BEGIN
  Clock <- TIME_HOUR * 3600 + TIME_SEC;
  IF Level > 10 THEN
    Pump <- 1;
  ELSIF Level < 5 THEN
    Pump <- 0;
  ENDIF;
END;";
const SETTINGS: &str =
    "alarms.'A.Level.High' = { condition = 'over', limit = 20, reset = 'acknowledge' }
parameters.'A.Limit'.max = 5
buses.b = {}
devices.Meter = { bus = 'b', unit = 1, registers.Power.address = 0 }
wires.'A.Other' = { source = 'Meter.Power', default = -1 }";

fn tank(scenario: &str) -> Project {
    let mut tank = project(TANK, SETTINGS);
    tank.files.insert("tests/a.scenario".to_owned(), scenario.to_owned());
    tank.files.insert("tests/levels.csv".to_owned(), "t;A.Level\n0;1\n3;12,5\n".to_owned());
    tank
}

/// The report's text for one scenario, whose lines are separated by `; `.
fn outcome(lines: &str) -> String {
    let scenario = format!("scenario S\n{}", lines.replace("; ", "\n"));
    let found = run_scenarios(Suite::new(image(&tank(&scenario))));
    found.outcomes[0].to_string()
}

/// A site whose model `M` gives a level, with one more wire.
fn modelled_site(wire: &str) -> Project {
    let settings = format!(
        "programs.M = {{ source = 'm.upg', model = true }}
buses.b = {{}}
devices.D = {{ bus = 'b', unit = 1, registers = {{ In.address = 0, Out = {{ address = 1, access = 'write' }} }} }}
[wires]
'A.Level' = 'M.Level'
'A.Power' = 'D.In'
{wire}"
    );
    let model = "APPLICATION M OUTPUTS Level; ROUTINE R BEGIN Level <- 4; END; END APPLICATION;";
    let mut site = project("INPUTS Level; Power;", &settings);
    site.files.insert("m.upg".to_owned(), model.to_owned());
    site
}

#[test]
fn each_line_does_what_it_says() {
    for lines in [
        "set A.Level = 11; expect A.Pump = off; wait 1s; expect A.Pump = on",
        "ramp A.Level to 20 over 20s; wait 5s; expect A.Level = 5; expect A.Pump = off for 5s; \
         expect A.Pump within 1s; wait 1m; expect A.Level = 20",
        "wait 10s; inputs levels.csv; expect A.Level = 1 for 3s; expect A.Level = 12.5 within 1s",
        "start 2026-07-01 02:00; wait 3s; expect A.Clock = 7200 + 2",
        "set Meter.Power = 7; expect A.Other = 7 within 2s; fail Meter; expect A.Other = -1 within 10s; \
         mend Meter; expect A.Other = 7 within 15s",
        "hold A.Other = 3; expect A.Other = 3 for 5s; release A.Other; expect A.Other = 0 within 1s",
        "set A.Level = 30; wait 1s; set A.Level = 0; expect A.Level.High for 5s; \
         acknowledge A.Level.High; expect not A.Level.High",
        "always A.Level = 0 ± 1 or (A.Level - 2) * 2 >= 1e1 and A.Pump; never A.Level != 4 +- 4; \
         set A.Level = 0.5; wait 1 min # a comment",
    ] {
        assert_eq!(outcome(lines), "ok      S", "{lines}");
    }
}

#[test]
fn a_failure_gives_its_line_time_and_values() {
    assert_eq!(
        outcome("never A.Pump and A.Level < 12; ramp A.Level to 20 over 40s; wait 1m"),
        "FAILED  S
  tests/a.scenario:2: never A.Pump and A.Level < 12
  this happened, after 21s (2026-01-05 00:00:20 +00:00)
  A.Pump = 1
  A.Level = 10.5"
    );
    for (lines, wanted) in [
        ("expect A.Pump", "this does not hold, after 0s"),
        ("expect A.Pump within 30s", "did not come about in time, after 30s"),
        ("expect A.Clock < 4 for 1m", "did not keep holding, after 5s"),
        ("always A.Clock < 4; wait 1m", "stopped holding, after 5s"),
        ("set A.Limit = 6; expect on", "outside the range"),
    ] {
        assert!(outcome(lines).contains(wanted), "{}", outcome(lines));
    }
}

#[test]
fn a_wrong_scenario_is_a_warning_that_fails_its_test() {
    for (lines, wanted) in [
        ("expect A.Pmup", "did you mean `A.Pump`?"),
        ("exepct A.Pump", "did you mean `expect`?"),
        ("expect A.Pump >", "before the end"),
        ("expect A.Pump < 1 ± 2", "a tolerance goes with"),
        ("set A.Other = 1; expect on", "use `hold`"),
        ("wait 1.5s; expect on", "whole number of seconds"),
        ("inputs rain.csv; expect on", "no file `tests/rain.csv`"),
        ("fail Meter badly; expect on", "`silent`"),
        ("wait 1s", "expects nothing"),
        ("wait 1s; never A.Pump", "checks nothing"),
        (&format!("expect {}1", "(".repeat(10_000)), "200 words"),
    ] {
        let found = report(&tank(&lines.replace("; ", "\n")));
        assert!(found.starts_with("warning[W0320]"), "{found}");
        assert!(found.contains(wanted), "{found}");
        assert!(outcome(lines).starts_with("FAILED"), "{lines}");
    }
}

#[test]
fn the_report_lists_unreached_lines_and_can_be_junit() {
    let scenarios = "scenario <Dry> & \"cold\"\nexpect A.Pump = off for 2s\nscenario B\nexpect off";
    let found = run_scenarios(Suite::new(image(&tank(scenarios))).with_coverage());
    assert_eq!(found.unreached, [("a.upg".to_owned(), vec![6])]);
    assert_eq!(found.lines, 6);

    let xml = found.to_junit("Tank");
    assert!(xml.contains(r#"tests="2" failures="1""#), "{xml}");
    assert!(xml.contains(r#"name="&lt;Dry&gt; &amp; &quot;cold&quot;""#), "{xml}");
    assert!(xml.contains(r#"<failure message="this does not hold">"#), "{xml}");
}

#[test]
fn a_model_is_simulated_and_left_out_of_the_gateways_image() {
    let site = modelled_site("'D.In' = 'M.Level'");
    assert_eq!(Bench::of(&site).run(2).read("A.Level A.Power"), [4.0, 4.0]);

    let deployed = compile(&site).image.unwrap();
    let app = deployed.app();
    assert_eq!(app.programs.len(), 1);
    assert_eq!(app.check_settable(app.points().find("A.Level").unwrap()), Ok(()));
    assert_eq!(with_models(deployed), image(&site));
}

#[test]
fn a_wire_from_a_model_to_a_devices_command_is_refused() {
    let found = report(&modelled_site("'D.Out' = 'M.Level'"));
    assert!(found.contains("a model cannot command `D.Out`"), "{found}");
}
