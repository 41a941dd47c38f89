//! The rules for failures, for a device that a script speaks to: its writes, its values' quality, and the first wait.

use plantroom_core::app::Resource;
use plantroom_core::bus::modbus::Exception;
use plantroom_core::project::Project;
use plantroom_core::runtime::Quality::{self, Failed, Good};
use plantroom_core::runtime::Snapshot;
use plantroom_core::simulator::Misbehaviour;
use plantroom_testbench::bench::{Bench, application};
use plantroom_testbench::unit::UnitBench;

/// `Get` reads register 0 into `Raw`, `Set` writes `Level` to register 4, and `Off` writes 0 there.
const TELEGRAMS: &str = "
    TELEGRAM Get IS QUESTION DATA[0] := Unit; DATA[1] := 3; DATA[2] := RWORD32(1);
      ANSWER SIZE 7 DATA[0] = Unit; Raw := RWORD[3]; Direct := Raw; TIMEOUT 200 END;
    TELEGRAM Set IS QUESTION DATA[0] := Unit; DATA[1] := 6; DATA[2] := RWORD(4); DATA[4] := RWORD(Level);
      ANSWER SIZE 8 DATA[1] = 6; TIMEOUT 200 END;
    TELEGRAM Off IS QUESTION DATA[0] := Unit; DATA[1] := 6; DATA[2] := RWORD(4); DATA[4] := RWORD(0);
      ANSWER SIZE 8 DATA[1] = 6; TIMEOUT 200 END;";
/// It sends each change once, and never looks back.
const ON_CHANGE: &str = "DEFAULT(Get); IF Level <> Last THEN Last := Level; TRANSMIT(Set); ENDIF;";
const FOLLOWING: &str = "OUTPUTS Out; PARAMETERS P; ROUTINE R BEGIN Out <- P; END;";
const WIRED: &str = "[wires]\n'D.Level' = 'A.Out'\n[channels.'A.Out']\nsafe = 0";

/// The device `D`, whose table goes on with `settings`, and the program `A`.
fn project(telegrams: &str, scheduler: &str, program: &str, settings: &str) -> Project {
    let scheduler = if scheduler.is_empty() {
        String::new()
    } else {
        format!("SCHEDULER BEGIN {scheduler} END;")
    };
    let driver = format!(
        r#"DEVICETYPE Io NAMED "Io" IS PARAMETER Unit : "U"; Level : "L"; Stop : "S";
        PUBLIC Direct : "D"; Derived : "E"; Other : "O"; PRIVATE Last; Raw; CHECKSUM MODBUS SWAPPED;
        {telegrams} {scheduler} END;"#
    );
    let manifest = format!(
        "format = 1\nbuses.b.kind = 'tcp'\nprograms.A = {{ source = 'a.upg', resume = true }}
        [devices.D]\nbus = 'b'\nsource = 'io.upg'\nparameters.Unit = 1\n{settings}"
    );
    let program = application(program);
    Project::of([("plantroom.toml", &*manifest), ("io.upg", &*driver), ("a.upg", &*program)])
}

fn running(scheduler: &str, settings: &str) -> UnitBench {
    let project = project(TELEGRAMS, scheduler, FOLLOWING, settings);
    let mut plant = UnitBench::of(&project, &[(0, 21), (4, 0)]);
    plant.run(2);
    plant
}

fn is_pending(plant: &UnitBench) -> bool {
    plant.bench.pending_channels().next().is_some()
}

/// Of names that are separated by spaces.
fn qualities(bench: &Bench, names: &str) -> Vec<Quality> {
    let quality_of = |name| {
        let Resource::Channel(id) = bench.app().points().find(name).unwrap().resource else {
            panic!("{name} is no channel");
        };
        bench.reading(id).map_or(Good, |(quality, _)| quality)
    };
    names.split(' ').map(quality_of).collect()
}

#[test]
fn a_command_that_is_sent_once_is_repeated_through_busy_answers() {
    let mut plant = running(ON_CHANGE, "");
    plant.unit.refusals = vec![Exception::BUSY; 2];
    plant.bench.put("D.Level", 7.0);
    assert!(is_pending(plant.run(1)));
    assert_eq!(plant.run(30).writes(), ["4=7"; 3]);
    assert!(!is_pending(&plant) && plant.write_log().is_empty());
}

#[test]
fn a_command_to_a_silent_device_arrives_later_with_the_latest_value() {
    let mut plant = running(ON_CHANGE, WIRED);
    plant.unit.is_silent = true;
    plant.bench.put("A.P", 7.0);
    plant.run(20).bench.put("A.P", 8.0);
    plant.run(20).push().run(20).unit.is_silent = false;
    assert_eq!(plant.run(60).writes(), ["4=8"]);
}

