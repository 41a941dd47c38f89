//! The agent on serial pairs and loopback, against pymodbus and mbpoll.

use std::io::{Read, Write};
use std::time::Duration;

use serde_json::json;

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

const DEVICES: &str = r#"
[devices.One]
bus = "line"
unit = 1
interval = "100ms"
timeout = "2s"
retry = "200ms"
[devices.One.registers]
Abcd = { table = "input", address = 0, type = "float32" }
Cdab = { table = "input", address = 2, type = "float32", order = "CDAB" }
Badc = { table = "input", address = 4, type = "float32", order = "BADC" }
Dcba = { table = "input", address = 6, type = "float32", order = "DCBA" }
Cold = { table = "input", address = 9, type = "int16", scale = 0.1 }
Held = { address = 0 }
Coil = { table = "coil", address = 0 }
Contact = { table = "discrete", address = 1 }
Small = { address = 4, access = "write" }
Wide = { address = 6, type = "int32", order = "CDAB", access = "write" }
Fan = { table = "coil", address = 4, access = "write" }
Pump = { table = "coil", address = 5, access = "write" }
Missing = { address = 900 }

[devices.Two]
bus = "line"
unit = 2
interval = "100ms"
timeout = "2s"
retry = "200ms"
registers.Level = { table = "input", address = 8 }
"#;

/// The `slave` prints each write that it gets: the unit, the function, the address and the values.
fn exercise_master(agent: &Agent, slave: &mut Peer) {
    agent.await_value("Two.Level", 200.0);
    agent.await_value("One.Cold", -1.0);
    for order in ["Abcd", "Cdab", "Badc", "Dcba"] {
        assert_eq!(agent.get(&format!("One.{order}")), f64::from(1234.5678f32), "{order}");
    }
    assert_eq!(
        agent.run("get One.Held One.Coil One.Contact One.Status").ok(),
        "One.Held=7\nOne.Coil=1\nOne.Contact=1\nOne.Status=0\n"
    );
    assert!(agent.get("One.Exceptions") > 0.0);
    assert_eq!(agent.get("One.Timeouts"), 0.0);
    assert!(agent.run("get One.Missing").stderr.contains("never read"));

    for (values, write) in [
        ("One.Small=513", "1 6 4 513"),
        ("One.Wide=-2", "1 16 6 65534 65535"),
        ("One.Fan=1", "1 5 4 1"),
        ("One.Fan=0 One.Pump=1", "1 15 4 0 1"),
    ] {
        agent.run(&format!("set {values}")).ok();
        assert_eq!(slave.next_line(), write);
    }
    let probe = json!({
        "type": "probe", "bus": "line", "unit": 1, "table": "holding", "address": 4, "count": 4,
    });
    assert_eq!(agent.socket().ask(probe)["values"], json!([513.0, 0.0, 65534.0, 65535.0]));
}

#[test]
fn our_rtu_master_reads_and_writes_pymodbus() {
    let folder = site("baud = 115200", DEVICES);
    let _pair = serial_pair(&folder);
    let mut slave = Peer::start("modbus_slave", &[&folder.path("theirs")]);
    exercise_master(&pushed(folder, "ours"), &mut slave);
}

#[test]
fn our_tcp_master_reaches_two_units_and_outlives_a_restart_of_the_peer() {
    let port = free_port();
    let mut slave = Peer::start("modbus_slave", &[&port.to_string()]);
    let agent = pushed(site("kind = 'tcp'", DEVICES), &format!("127.0.0.1:{port}"));
    exercise_master(&agent, &mut slave);

    drop(slave);
    agent.await_value("Two.Status", 1.0);
    assert!(agent.run("get Two.Level").stderr.contains("Two.Level is failed"));
    let _slave = Peer::start("modbus_slave", &[&port.to_string()]);
    agent.await_value("Two.Status", 0.0);
    assert_eq!(agent.run("get Two.Level").stderr, "");
}

#[test]
fn a_port_that_is_missing_at_the_start_or_unplugged_is_taken_up_when_it_comes() {
    let agent = pushed(site("", DEVICES), "ours");
    for _ in 0..2 {
        agent.await_value("Two.Status", 1.0);
        let frame = agent.socket().next(&["frame"]);
        assert!(frame["ports"][0].as_str().unwrap().starts_with("ours: "));
        let ticks = agent.get("Count.Ticks");
        wait_until(|| agent.get("Count.Ticks") > ticks);

        let _pair = serial_pair(&agent.folder);
        let _slave = Peer::start("modbus_slave", &[&agent.folder.path("theirs")]);
        agent.await_value("Two.Status", 0.0);
    }
}

