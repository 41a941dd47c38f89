//! The gateway as a BACnet client, against field devices that bacpypes3 plays.

use serde_json::{Value, json};

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

const IP: &str = "kind = 'bacnet-ip'";
const THREE_POINTS: &str = "[devices.Ahu.points]
    R1 = 'analog-input 1'
    R2 = 'analog-input 2'
    R3 = 'analog-input 3'";

/// A field device on loopback.
struct Field {
    address: String,
    peer: Peer,
}

impl Field {
    fn start(kind: &str) -> Self {
        Self::at(&free_address(), 900, kind)
    }

    fn at(address: &str, instance: u32, kind: &str) -> Self {
        let alone = address.replace(':', "/32:");
        let peer = Peer::start("bacnet_field", &[&alone, &instance.to_string(), &kind]);
        let mut field = Self { address: address.to_owned(), peer };
        // It opens its port only after it has said that it is ready.
        field.count("read");
        field
    }

    /// The project's `Ahu`, with `rest` after its address.
    fn device(&self, rest: &str) -> String {
        ahu(&self.address, rest)
    }

    fn count(&mut self, service: &str) -> u32 {
        self.peer.ask(&format!("count {service}")).parse().unwrap()
    }

    #[track_caller]
    fn await_commands(&mut self, object: &str, commands: &str) {
        wait_until(|| self.peer.ask(&format!("commands {object}")) == commands);
    }
}

fn free_address() -> String {
    format!("127.0.0.1:{}", free_port())
}

fn ahu(address: &str, rest: &str) -> String {
    format!("[devices.Ahu]\nbus = 'line'\naddress = '{address}'\nretry = '200ms'\n{rest}\n")
}

fn gateway(devices: &str) -> Agent {
    pushed(site(IP, devices), &free_address())
}

fn push(agent: &Agent, devices: &str) {
    agent.folder.write("site/plantroom.toml", site(IP, devices).read("site/plantroom.toml"));
    agent.run("push site").ok();
}

/// What `get` says against the value, which is nothing for a good one.
fn complaint(agent: &Agent, name: &str) -> String {
    agent.run(&format!("get {name}")).stderr
}

fn sixty_points() -> String {
    (1..=60).map(|number| format!("points.R{number} = 'analog-input {number}'\n")).collect()
}

#[test]
fn sixty_points_are_read_in_four_questions() {
    let mut field = Field::start("full");
    let agent =
        gateway(&field.device(&format!("interval = '1h'\ntimeout = '20s'\n{}", sixty_points())));
    wait_until(|| field.count("subscribe") == 60);
    assert_eq!(agent.run("get Ahu.R1 Ahu.R20 Ahu.R60").ok(), "Ahu.R1=1\nAhu.R20=20\nAhu.R60=60\n");
    assert_eq!([field.count("read-multiple"), field.count("read-point")], [4, 1]);
}

#[test]
fn a_device_that_rejects_ignores_or_aborts_the_larger_services_is_read_all_the_same() {
    for kind in ["plain", "deaf", "small"] {
        let mut field = Field::start(kind);
        let agent = gateway(&field.device(&format!("timeout = '2s'\n{}", sixty_points())));
        agent.await_value("Ahu.R60", 60.0);
        field.peer.ask("set analog-input,60 7");
        agent.await_value("Ahu.R60", 7.0);
        assert_eq!(agent.get("Ahu.Status"), 0.0, "{kind}");
        if kind == "plain" {
            assert_eq!([field.count("read-multiple"), field.count("subscribe")], [1, 1]);
        }
    }
}

#[test]
fn a_change_comes_between_polls_unless_the_point_does_without_cov() {
    let mut field = Field::start("full");
    let points = "interval = '1h'
        timeout = '20s'
        points.Polled = { key = 'analog-input 1', cov = false }
        points.Told = 'analog-input 2'";
    let agent = gateway(&field.device(points));
    await_traffic(&agent, &["Ahu received: analog-input 2 is now 2"]);
    field.peer.ask("set analog-input,1 7");
    field.peer.ask("set analog-input,2 8");
    agent.await_value("Ahu.Told", 8.0);
    assert_eq!(agent.get("Ahu.Polled"), 1.0);
    assert_eq!([field.count("read-multiple"), field.count("subscribe")], [1, 1]);
}

