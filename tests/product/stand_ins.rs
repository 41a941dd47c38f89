//! Wireless, NX, N2 and AeACom points on a gateway, with wires to pymodbus standing in for them.

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

const SCRIPT: &str = "COMM 2 PROTOCOL_OPTO22_MASTER
COMM 3 PROTOCOL_N2_OPEN_SLAVE DEVICE_ADDRESS 5
WIRELESS_LINK 1 WLS_GROUP 1 WLS_ADDRESS 20
REMOTE COM2 WLS_TEMP_C WIRELESS_LINK 1 ROOM
REMOTE COM2 WLS_SEC_LINK_LOST WIRELESS_LINK 1 SILENCE
REMOTE COM2 NX_SLAVE DEVICE_ADDRESS 100 VALVE
IF ROOM IS GOOD THEN VALVE = ROOM ELSE VALVE = 5
AO_1 = ROOM
";

const UNIT: &str = r#"AEADEVICE RoomUnit NAMED "Room unit" IS
PARAMETER Light : "Light"; PUBLIC Temp : "Temperature"; Spare : "Spare";
TELEGRAM MESSAGE SIZE 8 Temp := RINT[1] / 10; Spare := BYTE[3];
ACKNOWLEDGE DATA[0] := BYTE(Light); END; END;"#;

const PLANT: &str = "APPLICATION Plant INPUTS Room; OUTPUTS Lamp;
ROUTINE Main BEGIN Lamp <- Room + 1; END; END APPLICATION;";

/// `Level` reads 100.
const PANEL: &str = "format = 1
buses.line.kind = 'tcp'
[devices.Panel]
bus = 'line'
unit = 1
interval = '100ms'
timeout = '2s'
retry = '200ms'
registers.Level = { table = 'input', address = 8 }
registers.Out = { address = 4, access = 'write' }
[channels.'Panel.Out']
safe = 3
";

const OPENBAS: &str = "[programs.Main]\nsource = 'script_1.txt'\non_bad_input = 'run'\n";

fn folder(settings: &str) -> Folder {
    Folder::with(&[
        ("site/plantroom.toml", &format!("{PANEL}{settings}")),
        ("site/script_1.txt", SCRIPT),
    ])
}

#[test]
fn a_script_with_wireless_nx_and_n2_points_runs_a_modbus_plant() {
    let port = free_port();
    let n2_port = free_port();
    let mut slave = Peer::start("modbus_slave", &[&port.to_string()]);
    let wires = "[buses.COM3]\nkind = 'tcp'
        [wires]\n'Main.ROOM' = 'Panel.Level'\n'Panel.Out' = 'Main.VALVE'";
    let mut agent = Agent::start_with(
        folder(&format!("{OPENBAS}{wires}")),
        &format!("--bus line=127.0.0.1:{port} --bus COM3=127.0.0.1:{n2_port}"),
    );
    let warnings = agent.run("push site").stderr;
    assert!(!warnings.contains("warning"), "{warnings}");
    // The script has waited for its reading, so the device never gets the 5.
    assert_eq!(slave.next_line(), "1 6 4 100");
    assert_eq!(agent.run("get Main.SILENCE").ok(), "Main.SILENCE=0\n");
    let request = format!("-m tcp -p {n2_port} -a 5 -t 3:float -B -r 100 127.0.0.1");
    assert!(mbpoll(&agent.folder, &request).ok().contains("[100]: \t100"));

    drop(slave);
    agent.await_value("Main.Wireless_1.Status", 1.0);
    agent.await_value("Main.VALVE", 5.0);
    agent.await_match("Main.SILENCE", |seconds| seconds >= 2.0);
    assert!(agent.run("get Main.ROOM").stderr.contains("failed"));
    let mut slave = Peer::start("modbus_slave", &[&port.to_string()]);
    while slave.next_line() != "1 6 4 100" {}
    agent.await_value("Main.SILENCE", 0.0);
    let events = agent.run("events").ok();
    for name in ["Wireless", "NX", "COM2", "COM3"] {
        assert!(!events.contains(&format!("{name}.Down")), "{events}");
    }
    agent.run("record run.rec").ok();
    agent.run("replay run.rec").ok();

    agent.signal("TERM");
    agent.process.0.wait().unwrap();
    while slave.next_line() != "1 6 4 3" {}
}

#[test]
fn a_push_names_each_point_that_is_left_unwired() {
    let agent = Agent::start(folder(OPENBAS));
    let warnings = agent.run("push site").stderr;
    let unwired = "not wired to real ones: Main.Wireless_1.ROOM, Main.Wireless_1.SILENCE";
    assert!(warnings.contains(unwired), "{warnings}");
    assert!(warnings.contains("not wired to real ones: Main.NX_100.VALVE"), "{warnings}");
    wait_until(|| agent.run("get Main.ROOM").stderr.contains("failed"));
}

#[test]
fn an_aeacom_device_is_read_and_written_through_modbus_until_its_wires_are_taken_away() {
    let port = free_port();
    let mut slave = Peer::start("modbus_slave", &[&port.to_string()]);
    let settings = format!(
        "{PANEL}[buses.rooms]\nkind = 'aeacom'
        [devices.Hall]\nbus = 'rooms'\nsource = 'unit.upg'
        [programs.Plant]\nsource = 'plant.upg'\non_bad_input = 'safe'
        [wires]\n'Plant.Room' = 'Hall.Temp'\n'Hall.Light' = 'Plant.Lamp'\n"
    );
    let wires = "'Hall.Temp' = 'Panel.Level'\n'Panel.Out' = 'Hall.Light'";
    let folder = Folder::with(&[
        ("site/plantroom.toml", &format!("{settings}{wires}")),
        ("site/unit.upg", UNIT),
        ("site/plant.upg", PLANT),
    ]);
    let agent = Agent::start_with(folder, &format!("--bus line=127.0.0.1:{port}"));
    let warnings = agent.run("push site").stderr;
    assert!(!warnings.contains("warning"), "{warnings}");
    assert_eq!(slave.next_line(), "1 6 4 101");
    assert_eq!(agent.get("Hall.Status"), 0.0);

    agent.folder.write("site/plantroom.toml", settings);
    assert!(agent.run("push site").stderr.contains("not wired to real ones: Hall.Temp"));
    wait_until(|| agent.run("get Hall.Temp").stderr.contains("Hall.Temp is"));
    agent.await_value("rooms.Down", 1.0);
}
