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