#[test]
fn a_device_that_has_restarted_is_subscribed_to_again() {
    let field = Field::start("full");
    let address = field.address.clone();
    let agent = gateway(&field.device(&format!("timeout = '1s'\n{THREE_POINTS}")));
    await_traffic(&agent, &["Ahu received: analog-input 3 is now 3"]);
    drop(field);
    wait_until(|| complaint(&agent, "Ahu.R3").contains("failed"));
    let mut field = Field::at(&address, 900, "full");
    wait_until(|| field.count("subscribe") >= 3);
}

#[test]
fn lost_datagrams_do_not_fail_a_three_point_device() {
    let mut field = Field::start("full");
    let agent =
        gateway(&field.device(&format!("interval = '200ms'\ntimeout = '2s'\n{THREE_POINTS}")));
    agent.await_value("Ahu.R3", 3.0);
    // The first is made up for by sending it again. The other two cost the device one of its three attempts.
    for (losses, timeouts) in [(1, 0.0), (2, 1.0)] {
        field.peer.ask(&format!("lose read-multiple {losses}"));
        wait_until(|| field.peer.ask("losses read-multiple") == "0");
        let asked = field.count("read-multiple");
        wait_until(|| field.count("read-multiple") >= asked + 2);
        assert_eq!(agent.get("Ahu.Timeouts"), timeouts);
    }
    assert!(!agent.run("events").ok().contains("Ahu"));
}

#[test]
fn dead_devices_delay_neither_the_others_readings_nor_their_safe_state() {
    let mut field = Field::start("full");
    // They are sockets that never answer, and each would hold up a shared turn for minutes.
    let dead = [(); 5].map(|()| std::net::UdpSocket::bind("127.0.0.1:0").unwrap());
    let mut devices = String::new();
    for (number, socket) in dead.iter().enumerate() {
        let address = socket.local_addr().unwrap();
        let rest = "timeout = '60s'\npoints.Valve = { key = 'analog-value 2', access = 'write' }";
        devices += &ahu(&address.to_string(), rest).replace("Ahu", &format!("Absent{number}"));
        devices += &format!("[channels.'Absent{number}.Valve']\nsafe = 0\n");
    }
    devices += &field.device(
        "cov = false
        points = { R1 = 'analog-input 1', Fan = { key = 'binary-value 3', access = 'write' } }
        [channels.'Ahu.Fan']
        safe = 0",
    );
    let mut agent = gateway(&devices);
    agent.await_value("Ahu.R1", 1.0);
    agent.run("set Ahu.Fan=1 Absent0.Valve=1").ok();
    field.await_commands("binary-value,3", "[(16, 1)]");
    agent.signal("TERM");
    agent.process.0.wait().unwrap();
    assert_eq!(field.peer.ask("commands binary-value,3"), "[(16, 0)]");
}

#[test]
fn a_value_that_its_device_flags_as_faulty_is_not_good() {
    for (kind, interval) in [("full", "200ms"), ("plain", "200ms"), ("full", "1h")] {
        let mut field = Field::start(kind);
        let cov = interval == "1h";
        let agent = gateway(
            &field.device(&format!("interval = '{interval}'\ncov = {cov}\n{THREE_POINTS}")),
        );
        agent.await_value("Ahu.R2", 2.0);
        field.peer.ask("reliability analog-input,2 open-loop");
        field.peer.ask("tell-flags analog-input,2");
        field.peer.ask("set analog-input,2 -327");
        wait_until(|| complaint(&agent, "Ahu.R2").contains("failed"));
        assert_eq!(agent.run("get Ahu.R2 Ahu.Status").stdout, "Ahu.R2=2\nAhu.Status=0\n");
        assert_eq!(complaint(&agent, "Ahu.R1"), "");
        field.peer.ask("reliability analog-input,2 no-fault-detected");
        field.peer.ask("tell-flags analog-input,2");
        field.peer.ask("set analog-input,2 5");
        agent.await_value("Ahu.R2", 5.0);
    }
}

#[test]
fn a_notification_with_old_flags_does_not_end_a_fault() {
    let mut field = Field::start("full");
    let agent = gateway(&field.device(THREE_POINTS));
    await_traffic(&agent, &["Ahu received: analog-input 2 is now 2"]);
    field.peer.ask("reliability analog-input,2 open-loop");
    wait_until(|| complaint(&agent, "Ahu.R2").contains("failed"));
    field.peer.ask("set analog-input,2 -327");
    await_traffic(&agent, &["Ahu dropped: analog-input 2 is now -327"]);
    assert_eq!(agent.get("Ahu.R2"), 2.0);
}