#[test]
fn a_set_value_outlasts_a_restart_although_the_scheduler_sees_no_change_then() {
    let mut plant = running(ON_CHANGE, "");
    plant.bench.put("D.Level", 7.0);
    plant.run(2).unit.is_silent = true;
    plant.bench.put("D.Level", 0.0);
    assert!(is_pending(plant.run(5).restart().run(5).push()));
    plant.unit.is_silent = false;
    assert_eq!(plant.run(60).writes(), ["4=7", "4=0"]);
    assert!(!is_pending(&plant));
}

#[test]
fn a_value_that_has_arrived_is_not_pending_after_a_push_or_when_it_is_set_again() {
    let mut plant = running(ON_CHANGE, "");
    plant.bench.put("D.Level", 7.0);
    plant.run(3).push().bench.put("D.Level", 7.0);
    assert!(!is_pending(&plant));
    assert_eq!(plant.run(30).writes(), ["4=7"]);
}

#[test]
fn a_wires_refused_command_raises_the_alarm_and_is_tried_ever_more_rarely() {
    let mut plant = running(ON_CHANGE, WIRED);
    plant.unit.refusals = vec![Exception::VALUE; 7];
    plant.bench.put("A.P", 7.0);
    assert_eq!(plant.run(100).writes().len(), 7);
    assert_eq!(plant.bench.read("D.NotWritten"), [1.0]);
    let refusal =
        "device D.Level: not written: exception 3: the device refuses this value or length";
    assert_eq!(plant.write_log(), [refusal]);
    assert_eq!(plant.run(100).bench.read("D.NotWritten"), [0.0]);
    assert_eq!(plant.unit.registers[&4], 7);
}

#[test]
fn a_users_refused_command_is_reported_and_not_repeated() {
    let mut plant = running(ON_CHANGE, "");
    plant.unit.refusals = vec![Exception::VALUE];
    plant.bench.put("D.Level", 7.0);
    assert_eq!(plant.run(30).writes(), ["4=7"]);
    assert_eq!(plant.bench.read("D.NotWritten"), [1.0]);
    assert!(!is_pending(&plant));
}

#[test]
fn a_recording_from_before_commands_were_repeated_replays_with_no_repeat() {
    let mut plant = running(ON_CHANGE, "");
    let mut stored = serde_json::to_value(plant.bench.snapshot()).unwrap();
    stored.as_object_mut().unwrap().remove("tends_code").unwrap();
    let snapshot: Snapshot = serde_json::from_value(stored).unwrap();
    let resumed = snapshot.resume(plant.bench.app().clone()).unwrap();
    plant.bench.continue_as(&resumed);
    plant.unit.refusals = vec![Exception::BUSY];
    plant.bench.put("D.Level", 7.0);
    assert_eq!(plant.run(30).writes(), ["4=7"]);
}

#[test]
fn a_scheduler_that_looks_at_the_failures_decides_by_itself() {
    let mut plant = running(&format!("{ON_CHANGE} Other := Set.FAILCOUNT;"), "");
    plant.unit.refusals = vec![Exception::BUSY];
    plant.bench.put("D.Level", 7.0);
    assert_eq!(plant.run(30).writes(), ["4=7"]);
    assert!(is_pending(&plant));
}

#[test]
fn a_lost_command_never_follows_a_later_one_that_may_undo_it() {
    let scheduler =
        format!("{ON_CHANGE} IF Stop AND NOT Other THEN Other := 1; TRANSMIT(Off); ENDIF;");
    let mut plant = running(&scheduler, "");
    plant.unit.refusals = vec![Exception::BUSY];
    plant.bench.put("D.Level", 7.0);
    plant.run(1).bench.put("D.Stop", 1.0);
    assert_eq!(plant.run(30).writes(), ["4=7", "4=0"]);
    assert_eq!(plant.write_log(), ["device D.Level: not written: the driver has sent Off since"]);
}

#[test]
fn a_lost_command_with_no_parameter_is_logged() {
    let mut plant = running("IF Stop AND NOT Other THEN Other := 1; TRANSMIT(Off); ENDIF;", "");
    plant.unit.refusals = vec![Exception::BUSY];
    plant.bench.put("D.Stop", 1.0);
    assert_eq!(
        plant.run(30).write_log(),
        ["device D.Off: not written: exception 6: the device is busy"]
    );
}

#[test]
fn a_safe_value_does_not_wait_for_its_telegrams_interval() {
    let mut plant = running("", &format!("telegrams = {{ Set = '1m', Off = 'off' }}\n{WIRED}"));
    plant.bench.put("A.P", 7.0);
    assert_eq!(plant.run(60).unit.registers[&4], 7);
    plant.bench.stop_program("A", "test").unwrap();
    assert_eq!(plant.run(2).writes(), ["4=0", "4=7", "4=0"]);
}