#[test]
fn a_script_and_a_table_share_one_line_at_different_speeds() {
    let devices = "[devices.Table]
        bus = 'line'
        unit = 2
        timeout = '2s'
        registers.Level = { table = 'input', address = 8 }
        [devices.Script]
        bus = 'line'
        source = 'probe.upg'
        parameters.Unit = 1";
    let driver = r#"DEVICETYPE Probe NAMED "Probe" IS
        PARAMETER Unit : "Unit"; PUBLIC Level : "Level";
        BAUDRATE 2400; PARITY EVEN; CHECKSUM MODBUS SWAPPED;
        TELEGRAM Read NAMED "Read" IS
        QUESTION DATA[0] := BYTE(Unit); DATA[1] := HEX(04); DATA[2] := RWORD(8); DATA[4] := RWORD(1);
        ANSWER SIZE 7 DATA[0] = BYTE(Unit); Level := RWORD[3]; TIMEOUT 2000 END; END;"#;
    let folder = site("baud = 115200", devices);
    folder.write("site/probe.upg", driver);
    let _pair = serial_pair(&folder);
    let _slave = Peer::start("modbus_slave", &[&folder.path("theirs")]);
    let agent = pushed(folder, "ours");
    agent.await_value("Script.Level", 100.0);
    agent.await_value("Table.Level", 200.0);
}

#[test]
fn an_echo_noise_another_unit_and_pieces_on_a_real_port_still_give_the_value() {
    let device = "[devices.D]
        bus = 'line'
        unit = 1
        timeout = '5s'
        registers.V = { table = 'input', address = 11 }";
    let folder = site("", device);
    let _pair = serial_pair(&folder);
    let mut port = far_end(&folder);
    let agent = pushed(folder, "ours");
    let mut question = [0; 8];
    port.read_exact(&mut question).unwrap();
    assert_eq!(question, [1, 4, 0, 0x0b, 0, 1, 0x40, 0x08]);
    let others = plantroom_core::bus::Checksum::MODBUS.seal(vec![2, 4, 2, 0, 99]);
    for piece in [&question[..], &others, &[0xff], &[1, 4, 2], &[0, 0x0e], &[0x38, 0xf4]] {
        port.write_all(piece).unwrap();
        // As long as a USB adapter holds bytes back.
        std::thread::sleep(Duration::from_millis(16));
    }
    agent.await_value("D.V", 14.0);
    assert_eq!(agent.get("D.Answers"), 1.0);
    assert_eq!(agent.get("D.ChecksumErrors"), 0.0);
    assert_eq!(agent.get("D.FormatErrors"), 0.0);
}

#[test]
fn stopping_the_agent_sends_the_safe_state_to_the_device() {
    let settings = "[devices.Io]
        bus = 'line'
        unit = 1
        timeout = '2s'
        registers.Valve = { address = 3, access = 'write' }
        [wires]
        'Io.Valve' = 'Count.Gain'
        [channels.'Io.Valve']
        safe = 77";
    let port = free_port();
    let mut slave = Peer::start("modbus_slave", &[&port.to_string()]);
    let agent = pushed(site("kind = 'tcp'", settings), &format!("127.0.0.1:{port}"));
    assert_eq!(slave.next_line(), "1 6 3 2");
    let _agent = agent.restart("TERM");
    assert_eq!([slave.next_line(), slave.next_line()], ["1 6 3 77", "1 6 3 2"]);
}

const SLAVE: &str = r#"
[slaves.Bms]
bus = "line"
unit = 9
[slaves.Bms.registers]
"Count.Gain" = { address = 0, scale = 0.1, writable = true }
"Count.Step" = { address = 2, type = "float32", writable = true }
"Count.Ticks" = { address = 4 }
"Count.Sum" = { table = "coil", address = 3, writable = true }
"#;

