//! The simulator as the IDE drives it: breakpoints, rewind, "why", and recording a scenario.

use plantroom_core::app::Scan;
use plantroom_core::openbas::ladder::{Ladder, LiveValue, RungState};
use plantroom_core::project::Project;
use plantroom_core::protocol::{Command, Frame, Notice, Request, SimulationStatus};
use plantroom_core::simulator::Simulator;
use plantroom_core::time::Micros;
use plantroom_testbench::bench::{assert_scenarios_pass, diagram, image, project};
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

/// A simulator, and what a client has heard from it.
struct Session {
    simulator: Simulator,
    /// The latest.
    frame: Frame,
    /// All but the frames and the answers.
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

    fn set_step(&mut self, step: f64) -> &mut Self {
        self.ask(json!({ "type": "set", "values": { "A.Step": step } }));
        self
    }

    fn status(&self) -> &SimulationStatus {
        self.frame.simulation.as_ref().unwrap()
    }

    fn count(&self) -> f64 {
        self.frame.values[1]
    }

    fn double(&self) -> f64 {
        self.frame.values[2]
    }

    /// `before` is an operand's moment, or null for the present.
    fn why(&mut self, name: &str, before: &Value) -> Value {
        self.ask(json!({ "type": "why", "name": name, "before": before }))["why"].clone()
    }

    fn set(&mut self, name: &str, value: f64) -> &mut Self {
        let answer = self.ask(json!({ "type": "set", "values": { name: value } }));
        assert_eq!(answer["type"], "done", "{answer}");
        self
    }

    /// A word for each rung of a lone script: a digit for each part, which is 1 where it is lit, or else its state.
    fn flow(&mut self, project: &Project) -> String {
        let answer = self.ask(json!({ "type": "last_scan" }));
        assert_eq!(answer["type"], "done", "{answer}");
        let scan: Option<Scan> = serde_json::from_value(answer["last_scan"].clone()).unwrap();
        let ladder = Ladder::of(project, "script_1.txt");
        let live = |value: &String| {
            let name = Ladder::quality_wanted(value).unwrap_or(value).to_owned();
            LiveValue { name, present: None }
        };
        let values: Vec<_> = ladder.values.iter().map(live).collect();
        let mut words = Vec::new();
        for rung in ladder.flow(&values, scan.as_ref()) {
            words.push(match rung.state {
                RungState::Ran => {
                    rung.parts.iter().map(|part| if part.is_lit { '1' } else { '0' }).collect()
                }
                other => format!("{other:?}"),
            });
        }
        words.join(" ")
    }

    fn event_notices(&self) -> usize {
        self.notices.iter().filter(|notice| matches!(notice, Notice::Events { .. })).count()
    }
}

/// Each cause as its statement, and then each of its operands in brackets.
fn causes(why: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    for cause in why["causes"].as_array().unwrap() {
        let mut line = format!("{} ", cause["place"]["text"].as_str().unwrap());
        for operand in cause["operands"].as_array().unwrap() {
            line += &format!("[{} {}]", operand["name"].as_str().unwrap(), operand["value"]);
        }
        lines.push(line);
    }
    lines
}

/// Each cause as its statement, with the truth of its condition where it has one.
fn truths(why: &Value) -> Vec<String> {
    let line = |cause: &Value| match cause["held"].as_bool() {
        Some(held) => format!("{}: {held}", cause["place"]["text"].as_str().unwrap()),
        None => cause["place"]["text"].as_str().unwrap().to_owned(),
    };
    why["causes"].as_array().unwrap().iter().map(line).collect()
}

/// When the statement that wrote a value read its first operand.
fn first_operands_moment(why: &Value) -> &Value {
    &why["causes"][0]["operands"][0]["before"]
}

