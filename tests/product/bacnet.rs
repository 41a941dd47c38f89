//! BACnet/IP against bacpypes3, and MS/TP against misty.

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

const SERVED: &str = r#"
[buses.line.serve]
"Count.Gain" = { key = "analog-value 1", writable = true }
"Count.Sum" = "analog-value 2"
"Count.Step" = { key = "binary-value 3", writable = true }
"#;

/// The peer's own objects, as a device of the project.
const AIR_HANDLER: &str = "
[devices.Ahu]
bus = 'line'
address = 'PEER'
interval = '200ms'
timeout = '1s'
retry = '200ms'
[devices.Ahu.points]
Outdoor = 'analog-input 1'
Lacking = 'analog-input 9'
Setpoint = { key = 'analog-value 2', access = 'write', scale = 0.5 }
Fan = { key = 'binary-value 3', access = 'write' }
[channels.'Ahu.Fan']
safe = 0
[wires]
'Ahu.Setpoint' = 'Count.Gain'
";

/// An agent and a peer that know each other's ports. `PEER` in `rest` stands for the peer's address.
fn on_ip(bus: &str, rest: &str) -> (Agent, Peer) {
    let ours = format!("127.0.0.1:{}", free_port());
    let theirs = format!("127.0.0.1:{}", free_port());
    let folder = site(&format!("kind = 'bacnet-ip'\n{bus}"), &rest.replace("PEER", &theirs));
    let agent = pushed(folder, &ours);
    (agent, Peer::start("bacnet_ip", &[&theirs, &ours]))
}

#[test]
fn a_client_finds_and_reads_the_device() {
    let (agent, mut peer) = on_ip("instance = 1234", SERVED);
    let project = String::from_utf8(agent.folder.read("site/plantroom.toml")).unwrap();
    let described = "max = 10\nunit = '°C'\ndescription = 'Förstärkning'";
    agent.folder.write("site/plantroom.toml", project.replace("max = 10", described));
    agent.run("push site").ok();
    wait_until(|| peer.ask("who-is") == "['device,1234']");
    assert_eq!(
        peer.ask("read device,1234 object-list"),
        "['device,1234', 'analog-value,1', 'analog-value,2', 'binary-value,3']"
    );
    assert_eq!(peer.ask("read device,1234 object-list[0]"), "4");

    let value = peer.ask("read-all analog-value,1");
    for part in [
        "object-name=Count.Gain",
        "present-value=2.0",
        "units=degrees-celsius",
        "description=Förstärkning",
        "relinquish-default=2.0",
    ] {
        assert!(value.contains(part), "{value}");
    }
    let device = peer.ask("read-all device,1234");
    let services = "read-property;read-property-multiple;write-property;write-property-multiple;";
    assert!(device.contains(services), "{device}");
    assert!(device.contains("segmented-both"), "{device}");
    assert!(peer.ask("read analog-value,9 present-value").contains("unknown-object"));
    assert!(peer.ask("read binary-value,3 active-text").contains("unknown-property"));
}

