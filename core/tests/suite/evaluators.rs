//! The fast evaluator agrees with the plain one, and a stored state has the same future as a live one.

use std::sync::{Arc, Mutex};

use plantroom_core::replay::{self, Chunk, Input};
use plantroom_core::simulator::Simulation;
use plantroom_core::time::Micros;
use plantroom_core::vm::{FunctionId, Observer};
use plantroom_testbench::bench::{Bench, image, project};
use plantroom_testbench::damage::seeded;
use proptest::prelude::*;

#[derive(Debug)]
struct Counter(u64);

impl Observer for Counter {
    fn before(&mut self, _: FunctionId, _: usize, _: &[f64]) {
        self.0 += 1;
    }
}

fn expression() -> impl Strategy<Value = String> + Clone {
    let leaf = prop::sample::select(
        &["X", "Y", "Z", "a", "b", "In", "0", "1", "-2.5", "0.1", "1e300", "RAND", "Past.MEAN"][..],
    )
    .prop_map(str::to_owned);
    leaf.prop_recursive(3, 12, 2, |inner| {
        let operator = prop::sample::select(&["+", "+", "-", "-", "*", "*", "/", "MOD", "^", "<", ">", "<=", ">=", "=", "<>", "AND", "OR", "XOR", "&"][..]);
        let function = prop::sample::select(&["-", "NOT ", "ABS", "SQRT", "LN", "ROUND"][..]);
        prop_oneof![4 => (inner.clone(), operator, inner.clone()).prop_map(|(x, operator, y)| format!("({x} {operator} {y})")), 1 => (function, inner).prop_map(|(function, x)| format!("({function}({x}))"))]
    })
}

fn statements(calls: &'static [&'static str]) -> impl Strategy<Value = String> {
    let assignment =
        (prop::sample::select(&["X <-", "Y <-", "Z <-", "a :=", "b :="][..]), expression())
            .prop_map(|(target, value)| format!("{target} {value};"));
    let statement =
        prop_oneof![5 => assignment, 1 => prop::sample::select(calls).prop_map(str::to_owned)]
            .prop_recursive(3, 16, 3, |inner| {
                let (block, comparison) = (
                    prop::collection::vec(inner, 0..3).prop_map(|all| all.concat()),
                    prop::sample::select(&["<", ">", "<", "=", "<=", "AND"][..]),
                );
                let branch = (expression(), comparison, expression(), block.clone()).prop_map(
                    |(x, comparison, y, block)| format!("{x} {comparison} {y} THEN {block}"),
                );
                (prop::collection::vec(branch, 1..3), prop::option::of(block)).prop_map(
                    |(branches, otherwise)| {
                        format!(
                            "IF {} {} ENDIF;",
                            branches.join(" ELSIF "),
                            otherwise.map_or(String::new(), |block| format!("ELSE {block}"))
                        )
                    },
                )
            });
    prop::collection::vec(statement, 1..6).prop_map(|all| all.join("\n"))
}

fn program() -> impl Strategy<Value = String> {
    (statements(&["CALL(S);", "CALL(S);", "Past.INSERT(X);"]), statements(&["Past.INSERT(In);"])).prop_map(|(main, called)| {
        format!("INPUTS In; OUTPUTS X; Y; Z; SUBROUTINE S VAR a; b; BUFFER Past[3]; BEGIN {called} END; ROUTINE R VAR a; b; BUFFER Past[4]; BEGIN {main} END;")
    })
}

const SETTINGS: &str = "channels.'A.Y'.manual_override = true";

fn bits(bench: &Bench) -> Vec<u64> {
    bench.slots().iter().map(|value| value.to_bits()).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_fast_evaluator_leaves_every_slot_as_the_plain_one_does(program in program(), inputs in prop::collection::vec(-3.0..3.0f64, 8)) {
        let (mut fast, counter) = (Bench::with(&program, SETTINGS), Arc::new(Mutex::new(Counter(0))));
        let mut plain = Bench(fast.0.clone());
        plain.observe(Some(counter.clone()));
        for (second, &input) in inputs.iter().enumerate() {
            for bench in [&mut fast, &mut plain] {
                if second == 4 {
                    bench.override_channel("A.Y", 0.5, Some(Micros::seconds(2)), "test").unwrap();
                }
                bench.put("A.In", input).run(1);
            }
            prop_assert_eq!(bits(&fast), bits(&plain));
        }
        prop_assert!(counter.lock().unwrap().0 > 0 || fast.app().code.functions[fast.app().programs[0].main.index()].len() < 2);
    }

    #[test]
    fn a_snapshot_that_is_stored_and_restored_runs_on_as_the_original(program in program(), before in 0..6u32) {
        let mut straight = Bench::with(&program, SETTINGS);
        straight.put("A.In", 1.5).run(before);
        let (start, mut inputs) = (Chunk::start(&straight.0.target, false), Vec::new());
        for _ in 0..5 {
            Input::Tick(straight.next_due()).append_to(&mut inputs);
            Input::check(straight.run(1)).append_to(&mut inputs);
        }
        let mut restored = Bench(Simulation::replaying(&[replay::header(), start, Chunk::Inputs(&inputs).to_bytes()].concat(), None).unwrap());
        prop_assert_eq!(restored.run(5).state(), straight.state());
        prop_assert_eq!(restored.0.replayer().unwrap().status().mismatch, None);
    }
}

#[test]
fn a_replay_tells_where_an_edit_differs_and_refuses_damage() {
    let version = |limit| {
        project(&format!("INPUTS In; OUTPUTS Out; ROUTINE R BEGIN Out <- In > {limit}; END;"), "")
    };
    let mut target = Bench::of(&version(2)).0.target;
    let (start, mut inputs) = (Chunk::start(&target, false), Vec::new());
    for (second, value) in [1.0, 3.0, 3.0, 5.0, 3.0].into_iter().enumerate() {
        for input in [
            Input::command(
                &plantroom_core::protocol::Command::Set {
                    values: [("A.In".to_owned(), value)].into(),
                },
                "test",
            ),
            Input::Tick(Micros::seconds(second as u64)),
        ] {
            input.append_to(&mut inputs);
            input.apply(&mut target).unwrap();
        }
        Input::check(&target.runtime).append_to(&mut inputs);
    }
    let recording = [replay::header(), start.clone(), Chunk::Inputs(&inputs).to_bytes()].concat();
    let status = |recording: &[u8], limit| {
        Bench(Simulation::replaying(recording, Some(image(&version(limit)))).unwrap())
            .run(9)
            .0
            .replayer()
            .unwrap()
            .status()
    };
    assert_eq!(status(&recording, 2), Default::default());
    let [difference] = &status(&recording, 4).differences[..] else { panic!() };
    assert_eq!(
        (&*difference.name, difference.recorded, difference.edited, &difference.stretches),
        ("A.Out", 1.0, 0.0, &vec![[2, 3], [5, 5]])
    );

    Input::Check(1).append_to(&mut inputs);
    assert!(
        status(&[replay::header(), start, Chunk::Inputs(&inputs).to_bytes()].concat(), 2)
            .mismatch
            .is_some()
    );
    for (damaged, reason) in [
        (&recording[..recording.len() - 1], "damaged after"),
        (&recording[1..], "not a Plantroom recording"),
        (&replay::header(), "empty"),
    ] {
        assert!(Simulation::replaying(damaged, None).unwrap_err().contains(reason));
    }
}
