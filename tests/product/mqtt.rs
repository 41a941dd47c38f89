//! MQTT against mosquitto.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

const OPEN: &str = "allow_anonymous true";
const SERVED: &str =
    "[buses.line.serve]\n'Count.Gain' = { key = 'gain', writable = true }\n'Count.Step' = 'step'";
/// A gateway that serves those values under the prefix `a`, and a sensor that sends JSON there.
const FOLLOWED: &str = "[devices.A]
    bus = 'line'
    address = 'a'
    points = { Step = 'step', Gain = { key = 'gain', access = 'write' }, Room = 'sensor#air.t' }";

/// One of mosquitto's own clients, for the broker on `port`.
fn client(program: &str, port: u16, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-h", "127.0.0.1", "-p", &port.to_string()]).args(arguments.split(' '));
    command
}

fn publish(port: u16, arguments: &str) {
    Outcome::of(&mut client("mosquitto_pub", port, arguments)).ok();
}

/// The topic's retained message, or else the next one that comes.
fn retained(port: u16, topic: &str) -> String {
    let mut subscriber = client("mosquitto_sub", port, &format!("-C 1 -W 30 -t {topic}"));
    Outcome::of(&mut subscriber).ok().trim().to_owned()
}

fn home_assistant_config(port: u16, path: &str) -> Value {
    serde_json::from_str(&retained(port, &format!("homeassistant/{path}/config"))).unwrap()
}

#[test]
fn values_go_out_and_only_permitted_ones_come_in() {
    let alarm = "'Count.Step.High' = 'high'
        [alarms.'Count.Step.High']
        condition = 'over'
        limit = 5";
    let bus = "kind = 'mqtt'\nprefix = 'site/a'\ndiscovery = true";
    let folder = site(bus, &format!("{SERVED}\n{alarm}"));
    folder.write("site/src/count.upg", COUNTER.replace("Step;", "Step ALARMS High;"));
    let port = free_port();
    let _broker = mosquitto(&folder, port, OPEN);
    publish(port, "-r -t site/a/gain/set -m 9");
    let agent = pushed(folder, &format!("mqtt://127.0.0.1:{port}"));
    assert_eq!(retained(port, "site/a/status"), "online");
    assert_eq!(retained(port, "site/a/gain"), "2");

    // Not writable, out of range, not a number, and at last one that is right.
    publish(port, "-t site/a/step/set -m 1");
    publish(port, "-t site/a/gain/set -m 11");
    publish(port, "-t site/a/gain/set -m nan");
    publish(port, "-t site/a/gain/set -m 3.5");
    agent.await_value("Count.Gain", 3.5);
    assert_eq!(agent.run("events").ok().matches("by the bus line").count(), 1);
    agent.run("set Count.Step=6").ok();
    wait_until(|| retained(port, "site/a/high") == "1");

    let gain = home_assistant_config(port, "number/site_a/gain");
    assert_eq!(gain["command_topic"], "site/a/gain/set");
    assert_eq!(gain["max"], json!(10.0));
    let high = home_assistant_config(port, "binary_sensor/site_a/high");
    assert_eq!(high["state_topic"], "site/a/high");

    drop(agent);
    wait_until(|| retained(port, "site/a/status") == "offline");
}