#[test]
fn the_highest_priority_wins_and_the_old_value_comes_back() {
    let (agent, mut peer) = on_ip("instance = 1", SERVED);
    // Each command is a value and its priority.
    for (command, value) in [
        ("5.1 10", 5.1),
        ("7 8", 7.0),
        ("6 12", 7.0),
        ("null 8", 5.1),
        ("null 10", 6.0),
        ("null 12", 2.0),
    ] {
        assert_eq!(peer.ask(&format!("write analog-value,1 {command}")), "written", "{command}");
        assert_eq!(agent.get("Count.Gain"), value, "{command}");
        // A push that leaves the bus alone must not lose the commands.
        agent.run("push site").ok();
    }
    assert!(peer.ask("write analog-value,1 11 8").contains("value-out-of-range"));
    assert!(peer.ask("write analog-value,2 1 8").contains("write-access-denied"));
    assert_eq!(peer.ask("write binary-value,3 active 8"), "written");
    assert_eq!(agent.get("Count.Step"), 1.0);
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
fn a_bad_value_is_served_as_unreliable() {
    let served =
        "[buses.line.serve]\n'Ahu.Outdoor' = 'analog-value 1'\n'Ahu.Lacking' = 'analog-value 2'";
    let (_agent, mut peer) = on_ip("instance = 1", &format!("{served}{AIR_HANDLER}"));
    wait_until(|| peer.ask("read analog-value,1 reliability") == "no-fault-detected");
    assert_eq!(peer.ask("read analog-value,2 reliability"), "unreliable-other");
    assert!(peer.ask("read analog-value,2 status-flags").contains("fault"));
}

#[test]
fn remote_points_are_read_and_written_and_left_safe() {
    let (mut agent, mut peer) = on_ip("", AIR_HANDLER);
    agent.await_value("Ahu.Outdoor", -3.7);
    agent.run("set Ahu.Fan=1").ok();
    wait_until(|| {
        peer.ask("own analog-value,2") == "4.0" && peer.ask("own binary-value,3") == "active"
    });
    assert!(agent.run("get Ahu.Lacking").stderr.contains("never read"));
    assert_eq!(agent.get("Ahu.Status"), 0.0);

    agent.signal("TERM");
    agent.process.0.wait().unwrap();
    assert_eq!(peer.ask("own binary-value,3"), "inactive");

    drop(peer);
    let alone = Agent::start_with(agent.folder, &format!("--bus line=127.0.0.1:{}", free_port()));
    alone.await_value("Ahu.Status", 1.0);
}

#[test]
fn a_device_is_found_by_its_instance() {
    let device = "[devices.Ahu]
        bus = 'line'
        address = 900
        retry = '200ms'
        points.Outdoor = 'analog-input 1'";
    let (agent, mut peer) = on_ip("", device);
    // No broadcast reaches the peer's port, so it speaks unasked.
    wait_until(|| peer.ask("i-am") == "None" && agent.get("Ahu.Outdoor") == -3.7);
}

#[test]
fn an_openbas_script_is_device_and_client_on_mstp() {
    let script = "COMM 1 PROTOCOL_BANCET_MSTP BAUD_RATE 38400 DEVICE_ADDRESS 1
REMOTE COM1 ANALOG_VALUE 1 DEVICE_ADDRESS 2 THEIRS
AO_1 = + THEIRS ADF_1
";
    let folder = Folder::with(&[("script_1.txt", script)]);
    let _pair = serial_pair(&folder);
    let mut peer = Peer::start("bacnet_mstp", &[&folder.path("theirs")]);
    let agent = Agent::start_with(folder, "--bus COM1=ours");
    agent.run("push script_1.txt").ok();
    agent.await_value("AO_1", 41.5);
    wait_until(|| peer.ask("write analogValue 5001 2") == "written");
    agent.await_value("AO_1", 43.5);
    wait_until(|| peer.ask("read analogValue 3001 presentValue") == "43.5");
}

#[test]
fn the_monitor_shows_the_clients_reads_writes_refusals_and_timeouts() {
    let (agent, peer) = on_ip("", AIR_HANDLER);
    let reads = [
        "Ahu sent: read analog-input 1, analog-input 9, analog-value 2, binary-value 3",
        "Ahu received: analog-input 1 = -3.7, analog-input 9: unknown-object, analog-value 2 = 4, \
         binary-value 3 = 0",
    ];
    await_traffic(&agent, &reads);

    agent.run("set Ahu.Fan=1").ok();
    let write = [
        "Ahu sent: write binary-value 3 = 1 at priority 16",
        "Ahu received: write-property is done",
    ];
    await_traffic(&agent, &write);

    drop(peer);
    await_traffic(
        &agent,
        &["Ahu sent: read object-identifier of device 900", "Ahu failed: no answer"],
    );
}

#[test]
fn the_monitor_shows_what_the_device_is_asked_and_by_whom() {
    let (agent, mut peer) = on_ip("instance = 1", SERVED);
    peer.ask("read analog-value,1 object-name");
    let lines = traffic(&agent);
    let [first, .., question, answer] = &lines[..] else { panic!("{lines:?}") };
    assert_eq!(first, "sent: i-am device 1");
    let (asker, question) = question.split_once(' ').unwrap();
    assert!(asker.starts_with("127.0.0.1:"), "{asker}");
    assert_eq!(question, "received: read object-name of analog-value 1");
    assert_eq!(*answer, format!("{asker} sent: object-name of analog-value 1 = \"Count.Gain\""));
}
