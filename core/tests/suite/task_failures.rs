//! The rules for failures, for the reads and writes that a task file makes itself.

use plantroom_core::bus::modbus::Exception;
use plantroom_core::project::Project;
use plantroom_core::simulator::Misbehaviour;
use plantroom_testbench::bench::{Bench, application};
use plantroom_testbench::unit::UnitBench;

/// Register 4 of unit 1 is written once at each change of the input `T.H150`: 70 for on, and 30 for off.
const SWITCHING: &str = "!PARAMS\n0 * UINT16 H 150\n1 1 UINT16 H 4\n!VARS\n0 PARAMVAL P0
!CONDS\n0 VARGRVAL V0 0\n1 NOT C0\n!ACTS\n0 PARAMWRVAL P1 70\n1 PARAMWRVAL P1 30
!REACTS\n* C0 ACT A0\n* C1 ACT A1\n";
/// `T.RELAY_1` is on while register 0 is above 5.
const WATCHING: &str = "!PARAMS\n0 1 UINT16 H 0\n!VARS\n0 PARAMVAL P0
!CONDS\n0 VARGRVAL V0 5\n!ACTS\n0 RELAYON 1 1\n!REACTS\n* C0 ACT A0\n";
const FOLLOWER: &str = "programs.A.source = 'a.upg'\nwires.'A.In' = 'T.RELAY_1'";

fn project(lines: &str, settings: &str) -> Project {
    let manifest = format!(
        "format = 1\nbuses.b.kind = 'tcp'\n{settings}\n[programs.T]\nsource = 't.txt'\nbus = 'b'\nresume = true"
    );
    let follower = application(
        "INPUTS In; OUTPUTS Runs; RunsOn; ROUTINE R BEGIN Runs <- Runs + 1; RunsOn <- RunsOn + In; END;",
    );
    let task = format!("!META\n* UPDATE 1\n{lines}");
    Project::of([("plantroom.toml", &*manifest), ("t.txt", &*task), ("a.upg", &*follower)])
}

/// It has switched off, and that has arrived.
fn switching(more: &str) -> UnitBench {
    let mut plant = UnitBench::of(&project(&format!("{SWITCHING}{more}"), ""), &[(4, 0)]);
    assert_eq!(plant.run(2).writes(), ["4=30"]);
    plant.unit.requests.clear();
    plant
}

#[test]
fn a_write_is_repeated_through_busy_answers() {
    let mut plant = switching("");
    plant.unit.refusals = vec![Exception::BUSY; 2];
    plant.bench.put("T.H150", 1.0);
    assert_eq!(plant.run(30).writes(), ["4=70"; 3]);
    assert_eq!(plant.write_log(), [""; 0]);
}

#[test]
fn a_write_to_a_silent_device_outlasts_a_push_and_a_restart() {
    let mut plant = switching("");
    plant.unit.is_silent = true;
    plant.bench.put("T.H150", 1.0);
    assert_eq!(plant.run(30).bench.read("T.U1.Failed"), [1.0]);
    plant.push().run(5).restart().run(20).unit.is_silent = false;
    assert_eq!(plant.bench.count_undelivered(), 1);
    assert_eq!(plant.run(60).writes(), ["4=70"]);
    assert_eq!(plant.bench.count_undelivered(), 0);
}

#[test]
fn only_the_last_value_of_a_register_is_repeated() {
    let mut plant = switching("");
    plant.unit.is_silent = true;
    plant.bench.put("T.H150", 1.0);
    plant.run(10).bench.put("T.H150", 0.0);
    plant.run(20).unit.is_silent = false;
    assert_eq!(plant.run(60).writes(), ["4=30"]);
}

