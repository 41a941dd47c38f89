//! Online change: what a push keeps, rollback, and pushes that are out of date.

use crate::harness::*;

/// Writes the counter to the project in `folder`, with one text in the place of another.
fn edit(agent: &Agent, folder: &str, from: &str, to: &str) {
    agent.folder.write(&format!("{folder}/src/count.upg"), COUNTER.replace(from, to));
}

#[test]
fn a_push_keeps_state_and_tuned_values_unless_told_otherwise() {
    let agent = Agent::with_counter();
    agent.run("set Count.Gain=8 Count.Ticks=1000").ok();
    edit(&agent, "site", "OUTPUTS Ticks;", "OUTPUTS Extra; Ticks;");
    let preview = agent.run("push site --dry-run").ok();
    let (state, lines) = preview.split_once("--- src/count.upg\n+++ src/count.upg\n").unwrap();
    assert_eq!(
        state,
        "file src/count.upg\nadded Count.Extra\nkept Count.Gain at 8, where the project has 2\n"
    );
    let first_line = COUNTER.lines().next().unwrap();
    let changed_line = first_line.replace("OUTPUTS", "OUTPUTS Extra;");
    assert!(lines.contains(&format!(" @@\n-{first_line}\n+{changed_line}\n ")), "{lines}");
    agent.run("get Count.Extra").fails(1, "no value named");

    agent.run("push site").ok();
    assert_eq!(agent.get("Count.Gain"), 8.0);
    assert!(agent.get("Count.Ticks") >= 1000.0);
    agent.run("push site --reset-values").ok();
    assert_eq!(agent.restart("KILL").get("Count.Gain"), 2.0);
}

#[test]
fn rollback_brings_back_the_version_before_or_a_named_one() {
    let agent = Agent::with_counter();
    agent.run("rollback").fails(1, "no earlier version");
    for name in ["Second", "Third"] {
        edit(&agent, "site", "OUTPUTS", &format!("OUTPUTS {name};"));
        agent.run("push site").ok();
    }
    let versions = agent.run("versions").ok();
    agent.run("rollback").ok();
    let agent = agent.restart("KILL");
    agent.run("get Count.Second").ok();
    let first_fingerprint = &versions.lines().last().unwrap()[..8];
    agent.run(&format!("rollback {first_fingerprint}")).ok();
    agent.run("get Count.Second").fails(1, "no value named");
    agent.run("rollback 00000000").fails(1, "has no version 00000000");
}

#[test]
fn a_push_from_an_outdated_copy_warns_and_overwrites_only_when_forced() {
    let agent = Agent::with_counter();
    for (folder, output) in [("mine", "OUTPUTS Mine;"), ("theirs", "OUTPUTS Theirs;")] {
        agent.run(&format!("pull {folder}")).ok();
        edit(&agent, folder, "OUTPUTS", output);
    }
    agent.run("push theirs").ok();
    agent.run("push theirs").ok();
    agent.run("push mine").fails(1, "would overwrite that work");
    agent.run("get Count.Theirs").ok();
    agent.run("push mine --force").ok();
    agent.run("get Count.Mine").ok();
}

#[test]
fn a_dry_run_shows_every_line_of_a_first_push_and_none_of_the_same_again() {
    let agent = Agent::start(Folder::with_counter());
    let first = agent.run("push site --dry-run").ok();
    assert!(first.contains("--- /dev/null\n+++ src/count.upg\n@@ -0,0 +1,"), "{first}");
    agent.run("push site").ok();
    assert_eq!(agent.run("push site --dry-run").ok(), "");
}

#[test]
fn a_dry_run_names_a_tuned_value_that_a_renaming_would_lose() {
    let agent = Agent::with_counter();
    agent.run("set Count.Gain=8").ok();
    agent.folder.write("site/plantroom.toml", COUNTER_PROJECT.replace("Count", "Tally"));
    let preview = agent.run("push site --dry-run").ok();
    assert!(
        preview.contains("\ndropped Count.Gain at 8, where the project has no such value\n"),
        "{preview}"
    );
}

#[test]
fn any_two_versions_can_be_compared() {
    let agent = Agent::with_counter();
    for name in ["Second", "Third"] {
        edit(&agent, "site", "OUTPUTS", &format!("OUTPUTS {name};"));
        agent.run("push site").ok();
    }
    let versions = agent.run("versions").ok();
    let fingerprints: Vec<_> = versions.lines().map(|line| &line[..8]).collect();
    let changed_lines = |versions: &str| {
        let diff = agent.run(&format!("diff {versions}")).ok();
        let lines = diff.lines().filter(|line| line.contains("OUTPUTS"));
        lines
            .map(|line| format!("{}{}", &line[..1], line.split(' ').nth(5).unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        changed_lines(&format!("{} {}", fingerprints[2], fingerprints[1])),
        ["-Ticks;", "+Second;"]
    );
    assert_eq!(changed_lines(fingerprints[1]), ["-Second;", "+Third;"]);
    assert_eq!(agent.run("diff running site").ok(), "");
    agent.run("diff 00000000").fails(1, "has no version 00000000");
}
