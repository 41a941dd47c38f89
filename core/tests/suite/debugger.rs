//! The simulator as the IDE drives it: breakpoints, rewind, "why", and recording a scenario.

use plantroom_core::project::Project;
use plantroom_core::protocol::{Command, Frame, Notice, Request, SimulationStatus};
use plantroom_core::simulator::Simulator;
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{assert_scenarios_pass, image, project};
use serde_json::{Value, json};

const SCRIPT: &str = "INPUTS Step; OUTPUTS Count; Double; Flag ALARMS Up;
ROUTINE R VAR Half; BEGIN
  Count <- Count + 1 + Step;
  Half := Count / 2;
  IF Half = 2 THEN
    Double <- Count * 2;
  ELSIF Count > 99 THEN
    Flag <- 1;
  ENDIF;
END;";

struct Session {
    simulator: Simulator,
    frame: Frame,
    notices: Vec<Notice>,
}

fn counter(script: &str) -> Project {
    project(script, "alarms.'A.Flag.Up' = { condition = 'over', limit = 0 }")
}

impl Session {
    fn of(project: &Project) -> Self {
        let mut session =
            Self { simulator: Simulator::default(), frame: Frame::default(), notices: Vec::new() };
        session.push(project);
        session
    }

    fn push(&mut self, project: &Project) -> &mut Self {
        self.ask(serde_json::to_value(Command::push(image(project).bytes())).unwrap());
        self
    }

    /// Sends a request, and lets the simulator run until it pauses.
    fn ask(&mut self, request: Value) -> Value {
        let mut notices = self.simulator.handle(&Request::from_json(&request.to_string()).unwrap());
        let answer = serde_json::to_value(notices.pop().unwrap()).unwrap();
        notices.extend(self.simulator.advance(Micros::SECOND, || true));
        for notice in notices {
            match notice {
                Notice::Frame(frame) => self.frame = frame,
                other => self.notices.push(other),
            }
        }
        answer
    }

    fn run(&mut self, seconds: u64) -> &mut Self {
        self.ask(json!({ "type": "run_until", "seconds": seconds }));
        self
    }

    fn seek(&mut self, second: u64) -> &mut Self {
        self.ask(json!({ "type": "seek", "second": second }));
        self
    }

    fn set(&mut self, step: f64) -> &mut Self {
        self.ask(json!({ "type": "set", "values": { "A.Step": step } }));
        self
    }

    fn status(&self) -> &SimulationStatus {
        self.frame.simulation.as_ref().unwrap()
    }

    fn count(&self) -> f64 {
        self.frame.values[1]
    }
}

#[test]
fn a_breakpoint_stops_before_its_statement_and_steps_go_on_from_there() {
    let mut session = Session::of(&counter(SCRIPT));
    let breakpoints = json!([{ "path": "a.upg", "line": 5, "condition": "A.Count >= 4" }, { "path": "a.upg", "line": 1 }, { "path": "a.upg", "line": 4, "condition": "A.Cuont" }]);
    let warnings =
        session.ask(json!({ "type": "breakpoints", "breakpoints": breakpoints }))["warnings"]
            .to_string();
    assert!(
        warnings.contains("`a.upg:1` starts no statement")
            && warnings.contains("did you mean `A.Count`"),
        "{warnings}"
    );
    session.run(100);
    assert_eq!(
        (session.status().second, session.count(), &*session.status().halt.as_ref().unwrap().text),
        (3, 4.0, "Half := Count / 2")
    );
    let step = |_| {
        session.ask(json!({ "type": "step_statement" }));
        (session.status().halt.as_ref().unwrap().line, session.frame.values[2])
    };
    assert_eq!([(); 3].map(step), [(6, 0.0), (7, 0.0), (3, 8.0)]);
    assert_eq!((session.run(100).count(), session.run(100).count()), (5.0, 6.0));
    session.ask(json!({ "type": "breakpoints", "breakpoints": [] }));
    assert_eq!(session.run(10).count(), 15.0, "no second ran twice");
}

#[test]
fn a_run_ends_at_a_condition_or_an_alarm() {
    let mut session = Session::of(&counter(SCRIPT));
    session.ask(json!({ "type": "run_until", "condition": "A.Count > 40" }));
    assert_eq!(session.count(), 41.0);
    session.ask(json!({ "type": "run_until", "alarm": true }));
    assert_eq!((session.count(), &*session.status().note), (101.0, "A.Flag.Up is active"));
}