#[test]
fn a_refused_write_raises_the_alarm_until_another_arrives() {
    let mut plant = switching("");
    plant.unit.refusals = vec![Exception::VALUE];
    plant.bench.put("T.H150", 1.0);
    assert_eq!(plant.run(100).writes(), ["4=70"]);
    assert_eq!(plant.bench.read("T.U1.NotWritten"), [1.0]);
    let refusal =
        "device T.U1.H4: not written: exception 3: the device refuses this value or length";
    assert_eq!(plant.write_log(), [refusal]);
    plant.bench.put("T.H150", 0.0);
    assert_eq!(plant.run(3).bench.read("T.U1.NotWritten"), [0.0]);
}

#[test]
fn a_file_that_looks_at_the_error_code_is_left_to_itself_and_the_loss_is_reported() {
    let mut plant = switching("!VARS\n1 PARAMERC P1\n");
    plant.unit.refusals = vec![Exception::BUSY];
    plant.bench.put("T.H150", 1.0);
    assert_eq!(plant.run(30).writes(), ["4=70"]);
    assert_eq!(plant.bench.read("T.U1.NotWritten"), [1.0]);
}

#[test]
fn a_stopped_programs_write_is_dropped_and_logged() {
    let mut plant = switching("");
    plant.unit.is_silent = true;
    plant.bench.put("T.H150", 1.0);
    plant.run(3).bench.stop_program("T", "test").unwrap();
    plant.run(20).unit.is_silent = false;
    assert_eq!(plant.run(30).writes(), [""; 0]);
    assert_eq!(plant.write_log(), ["device T.U1.H4: not written: its program is stopped"]);
}

#[test]
fn a_register_that_the_device_lacks_fails_alone_and_no_wide_value_is_cut() {
    let lines = "!PARAMS\n0 1 UINT16 H 0\n1 1 INT32 H 1\n2 1 UINT16 H 3\n3 1 UINT16 H 4
!VARS\n0 PARAMVAL P0\n1 PARAMVAL P1\n2 PARAMVAL P2\n3 PARAMVAL P3\n";
    let mut plant = UnitBench::of(&project(lines, ""), &[(0, 5), (1, 1), (2, 2), (4, 9)]);
    plant.run(1).unit.requests.clear();
    assert_eq!(plant.run(1).unit.requests, ["read 0+3", "read 3+1", "read 4+1"]);
    assert_eq!(plant.bench.read("T.V0 T.V1 T.V3"), [5.0, 65_538.0, 9.0]);
    let errors = "T.P0_ERC T.P1_ERC T.P2_ERC T.P3_ERC";
    assert_eq!(plant.bench.read(errors), [0.0, 0.0, 2.0, 0.0]);
    plant.unit.registers.insert(3, 7);
    assert_eq!(plant.run(2).bench.read(errors), [0.0; 4]);
}

#[test]
fn a_program_waits_behind_a_task_file_until_that_has_its_answers() {
    let mut plant =
        UnitBench::of(&project(&format!("* PARAMTIMEOUT 2500\n{WATCHING}"), FOLLOWER), &[(0, 9)]);
    plant.unit.is_silent = true;
    assert_eq!(plant.run(2).bench.0.target.frame().programs[0].to_string(), "A waits for T");
    plant.unit.is_silent = false;
    let counts = plant.run(20).bench.read("A.Runs A.RunsOn");
    assert!(counts[0] > 0.0 && counts[0] == counts[1], "{counts:?}");
}

#[test]
fn the_simulator_first_runs_a_program_behind_a_task_file_at_second_0() {
    let mut bench = Bench::of(&project(WATCHING, FOLLOWER));
    assert_eq!(bench.put("T.U1.H0", 9.0).run(1).read("A.Runs A.RunsOn"), [1.0, 1.0]);
    assert_eq!(bench.log(), [""; 0]);
    assert_eq!(bench.run(1).read("T.U1.Answers"), [1.0]);

    let mut bench = Bench::of(&project(WATCHING, FOLLOWER));
    bench.0.set_misbehaviour("T.U1", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(1).read("A.Runs"), [1.0]);
}
