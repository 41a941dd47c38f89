//! The fast evaluator agrees with the plain one, and a stored state has the same future as a live one.

use std::sync::{Arc, Mutex};

use plantroom_core::project::Project;
use plantroom_core::protocol::Command;
use plantroom_core::replay::{self, Chunk, Input};
use plantroom_core::simulator::Simulation;
use plantroom_core::time::Micros;
use plantroom_core::vm::{FunctionId, Observer};
use plantroom_testbench::bench::{Bench, image, project};
use plantroom_testbench::damage::seeded;
use proptest::prelude::*;

/// Counts the instructions that it is shown. Having an observer makes the machine use the plain evaluator.
#[derive(Debug)]
struct Counter(u64);

impl Observer for Counter {
    fn before(&mut self, _: FunctionId, _: usize, _: &[f64]) {
        self.0 += 1;
    }
}

/// A word that stands twice is drawn twice as often.
fn one_of(words: &'static [&'static str]) -> impl Strategy<Value = String> + Clone {
    prop::sample::select(words).prop_map(str::to_owned)
}

fn expression() -> impl Strategy<Value = String> + Clone {
    const LEAVES: &[&str] =
        &["X", "Y", "Z", "a", "b", "In", "0", "1", "-2.5", "0.1", "1e300", "RAND", "Past.MEAN"];
    const OPERATORS: &[&str] = &[
        "+", "+", "-", "-", "*", "*", "/", "MOD", "^", "<", ">", "<=", ">=", "=", "<>", "AND",
        "OR", "XOR", "&",
    ];
    const FUNCTIONS: &[&str] = &["-", "NOT ", "ABS", "SQRT", "LN", "ROUND"];
    one_of(LEAVES).prop_recursive(3, 12, 2, |inner| {
        let binary = (inner.clone(), one_of(OPERATORS), inner.clone())
            .prop_map(|(left, operator, right)| format!("({left} {operator} {right})"));
        let unary = (one_of(FUNCTIONS), inner)
            .prop_map(|(function, operand)| format!("({function}({operand}))"));
        prop_oneof![4 => binary, 1 => unary]
    })
}

/// An `IF` with one or two branches, and perhaps an `ELSE`.
fn conditional(statement: BoxedStrategy<String>) -> impl Strategy<Value = String> {
    let block = prop::collection::vec(statement, 0..3).prop_map(|all| all.concat());
    let comparison = one_of(&["<", ">", "<", "=", "<=", "AND"]);
    let branch = (expression(), comparison, expression(), block.clone()).prop_map(
        |(left, comparison, right, block)| format!("{left} {comparison} {right} THEN {block}"),
    );
    let branches = prop::collection::vec(branch, 1..3).prop_map(|all| all.join(" ELSIF "));
    (branches, prop::option::of(block)).prop_map(|(branches, otherwise)| match otherwise {
        Some(block) => format!("IF {branches} ELSE {block} ENDIF;"),
        None => format!("IF {branches} ENDIF;"),
    })
}

/// Assignments, conditionals, and now and then one of `calls`.
fn statements(calls: &'static [&'static str]) -> impl Strategy<Value = String> {
    let target = one_of(&["X <-", "Y <-", "Z <-", "a :=", "b :="]);
    let assignment =
        (target, expression()).prop_map(|(target, value)| format!("{target} {value};"));
    let simple = prop_oneof![5 => assignment, 1 => one_of(calls)];
    let statement = simple.prop_recursive(3, 16, 3, conditional);
    prop::collection::vec(statement, 1..6).prop_map(|all| all.join("\n"))
}

fn program() -> impl Strategy<Value = String> {
    let main = statements(&["CALL(S);", "CALL(S);", "Past.INSERT(X);"]);
    let called = statements(&["Past.INSERT(In);"]);
    (main, called).prop_map(|(main, called)| {
        format!(
            "INPUTS In; OUTPUTS X; Y; Z;
            SUBROUTINE S VAR a; b; BUFFER Past[3]; BEGIN {called} END;
            ROUTINE R VAR a; b; BUFFER Past[4]; BEGIN {main} END;"
        )
    })
}

const SETTINGS: &str = "channels.'A.Y'.manual_override = true";

