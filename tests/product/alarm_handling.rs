//! Shelves, comments, escalations and overrides on a gateway: they are stored, and they are replayed.

use serde_json::{Value, json};

use crate::harness::{Agent, COUNTER, Folder, eventually};

const PROJECT: &str = "format = 1
programs.Count.source = 'count.upg'
channels.'Count.Sum' = { manual_override = true, min = 0, max = 100 }
alarms.'Count.Step.High' = { condition = 'over', limit = 5 }
notifications.Second = { mail = 'second@example.com', escalate_after = '2s' }
";
const ALARM: &str = "Count.Step.High";

fn plant() -> Agent {
    let script = COUNTER.replace("INPUTS Step;", "INPUTS Step ALARMS High;");
    let files = [("plant/plantroom.toml", PROJECT), ("plant/count.upg", &script)];
    let agent = Agent::start(Folder::with(&files));
    agent.run("push plant").ok();
    agent
}

#[track_caller]
fn carry_out(agent: &Agent, request: Value) -> Value {
    let answer = agent.socket().ask(request);
    assert_eq!(answer["type"], "done", "{answer}");
    answer
}

/// Oldest first.
fn kinds_of_events(agent: &Agent, request: Value) -> Vec<Value> {
    let answer = carry_out(agent, request);
    answer["events"].as_array().unwrap().iter().rev().map(|event| event["kind"].clone()).collect()
}

#[test]
fn a_shelf_a_comment_and_who_overrode_hold_after_a_kill() {
    let agent = plant();
    carry_out(&agent, json!({ "type": "shelve", "name": ALARM, "seconds": 600, "reason": "why" }));
    agent.run("set Count.Step=9").ok();
    agent.await_value(ALARM, 1.0);
    carry_out(
        &agent,
        json!({ "type": "override", "name": "Count.Sum", "value": 7, "seconds": 600 }),
    );
    carry_out(&agent, json!({ "type": "comment", "name": ALARM, "text": "Seen" }));
    let before = agent.socket().next(&["frame"]);

    let agent = agent.restart("KILL");
    let after = agent.socket().next(&["frame"]);
    assert_eq!(after["alarms"][0]["shelf"]["reason"], "why");
    assert_eq!(after["alarms"], before["alarms"]);
    assert!(after["overrides"][0]["by"].is_string() && after["overrides"][0]["until"].is_number());
    assert_eq!(after["overrides"][0]["since"], before["overrides"][0]["since"]);
    let all = json!({ "type": "alarm_events" });
    assert_eq!(kinds_of_events(&agent, all), ["shelving", "raised", "comment"]);
    for none in [
        json!({ "type": "alarm_events", "name": "Other" }),
        json!({ "type": "alarm_events", "from": i64::MAX }),
    ] {
        assert_eq!(kinds_of_events(&agent, none), [""; 0]);
    }
}

#[test]
fn an_escalation_is_sent_once_though_the_agent_is_killed_and_the_recording_replays() {
    let agent = plant();
    agent.run("set Count.Step=9").ok();
    agent.await_value(ALARM, 1.0);
    carry_out(&agent, json!({ "type": "comment", "name": ALARM, "text": "Stores the alarm" }));
    let agent = agent.restart("KILL");
    eventually(|| agent.run("events").ok().contains("second@example.com").then_some(()));

    let agent = agent.restart("TERM");
    agent.await_match("Count.Ticks", |ticks| ticks > 3.0);
    assert_eq!(agent.run("events").ok().matches("not acknowledged within 2s").count(), 1);
    carry_out(&agent, json!({ "type": "shelve", "name": ALARM, "seconds": 1 }));
    eventually(|| agent.run("events").ok().contains("the shelving ran out").then_some(()));
    agent.run("record run.recording").ok();
    agent.folder.run("replay run.recording").ok();
}