/// `connection` ends with the port or the host.
fn exercise_slave(agent: Agent, connection: &str) {
    let poll = |options: &str, values: &str| {
        mbpoll(&agent.folder, format!("{options} -a 9 {connection} {values}").trim())
    };
    // mbpoll prints each value on a line like `[0]: 20`.
    let read = |options| {
        let output = poll(options, "").ok();
        let values: String = output.lines().filter(|line| line.starts_with('[')).collect();
        values.replace([' ', '\t'], "")
    };
    wait_until(|| poll("-r 0", "").status == 0);
    assert_eq!(read("-r 0 -c 2"), "[0]:20[1]:0");

    poll("-t 0 -r 3", "1").ok();
    assert_eq!(read("-t 0 -r 3"), "[3]:1");
    poll("-r 0", "75").ok();
    poll("-r 2 -t 4:float -B", "1.25").ok();
    assert_eq!(read("-r 2 -t 4:float -B"), "[2]:1.25");
    for (options, values, refusal) in [
        ("-r 4", "1", "Illegal data address"),
        ("-r 2", "1", "Illegal data address"),
        ("-r 0", "101", "Illegal data value"),
        ("-r 50", "", "Illegal data address"),
        ("-t 3 -r 0", "", "Illegal data address"),
    ] {
        let outcome = poll(options, values);
        assert!(outcome.stderr.contains(refusal), "{options}: {outcome:?}");
    }
    assert_eq!(
        agent.restart("KILL").run("get Count.Gain Count.Step").ok(),
        "Count.Gain=7.5\nCount.Step=1.25\n"
    );
}

#[test]
fn mbpoll_reads_and_writes_our_rtu_slave() {
    let folder = site("baud = 19200", SLAVE);
    let _pair = serial_pair(&folder);
    exercise_slave(pushed(folder, "ours"), "-m rtu -b 19200 -P none ./theirs");
}

#[test]
fn mbpoll_reads_and_writes_our_tcp_slave() {
    let port = free_port();
    exercise_slave(
        pushed(site("kind = 'tcp'", SLAVE), &format!("127.0.0.1:{port}")),
        &format!("-m tcp -p {port} 127.0.0.1"),
    );
}

#[test]
fn a_push_says_which_buses_cannot_have_a_port() {
    let agent = Agent::start_with(site("", "[buses.slots]\nkind = 'aeacom'"), "--bus slots=ours");
    let warnings = agent.run("push site").stderr;
    assert!(warnings.contains("--bus line=/dev/ttyUSB0"), "{warnings}");
    assert!(warnings.contains("wire format is not public"), "{warnings}");
}

#[test]
fn import_registers_prints_entries_and_names_the_rows_that_it_cannot_read() {
    let folder = Folder::with(&[(
        "list.csv",
        "Register;Name;Type;Scale\n40011;Flow temp;int16;0,1\n40012;Serial;string;\n",
    )]);
    let outcome = folder.run("import-registers list.csv --addresses 4xxxx --device Boiler");
    let entry = concat!(
        r#"FlowTemp = { table = "holding", address = 10, type = "int16", scale = 0.1, "#,
        r#"description = "Flow temp" }"#,
    );
    assert_eq!(outcome.stdout, format!("[devices.Boiler.registers]\n{entry}\n"));
    assert_eq!(outcome.status, 1);
    assert!(outcome.stderr.contains("list.csv:3: `string` is not a type"));
    folder.run("import-registers list.csv").fails(2, "--addresses");
}

#[test]
fn a_task_file_reads_and_writes_pymodbus() {
    let task = "!META
* UPDATE 1
* PARAMTIMEOUT 5000
!DEVICES
* 2 WRHMULTIPLE 8 8
!PARAMS
0 1 F32WLEEP2R I 2
1 2 INT32 H 4
2 1 UINT16 H 900
3 2 UINT16 H 9
!VARS
0 PARAMVAL P0
1 PARAMERC P2
!CONDS
0 VARGRVAL V0 0
!ACTS
0 PARAMWRVAR P1 V0
1 PARAMWRVAR P3 V1
!REACTS
* C0 ACT A0
* C0 ACT A1
";
    let manifest =
        "format = 1\nbuses.line.baud = 115200\nprograms.T = { source = 'TASKS', bus = 'line' }";
    let folder = Folder::with(&[("site/plantroom.toml", manifest), ("site/TASKS/copy", task)]);
    let _pair = serial_pair(&folder);
    let mut slave = Peer::start("modbus_slave", &[&folder.path("theirs")]);
    let agent = pushed(folder, "ours");
    // 1234.5678 in hundredths, and the exception for an address that is not there.
    assert_eq!([slave.next_line(), slave.next_line()], ["2 16 4 1 57921", "2 16 9 2"]);
    assert_eq!(agent.get("T.copy.V0"), 123_457.0);
}
