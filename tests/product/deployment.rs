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
    assert_eq!(
        preview,
        "file src/count.upg\nadded Count.Extra\nkept Count.Gain at 8, where the project has 2\n"
    );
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
