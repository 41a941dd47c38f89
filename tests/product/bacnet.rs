//! BACnet/IP against bacpypes3, and MS/TP against misty.

use crate::harness::*;
use crate::peers::*;

const SERVED: &str = r#"
[buses.line.serve]
"Count.Gain" = { key = "analog-value 1", writable = true }
"Count.Sum" = "analog-value 2"
"Count.Step" = { key = "binary-value 3", writable = true }
"#;

fn on_ip(bus: &str, rest: &str) -> (Agent, Peer) {
    let [ours, theirs] = [free_port(), free_port()].map(|port| format!("127.0.0.1:{port}"));
    let folder = site(&format!("kind = 'bacnet-ip'\n{bus}"), &rest.replace("PEER", &theirs));
    let agent = pushed(folder, &ours);
    (agent, Peer::start("bacnet_ip", &[&theirs, &ours]))
}

#[test]
fn a_client_finds_and_reads_the_device() {
    let (agent, mut peer) = on_ip("instance = 1234", SERVED);
    agent.folder.write(
        "site/plantroom.toml",
        String::from_utf8(agent.folder.read("site/plantroom.toml"))
            .unwrap()
            .replace("max = 10", "max = 10\nunit = '°C'\ndescription = 'Förstärkning'"),
    );
    agent.run("push site").ok();
    eventually(|| (peer.ask("who-is") == "['device,1234']").then_some(()));
    assert_eq!(
        peer.ask("read device,1234 object-list"),
        "['device,1234', 'analog-value,1', 'analog-value,2', 'binary-value,3']"
    );
    assert_eq!(peer.ask("read device,1234 object-list[0]"), "4");
    let all = peer.ask("read-all analog-value,1");
    for part in [
        "object-name=Count.Gain",
        "present-value=2.0",
        "units=degrees-celsius",
        "description=Förstärkning",
        "relinquish-default=2.0",
    ] {
        assert!(all.contains(part), "{all}");
    }
    let device = peer.ask("read-all device,1234");
    assert!(
        device.contains(
            "subscribe-cov;read-property;read-property-multiple;write-property;i-am;who-is"
        ) && device.contains("no-segmentation"),
        "{device}"
    );
    assert!(peer.ask("read analog-value,9 present-value").contains("unknown-object"));
    assert!(peer.ask("read binary-value,3 active-text").contains("unknown-property"));
}

#[test]
fn the_highest_priority_wins_and_the_old_value_comes_back() {
    let (agent, mut peer) = on_ip("instance = 1", SERVED);
    let steps = [
        ("5.1 10", 5.1),
        ("7 8", 7.0),
        ("6 12", 7.0),
        ("null 8", 5.1),
        ("null 10", 6.0),
        ("null 12", 2.0),
    ];
    for (command, value) in steps {
        assert_eq!(
            (&*peer.ask(&format!("write analog-value,1 {command}")), agent.get("Count.Gain")),
            ("written", value),
            "{command}"
        );
        // A push that leaves the bus alone must not lose the commands.
        agent.run("push site").ok();
    }
    assert!(peer.ask("write analog-value,1 11 8").contains("value-out-of-range"));
    assert!(peer.ask("write analog-value,2 1 8").contains("write-access-denied"));
    assert_eq!(
        (&*peer.ask("write binary-value,3 active 8"), agent.get("Count.Step")),
        ("written", 1.0)
    );
    assert!(agent.run("events").ok().contains("set from 2 to 5.1 by the bus line"));
}

#[test]
fn subscribers_hear_of_changes() {
    let (agent, mut peer) = on_ip("instance = 1", SERVED);
    for (how, old, new) in [("confirmed", "2.0", "3.5"), ("unconfirmed", "3.5", "4.0")] {
        assert_eq!(peer.ask(&format!("await-change analog-value,1 {how}")), old);
        agent.run(&format!("set Count.Gain={new}")).ok();
        assert_eq!(peer.next_line(), new);
    }
}

#[test]
fn remote_points_are_read_and_written_and_left_safe() {
    let device = "[devices.Ahu]\nbus = 'line'\naddress = 'PEER'\ninterval = '200ms'\ntimeout = '1s'\nretry = '200ms'\n[devices.Ahu.points]\nOutdoor = 'analog-input 1'\nLacking = 'analog-input 9'
        Setpoint = { key = 'analog-value 2', access = 'write', scale = 0.5 }\nFan = { key = 'binary-value 3', access = 'write' }\n[channels.'Ahu.Fan']\nsafe = 0\n[wires]\n'Ahu.Setpoint' = 'Count.Gain'";
    let (mut agent, mut peer) = on_ip("", device);
    agent.await_value("Ahu.Outdoor", -3.7);
    agent.run("set Ahu.Fan=1").ok();
    eventually(|| {
        ([peer.ask("own analog-value,2"), peer.ask("own binary-value,3")] == ["4.0", "active"])
            .then_some(())
    });
    assert!(
        agent.run("get Ahu.Lacking").stderr.contains("never read")
            && agent.get("Ahu.Status") == 0.0
    );
    agent.signal("TERM");
    agent.process.0.wait().unwrap();
    assert_eq!(peer.ask("own binary-value,3"), "inactive");
    drop(peer);
    Agent::start_with(agent.folder, &format!("--bus line=127.0.0.1:{}", free_port()))
        .await_value("Ahu.Status", 1.0);
}

#[test]
fn a_device_is_found_by_its_instance() {
    let (agent, mut peer) = on_ip(
        "",
        "[devices.Ahu]\nbus = 'line'\naddress = 900\nretry = '200ms'\npoints.Outdoor = 'analog-input 1'",
    );
    // No broadcast reaches the peer's port, so it speaks unasked.
    eventually(|| (peer.ask("i-am") == "None" && agent.get("Ahu.Outdoor") == -3.7).then_some(()));
}

#[test]
fn an_openbas_script_is_device_and_client_on_mstp() {
    let script = "COMM 1 PROTOCOL_BANCET_MSTP BAUD_RATE 38400 DEVICE_ADDRESS 1\nREMOTE COM1 ANALOG_VALUE 1 DEVICE_ADDRESS 2 THEIRS\nAO_1 = + THEIRS ADF_1\n";
    let folder = Folder::with(&[("script_1.txt", script)]);
    let _pair = serial_pair(&folder);
    let mut peer = Peer::start("bacnet_mstp", &[&folder.path("theirs")]);
    let agent = Agent::start_with(folder, "--bus COM1=ours");
    agent.run("push script_1.txt").ok();
    agent.await_value("AO_1", 41.5);
    eventually(|| (peer.ask("write analogValue 5001 2") == "written").then_some(()));
    agent.await_value("AO_1", 43.5);
    eventually(|| (peer.ask("read analogValue 3001 presentValue") == "43.5").then_some(()));
}