#[test]
fn two_gateways_share_values_through_a_broker_that_restarts() {
    let source_folder = site("kind = 'mqtt'\nprefix = 'a'", SERVED);
    let port = free_port();
    let broker = mosquitto(&source_folder, port, OPEN);
    let sink_folder = site("kind = 'mqtt'", FOLLOWED);
    // The sink shows the broker's status as `Sum`, and its failures as `Ticks`.
    let watching = "SYSSTAT.PortalStatus(1); Ticks <- SYSSTAT.PortalErrorCounter(1);";
    sink_folder.write("site/src/count.upg", COUNTER.replace("Sum + Step * Gain;", watching));
    let address = format!("127.0.0.1:{port}");
    let source = pushed(source_folder, &address);
    let sink = pushed(sink_folder, &address);
    source.run("set Count.Step=4").ok();
    sink.await_value("A.Step", 4.0);
    sink.await_value("Count.Sum", 2.0);
    publish(port, r#"-t a/sensor -m {"air":{"t":21.5}}"#);
    sink.await_value("A.Room", 21.5);

    drop(broker);
    sink.await_value("Count.Sum", 3.0);
    assert!(sink.get("Count.Ticks") > 0.0);
    assert!(sink.run("get A.Step").stderr.contains("failed"));
    source.run("set Count.Step=5").ok();
    sink.run("set A.Gain=7").ok();

    let _broker = mosquitto(&sink.folder, port, OPEN);
    sink.await_value("A.Step", 5.0);
    source.await_value("Count.Gain", 7.0);
    sink.await_value("Count.Sum", 2.0);
    assert_eq!(sink.get("Count.Ticks"), 0.0);

    drop(source);
    wait_until(|| sink.run("get A.Step").stderr.contains("failed"));
}

#[test]
fn the_monitor_shows_each_subscription_and_message_with_its_device() {
    let folder = site("kind = 'mqtt'", &format!("{SERVED}\n{FOLLOWED}"));
    let port = free_port();
    let _broker = mosquitto(&folder, port, OPEN);
    publish(port, "-r -t a/step -m 4");
    let agent = pushed(folder, &format!("mqtt://127.0.0.1:{port}"));
    await_traffic(&agent, &["A sent: subscribe to a/step"]);
    await_traffic(&agent, &["sent: plantroom/gain = 2", "sent: plantroom/step = 0"]);
    await_traffic(&agent, &["A received: a/step = 4"]);
    agent.run("set A.Gain=7").ok();
    await_traffic(&agent, &["A sent: a/gain/set = 7"]);
}

#[test]
fn tls_and_the_password_are_checked_and_the_password_stays_on_the_gateway() {
    let agent = Agent::start(site("kind = 'mqtt'", SERVED));
    make_certificate(&agent.folder);
    let mut add_user = Command::new("mosquitto_passwd");
    add_user.args(["-c", "-b", "users", "plant", "hunter22"]);
    Outcome::of(add_user.current_dir(agent.folder.path(""))).ok();
    let port = free_port();
    let secured = "certfile cert.pem\nkeyfile key.pem\npassword_file users";
    let _broker = mosquitto(&agent.folder, port, secured);
    assert!(agent.run("push site").stderr.contains("give it a connection"));

    let connect =
        format!("connection set bus:line port=mqtts://127.0.0.1:{port} user=plant password=-");
    agent.run_with(&connect, "hunter22").ok();
    await_connection(&agent, "certificate");
    agent.run("connection set bus:line ca=cert.pem").fails(1, "give `password` again");
    agent.run("connection set bus:line password=hunter22").fails(1, "other users can read");
    agent.run_with("connection set bus:line ca=cert.pem password=-", "wrong").ok();
    await_connection(&agent, "refuses the connection");
    agent.run_with("connection set bus:line password=-", "hunter22").ok();
    await_connection(&agent, "bus:line\tok");

    let agent = agent.restart("KILL");
    await_connection(&agent, "bus:line\tok");
    agent.run("backup all.json").ok();
    agent.run("record all.recording").ok();
    for file in ["all.json", "all.recording", "data/plantroom.db"] {
        assert!(!String::from_utf8_lossy(&agent.folder.read(file)).contains("hunter22"), "{file}");
    }
    for command in ["connection list", "events"] {
        assert!(!agent.run(command).ok().contains("hunter22"), "{command}");
    }
    assert!(!traffic(&agent).concat().contains("hunter22"));
}

#[test]
fn a_program_waits_for_its_first_message_from_a_broker() {
    let device = "[devices.A]\nbus = 'line'\naddress = 'a'\npoints.Step = 'step'
        [wires]\n'Count.Step' = 'A.Step'";
    let folder = site("kind = 'mqtt'", device);
    let port = free_port();
    let _broker = mosquitto(&folder, port, OPEN);
    let agent = pushed(folder, &format!("127.0.0.1:{port}"));
    wait_until(|| agent.run("events").ok().contains("waits for A.Step"));
    publish(port, "-r -t a/step -m 4");
    agent.await_value("Count.Step", 4.0);
    assert!(agent.run("events").ok().contains("has its inputs, and runs"));
}

/// The topics under `filter` that hold a retained message, in order.
fn retained_topics(port: u16, filter: &str) -> Vec<String> {
    let arguments = format!("--retained-only -W 1 -F %t -t {filter}");
    let listed = Outcome::of(&mut client("mosquitto_sub", port, &arguments)).stdout;
    let mut topics: Vec<String> = listed.lines().map(str::to_owned).collect();
    topics.sort();
    topics
}

fn push_bus(agent: &Agent, bus: &str, rest: &str) {
    agent.folder.write("site/plantroom.toml", site(bus, rest).read("site/plantroom.toml"));
    agent.run("push site").ok();
}

const ANNOUNCING: &str = "kind = 'mqtt'\nprefix = 'a'\ndiscovery = true";

#[test]
fn a_removed_key_is_cleared_and_unannounced_though_the_broker_was_away_until_after_a_restart() {
    let folder = site(ANNOUNCING, SERVED);
    let brokers_folder = Folder::with(&[]);
    let port = free_port();
    let persistent = format!("{OPEN}\npersistence true\nautosave_interval 1");
    let mut broker = mosquitto(&brokers_folder, port, &persistent);
    let agent = pushed(folder, &format!("127.0.0.1:{port}"));
    home_assistant_config(port, "sensor/a/step");
    Outcome::of(Command::new("kill").arg(broker.0.id().to_string())).ok();
    broker.0.wait().unwrap();

    // The other key is no longer writable, so Home Assistant gets it as another kind of entity.
    push_bus(&agent, ANNOUNCING, "serve.'Count.Gain' = 'gain'");
    let agent = agent.restart("TERM");
    agent.run("set Count.Gain=3").ok();
    let _broker = mosquitto(&brokers_folder, port, &persistent);
    let left = ["a/gain", "a/status", "homeassistant/sensor/a/gain/config"];
    wait_until(|| retained_topics(port, "#") == left);
}

#[test]
fn an_old_prefix_and_a_removed_bus_leave_nothing_on_the_broker_but_others_messages() {
    let folder = site(ANNOUNCING, SERVED);
    let port = free_port();
    let _broker = mosquitto(&folder, port, OPEN);
    publish(port, "-r -t a/theirs -m 1");
    let agent = pushed(folder, &format!("127.0.0.1:{port}"));
    home_assistant_config(port, "sensor/a/step");
    push_bus(&agent, "kind = 'mqtt'\nprefix = 'b'", SERVED);
    wait_until(|| retained_topics(port, "#") == ["a/theirs", "b/gain", "b/status", "b/step"]);
    agent.folder.write("site/plantroom.toml", COUNTER_PROJECT);
    agent.run("push site").ok();
    wait_until(|| retained_topics(port, "#") == ["a/theirs"]);
}

#[test]
fn a_key_that_is_the_gateways_status_or_a_command_topic_is_published_beside_it() {
    let served = "[buses.line.serve]
        'Count.Gain' = { key = 'status', writable = true }
        'Count.Step' = 'status/set'";
    let folder = site(ANNOUNCING, served);
    let warnings = folder.run("check site");
    assert!((warnings.stdout + &warnings.stderr).contains("this value is at `a/status/value`"));
    let port = free_port();
    let _broker = mosquitto(&folder, port, OPEN);
    let agent = pushed(folder, &format!("127.0.0.1:{port}"));
    let config = home_assistant_config(port, "number/a/status");
    assert_eq!(config["state_topic"], "a/status/value");
    agent.run("set Count.Step=7").ok();
    wait_until(|| retained(port, "a/status/set/value") == "7");
    assert_eq!(agent.get("Count.Gain"), 2.0);
    publish(port, "-t a/status/set -m 4");
    wait_until(|| retained(port, "a/status/value") == "4");
    assert_eq!(retained(port, "a/status"), "online");
}

#[test]
fn a_large_retained_message_is_read_and_a_huge_one_fails_only_its_own_point() {
    let device = "[devices.A]
        bus = 'line'
        address = 'a'
        points = { Large = 'large#t', Step = 'step' }
        [devices.B]
        bus = 'line'
        address = 'b'
        points.Huge = 'huge#t'";
    let folder = site("kind = 'mqtt'", device);
    let port = free_port();
    let _broker = mosquitto(&folder, port, OPEN);
    for (topic, size) in [("a/large", 300_000), ("b/huge", 5_000_000)] {
        folder.write("payload", json!({ "t": 21.5, "photo": "x".repeat(size) }).to_string());
        publish(port, &format!("-r -t {topic} -f {}", folder.path("payload").display()));
    }
    let agent = pushed(folder, &format!("127.0.0.1:{port}"));
    await_traffic(&agent, &["B received: b/huge = (a message of more than 1 MB)"]);
    publish(port, "-t a/step -m 4");
    agent.await_value("A.Step", 4.0);
    assert_eq!(agent.get("A.Large"), 21.5);
    assert!(agent.run("get B.Huge").stderr.contains("failed"));
    let subscriptions = traffic(&agent).concat().matches("subscribe to a/step").count();
    assert_eq!(subscriptions, 1, "the connection has held");
}

#[test]
fn prefixes_that_differ_only_in_cyrillic_are_two_devices_and_the_first_keeps_its_id() {
    let port = free_port();
    let gateway = |prefix: &str| {
        let bus = format!("kind = 'mqtt'\nprefix = '{prefix}'\ndiscovery = true");
        pushed(site(&bus, "serve.'Count.Step' = 'step'"), &format!("127.0.0.1:{port}"))
    };
    let brokers_folder = Folder::with(&[]);
    let broker = mosquitto(&brokers_folder, port, OPEN);
    let first = gateway("дом");
    assert_eq!(home_assistant_config(port, "sensor/___/step")["unique_id"], "____step");
    let second = gateway("цех");
    wait_until(|| retained_topics(port, "homeassistant/#").len() == 2);
    let topics = retained_topics(port, "homeassistant/#");
    let [one, other] = [0, 1].map(|place| retained(port, &topics[place]));
    let [one, other]: [Value; 2] = [one, other].map(|text| serde_json::from_str(&text).unwrap());
    assert_eq!([&one["state_topic"], &other["state_topic"]], ["дом/step", "цех/step"]);
    assert_ne!(one["unique_id"], other["unique_id"]);
    assert_ne!(one["device"]["identifiers"], other["device"]["identifiers"]);

    // Even alone on a broker that has forgotten everything, the second does not take the first's id.
    drop((first, broker));
    let _second = second.restart("KILL");
    let _broker = mosquitto(&brokers_folder, port, OPEN);
    wait_until(|| retained_topics(port, "homeassistant/#") == topics[1..]);
}