#[test]
fn a_safe_value_outlasts_busy_answers_at_a_shutdown() {
    let mut plant = running(ON_CHANGE, WIRED);
    plant.bench.put("A.P", 7.0);
    plant.run(2).unit.refusals = vec![Exception::BUSY; 3];
    plant.bench.shut_down();
    assert_eq!(plant.run(2).unit.registers[&4], 0);
    assert!(plant.bench.are_buses_idle());
}

#[test]
fn what_a_scheduler_works_out_from_a_failed_telegram_is_failed_unless_it_has_asked() {
    let scheduler = "DEFAULT(Get); Derived := Raw * 2; IF Direct > 9 THEN Direct := 9; ENDIF;
        IF Get.FAILCOUNT THEN Other := -1; ELSE Other := Raw; ENDIF;";
    let names = "D.Derived D.Direct D.Other";
    let mut plant = running(scheduler, "");
    assert_eq!(qualities(&plant.bench, names), [Good; 3]);
    // The device still answers, so only the telegram speaks against the values.
    plant.unit.registers.remove(&0);
    assert_eq!(qualities(&plant.run(5).bench, names), [Failed, Failed, Good]);
    plant.unit.registers.insert(0, 4);
    assert_eq!(qualities(&plant.run(3).bench, names), [Good; 3]);
    assert_eq!(plant.bench.read(names), [8.0, 4.0, 4.0]);
}

#[test]
fn a_program_waits_for_the_answer_that_a_scheduler_works_its_input_out_from() {
    let program = "INPUTS In; OUTPUTS Cold; ROUTINE R BEGIN IF In < 5 THEN Cold <- 1; ENDIF; END;";
    let settings = "[wires]\n'A.In' = 'D.Derived'";
    let project = project(TELEGRAMS, "DEFAULT(Get); Derived := Raw;", program, settings);
    let mut plant = UnitBench::of(&project, &[(0, 21)]);
    assert_eq!(plant.run(4).bench.read("A.In A.Cold"), [21.0, 0.0]);
}

#[test]
fn a_failed_value_that_is_wired_into_a_driver_fails_only_what_is_worked_out_from_it() {
    let program = "INPUTS In; OUTPUTS Out; Cold;
        ROUTINE R BEGIN Out <- In; IF In < 5 THEN Cold <- 1; ENDIF; END;";
    let settings = "simulation = { unit = 1, holding = { 0 = 21 } }
        [buses.c]\n[devices.X]\nbus = 'c'\nunit = 1\nregisters.V.address = 0\nsimulation.values.V = 10
        [wires]\n'D.Level' = 'X.V'\n'A.In' = 'D.Derived'";
    let scheduler = "DEFAULT(Get); Derived := Level + 1;";
    let mut bench = Bench::of(&project(TELEGRAMS, scheduler, program, settings));
    let names = "D.Derived A.In A.Out D.Direct";
    assert_eq!(bench.run(3).read("A.Out A.Cold"), [11.0, 0.0]);
    bench.0.set_misbehaviour("X", Misbehaviour::Silent).unwrap();
    assert_eq!(qualities(bench.run(15), names), [Failed, Failed, Failed, Good]);
    bench.0.set_misbehaviour("X", Misbehaviour::None).unwrap();
    assert_eq!(qualities(bench.run(15), names), [Good; 4]);
}

#[test]
fn a_telegram_that_writes_and_reads_goes_at_once_only_with_an_output_from_before_the_restart() {
    let both = "TELEGRAM Both IS
        QUESTION DATA[0] := Unit; DATA[1] := 6; DATA[2] := RWORD(4); DATA[4] := RWORD(Level);
        ANSWER SIZE 8 Direct := 21; TIMEOUT 200 END;";
    let program =
        "INPUTS In; OUTPUTS Out; Runs; ROUTINE R BEGIN Out <- In + 1; Runs <- Runs + 1; END;";
    let settings = "[wires]\n'A.In' = 'D.Direct'\n'D.Level' = 'A.Out'";
    let mut plant = UnitBench::of(&project(both, "", program, settings), &[(4, 0)]);
    assert_eq!(plant.run(10).restart().run(29).writes(), [""; 0]);
    let runs = plant.run(5).bench.read("A.Runs")[0];
    plant.unit.requests.clear();
    assert_eq!(plant.restart().run(2).writes(), ["4=22"; 3]);
    assert_eq!(plant.bench.read("A.Runs"), [runs + 2.0]);
}
