//! The wizard and the translator on the command line, and OpenBAS on a real line.

use crate::harness::*;
use crate::peers::*;

#[test]
fn the_wizard_makes_a_project_that_passes_its_scenarios_in_another_language() {
    let folder = Folder::with(&[]);
    assert!(folder.run("wizard").ok().contains("thermostat"));
    assert!(folder.run("wizard thermostat").ok().contains("language=English"));
    folder
        .run("wizard thermostat -o site --answer langauge=dutch")
        .fails(1, "did you mean `language`");
    folder.run("wizard thermostat -o site --answer language=dutch").ok();
    folder.run("wizard thermostat -o site").fails(1, "nothing was written");
    let dutch = folder.read("site/script_1.txt");
    folder.run("translate site --to French").fails(1, "-o DIR or --in-place");
    folder.run("translate site --to french --in-place").ok();
    assert_ne!(folder.read("site/script_1.txt"), dutch);
    folder.run("test site").ok();
}

#[test]
fn a_collision_is_named_and_nothing_is_translated() {
    let folder = Folder::with(&[
        ("SCRIPT_DEF.TXT", "DEFINE AI_1 Media\n"),
        ("script_1.txt", "AO_1 = Media\n"),
        ("other/a.txt", "BO_1 = ON // IF\n"),
    ]);
    assert_eq!(
        folder.run("sim script_1.txt --set Media=3 --for 1s --watch AO_1").ok(),
        "t,AO_1\n0,3\n"
    );
    folder.run("translate script_1.txt --to italian --in-place").fails(1, "SCRIPT_DEF.TXT:1:13");
    assert_eq!(
        folder.run("translate other/a.txt --to german").ok(),
        "GERMAN\nBA_1 = EINSCHALT // IF\n"
    );
}

#[test]
fn remote_points_are_read_and_written_on_a_modbus_line() {
    let script = "COMM 1 PROTOCOL_MODBUS_MASTER
REMOTE COM1 READ_INPUT_REGISTER 9 DEVICE_ADDRESS 1 COLD
REMOTE COM1 READ_HOLDING_REGISTER 4 DEVICE_ADDRESS 1 DEMAND
AO_1 = COLD
DEMAND = 77
";
    let folder = Folder::with(&[("script_1.txt", script)]);
    let _pair = serial_pair(&folder);
    let mut slave = Peer::start("modbus_slave", &[&folder.path("theirs")]);
    let agent = Agent::start_with(folder, "--bus COM1=ours");
    agent.run("push script_1.txt").ok();
    agent.await_value("AO_1", -10.0);
    assert!(slave.next_line().starts_with("1 6 4 "));
}

#[test]
fn a_slave_port_serves_the_programs_objects() {
    let folder = Folder::with(&[(
        "script_1.txt",
        "COMM 2 PROTOCOL_MODBUS_SLAVE DEVICE_ADDRESS 7\nAO_2 = * ADI_1 0.5\n",
    )]);
    let _pair = serial_pair(&folder);
    let agent = Agent::start_with(folder, "--bus COM2=ours");
    agent.run("push script_1.txt").ok();
    // The agent may not have opened the port yet.
    eventually(|| {
        let write = mbpoll(&agent.folder, "-m rtu -b 9600 -P none -a 7 -r 200 ./theirs 43");
        if write.status == 0 { Some(()) } else { None }
    });
    agent.await_value("AO_2", 21.5);
    let read = mbpoll(&agent.folder, "-m rtu -b 9600 -P none -a 7 -t 3:float -B -r 102 ./theirs");
    assert!(read.ok().contains("21.5"));
}

#[test]
fn a_keywords_sample_is_a_script_that_runs() {
    let folder = Folder::with(&[]);
    assert!(folder.run("sample").ok().contains("Stages: HVAC_STAGE"));
    folder.run("sample shedule").fails(1, "did you mean `SCHEDULE`");
    let printed = folder.run("sample frequency --in spanish").ok();
    assert!(printed.contains("FRECUENCIA"), "{printed}");
    let folder = Folder::with(&[("script_1.txt", &printed)]);
    assert_eq!(folder.run("sim script_1.txt --for 1s --watch BO_1").ok(), "t,BO_1\n0,1\n");
}
