//! MQTT against mosquitto.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::*;
use crate::peers::*;

const OPEN: &str = "allow_anonymous true";
const SERVED: &str =
    "[buses.line.serve]\n'Count.Gain' = { key = 'gain', writable = true }\n'Count.Step' = 'step'";

fn client(program: &str, port: u16, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-h", "127.0.0.1", "-p", &port.to_string()]).args(arguments.split(' '));
    command
}

fn publish(port: u16, arguments: &str) {
    Outcome::of(&mut client("mosquitto_pub", port, arguments)).ok();
}

fn retained(port: u16, topic: &str) -> String {
    Outcome::of(&mut client("mosquitto_sub", port, &format!("-C 1 -W 30 -t {topic}")))
        .ok()
        .trim()
        .to_owned()
}

#[test]
fn values_go_out_and_only_permitted_ones_come_in() {
    let alarm =
        "'Count.Step.High' = 'high'\n[alarms.'Count.Step.High']\ncondition = 'over'\nlimit = 5";
    let (folder, port) = (
        site("kind = 'mqtt'\nprefix = 'site/a'\ndiscovery = true", &format!("{SERVED}\n{alarm}")),
        free_port(),
    );
    folder.write("site/src/count.upg", COUNTER.replace("Step;", "Step ALARMS High;"));
    let _broker = mosquitto(&folder, port, OPEN);
    publish(port, "-r -t site/a/gain/set -m 9");
    let agent = pushed(folder, &format!("mqtt://127.0.0.1:{port}"));
    assert_eq!([retained(port, "site/a/status"), retained(port, "site/a/gain")], ["online", "2"]);
    [
        "-t site/a/step/set -m 1",
        "-t site/a/gain/set -m 11",
        "-t site/a/gain/set -m nan",
        "-t site/a/gain/set -m 3.5",
    ]
    .iter()
    .for_each(|message| publish(port, message));
    agent.await_value("Count.Gain", 3.5);
    assert_eq!(agent.run("events").ok().matches("by the bus line").count(), 1);
    agent.run("set Count.Step=6").ok();
    eventually(|| (retained(port, "site/a/high") == "1").then_some(()));

    let config = |path: &str| {
        serde_json::from_str::<Value>(&retained(port, &format!("homeassistant/{path}/config")))
            .unwrap()
    };
    let (gain, high) = (config("number/site_a/gain"), config("binary_sensor/site_a/high"));
    assert_eq!(
        [&gain["command_topic"], &gain["max"], &high["state_topic"]],
        [&json!("site/a/gain/set"), &json!(10.0), &json!("site/a/high")]
    );
    drop(agent);
    eventually(|| (retained(port, "site/a/status") == "offline").then_some(()));
}

#[test]
fn two_gateways_share_values_through_a_broker_that_restarts() {
    let (source, port) = (site("kind = 'mqtt'\nprefix = 'a'", SERVED), free_port());
    let (broker, address) = (mosquitto(&source, port, OPEN), format!("127.0.0.1:{port}"));
    let sink = site(
        "kind = 'mqtt'",
        "[devices.A]\nbus = 'line'\naddress = 'a'\npoints = { Step = 'step', Gain = { key = 'gain', access = 'write' }, Room = 'sensor#air.t' }",
    );
    sink.write(
        "site/src/count.upg",
        COUNTER.replace(
            "Sum + Step * Gain;",
            "SYSSTAT.PortalStatus(1); Ticks <- SYSSTAT.PortalErrorCounter(1);",
        ),
    );
    let (source, sink) = (pushed(source, &address), pushed(sink, &address));
    source.run("set Count.Step=4").ok();
    sink.await_value("A.Step", 4.0);
    sink.await_value("Count.Sum", 2.0);
    publish(port, r#"-t a/sensor -m {"air":{"t":21.5}}"#);
    sink.await_value("A.Room", 21.5);

    drop(broker);
    sink.await_value("Count.Sum", 3.0);
    assert!(sink.get("Count.Ticks") > 0.0 && sink.run("get A.Step").stderr.contains("failed"));
    source.run("set Count.Step=5").ok();
    sink.run("set A.Gain=7").ok();
    let _broker = mosquitto(&sink.folder, port, OPEN);
    sink.await_value("A.Step", 5.0);
    source.await_value("Count.Gain", 7.0);
    sink.await_value("Count.Sum", 2.0);
    assert_eq!(sink.get("Count.Ticks"), 0.0);
    drop(source);
    eventually(|| sink.run("get A.Step").stderr.contains("failed").then_some(()));
}

#[test]
fn tls_and_the_password_are_checked_and_the_password_stays_on_the_gateway() {
    let (agent, port) = (Agent::start(site("kind = 'mqtt'", SERVED)), free_port());
    make_certificate(&agent.folder);
    Outcome::of(
        Command::new("mosquitto_passwd")
            .args(["-c", "-b", "users", "plant", "hunter22"])
            .current_dir(agent.folder.path("")),
    )
    .ok();
    let _broker =
        mosquitto(&agent.folder, port, "certfile cert.pem\nkeyfile key.pem\npassword_file users");
    assert!(agent.run("push site").stderr.contains("give it a connection"));
    let await_status =
        |text: &str| eventually(|| agent.run("connection list").ok().contains(text).then_some(()));
    agent
        .run_with(
            &format!("connection set bus:line port=mqtts://127.0.0.1:{port} user=plant password=-"),
            "hunter22",
        )
        .ok();
    await_status("certificate");
    agent.run("connection set bus:line ca=cert.pem").fails(1, "give `password` again");
    agent.run("connection set bus:line password=hunter22").fails(1, "other users can read");
    agent.run_with("connection set bus:line ca=cert.pem password=-", "wrong").ok();
    await_status("refuses the connection");
    agent.run_with("connection set bus:line password=-", "hunter22").ok();
    await_status("bus:line\tok");

    let agent = agent.restart("KILL");
    eventually(|| agent.run("connection list").ok().contains("bus:line\tok").then_some(()));
    agent.run("backup all.json").ok();
    agent.run("record all.recording").ok();
    let files = ["all.json", "all.recording", "data/plantroom.db"]
        .map(|name| String::from_utf8_lossy(&agent.folder.read(name)).into_owned());
    assert!(
        ![files.concat(), agent.run("connection list").ok(), agent.run("events").ok()]
            .concat()
            .contains("hunter22")
    );
}
