//! Scanning a line, against pymodbus, and what a gateway keeps of its checklist.

use std::io::{Read, Write};
use std::net::TcpListener;

use serde_json::{Value, json};

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

const ONE: &str = "[devices.One]
bus = 'line'
unit = 1
interval = '100ms'
timeout = '2s'
registers.Held.address = 0
registers.Small = { address = 4, access = 'write' }
";

/// An agent with a bus at 9600 baud, and pymodbus behind a line that only carries 19200.
fn at_another_speed() -> (Agent, Peer, Peer) {
    let folder = site("", "");
    let line =
        Peer::start("one_speed_line", &[&folder.path("ours"), &folder.path("theirs"), &"19200"]);
    let slave = Peer::start("modbus_slave", &[&folder.path("theirs")]);
    (pushed(folder, "ours"), line, slave)
}

fn sheet(agent: &Agent) -> Value {
    agent.socket().ask(json!({ "type": "checklist" }))["checklist"].take()
}

fn verify(agent: &Agent, name: &str) -> Value {
    agent.socket().ask(json!({ "type": "verify", "names": [name], "verdict": "pass" }))
}

/// The counter's input and its two outputs have passed.
fn signed() -> Agent {
    let agent = Agent::with_counter();
    for name in ["Count.Step", "Count.Ticks", "Count.Sum"] {
        assert_eq!(verify(&agent, name)["type"], "done");
    }
    let signing = json!({ "type": "sign_checklist", "name": "Site engineer", "digest": sheet(&agent)["digest"] });
    assert_eq!(agent.socket().ask(signing)["checklist"]["signatures"][0]["by"], "admin");
    agent
}

#[test]
fn a_scan_beside_a_running_plant_finds_pymodbus_writes_nothing_and_costs_no_timeout() {
    let folder = site("baud = 115200", ONE);
    let _pair = serial_pair(&folder);
    let mut slave = Peer::start("modbus_slave", &[&folder.path("theirs")]);
    let agent = pushed(folder, "ours");
    agent.await_value("One.Held", 7.0);
    let found = "unit 1 at 115200 8N1: answers (One)\nunit 2 at 115200 8N1: answers\n";
    assert_eq!(agent.run("scan line --units 1-4 --timeout 1s").ok(), found);
    let refusing = agent.run("scan line --units 2 --address 900 --timeout 1s").ok();
    assert_eq!(refusing, "unit 2 at 115200 8N1: answers with exception 2\n");
    assert_eq!(agent.run("get One.Status One.Timeouts").ok(), "One.Status=0\nOne.Timeouts=0\n");
    agent.run("set One.Small=5").ok();
    assert_eq!(slave.next_line(), "1 6 4 5", "this must be the first write");

    agent.run("record scanned.recording --last 1h").ok();
    agent.folder.run("replay scanned.recording").ok();
}

#[test]
fn a_scan_finds_the_speed_once_that_is_agreed_and_the_port_gets_its_own_back() {
    let (agent, mut line, _slave) = at_another_speed();
    agent.run("scan line --baud all").fails(1, "need --yes");
    let outcome = agent.run("scan line --units 2 --baud 9600,19200,38400 --timeout 1s --yes");
    assert!(outcome.stderr.contains("1 unit found in 3 of 3 reads"), "{outcome:?}");
    assert_eq!(outcome.ok(), "unit 2 at 19200 8N1: answers\n");
    wait_until(|| line.ask("speed") == "9600");
}

#[test]
fn a_client_that_is_killed_during_a_scan_leaves_the_port_at_its_own_speed() {
    let (agent, mut line, _slave) = at_another_speed();
    let client =
        Running(agent.command("scan line --baud 4800 --timeout 1s --yes").spawn().unwrap());
    wait_until(|| line.ask("speed") == "4800");
    drop(client);
    // A read that the client had asked for by then comes before this one.
    agent.run("scan line --units 1 --timeout 10ms").ok();
    assert_eq!(line.ask("speed"), "9600");
}

