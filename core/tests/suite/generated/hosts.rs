//! Replays, scenarios, the stress test and the IDE's runs give the same on generated code.

use plantroom_core::codegen::Engine;
use plantroom_core::image::Image;
use plantroom_core::protocol::{Command, Frame, Notice, Request};
use plantroom_core::scenario::Suite;
use plantroom_core::simulator::{Simulation, Simulator};
use plantroom_core::stress::{Search, Stress};
use plantroom_core::time::Micros;
use plantroom_core::vm::Generated;
use plantroom_testbench::bench::{image, project, run_scenarios};
use serde_json::{Value, json};

use super::engine::Wasmi;

/// What gateways have recorded, in both formats.
const RECORDINGS: [&[u8]; 5] = [
    include_bytes!("../../../../tests/fixtures/format-1/heating.recording"),
    include_bytes!("../../../../tests/fixtures/format-1-plant/data/recording/00000001.recording"),
    include_bytes!("../../../../tests/fixtures/format-1-plant/data/recording/00000002.recording"),
    include_bytes!("../../../../tests/fixtures/format-2/data/recording/00000001.recording"),
    include_bytes!("../../../../tests/fixtures/format-2/data/recording/00000002.recording"),
];

const TANK: &str = "INPUTS Inflow; OUTPUTS Level ALARMS Full; Drain;
ROUTINE R BEGIN
  Level <- Level + (1 + Inflow) / 100 - Drain / 50;
  IF Level > 60 THEN Drain <- 1; ELSIF Level < 20 THEN Drain <- 0; ENDIF;
  IF Level > 500 THEN
    Drain <- 2;
  ENDIF;
END;";
const TANK_SETTINGS: &str = "alarms.'A.Level.Full' = { condition = 'over', limit = 50.005 }
channels.'A.Inflow' = { min = 0, max = 30 }";
const CHECKS: &str = "rule No overflow: never A.Level > 62

scenario The drain opens
  never A.Level < 0
  expect A.Drain = 1 within 2h
  restart
  expect A.Drain = 0 for 100s

scenario Too much comes in
  set A.Inflow = 20
  wait 1h
";

/// That of a page whose policy forbids compiling.
#[derive(Debug)]
struct Forbidden;

impl Engine for Forbidden {
    fn compile(&self, _: &[u8]) -> Option<Box<dyn Generated>> {
        None
    }
}

fn tank() -> Image {
    let mut project = project(TANK, TANK_SETTINGS);
    project.files.insert("checks.scenario".to_owned(), CHECKS.to_owned());
    image(&project)
}

/// Lets the simulator run until it pauses, and returns its last frame.
fn ask(simulator: &mut Simulator, request: &Value) -> Frame {
    let mut notices = simulator.handle(&Request::from_json(&request.to_string()).unwrap());
    notices.extend(simulator.advance(Micros::SECOND, || true));
    let frame = |notice| if let Notice::Frame(frame) = notice { Some(frame) } else { None };
    notices.into_iter().filter_map(frame).next_back().unwrap()
}

#[test]
fn a_gateways_recording_replays_bit_for_bit_on_generated_code() {
    for recording in RECORDINGS {
        let engine = Wasmi::default();
        let mut replay = Simulation::of_recording(recording, None).unwrap();
        loop {
            let before = replay.seconds();
            replay.generate_code(&engine);
            replay.step();
            if replay.seconds() == before {
                break;
            }
        }
        assert_eq!(replay.replayer().unwrap().status().mismatch, None);
        assert!(replay.seconds() > 0 && engine.runs() >= replay.seconds() / 2);
    }
}

#[test]
fn scenarios_end_at_their_own_second_and_reach_the_same_lines() {
    let interpreted = run_scenarios(Suite::new(tank()).with_coverage());
    let seconds: Vec<_> = interpreted.outcomes.iter().map(|outcome| outcome.seconds).collect();
    assert_eq!(seconds, [6101, 297]);
    assert_eq!(interpreted.failures(), 1);
    assert_eq!(interpreted.unreached, [("a.upg".to_owned(), vec![7])]);

    let engine = Wasmi::default();
    let suite = Suite::new(tank()).with_coverage();
    suite.generate_code(&engine);
    assert_eq!(run_scenarios(suite), interpreted);
    assert!((1..50).contains(&engine.runs()), "{} runs are not batches", engine.runs());
}

#[test]
fn a_stress_search_finds_the_same() {
    let engine = Wasmi::default();
    let mut reports = Vec::new();
    for engine in [&Forbidden as &dyn Engine, &engine] {
        let mut search = Search::new(&Stress::new(tank()).unwrap(), 7, Some(20)).unwrap();
        search.generate_code(engine);
        while search.step() {}
        reports.push(search.report());
    }
    assert!(reports[0].finding.is_some());
    assert_eq!(reports[0], reports[1]);
    assert!(engine.runs() > 0);
}

#[test]
fn a_fast_run_stops_at_the_same_second_whether_or_not_the_page_may_compile() {
    let engines: [Box<dyn Engine + Send>; 2] = [Box::new(Forbidden), Box::new(Wasmi::default())];
    for (engine, may_compile) in engines.into_iter().zip([false, true]) {
        let mut simulator = Simulator::with_engine(engine);
        ask(&mut simulator, &serde_json::to_value(Command::push(tank().bytes())).unwrap());
        let stepped = ask(&mut simulator, &json!({ "type": "step" })).simulation.unwrap();
        assert!(!stepped.is_generated);

        let mut second_after = |request: Value| {
            let status = ask(&mut simulator, &request).simulation.unwrap();
            assert_eq!(status.is_generated, may_compile);
            status.second
        };
        assert_eq!(
            second_after(json!({ "type": "run_until", "condition": "A.Level > 30.005" })),
            3001
        );
        assert_eq!(second_after(json!({ "type": "run_until", "alarm": true })), 5002);
        assert_eq!(second_after(json!({ "type": "run_until", "seconds": 9998 })), 15_000);
        assert_eq!(second_after(json!({ "type": "seek", "second": 4321 })), 4321);
        assert_eq!(
            second_after(json!({ "type": "run_until", "alarm": true, "seconds": 679 })),
            5000
        );
    }
}
