//! Nothing is decided, sent or served before the values that it rests on have been read.

use plantroom_core::app::Misbehaviour;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, diagram, image};
use plantroom_testbench::wire::{Wire, site};

const GUARD: &str = "APPLICATION Guard INPUTS Temp ALARMS Frost; OUTPUTS Heater, Runs;
ROUTINE Run BEGIN Heater <- Temp < 5; Runs <- Runs + 1; END; END APPLICATION;";
const FROST: &str = "
[devices.D]
bus = 'b'
unit = 1
timeout = '5s'
registers.Temp = { address = 0 }
registers.Heater = { address = 10, access = 'write-only' }
simulation.values = { Temp = 21 }
[programs.Guard]
source = 'd.upg'
[alarms.'Guard.Temp.Frost']
condition = 'under'
limit = 5
[wires]
'Guard.Temp' = 'D.Temp'
'D.Heater' = 'Guard.Heater'
";
const FOLLOWER: &str = "
'Next.Temp' = 'Guard.Runs'
[programs.Next]
source = 'd.upg'
[alarms.'Next.Temp.Frost']
condition = 'under'
limit = -1
";
const DEVICE_SCRIPT: &str = r#"DEVICETYPE Io NAMED "Io" IS
PARAMETER Heater : "Heater" INT; PUBLIC Temp : "Temp" INT; BAUDRATE 9600; CHECKSUM SUM8;
TELEGRAM Set NAMED "Set" IS QUESTION DATA[0] := BYTE(7); DATA[1] := BYTE(Heater);
  ANSWER SIZE 2 DATA[0] = BYTE(7); TIMEOUT 200 END;
TELEGRAM Get NAMED "Get" IS QUESTION DATA[0] := BYTE(1);
  ANSWER SIZE 2 Temp := BYTE[0]; TIMEOUT 200 END;
END;"#;
const READ: &str = "01 03 00 00 00 01 CRC";
const WARM: &str = "01 03 02 00 15 CRC";
const HEATER_OFF: &str = "01 06 00 0A 00 00 CRC";

fn frost(more: &str) -> Wire {
    Wire::new("", &format!("{FROST}{more}"), GUARD)
}

fn waits(bench: &Bench) -> Vec<String> {
    bench.0.target.frame().programs.iter().map(ToString::to_string).collect()
}

#[test]
fn a_program_and_those_that_it_feeds_wait_for_the_first_reading() {
    let mut wire = frost(FOLLOWER);
    wire.expect(READ).wait(2500);
    assert_eq!(wire.read("Guard.Runs Next.Runs Guard.Temp.Frost"), [0.0; 3]);
    assert_eq!(waits(&wire.bench), ["Guard waits for D.Temp", "Next waits for Guard"]);
    let heater = wire.bench.app().points().find("Guard.Heater").unwrap();
    assert!(wire.bench.is_undecided(heater));

    wire.say(WARM).wait(600);
    assert_eq!(
        wire.read("Guard.Runs Next.Runs Guard.Temp.Frost Guard.Heater"),
        [1.0, 1.0, 0.0, 0.0]
    );
    assert_eq!(waits(&wire.bench), [""; 0]);
    assert_eq!(
        wire.bench.log()[..2],
        ["system Guard: waits for D.Temp", "system Next: waits for Guard"]
    );
}

#[test]
fn an_output_is_not_written_while_its_program_waits() {
    let mut wire = frost("");
    wire.expect(READ).say(WARM).wait(900);
    assert!(wire.is_quiet());
}

#[test]
fn a_stop_during_the_wait_sends_the_safe_value() {
    let mut wire = frost("[channels.'Guard.Heater']\nsafe = 0");
    wire.expect(READ).bench.shut_down();
    wire.say(WARM).expect(HEATER_OFF);
}

#[test]
fn a_value_that_never_comes_is_waited_for_once_and_for_30_seconds() {
    let settings = FROST.replace("timeout = '5s'", "timeout = '20s'");
    let mut wire = Wire::new("", &settings, GUARD);
    assert_eq!(wire.wait(29_500).read("Guard.Runs"), [0.0]);
    assert_eq!(wire.wait(1000).read("Guard.Runs"), [1.0]);
    assert!(wire.bench.log().contains(&"system Guard: runs with no reading of D.Temp".to_owned()));
    wire.bench.0.replace(image(&site("", &settings, GUARD)));
    assert_eq!(wire.wait(1000).read("Guard.Runs"), [2.0]);
}

#[test]
fn a_value_that_is_never_asked_for_is_not_waited_for() {
    let mut wire = Wire::new("", &FROST.replace("timeout = '5s'", "interval = 'off'"), GUARD);
    assert_eq!(wire.wait(10).read("Guard.Runs"), [1.0]);
}

