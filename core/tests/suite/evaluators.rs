//! The fast evaluator agrees with the plain one, and a stored state has the same future as a live one.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use plantroom_core::project::Project;
use plantroom_core::protocol::Command;
use plantroom_core::replay::{self, Chunk, Input};
use plantroom_core::simulator::Simulation;
use plantroom_core::time::Micros;
use plantroom_core::vm::{FunctionId, Instruction, Observer};
use plantroom_testbench::bench::{Bench, image, project};
use plantroom_testbench::damage::seeded;
use plantroom_testbench::random_programs::{
    Language, RandomProject, any_project, input_rows, project_in,
};
use proptest::prelude::*;

/// How many projects each language's test tries, and for how long each runs.
const PROJECTS: u32 = 80;
const SECONDS: usize = 10;

/// Notes which instructions it is shown. Having an observer makes the machine use the plain evaluator.
#[derive(Debug, Default)]
struct Visits(BTreeSet<(usize, usize)>);

impl Observer for Visits {
    fn before(&mut self, function: FunctionId, instruction: usize, _: &[f64]) {
        self.0.insert((function.index(), instruction));
    }
}

/// What a language's projects have done between them.
#[derive(Default)]
struct Tally {
    /// The projects with an output that has had at least three values.
    lively: u32,
    /// The names of the instructions and operators that have run.
    reached: BTreeSet<String>,
}

fn bits(bench: &Bench) -> Vec<u64> {
    bench.slots().iter().map(|value| value.to_bits()).collect()
}

fn names_in(instruction: Instruction) -> Vec<String> {
    let text = format!("{instruction:?}");
    let mut names = vec![text.split(' ').next().unwrap().to_owned()];
    match instruction {
        Instruction::Unary { operator, .. } => names.push(format!("{operator:?}")),
        Instruction::Binary { operator, .. } | Instruction::JumpUnless { operator, .. } => {
            names.push(format!("{operator:?}"));
        }
        _ => {}
    }
    names
}

fn compare_evaluators(random: &RandomProject, rows: &[[f64; 3]], tally: &mut Tally) {
    let mut fast = Bench::of(&random.project);
    let visits = Arc::new(Mutex::new(Visits::default()));
    let mut plain = Bench(fast.0.clone());
    plain.observe(Some(visits.clone()));
    let mut seen = [BTreeSet::new(), BTreeSet::new()];
    for (second, row) in rows.iter().enumerate() {
        for bench in [&mut fast, &mut plain] {
            random.wiggle(bench, second, row);
            bench.run(1);
        }
        assert_eq!(bits(&fast), bits(&plain), "in second {second}");
        assert_eq!(fast.log(), plain.log(), "in second {second}");
        for (values, output) in seen.iter_mut().zip(&random.outputs) {
            values.insert(fast.value_named(output).unwrap().to_bits());
        }
    }
    tally.lively += u32::from(seen.iter().any(|values| values.len() >= 3));
    for &(function, instruction) in &visits.lock().unwrap().0 {
        tally.reached.extend(names_in(fast.app().code.functions[function][instruction]));
    }
}

/// Also checks that most of the projects do something, and that all of `expected` have run.
fn assert_evaluators_agree(language: Language, expected: &str) {
    let tally = RefCell::new(Tally::default());
    proptest!(seeded(PROJECTS), |(random in project_in(language), rows in input_rows(SECONDS))| {
        compare_evaluators(&random, &rows, &mut tally.borrow_mut());
    });
    let Tally { lively, reached } = tally.into_inner();
    assert!(lively > PROJECTS * 2 / 3, "only {lively} projects have done something");
    let missed: Vec<_> =
        expected.split_whitespace().filter(|&name| !reached.contains(name)).collect();
    assert!(missed.is_empty(), "no project has run {missed:?}");
}

// Between them, these six name every instruction and operator of the VM.

#[test]
fn the_evaluators_leave_every_slot_the_same_in_ultrascript() {
    assert_evaluators_agree(
        Language::Ultra,
        "Move Put Unary Binary Jump JumpIfZero JumpUnless Call Iterate Serve
        Negate Not Abs Sign Sqrt Sin Cos Tan Asin Acos Atan Exp Ln Log10 Floor Ceil Round
        Add Subtract Multiply Divide Modulo Power BitAnd BitOr And Or Xor
        Equal NotEqual Less LessOrEqual Greater GreaterOrEqual",
    );
}

#[test]
fn the_evaluators_leave_every_slot_the_same_in_wmpro_scripts() {
    assert_evaluators_agree(Language::Wmpro, "Call Serve Power Xor");
}

#[test]
fn the_evaluators_leave_every_slot_the_same_in_diagrams() {
    assert_evaluators_agree(Language::Diagram, "Call Serve JumpUnless");
}

#[test]
fn the_evaluators_leave_every_slot_the_same_in_openbas() {
    assert_evaluators_agree(Language::Openbas, "Call Jump Min Max");
}

#[test]
fn the_evaluators_leave_every_slot_the_same_in_task_files() {
    assert_evaluators_agree(Language::TaskFile, "Signed32 Multiply32 FloatOfBits BitsOfFloat");
}

#[test]
fn the_evaluators_leave_every_slot_the_same_in_spl() {
    assert_evaluators_agree(Language::Spl, "Signed32 Unsigned32 Float32 Multiply32 BitXor");
}

/// A recording holds all that a bus has brought, which [`Input::Tick`] alone does not.
fn project_without_buses() -> impl Strategy<Value = RandomProject> {
    any_project().prop_filter("it has a bus", |random| {
        !random.project.files["plantroom.toml"].contains("buses.")
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_snapshot_that_is_stored_and_restored_runs_on_as_the_original(
        random in project_without_buses(),
        before in 0..6u32,
    ) {
        let mut straight = Bench::of(&random.project);
        straight.put(&random.inputs[0], 1.5).run(before);
        let start = Chunk::start(&straight.0.target, false);
        let mut inputs = Vec::new();
        for second in 1..=5 {
            while straight.next_due() < Micros::seconds(u64::from(before) + second) {
                let tick = Input::Tick(straight.next_due());
                tick.append_to(&mut inputs);
                tick.deliver(&mut straight.0.target).unwrap();
            }
            Input::check(&straight).append_to(&mut inputs);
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
