//! The gateway as station 1 of an MS/TP line. Station 2 is bacpypes3 over misty's data link.

use serde_json::json;

use crate::bacnet_device::plant;
use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

const MSTP: &str = "kind = 'bacnet-mstp'\nbaud = 38400\nunit = 1";

/// Each line is a command for the workstation, then ` => `, and the answer that it must give.
#[track_caller]
fn check(workstation: &mut Peer, lines: &str) {
    for line in lines.lines() {
        let (command, expected) = line.trim().split_once(" => ").unwrap();
        assert_eq!(workstation.ask(command), expected, "{command}");
    }
}

#[test]
fn a_workstation_on_mstp_finds_writes_silences_and_hears_from_the_gateway() {
    let folder = plant();
    let project = String::from_utf8(folder.read("site/plantroom.toml")).unwrap();
    folder.write("site/plantroom.toml", project.replace("kind = 'bacnet-ip'", MSTP));
    let _pair = serial_pair(&folder);
    let mut peer = Peer::start("bacnet_workstation", &[&"1", &"--mstp", &folder.path("theirs")]);
    let agent = Agent::start(folder);
    agent.run_with("connection set bus:line port=ours allow=silence password=-", "sesame\n").ok();
    agent.run("push site").ok();
    wait_until(|| peer.ask("find") == "[device,7]");
    wait_until(|| peer.ask("has Plant.Fan") == "[binary-value,1 Plant.Fan]");
    // Both the question and its answer are longer than a frame.
    check(
        &mut peer,
        "read device,7 max-apdu-length-accepted => 480
        read-again 60 analog-value,0 => 60 times Plant.Setpoint
        write trend-log,1 log-interval 100 => done
        write-many analog-value,0=21 analog-value,1=4 => done
        write-many analog-value,0=99 => value-out-of-range at analog-value,0
        subscribe 1 confirmed => done
        recipient add 1 5 2 confirmed => done",
    );
    wait_until(|| peer.ask("told 21") == "1");

    agent.run("set Plant.Smoke=1").ok();
    assert!(peer.ask("next-event").ends_with("process 5 Plant.Smoke.Seen: Smoke in the duct"));
    check(
        &mut peer,
        "event-information => [binary-value,2 new]
        acknowledge own => done
        event-information => [binary-value,2 acknowledged]",
    );
    let last_two = "records trend-log,1 time 2099-01-01T00:00 -2";
    wait_until(|| peer.ask(last_two).ends_with("last-item [4.0, 4.0]"));

    check(
        &mut peer,
        "communication disable guess => error security: password-failure
        communication disable sesame => done
        find => []
        communication enable sesame => done",
    );
    wait_until(|| peer.ask("find") == "[device,7]");
}

#[test]
fn a_device_on_mstp_is_discovered_browsed_polled_in_bulk_subscribed_to_and_written() {
    let points: String =
        (1..=30).map(|number| format!("points.R{number} = 'analog-input {number}'\n")).collect();
    let devices = format!(
        "[devices.Ahu]\nbus = 'line'\naddress = 2\ninterval = '1h'\nretry = '200ms'\n{points}
        points.Setpoint = {{ key = 'analog-value 2', access = 'write', priority = 9 }}
        [devices.Absent]\nbus = 'line'\naddress = 9\npoints.R = 'analog-input 1'"
    );
    let folder = site(MSTP, &devices);
    let _pair = serial_pair(&folder);
    let mut field = Peer::start("bacnet_field", &[&folder.path("theirs"), &"900", &"mstp"]);
    let agent = pushed(folder, "ours");
    agent.await_value("Ahu.R30", 30.0);
    assert_ne!(field.ask("count read-multiple"), "0");
    await_traffic(&agent, &["Ahu received: analog-input 30 is now 30"]);
    field.ask("set analog-input,30 7");
    agent.await_value("Ahu.R30", 7.0);
    agent.run("set Ahu.Setpoint=21").ok();
    wait_until(|| field.ask("commands analog-value,2") == "[(9, 21)]");

    let mut socket = agent.socket();
    let found = socket.ask(json!({ "type": "discover", "bus": "line" }));
    let device = &found["devices"][0];
    assert_eq!([&device["address"], &device["name"]], ["900@2", "Air handler"]);
    let page = socket.ask(json!({ "type": "browse", "bus": "line", "address": "2", "from": 58 }));
    assert_eq!(page["objects"][1]["name"], "Room 59");
    assert!(agent.run("events").ok().contains("device 900 answers at 2"));
}