#[test]
fn a_scan_over_tcp_finds_the_units_behind_a_gateway() {
    let port = free_port();
    let _slave = Peer::start("modbus_slave", &[&port.to_string()]);
    let agent = pushed(site("kind = 'tcp'", ONE), &format!("127.0.0.1:{port}"));
    agent.await_value("One.Held", 7.0);
    assert_eq!(agent.run("scan line --units 1-4").ok(), "unit 1: answers (One)\nunit 2: answers\n");
    assert_eq!(agent.get("One.Timeouts"), 0.0);
}

#[test]
fn a_peer_that_hangs_up_on_unknown_units_does_not_lose_the_plant_its_bus() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().map_while(Result::ok) {
            let mut question = [0; 12];
            while stream.read_exact(&mut question).is_ok() && question[6] == 1 {
                let _ = stream.write_all(&[question[0], question[1], 0, 0, 0, 5, 1, 3, 2, 0, 7]);
            }
        }
    });
    let agent = pushed(site("kind = 'tcp'", ONE), &address);
    agent.await_value("One.Held", 7.0);
    assert_eq!(agent.run("scan line --units 1-3 --timeout 500ms").ok(), "unit 1: answers (One)\n");
    assert_eq!(agent.run("get One.Status One.Timeouts").ok(), "One.Status=0\nOne.Timeouts=0\n");
}

#[test]
fn a_scan_that_cannot_ask_says_so() {
    let unplugged = pushed(site("", ""), "ours");
    unplugged.run("scan line").fails(1, "the bus `line` has no working port");
    unplugged.run("scan lime").fails(1, "did you mean `line`");
    unplugged.run("scan line --units 9-1").fails(2, "write one like 1-20, 100");
    let converter = TcpListener::bind("127.0.0.1:0").unwrap();
    let behind_converter = pushed(site("", ""), &converter.local_addr().unwrap().to_string());
    behind_converter.run("scan line --baud 19200 --yes").fails(1, "through a converter");
}

#[test]
fn a_signed_checklist_outlasts_a_kill_and_a_push_and_is_in_a_backup() {
    let agent = signed();
    let before = sheet(&agent);
    let agent = agent.restart("KILL");
    assert_eq!(sheet(&agent), before);

    agent.folder.write("site/src/count.upg", COUNTER.replace("+ 1", "+ 2"));
    agent.run("push site").ok();
    let after = sheet(&agent);
    assert_eq!(after["signatures"][0]["digest"], after["digest"]);
    let outdated = json!({
        "type": "verify", "names": ["Count.Sum"], "verdict": "fail", "base": before["fingerprint"],
    });
    assert_eq!(agent.socket().ask(outdated)["type"], "refused");

    agent.run("backup site.backup").ok();
    let spare = Agent::start(Folder::with(&[]));
    spare.folder.write("site.backup", agent.folder.read("site.backup"));
    spare.run("restore site.backup").ok();
    assert_eq!(sheet(&spare.restart("KILL")), after);
}

#[test]
fn a_verdict_that_cannot_be_stored_is_refused_and_changes_nothing() {
    let agent = Agent::with_counter();
    let before = sheet(&agent);
    std::fs::create_dir(agent.folder.path("data/checklist.json.new")).unwrap();
    let refusal = verify(&agent, "Count.Sum")["message"].to_string();
    assert!(refusal.contains("the checklist has not changed"), "{refusal}");
    assert_eq!(sheet(&agent), before);
}

#[test]
fn a_damaged_checklist_is_set_aside_with_an_alarm_and_the_plant_runs() {
    let agent = signed().restart_after("KILL", |folder| folder.write("data/checklist.json", "{"));
    assert_eq!(sheet(&agent)["signatures"], json!([]));
    assert_eq!(agent.folder.read("data/checklist.json.damaged-1"), b"{");
    wait_until(|| agent.run("status").status == 1);
}
