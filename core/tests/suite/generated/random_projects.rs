//! Random projects in every language, handed from one way of running to another in mid-run.

use std::cell::Cell;

use plantroom_core::simulator::generate_code;
use plantroom_testbench::bench::project;
use plantroom_testbench::damage::seeded;
use plantroom_testbench::random_programs::{Language, RandomProject, input_rows, project_in};
use proptest::prelude::*;

use super::engine::Wasmi;
use super::twins::{Twins, onlooker};

const PROJECTS: u32 = 40;
/// How often a run's inputs change.
const TURNS: usize = 8;

/// What follows one change of the inputs.
#[derive(Clone, Copy, Debug)]
struct Turn {
    seconds: u64,
    /// Whether the plain evaluator takes over meanwhile, as it does for the debugger.
    is_observed: bool,
}

fn turns() -> impl Strategy<Value = Vec<Turn>> {
    let turn = (prop_oneof![1..3u64, 8..16u64], prop::bool::weighted(0.2))
        .prop_map(|(seconds, is_observed)| Turn { seconds, is_observed });
    prop::collection::vec(turn, TURNS)
}

/// Code is generated before the turn `generated_at`. Returns how many seconds have run in batches.
fn compare(
    random: &RandomProject,
    rows: &[[f64; 3]],
    turns: &[Turn],
    generated_at: usize,
    engine: &Wasmi,
) -> u64 {
    let mut twins = Twins::of(&random.project);
    for (number, (row, turn)) in rows.iter().zip(turns).enumerate() {
        if number == generated_at {
            generate_code(twins.quick.app(), engine);
        }
        twins.quick.observe(if turn.is_observed { Some(onlooker()) } else { None });
        twins.change(|bench| random.wiggle(bench, number, row));
        twins.run(turn.seconds);
    }
    twins.batched
}

/// Returns how many of the projects have run in batches.
fn assert_all_ways_agree(language: Language) -> u32 {
    let generated = Cell::new(0);
    let batched = Cell::new(0);
    let cases = (project_in(language), input_rows(TURNS), turns(), 0..TURNS / 2);
    proptest!(seeded(PROJECTS), |((random, rows, turns, generated_at) in cases)| {
        let engine = Wasmi::default();
        let seconds_in_batches = compare(&random, &rows, &turns, generated_at, &engine);
        generated.set(generated.get() + u32::from(engine.runs() > 0));
        batched.set(batched.get() + u32::from(seconds_in_batches > 0));
    });
    assert!(generated.get() > PROJECTS * 3 / 4, "only {generated:?} have run generated code");
    batched.get()
}

#[test]
fn generated_code_and_batches_agree_with_the_plain_evaluator_in_ultrascript() {
    assert!(assert_all_ways_agree(Language::Ultra) >= 5);
}

#[test]
fn generated_code_and_batches_agree_with_the_plain_evaluator_in_wmpro_scripts() {
    assert!(assert_all_ways_agree(Language::Wmpro) >= 5);
}

#[test]
fn generated_code_and_batches_agree_with_the_plain_evaluator_in_diagrams() {
    assert!(assert_all_ways_agree(Language::Diagram) >= 5);
}

#[test]
fn generated_code_and_batches_agree_with_the_plain_evaluator_in_openbas() {
    assert!(assert_all_ways_agree(Language::Openbas) >= 5);
}

#[test]
fn generated_code_agrees_with_the_plain_evaluator_in_task_files() {
    assert_all_ways_agree(Language::TaskFile);
}

#[test]
fn generated_code_agrees_with_the_plain_evaluator_in_spl() {
    assert_all_ways_agree(Language::Spl);
}

#[test]
fn a_large_sorted_group_runs_its_members_in_the_same_order() {
    let each = |line: fn(u32) -> String| (1..=70).map(line).collect::<String>();
    let script = format!(
        "OUTPUTS Trace; {}
        COLLECTION All IS TYPEDEF OUTPUTS Hours; END; {} END;
        GROUP ByUse OF COLLECTION All SELECT ALL SORT BY Hours
          ITERATOR Step BEGIN Hours := Hours + (Index < 9); Trace <- (3 * Trace + Hours) MOD 9973; END;
        END;
        ROUTINE R BEGIN CALL(ByUse.Step); END;",
        each(|number| format!("Hours{number};")),
        each(|number| format!("INSTANCE Pump{number} IS Hours = Hours{number}; END;")),
    );
    let mut twins = Twins::of(&project(&script, ""));
    let engine = Wasmi::default();
    generate_code(twins.quick.app(), &engine);
    twins.run(40);
    assert!(engine.runs() > 0 && twins.quick.read("A.Hours70")[0] >= 4.0);
}