#[test]
fn another_device_at_a_reused_address_is_neither_believed_nor_written_to() {
    let ours = free_address();
    let mut field = Field::start("full");
    let points = "interval = '200ms'
        timeout = '1s'
        points = { R1 = 'analog-input 1', Setpoint = { key = 'analog-value 2', access = 'write' } }";
    let agent = pushed(site(IP, &ahu("900", points)), &ours);
    // No broadcast reaches the peer's port, so it speaks unasked.
    wait_until(|| field.peer.ask(&format!("i-am {ours}")) == "done" && agent.get("Ahu.R1") == 1.0);

    // While the agent is stopped, it cannot notice the gap between the two.
    agent.signal("STOP");
    let address = field.address.clone();
    drop(field);
    let mut stranger = Field::at(&address, 901, "full");
    stranger.peer.ask("set analog-input,1 99");
    agent.signal("CONT");
    agent.run("set Ahu.Setpoint=21").ok();
    agent.await_value("Ahu.Status", 1.0);
    await_traffic(&agent, &["Ahu dropped: another device than 900 answers at this address"]);
    assert_eq!(agent.get("Ahu.R1"), 1.0);
    assert_eq!(stranger.count("write"), 0);

    let mut moved = Field::start("full");
    wait_until(|| {
        moved.peer.ask(&format!("i-am {ours}")) == "done" && agent.get("Ahu.Status") == 0.0
    });
    moved.await_commands("analog-value,2", "[(16, 21)]");
}

#[test]
fn a_stranger_at_a_bare_address_is_shunned_after_a_restart_until_it_is_accepted() {
    for kind in ["full", "old"] {
        let field = Field::start(kind);
        let address = field.address.clone();
        let points = "interval = '200ms'
            timeout = '1s'
            points = { R1 = 'analog-input 1', Setpoint = { key = 'analog-value 2', access = 'write' } }";
        let agent = gateway(&field.device(points));
        wait_until(|| agent.run("events").ok().contains("device 900 answers at"));
        // A change is answered only once all before it has been stored too.
        agent.run("set Count.Gain=3").ok();

        let mut stranger = None;
        let agent = agent.restart_after("KILL", |_| {
            drop(field);
            stranger = Some(Field::at(&address, 901, kind));
        });
        let mut stranger = stranger.unwrap();
        agent.run("set Ahu.Setpoint=21").ok();
        agent.await_value("Ahu.Status", 1.0);
        wait_until(|| agent.run("events").ok().contains("another device answers at its address"));
        let news = format!("device 901 answers at {address} in place of device 900");
        assert_eq!(agent.run("events").ok().matches(&news).count(), 1, "{kind}");
        assert_eq!(agent.socket().next(&["frame"])["devices"][0]["has_stranger"], true);
        assert!(complaint(&agent, "Ahu.R1").contains("failed"));
        for service in ["read-point", "read-multiple", "subscribe", "write"] {
            assert_eq!(stranger.count(service), 0, "{kind}: {service}");
        }

        agent.run("accept Ahv").fails(1, "Ahu");
        agent.run("accept Ahu").ok();
        agent.await_value("Ahu.R1", 1.0);
        stranger.await_commands("analog-value,2", "[(16, 21)]");
        wait_until(|| agent.run("events").ok().matches("and is now expected there").count() == 2);
        agent.run("record run.rec").ok();
        agent.run("replay run.rec").ok();
    }
}

#[test]
fn an_address_that_the_project_has_given_up_is_learned_afresh() {
    let field = Field::start("full");
    let address = field.address.clone();
    let agent = gateway(&field.device(THREE_POINTS));
    agent.await_value("Ahu.R1", 1.0);
    push(&agent, &ahu(&format!("900@{address}"), THREE_POINTS));
    agent.run("accept Ahu").fails(1, "put the new one in its `address`");
    wait_until(|| agent.run("events").ok().matches("`instance at ").count() == 2);
    drop(field);
    let mut successor = Field::at(&address, 901, "full");
    successor.peer.ask("set analog-input,1 99");
    push(&agent, &successor.device(THREE_POINTS));
    agent.await_value("Ahu.R1", 99.0);
}