#[test]
fn the_past_can_be_visited_replayed_and_changed() {
    let mut session = Session::of(&counter(SCRIPT));
    session.run(50).set(9.0).run(10).push(&counter(&SCRIPT.replace("+ 1 +", "+ 91 +"))).run(10);
    assert_eq!(
        [70, 33, 55, 0, 65].map(|second| session.seek(second).count()),
        [1150.0, 33.0, 100.0, 0.0, 650.0]
    );
    let logged =
        session.notices.iter().filter(|notice| matches!(notice, Notice::Events { .. })).count();
    assert_eq!(
        session.seek(1).run(69).count(),
        1150.0,
        "running on repeats the change and the edit"
    );
    assert_eq!(
        session.notices.iter().filter(|notice| matches!(notice, Notice::Events { .. })).count(),
        logged
    );
    assert_eq!(session.seek(20).set(1.0).run(5).count(), 30.0);
    assert_eq!((session.status().last, session.status().branch), (25, 1));
}

#[test]
fn a_long_run_keeps_all_of_its_past_in_bounded_memory() {
    let mut session = Session::of(&counter(SCRIPT));
    let held = [20_000, 200_000]
        .map(|seconds| allocation_counter::measure(|| _ = session.run(seconds)).bytes_current);
    assert!(held[0] > 0 && held[1] < held[0], "{held:?}");
    assert_eq!([7, 123_457].map(|second| session.seek(second).count()), [7.0, 123_457.0]);
}

#[test]
fn why_finds_the_last_write_and_follows_it_back() {
    let mut session = Session::of(&counter(SCRIPT));
    let why = session.run(90).ask(json!({ "type": "why", "name": "A.Double" }))["why"].clone();
    let shown = |why: &Value| {
        let cause = |cause: &Value| {
            format!(
                "{} {}",
                cause["place"]["text"].as_str().unwrap(),
                cause["operands"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|operand| format!(
                        "[{} {}]",
                        operand["name"].as_str().unwrap(),
                        operand["value"]
                    ))
                    .collect::<String>()
            )
        };
        why["causes"].as_array().unwrap().iter().map(cause).collect::<Vec<_>>()
    };
    assert_eq!(shown(&why), ["Double <- Count * 2 [A.Count 4.0]", "Half = 2 [A.R.Half 2.0]"]);
    let mut back = |name, operand: &Value| {
        session.ask(json!({ "type": "why", "name": name, "before": operand["before"] }))["why"]
            .clone()
    };
    let count = back("A.Count", &why["causes"][0]["operands"][0]);
    assert_eq!(shown(&count), ["Count <- Count + 1 + Step [A.Count 3.0][A.Step 0.0]"]);
    assert_eq!(
        shown(&back("A.Count", &count["causes"][0]["operands"][0])),
        ["Count <- Count + 1 + Step [A.Count 2.0][A.Step 0.0]"]
    );
    assert!(
        back("A.Step", &Value::Null)["note"].as_str().unwrap().starts_with("No program writes it")
    );
    assert_eq!(back("A.Flag", &Value::Null)["note"], "No statement has written it yet.");
    assert_eq!(back("A.Flag.Up", &Value::Null)["operands"][0]["name"], "A.Flag");
    let flag = session.run(20).ask(json!({ "type": "why", "name": "A.Flag" }))["why"].clone();
    assert_eq!(
        shown(&flag),
        ["Flag <- 1 ", "Count > 99 [A.Count 110.0]", "Half = 2 [A.R.Half 55.0]"]
    );
}

#[test]
fn a_recorded_run_is_a_scenario_that_passes_and_a_failure_can_be_played() {
    let (mut project, mut session) = (counter(SCRIPT), Session::of(&counter(SCRIPT)));
    let text = session.run(60).set(0.25).run(5).ask(json!({ "type": "record" }))["text"]
        .as_str()
        .unwrap()
        .to_owned();
    assert!(
        text.contains("wait 1m\nexpect A.Count = 60\n")
            && text.contains("set A.Step = 0.25\nwait 5s\nexpect A.Count = 66.25"),
        "{text}"
    );
    project.files.insert("run.scenario".to_owned(), text.clone());
    assert_scenarios_pass(&project);
    project.files.insert("run.scenario".to_owned(), text.replace("Count = 66.25", "Count = 99"));
    session.push(&project).ask(json!({ "type": "test" }));
    assert!(
        matches!(session.notices.last(), Some(Notice::Tests(report)) if report.failures() == 1)
    );
    session.ask(json!({ "type": "play", "scenario": 0 }));
    assert_eq!(
        (session.status().second, session.count(), session.seek(30).count()),
        (65, 66.25, 30.0)
    );
}