#[test]
fn a_breakpoint_stops_before_its_statement_and_steps_go_on_from_there() {
    let mut session = Session::of(&counter(SCRIPT));
    let breakpoints = json!([
        { "path": "a.upg", "line": 5, "condition": "A.Count >= 4" },
        { "path": "a.upg", "line": 1 },
        { "path": "a.upg", "line": 4, "condition": "A.Cuont" },
    ]);
    let answer = session.ask(json!({ "type": "breakpoints", "breakpoints": breakpoints }));
    let warnings = answer["warnings"].to_string();
    assert!(warnings.contains("`a.upg:1` starts no statement"), "{warnings}");
    assert!(warnings.contains("did you mean `A.Count`"), "{warnings}");

    session.run(100);
    assert_eq!(session.status().second, 3);
    assert_eq!(session.count(), 4.0);
    assert_eq!(session.status().halt.as_ref().unwrap().text, "Half := Count / 2");

    for (line, double) in [(6, 0.0), (7, 0.0), (3, 8.0)] {
        session.ask(json!({ "type": "step_statement" }));
        assert_eq!(session.status().halt.as_ref().unwrap().line, line);
        assert_eq!(session.double(), double);
    }
    assert_eq!(session.run(100).count(), 5.0);
    assert_eq!(session.run(100).count(), 6.0);

    session.ask(json!({ "type": "breakpoints", "breakpoints": [] }));
    assert_eq!(session.run(10).count(), 15.0, "no second ran twice");
}

#[test]
fn a_run_ends_at_a_condition_or_an_alarm() {
    let mut session = Session::of(&counter(SCRIPT));
    session.ask(json!({ "type": "run_until", "condition": "A.Count > 40" }));
    assert_eq!(session.count(), 41.0);
    session.ask(json!({ "type": "run_until", "alarm": true }));
    assert_eq!(session.count(), 101.0);
    assert_eq!(session.status().note, "A.Flag.Up is active");
}

#[test]
fn the_past_can_be_visited_replayed_and_changed() {
    let mut session = Session::of(&counter(SCRIPT));
    let edited = counter(&SCRIPT.replace("+ 1 +", "+ 91 +"));
    session.run(50).set_step(9.0).run(10).push(&edited).run(10);
    for (second, count) in [(70, 1150.0), (33, 33.0), (55, 100.0), (0, 0.0), (65, 650.0)] {
        assert_eq!(session.seek(second).count(), count, "at second {second}");
    }

    let logged = session.event_notices();
    session.seek(1).run(69);
    assert_eq!(session.count(), 1150.0, "running on repeats the change and the edit");
    assert_eq!(session.event_notices(), logged);

    session.seek(20).set_step(1.0).run(5);
    assert_eq!(session.count(), 30.0);
    assert_eq!(session.status().last, 25);
    assert_eq!(session.status().branch, 1);
}

#[test]
fn a_long_run_keeps_all_of_its_past_in_bounded_memory() {
    let mut session = Session::of(&counter(SCRIPT));
    let mut bytes_gained_in = |seconds| {
        let allocations = allocation_counter::measure(|| {
            session.run(seconds);
        });
        allocations.bytes_current
    };
    // Seconds that run in batches get few snapshots, so it takes some weeks to fill their room.
    let short_run = bytes_gained_in(4_300_000);
    let long_run = bytes_gained_in(8_000_000);
    assert!(short_run > 0);
    assert!(long_run < short_run, "{long_run} bytes after {short_run}");
    assert_eq!(session.seek(7).count(), 7.0);
    assert_eq!(session.seek(123_457).count(), 123_457.0);
}

#[test]
fn why_finds_the_last_write_and_follows_it_back() {
    let mut session = Session::of(&counter(SCRIPT));
    let double = session.run(90).why("A.Double", &Value::Null);
    assert_eq!(causes(&double), ["Double <- Count * 2 [A.Count 4.0]", "Half = 2 [A.R.Half 2.0]"]);
    let count = session.why("A.Count", first_operands_moment(&double));
    assert_eq!(causes(&count), ["Count <- Count + 1 + Step [A.Count 3.0][A.Step 0.0]"]);
    let earlier_count = session.why("A.Count", first_operands_moment(&count));
    assert_eq!(causes(&earlier_count), ["Count <- Count + 1 + Step [A.Count 2.0][A.Step 0.0]"]);

    let flag = session.run(20).why("A.Flag", &Value::Null);
    assert_eq!(
        causes(&flag),
        ["Flag <- 1 ", "Count > 99 [A.Count 110.0]", "Half = 2 [A.R.Half 55.0]"]
    );
}

#[test]
fn why_says_where_a_value_comes_from_that_no_statement_has_written() {
    let mut session = Session::of(&counter(SCRIPT));
    let step = session.run(90).why("A.Step", &Value::Null);
    assert!(step["note"].as_str().unwrap().starts_with("No program writes it"), "{step}");
    assert_eq!(session.why("A.Flag", &Value::Null)["note"], "No statement has written it yet.");
    assert_eq!(session.why("A.Flag.Up", &Value::Null)["operands"][0]["name"], "A.Flag");
}

