//! `plantroom test`, and the work that `check` reports.

use crate::harness::*;

#[test]
fn a_failure_shows_its_time_and_values_and_goes_to_junit() {
    let folder = Folder::with_counter();
    folder.write("site/tests/steps.csv", "t;Count.Step\n0;1,5\n2;0\n");
    // Tabs and no-break spaces come with text that is pasted from a document.
    let passing =
        "scenario Sums\nInputs\tsteps.csv\nwait 5s\nexpect\u{a0}Count.Sum\t=\t6\tfor\u{a0}2s\n";
    let failing = "scenario Stays low\nnever Count.Ticks > 90\nwait 1h\n";
    folder.write("site/tests/a.scenario", format!("{passing}{failing}"));

    let outcome = folder.run("test site --junit out.xml");
    assert_eq!(outcome.status, 1, "{outcome:?}");
    assert!(outcome.stderr.contains("1 of 2 scenarios failed"), "{outcome:?}");
    for part in ["ok      Sums", "tests/a.scenario:6", "after 91s", "Count.Ticks = 91"] {
        assert!(outcome.stdout.contains(part), "{part} in {outcome:?}");
    }
    let junit = String::from_utf8(folder.read("out.xml")).unwrap();
    assert!(junit.contains(r#"tests="2" failures="1""#));
    assert_eq!(folder.run("test site --only sums --coverage").ok(), "ok      Sums\n");
    folder.run("test site/src/count.upg").fails(1, "has no scenario");
}

#[test]
fn every_example_passes_its_scenarios() {
    for example in examples() {
        Outcome::of(Folder::with(&[]).command("test").arg(example)).ok();
    }
}

/// The most instructions that `check` reports for a routine with this body.
fn reported_steps(body: &str) -> u32 {
    let script = format!("APPLICATION A OUTPUTS X; ROUTINE R BEGIN {body} END; END APPLICATION;");
    let line = Folder::with(&[("a.upg", &script)]).run("check a.upg").ok();
    let rest = line.strip_prefix("A: at most ").unwrap();
    rest.strip_suffix(" instructions every 1s\n").unwrap().parse().unwrap()
}

#[test]
fn check_gives_the_longest_way_through_each_program() {
    let statements = |count| "X <- X + 1;".repeat(count);
    let [one, two, three, four] = [1, 2, 3, 4].map(|count| reported_steps(&statements(count)));
    assert_eq!(three - one, 2 * (two - one));
    let branches = format!("IF X THEN {} ELSE {} ENDIF;", statements(1), statements(3));
    assert!(reported_steps(&branches) < four);
}

#[test]
fn stress_writes_a_scenario_that_test_fails_on_and_gives_the_same_result_on_one_core() {
    let folder = Folder::with_counter();
    folder.write(
        "site/rules.scenario",
        "rule Small: never Count.Sum > 5000\nvary Count.Step from 0 to 9\n",
    );
    let outcome =
        folder.run("stress site --seed 7 --runs 500 -o found.scenario --table table.html");
    assert_eq!(outcome.status, 1, "{outcome:?}");
    assert!(outcome.stderr.contains("the rule “Small” can be broken"), "{outcome:?}");
    assert!(folder.read("table.html").starts_with(b"<!doctype html>"));

    let mut on_one_core = std::process::Command::new("taskset");
    on_one_core.args(["--cpu-list", "0", env!("CARGO_BIN_EXE_plantroom"), "stress"]);
    on_one_core.arg(folder.path("site")).args(["--seed", "7", "--runs", "500"]);
    assert_eq!(Outcome::of(&mut on_one_core).stdout, outcome.stdout);

    folder.write("site/found.scenario", folder.read("found.scenario"));
    let tested = folder.run("test site");
    assert!(tested.status == 1 && tested.stdout.contains("this rule was broken"), "{tested:?}");
}

#[test]
fn stress_succeeds_with_no_rule_or_no_finding_and_refuses_a_wrong_rule() {
    let folder = Folder::with_counter();
    assert!(folder.run("stress site").ok().contains("Nothing can fail"));
    folder.write("site/rules.scenario", "rule Forwards: always Count.Ticks > 0\n");
    assert!(folder.run("stress site --budget 200ms -o found.scenario").ok().contains("no proof"));
    assert!(!folder.path("found.scenario").exists());
    folder.write("site/rules.scenario", "rule Forwards: Count.Ticks > 0\n");
    folder.run("stress site").fails(1, "rules.scenario:1: write it like");
    folder.run("stress site --runs 0").fails(2, "--runs");
}
