//! `plantroom test`, and the work that `check` reports.

use crate::harness::*;

#[test]
fn a_failure_shows_its_time_and_values_and_goes_to_junit() {
    let folder = Folder::with_counter();
    folder.write("site/tests/steps.csv", "t;Count.Step\n0;1,5\n2;0\n");
    folder.write("site/tests/a.scenario", "scenario Sums\nInputs\tsteps.csv\nwait 5s\nexpect\u{a0}Count.Sum\t=\t6\tfor\u{a0}2s\nscenario Stays low\nnever Count.Ticks > 90\nwait 1h\n");
    let outcome = folder.run("test site --junit out.xml");
    assert!(
        outcome.status == 1 && outcome.stderr.contains("1 of 2 scenarios failed"),
        "{outcome:?}"
    );
    assert!(
        ["ok      Sums", "tests/a.scenario:6", "after 91s", "Count.Ticks = 91"]
            .iter()
            .all(|part| outcome.stdout.contains(part)),
        "{outcome:?}"
    );
    assert!(
        String::from_utf8(folder.read("out.xml")).unwrap().contains("tests=\"2\" failures=\"1\"")
    );
    assert_eq!(folder.run("test site --only sums --coverage").ok(), "ok      Sums\n");
    folder.run("test site/src/count.upg").fails(1, "has no scenario");
}

#[test]
fn every_example_passes_its_scenarios() {
    let examples: Vec<_> =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap().collect();
    assert!(!examples.is_empty());
    examples.into_iter().for_each(|example| {
        drop(Outcome::of(Folder::with(&[]).command("test").arg(example.unwrap().path())).ok())
    });
}

#[test]
fn check_gives_the_longest_way_through_each_program() {
    let steps = |body: &str| {
        let line = Folder::with(&[(
            "a.upg",
            &format!("APPLICATION A OUTPUTS X; ROUTINE R BEGIN {body} END; END APPLICATION;"),
        )])
        .run("check a.upg")
        .ok();
        line.strip_prefix("A: at most ")
            .and_then(|rest| rest.strip_suffix(" instructions every 1s\n"))
            .unwrap()
            .parse::<u32>()
            .unwrap()
    };
    let (one, three) = ("X <- X + 1;", "X <- X + 1;".repeat(3));
    assert_eq!(steps(&three) - steps(one), 2 * (steps(&one.repeat(2)) - steps(one)));
    assert!(steps(&format!("IF X THEN {one} ELSE {three} ENDIF;")) < steps(&one.repeat(4)));
}