#[test]
fn why_follows_a_bad_value_back_to_its_device() {
    let settings = "buses.b = {}\ndevices.D = { bus = 'b', unit = 1, registers.V.address = 0 }\n\
        wires.'A.Step' = 'D.V'";
    let mut session = Session::of(&project(SCRIPT, settings));
    session.run(2).ask(json!({ "type": "fault", "device": "D", "fault": "silent" }));
    let why = session.run(20).why("A.Count", &Value::Null);
    let note = why["note"].as_str().unwrap();
    assert!(
        note.starts_with("Its quality is failed, since it comes from D.V. The device D"),
        "{note}"
    );
}

#[test]
fn a_recorded_run_is_a_scenario_that_passes_and_a_failure_can_be_played() {
    let mut project = counter(SCRIPT);
    let mut session = Session::of(&project);
    let answer = session.run(60).set_step(0.25).run(5).ask(json!({ "type": "record" }));
    let text = answer["text"].as_str().unwrap();
    assert!(text.contains("wait 1m\nexpect A.Count = 60\n"), "{text}");
    assert!(text.contains("set A.Step = 0.25\nwait 5s\nexpect A.Count = 66.25"), "{text}");
    project.files.insert("run.scenario".to_owned(), text.to_owned());
    assert_scenarios_pass(&project);

    project.files.insert("run.scenario".to_owned(), text.replace("Count = 66.25", "Count = 99"));
    session.push(&project).ask(json!({ "type": "test" }));
    let Some(Notice::Tests(report)) = session.notices.last() else { panic!("no report came") };
    assert_eq!(report.failures(), 1);

    session.ask(json!({ "type": "play", "scenario": 0 }));
    assert_eq!(session.status().second, 65);
    assert_eq!(session.count(), 66.25);
    assert_eq!(session.seek(30).count(), 30.0);
}

#[test]
fn a_restart_is_on_the_timeline_and_in_the_recorded_scenario() {
    let mut session = Session::of(&counter(SCRIPT));
    session.run(10).ask(json!({ "type": "restart" }));
    assert_eq!(session.run(3).count(), 3.0);
    assert_eq!(session.seek(9).count(), 9.0);
    assert_eq!(session.seek(13).count(), 3.0);
    let recorded = session.ask(json!({ "type": "record" }));
    assert!(
        recorded["text"].as_str().unwrap().contains("restart\nwait 3s\nexpect A.Count = 3\n"),
        "{recorded}"
    );
}

