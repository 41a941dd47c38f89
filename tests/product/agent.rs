//! The agent, through the command line and the WebSocket.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use plantroom_core::protocol::{Command, Request};
use serde_json::json;

use crate::harness::*;

#[test]
fn a_pushed_app_runs_and_comes_back_by_pull() {
    let agent = Agent::start(Folder::with_counter());
    agent.run("get Count.Ticks").fails(1, "no app is loaded");
    agent.run("push site").ok();
    agent.run("set Count.Step=3 Count.Gain=5").ok();
    assert_eq!(agent.run("get Count.Gain Count.Step").ok(), "Count.Gain=5\nCount.Step=3\n");
    let sum = agent.await_match("Count.Sum", |sum| sum > 0.0);
    assert_eq!(sum % 15.0, 0.0);

    agent.run("pull copy").ok();
    assert_eq!(agent.folder.read("copy/plantroom.toml"), COUNTER_PROJECT.as_bytes());
    assert_eq!(agent.folder.read("copy/src/count.upg"), COUNTER.as_bytes());
}

#[test]
fn pull_does_not_overwrite_changed_files_unless_forced() {
    let agent = Agent::with_counter();
    agent.run("pull site").ok();
    agent.folder.write("site/src/count.upg", "% my work");
    agent.run("pull site").fails(1, "count.upg differs");
    assert_eq!(agent.folder.read("site/src/count.upg"), b"% my work");
    agent.run("pull site --force").ok();
    assert_eq!(agent.folder.read("site/src/count.upg"), COUNTER.as_bytes());
}

#[test]
fn a_refused_set_changes_nothing() {
    let agent = Agent::with_counter();
    agent.run("set Count.Gain=3 Count.Stepp=1").fails(1, "did you mean `Count.Step`?");
    agent.run("set Count.Step=1 Count.Gain=11").fails(1, "0 to 10");
    assert_eq!(agent.get("Count.Gain"), 2.0);
    assert_eq!(agent.get("Count.Step"), 0.0);
}

#[test]
fn the_app_and_what_was_set_survive_a_kill() {
    let agent = Agent::with_counter();
    agent.run("set Count.Gain=0 Count.Step=7 Count.Sum=123.5").ok();
    let agent = agent.restart("KILL");
    assert_eq!(
        agent.run("get Count.Gain Count.Step Count.Sum").ok(),
        "Count.Gain=0\nCount.Step=7\nCount.Sum=123.5\n"
    );
    agent.await_match("Count.Ticks", |ticks| ticks >= 2.0);
}

#[test]
fn a_clean_exit_stores_persistent_channels() {
    let agent = Agent::with_counter();
    agent.run("set Count.Step=1").ok();
    let sum = agent.await_match("Count.Sum", |sum| sum >= 4.0);
    assert!(agent.restart("TERM").get("Count.Sum") > sum);
}

#[test]
fn an_override_survives_a_kill() {
    let agent = Agent::with_counter();
    let answer = agent.socket().ask(
        json!({ "id": 7, "type": "override", "name": "Count.Sum", "value": -1, "seconds": 3600 }),
    );
    assert_eq!(answer, json!({ "id": 7, "type": "done" }));
    assert_eq!(agent.restart("KILL").get("Count.Sum"), -1.0);
}

#[test]
fn a_damaged_image_is_refused_and_the_running_app_is_untouched() {
    let agent = Agent::with_counter();
    agent.run("set Count.Gain=9").ok();
    agent.folder.write("other.upg", "APPLICATION Other OUTPUTS X; END APPLICATION;");
    agent.run("build other.upg -o other.image").ok();
    let sound = agent.folder.read("other.image");
    let mut flipped = sound.clone();
    flipped[40] ^= 1;
    let mut socket = agent.socket();
    for image in [flipped.clone(), sound[..sound.len() - 1].to_vec(), Vec::new()] {
        let answer = socket.ask(Request { id: 1, command: Command::push(&image) }.to_json());
        assert_eq!(answer["type"], "refused");
    }
    agent.folder.write("other.image", flipped);
    agent.run("push other.image").fails(1, "checksum");
    assert_eq!(agent.get("Count.Gain"), 9.0);
    assert_eq!(agent.restart("KILL").get("Count.Gain"), 9.0);
}

#[test]
fn watch_prints_each_change() {
    let agent = Agent::with_counter();
    agent.run("watch Count.Tick").fails(1, "did you mean");
    let mut command = agent.command("watch Count.Gain Count.Ticks");
    let mut watch = Running(command.stdout(Stdio::piped()).spawn().unwrap());
    let output = BufReader::new(watch.0.stdout.take().unwrap());
    let lines: Vec<_> = output.lines().take(3).map(Result::unwrap).collect();
    let ticks = |line: &str| line.strip_prefix("Count.Ticks=").unwrap().parse::<u32>().unwrap();
    assert_eq!(lines[0], "Count.Gain=2");
    assert!(ticks(&lines[2]) > ticks(&lines[1]));
}

#[test]
fn a_message_that_makes_no_sense_is_refused_and_the_socket_stays_open() {
    let agent = Agent::with_counter();
    let mut socket = agent.socket();
    assert_eq!(socket.ask("{ not json")["type"], "refused");
    assert_eq!(socket.ask(json!({ "id": 4, "type": "explode" }))["id"], 4);
    let refusal = socket.ask(json!({ "type": "step" }));
    assert!(refusal["message"].as_str().unwrap().contains("only the simulator"));
    let answer = socket.ask(json!({ "type": "get", "names": ["Count.Gain"] }));
    assert_eq!(answer["values"], json!([2.0]));
}

#[test]
fn a_second_agent_on_the_same_data_is_refused() {
    let agent = Agent::with_counter();
    agent
        .folder
        .run("serve --listen 127.0.0.1:0 --data data")
        .fails(1, "another agent is using data");
}