#[test]
fn a_removed_bus_relinquishes_nothing_in_a_stranger() {
    let mut field = Field::start("full");
    let address = field.address.clone();
    let agent = gateway(&commanding(&address, 9));
    field.await_commands("analog-value,2", "[(9, 2)]");
    wait_until(|| agent.run("events").ok().contains("device 900 answers at"));
    drop(field);
    agent.folder.write("site/plantroom.toml", COUNTER_PROJECT);
    agent.run("push site").ok();
    let mut stranger = Field::at(&address, 901, "full");
    wait_until(|| agent.run("events").ok().contains("in place of device 900"));
    assert_eq!(stranger.count("write"), 0);
}

/// `Setpoint` follows the counter's gain, which is 2.
fn commanding(address: &str, priority: u8) -> String {
    let point = "points.Setpoint = { key = 'analog-value 2', access = 'write' }";
    ahu(address, &format!("priority = {priority}\n{point}\n[wires]\n'Ahu.Setpoint' = 'Count.Gain'"))
}

#[test]
fn a_point_is_written_at_its_priority_and_relinquished_when_that_changes_or_it_is_removed() {
    let mut field = Field::start("full");
    let agent = gateway(&commanding(&field.address, 9));
    field.await_commands("analog-value,2", "[(9, 2)]");
    push(&agent, &commanding(&field.address, 12));
    field.await_commands("analog-value,2", "[(12, 2)]");
    push(&agent, &field.device(THREE_POINTS));
    field.await_commands("analog-value,2", "[]");
}

#[test]
fn a_command_is_relinquished_after_a_restart_even_where_its_whole_bus_is_gone() {
    let mut field = Field::start("full");
    let agent = gateway(&commanding(&field.address, 9));
    field.await_commands("analog-value,2", "[(9, 2)]");
    field.peer.ask("lose write 1000");
    agent.folder.write("site/plantroom.toml", COUNTER_PROJECT);
    agent.run("push site").ok();
    let _agent = agent.restart_after("KILL", |_| drop(field.peer.ask("lose write 0")));
    field.await_commands("analog-value,2", "[]");
}

#[test]
fn another_way_to_write_a_devices_address_relinquishes_nothing() {
    let mut field = Field::start("full");
    let agent = gateway(&commanding(&field.address, 9));
    field.await_commands("analog-value,2", "[(9, 2)]");
    push(&agent, &commanding(&format!("900@{}", field.address), 9));
    wait_until(|| {
        let claims = String::from_utf8(agent.folder.read("data/claims.json")).unwrap();
        claims.contains("900@") && claims.contains("\"leftovers\": []")
    });
    assert!(!traffic(&agent).concat().contains("null"));
    assert_eq!(field.peer.ask("commands analog-value,2"), "[(9, 2)]");
}

#[test]
fn a_devices_objects_are_listed_page_by_page_whatever_services_it_has() {
    let agent = gateway("");
    let mut socket = agent.socket();
    for kind in ["full", "plain"] {
        let field = Field::start(kind);
        let found =
            socket.ask(json!({ "type": "discover", "bus": "line", "address": field.address }));
        let device = &found["devices"][0];
        assert_eq!(
            [&device["name"], &device["vendor"], &device["model"]],
            ["Air handler", "Acme", "X1"]
        );
        assert_eq!(device["address"], format!("900@{}", field.address));

        let mut objects: Vec<Value> = Vec::new();
        let mut from = json!(0);
        while !from.is_null() {
            let address = &device["address"];
            let page = socket
                .ask(json!({ "type": "browse", "bus": "line", "address": address, "from": from }));
            objects.extend(page["objects"].as_array().unwrap().iter().cloned());
            from = page["next"].clone();
        }
        assert_eq!(objects.len(), 62, "{kind}");
        let last_input = json!({
            "key": "analog-input 60", "name": "Room 60", "description": "Air temperature",
            "unit": "°C", "value": 60.0, "is_writable": false,
        });
        assert_eq!(objects[59], last_input);
        assert_eq!(objects[61]["is_writable"], true);
    }
    for (bus, address, reason) in
        [("other", "1", "no BACnet bus `other`"), ("line", "a b", "the address is")]
    {
        let refusal = socket.ask(json!({ "type": "discover", "bus": bus, "address": address }));
        assert!(refusal["message"].as_str().unwrap().contains(reason), "{refusal}");
    }
}