#[test]
fn a_breach_of_one_tick_is_shown_inside_its_second() {
    let script =
        "RES_FLT_1 = RES_FLT_1 + 1\nIF RES_FLT_1 = 13 THEN BO_1 = ON ELSE BO_1 = OFF\nEND\n";
    let manifest = "format = 1\nprograms.P.source = 'script_1.txt'";
    let files = [
        ("plantroom.toml", manifest),
        ("script_1.txt", script),
        ("a.scenario", "rule Off: never P.BO_1"),
    ];
    let mut session = Session::of(&Project::of(files));
    session.ask(json!({ "type": "play_text", "scenario": "wait 1m" }));
    assert_eq!(session.status().note, "The rule “Off” is broken here");
    assert_eq!((session.status().second, session.status().halt.is_some()), (1, true));
    let why = session.why("P.BO_1", &Value::Null).to_string();
    assert!(why.contains(r#""name":"P.RES_FLT_1","value":13.0"#), "{why}");
    assert_eq!(session.run(5).status().second, 2);
}

#[test]
fn why_tells_whether_each_condition_was_true_in_ultrascript_and_wmpro() {
    let flag = Session::of(&counter(SCRIPT)).run(110).why("A.Flag", &Value::Null);
    assert_eq!(truths(&flag), ["Flag <- 1", "Count > 99: true", "Half = 2: false"]);

    let wmpro = "ROUTINE R BEGIN\nIF CHANNEL[1] > 5 THEN CHANNEL[2] <- 1; ELSE CHANNEL[2] <- 2; ENDIF;\nEND;";
    let why = Session::of(&Project::of([("a.gps", wmpro)])).run(2).why("CHANNEL[2]", &Value::Null);
    assert_eq!(truths(&why), ["CHANNEL[2] <- 2", "CHANNEL[1] > 5: false"]);
}

#[test]
fn why_tells_the_truth_of_an_openbas_condition_and_of_a_jump_but_not_of_a_blocks_workings() {
    let both = "IF BI_1 AND BI_2 THEN BO_1 = ON ELSE BO_1 = OFF";
    let script = format!(
        "{both}\nAO_2 = PROP_CTRL PV AI_1 EEPROM ADF_1 SP 20 PB 2 MIN 0 MAX 100 INTEG 60\n\
         IF BI_1 THEN JUMP LATE\nEND\n[LATE]\nAO_1 = 7\n"
    );
    let mut session = Session::of(&Project::of([("script_1.txt", &*script)]));
    let why = session.set("BI_1", 1.0).run(1).why("BO_1", &Value::Null);
    assert_eq!(truths(&why), [format!("{both}: false")]);
    assert_eq!(
        truths(&session.why("AO_1", &Value::Null)),
        ["AO_1 = 7", "IF BI_1 THEN JUMP LATE: true"]
    );
    assert_eq!(session.why("AO_2", &Value::Null)["causes"][0]["held"], Value::Null);
    let why = session.set("BI_2", 1.0).run(1).why("BO_1", &Value::Null);
    assert_eq!(truths(&why), [format!("{both}: true")]);
}

#[test]
fn a_break_in_spl_halts_the_run_each_time_and_the_run_goes_on_from_there() {
    let spl = "#ACTION Started 16 1\nMOV CTC[0], 3\n#END\n\
        #ACTION Beat 64 0\nMOV CTC[0], 3\n#DEBUG BREAK\nADD CNT[0], CNT[0], 1\n#END\n";
    let mut session = Session::of(&Project::of([("a.spl", spl)]));
    for (second, count) in [(3, 0.0), (6, 1.0)] {
        let status = session.run(60).status();
        assert_eq!(status.second, second);
        assert_eq!(status.halt.as_ref().unwrap().line, 7);
        assert_eq!(session.frame.values[1], count);
    }
}

#[test]
fn why_tells_the_truth_of_each_row_in_spl_and_of_a_reaction_in_a_task_file() {
    let spl = "#INCLUDE <system.spi>\n#ACTION Started Action_SYS Action_SYS_RST\n\
        EQ CNT[1], 5\nOR\nEQ CNT[1], 0\nOR\nEQ CNT[1], 6\nMOV CNT[0], 3\n#END\n";
    let why = Session::of(&Project::of([("a.spl", spl)])).run(2).why("CNT[0]", &Value::Null);
    assert_eq!(truths(&why), ["MOV CNT[0], 3", "EQ CNT[1], 0: true", "EQ CNT[1], 5: false"]);

    let task = "!META\n* PROTOCOLVERSION 9\n* UPDATE 1\n!VARS\n0 VAL 2\n1 VAL 1\n\
        !CONDS\n0 VARGEVAR V0 V1\n!ACTS\n0 RELAYON 1 1\n!REACTS\n* C0 ACT A0\n";
    let why = Session::of(&Project::of([("a.txt", task)])).run(3).why("RELAY_1", &Value::Null);
    assert_eq!(why["causes"][0]["held"], true, "{why}");
}

#[test]
fn why_gives_a_standard_block_as_a_whole_and_its_conditions_inside() {
    let drawing = diagram(
        "In:input Pick:Select Out:output",
        "Pick.Switch=In Pick.IfOn=5 Pick.IfOff=9 Out=Pick.Out",
    );
    let manifest = "format = 1\nprograms.D.source = 'd.fbd'";
    let mut session =
        Session::of(&Project::of([("plantroom.toml", manifest), ("d.fbd", &*drawing)]));
    assert_eq!(session.run(2).why("D.Out", &Value::Null)["block"], Value::Null);

    let why = session.why("D.Pick.Out", &Value::Null);
    let block = &why["block"];
    assert_eq!(block["name"], "D.Pick");
    assert_eq!(block["place"]["path"], "d.fbd");
    let inputs = block["operands"].as_array().unwrap().iter();
    let inputs: Vec<_> =
        inputs.map(|input| format!("{} {}", input["name"], input["value"])).collect();
    assert_eq!(inputs, [r#""D.Pick.Switch" 0.0"#, r#""D.Pick.IfOn" 5.0"#, r#""D.Pick.IfOff" 9.0"#]);
    assert_eq!(block["causes_inside"], 2);
    assert_eq!(truths(&why), ["Out <- IfOff", "Switch: false"]);
}

#[test]
fn why_goes_on_from_a_standard_block_to_the_condition_that_it_was_called_under() {
    let script = "OUTPUTS Y; SUBAPPLICATIONS Most : Maximum;
        ROUTINE R BEGIN IF Y < 1 THEN CALL(Most); ENDIF; END;";
    let why = Session::of(&project(script, "")).run(1).why("A.Most.Out", &Value::Null);
    assert_eq!(why["block"]["place"]["text"], "CALL(Most)");
    assert_eq!(why["block"]["causes_inside"], 2);
    assert_eq!(truths(&why), ["Out <- B", "A > B: false", "Y < 1: true"]);
}

/// The bit is on for the second rung and off for the fourth, and the last but one can be jumped over.
const TWICE: &str = "RES_BIT_1 = BI_1
BO_1 = RES_BIT_1
RESET RES_BIT_1
BO_2 = RES_BIT_1
IF BI_2 IS GOOD AND BI_2 THEN JUMP LATE
SET BO_3
[LATE]
BO_2 = RES_BIT_1
";

#[test]
fn power_flow_is_what_each_rung_saw_at_any_moment_of_the_timeline() {
    let project = Project::of([("script_1.txt", TWICE)]);
    let mut session = Session::of(&project);
    assert!(session.flow(&project).starts_with("Unknown"));
    assert_eq!(session.set("BI_1", 1.0).run(3).flow(&project), "11 11 1 00 100 1 00");
    let before_next_scan = session.set("BI_1", 0.0).set("BI_2", 1.0).flow(&project);
    assert_eq!(before_next_scan, "11 11 1 00 100 1 00");
    assert_eq!(session.run(2).flow(&project), "00 00 1 00 111 PassedOver 00");
    assert_eq!(session.seek(2).flow(&project), "11 11 1 00 100 1 00");

    session.ask(json!({ "type": "run", "speed": 1 }));
    for _ in 0..3 {
        session.flow(&project);
    }
    assert_eq!(session.flow(&project), "00 00 1 00 111 PassedOver 00", "while it runs");
}

#[test]
fn a_rung_that_was_edited_since_the_scan_has_no_power_flow_and_the_others_keep_theirs() {
    let mut session = Session::of(&Project::of([("script_1.txt", TWICE)]));
    let edited = format!("// Moved down.\n{}", TWICE.replace("BO_1 = RES", "BO_4 = RES"));
    let edited = Project::of([("script_1.txt", &*edited)]);
    assert_eq!(
        session.set("BI_1", 1.0).run(1).push(&edited).flow(&edited),
        "11 Changed 1 00 100 1 00"
    );
    assert_eq!(session.run(1).flow(&edited), "11 11 1 00 100 1 00");
}

#[test]
fn a_rung_has_no_power_flow_where_the_target_knows_its_operand_by_another_name() {
    let named = Project::of([("script_1.txt", "DEFINE BI_1 = DOOR\nBO_1 = BI_1\nBO_2 = BI_2")]);
    let unnamed = Project::of([("script_1.txt", "BO_1 = BI_1\nBO_2 = BI_2")]);
    assert_eq!(Session::of(&named).set("DOOR", 1.0).run(1).flow(&unnamed), "Changed 00");
}

#[test]
fn power_flow_at_a_breakpoint_ends_at_its_rung() {
    let project = Project::of([("script_1.txt", TWICE)]);
    let mut session = Session::of(&project);
    let breakpoints = json!([{ "path": "script_1.txt", "line": 3 }]);
    session.set("BI_1", 1.0).ask(json!({ "type": "breakpoints", "breakpoints": breakpoints }));
    let flow = session.run(1).flow(&project);
    assert!(flow.starts_with("11 11 PassedOver PassedOver"), "{flow}");
    let refusal = session.ask(json!({ "type": "last_scan", "program": "Other" }));
    assert_eq!(refusal["message"], "there is no program named `Other`");
}