#[test]
fn the_simulator_first_runs_a_program_at_second_0_on_what_its_device_measures() {
    let mut bench = Bench::of(&site("", FROST, GUARD));
    assert_eq!(bench.run(1).read("Guard.Runs Guard.Temp Guard.Heater"), [1.0, 21.0, 0.0]);
    assert_eq!(bench.log(), [""; 0]);

    let mut bench = Bench::of(&site("", FROST, GUARD));
    bench.0.set_misbehaviour("D", Misbehaviour::Silent).unwrap();
    assert_eq!(bench.run(1).read("Guard.Runs"), [1.0]);
}

#[test]
fn a_push_makes_a_running_program_wait_only_for_a_new_value() {
    let settings = FROST.replace("timeout = '5s'", "");
    let mut bench = Bench::of(&site("", &settings, GUARD));
    bench.run(3).0.replace(image(&site("", &settings, GUARD)));
    assert_eq!(bench.run(1).read("Guard.Runs"), [4.0]);

    let rewired = settings.replace("registers.Temp", "registers.Air").replace("D.Temp", "D.Air");
    bench.0.replace(image(&site("", &rewired.replace("Temp = 21", "Air = 9"), GUARD)));
    assert_eq!(waits(&bench), ["Guard waits for D.Air"]);
    assert_eq!(bench.run(3).read("Guard.Runs Guard.Temp"), [7.0, 9.0]);
}

#[test]
fn a_default_is_not_passed_between_devices_before_the_first_reading() {
    let settings = "[devices.D]\nbus = 'b'\nunit = 1\nregisters.Temp = { address = 0 }
registers.Heater = { address = 10, access = 'write-only' }
[wires]\n'D.Heater' = { source = 'D.Temp', default = 99 }";
    let mut wire = Wire::new("", settings, "");
    wire.expect(READ).say(WARM).wait(900);
    assert!(wire.is_quiet());
}

#[test]
fn a_script_withholds_only_the_telegram_that_carries_an_undecided_output() {
    let manifest = FROST.replace("unit = 1", "source = 'io.upg'");
    let is_for_a_table = |line: &&str| line.starts_with("registers") || line.starts_with("simul");
    let lines: Vec<_> = manifest.lines().filter(|line| !is_for_a_table(line)).collect();
    let manifest = format!("format = 1\n[buses.b]\n{}", lines.join("\n"));
    let mut wire = Wire::of(&Project::of([
        ("plantroom.toml", &*manifest),
        ("d.upg", GUARD),
        ("io.upg", DEVICE_SCRIPT),
    ]));
    wire.expect("01 01").say("02 02").wait(900);
    assert!(wire.is_quiet());
    wire.expect("07 01 08");
}

#[test]
fn no_languages_frost_guard_decides_before_its_first_reading() {
    let drawn =
        diagram("Temp:input Cold:Less Heater:output", "Cold.A=Temp Cold.B=5 Heater=Cold.Out");
    let wmpro = "ROUTINE Guard ALIAS Temp = CHANNEL[1]; Heater = CHANNEL[2]; BEGIN Heater <- Temp < 5; END;";
    let spl = "#INCLUDE <system.spi>\n#ACTION Start Action_SYS Action_SYS_RST
MLT DP[\"Heater\"], DP[\"Temp\"], 5\n#END\n";
    for (language, source, input, output) in [
        ("diagram", drawn.as_str(), "Temp", "Heater"),
        ("wmpro", wmpro, "CHANNEL[1]", "CHANNEL[2]"),
        ("openbas", "IF AI_1 < 5 THEN BO_1 = ON ELSE BO_1 = OFF", "AI_1", "BO_1"),
        ("spl", spl, "Temp", "Heater"),
    ] {
        let (device, _) = FROST.split_once("[programs").unwrap();
        let settings = format!(
            "{device}[programs.Guard]\nsource = 'd.upg'\nlanguage = '{language}'\n\
             [wires]\n'Guard.{input}' = 'D.Temp'\n'D.Heater' = 'Guard.{output}'\n"
        );
        let mut wire = Wire::new("", &settings, source);
        wire.expect(READ).wait(2500);
        assert_eq!(waits(&wire.bench), ["Guard waits for D.Temp"], "{language}");
        assert_eq!(wire.read(&format!("Guard.{output}")), [0.0], "{language}");
        // The reading that fell due meanwhile goes first.
        wire.say(WARM).expect(READ).say(WARM).expect(HEATER_OFF);
    }
}