fn bits(bench: &Bench) -> Vec<u64> {
    bench.slots().iter().map(|value| value.to_bits()).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_fast_evaluator_leaves_every_slot_as_the_plain_one_does(
        program in program(),
        inputs in prop::collection::vec(-3.0..3.0f64, 8),
    ) {
        let mut fast = Bench::with(&program, SETTINGS);
        let counter = Arc::new(Mutex::new(Counter(0)));
        let mut plain = Bench(fast.0.clone());
        plain.observe(Some(counter.clone()));
        for (second, &input) in inputs.iter().enumerate() {
            for bench in [&mut fast, &mut plain] {
                if second == 4 {
                    bench.start_override("A.Y", 0.5, Some(Micros::seconds(2)), "test").unwrap();
                }
                bench.put("A.In", input).run(1);
            }
            prop_assert_eq!(bits(&fast), bits(&plain));
        }
        // The plain evaluator has really run, unless the compiler has left it next to nothing to do.
        let main = &fast.app().code.functions[fast.app().programs[0].main.index()];
        prop_assert!(counter.lock().unwrap().0 > 0 || main.len() < 2);
    }

    #[test]
    fn a_snapshot_that_is_stored_and_restored_runs_on_as_the_original(
        program in program(),
        before in 0..6u32,
    ) {
        let mut straight = Bench::with(&program, SETTINGS);
        straight.put("A.In", 1.5).run(before);
        let start = Chunk::start(&straight.0.target, false);
        let mut inputs = Vec::new();
        for _ in 0..5 {
            Input::Tick(straight.next_due()).append_to(&mut inputs);
            Input::check(straight.run(1)).append_to(&mut inputs);
        }
        let mut restored = Bench(Simulation::of_recording(&recording(&start, &inputs), None).unwrap());
        prop_assert_eq!(restored.run(5).snapshot(), straight.snapshot());
        prop_assert_eq!(restored.0.replayer().unwrap().status().mismatch, None);
    }
}

fn comparator(limit: u32) -> Project {
    project(&format!("INPUTS In; OUTPUTS Out; ROUTINE R BEGIN Out <- In > {limit}; END;"), "")
}

fn recording(start: &[u8], inputs: &[u8]) -> Vec<u8> {
    [replay::header(), start.to_vec(), Chunk::Inputs(inputs).to_bytes()].concat()
}

/// Runs a comparator with a limit of 2 for five seconds, and returns its recording's start and inputs.
fn record_comparator() -> (Vec<u8>, Vec<u8>) {
    let mut target = Bench::of(&comparator(2)).0.target;
    let start = Chunk::start(&target, false);
    let mut inputs = Vec::new();
    for (second, value) in (0..).zip([1.0, 3.0, 3.0, 5.0, 3.0]) {
        let set = Command::Set { values: [("A.In".to_owned(), value)].into() };
        for input in [Input::command(&set, "test"), Input::Tick(Micros::seconds(second))] {
            input.append_to(&mut inputs);
            input.deliver(&mut target).unwrap();
        }
        Input::check(&target.runtime).append_to(&mut inputs);
    }
    (start, inputs)
}

/// Replays to the end, beside a comparator with this limit.
fn replay_beside(recording: &[u8], limit: u32) -> Simulation {
    let edited = image(&comparator(limit));
    let mut bench = Bench(Simulation::of_recording(recording, Some(edited)).unwrap());
    bench.run(9);
    bench.0
}

#[test]
fn a_replay_tells_where_an_edit_differs() {
    let (start, inputs) = record_comparator();
    let recording = recording(&start, &inputs);
    assert_eq!(replay_beside(&recording, 2).replayer().unwrap().status(), Default::default());

    let status = replay_beside(&recording, 4).replayer().unwrap().status();
    let [difference] = &status.differences[..] else { panic!("one value should differ") };
    assert_eq!(difference.name, "A.Out");
    assert_eq!(difference.recorded, 1.0);
    assert_eq!(difference.edited, 0.0);
    assert_eq!(difference.stretches, [[2, 3], [5, 5]]);
}

#[test]
fn a_replay_that_misses_a_recorded_check_reports_a_mismatch() {
    let (start, mut inputs) = record_comparator();
    Input::Check(1).append_to(&mut inputs);
    let status = replay_beside(&recording(&start, &inputs), 2).replayer().unwrap().status();
    assert!(status.mismatch.is_some());
}

#[test]
fn a_damaged_recording_is_refused() {
    let (start, inputs) = record_comparator();
    let recording = recording(&start, &inputs);
    for (damaged, reason) in [
        (&recording[..recording.len() - 1], "damaged after"),
        (&recording[1..], "not a Plantroom recording"),
        (&replay::header(), "empty"),
    ] {
        let error = Simulation::of_recording(damaged, None).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}
