//! Optomux on a serial pair. There is no peer to be had, so each side meets lines whose checksums
//! were worked out apart from our code.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};

use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

/// The far end of the agent's serial line, which the test speaks on.
struct Wire {
    port: BufReader<File>,
    _pair: Running,
}

impl Wire {
    fn in_folder(folder: &Folder) -> Self {
        let pair = serial_pair(folder);
        Self { port: BufReader::new(far_end(folder)), _pair: pair }
    }

    fn say(&mut self, line: &str) {
        write!(self.port.get_mut(), "{line}\r").unwrap();
    }

    fn hear(&mut self) -> String {
        let mut line = Vec::new();
        self.port.read_until(b'\r', &mut line).unwrap();
        String::from_utf8(line).unwrap().trim_end().to_owned()
    }

    /// Plays a unit behind an adapter that hands each question back before the answer.
    #[track_caller]
    fn answer_with_echo(&mut self, exchanges: &[(&str, &str)]) {
        for (question, answer) in exchanges {
            assert_eq!(self.hear(), *question);
            self.say(&format!("{question}\r{answer}"));
        }
    }
}

#[test]
fn the_slave_is_a_digital_and_an_analog_unit() {
    let served = "[buses.line.serve]
        'Count.Step' = { key = 'digital 2', writable = true }
        'Count.Gain' = { key = 'analog-output 1', writable = true, scale = 0.005 }
        'Count.Sum' = 'analog-input 0'";
    let folder = site("kind = 'optomux'\nunit = 254", served);
    let mut wire = Wire::in_folder(&folder);
    let agent = pushed(folder, "ours");
    agent.run("set Count.Sum=-5").ok();
    for (question, answer) in [
        (">FEF??", "N00"),
        (">FEFD1", "A0060"),
        (">FFACD", "A"),
        (">FFFD2", "A0161"),
        (">FFFD3", "N02"),
        (">FFz??", "N01"),
        (">FFJ1??", "N05"),
        (">FFL3??", "A????0FFBFA"),
        (">01M??\r>FFJ000A4003B", "A"),
        (">FFK0003??", "A400???51"),
        (">FFJ0002FFF??", "N07"),
        (">FEK4??", "A"),
        (">FEM??", "A0004C4"),
    ] {
        wire.say(question);
        assert_eq!(wire.hear(), answer, "{question}");
    }
    assert_eq!(agent.run("get Count.Gain Count.Step").ok(), "Count.Gain=5.12\nCount.Step=1\n");
    let expected = [
        "dropped: >01M?? (not for the gateway's units)",
        "received: >FFJ000A4003B (unit 255: write analog-output 3, 1 = 1024)",
        "sent: A (done)",
        "received: >FFK0003?? (unit 255: read analog-output 1, 0)",
        "sent: A400???51 (analog-output 1 = 1024, analog-output 0 = none)",
    ];
    await_traffic(&agent, &expected);
    let expected = [
        "received: >FEK4?? (unit 254: switch on digital 2)",
        "sent: A (done)",
        "received: >FEM?? (unit 254: read all digital positions)",
        "sent: A0004C4 (on: 2)",
    ];
    await_traffic(&agent, &expected);
}

#[test]
fn the_master_prepares_a_unit_again_after_its_power_was_lost() {
    let device = "[devices.Rack]
        bus = 'line'
        address = 255
        interval = '1h'
        timeout = '30s'
        points.Level = { key = 'analog-input 2', scale = 0.5 }
        points.Valve = { key = 'analog-output 1', access = 'write' }";
    let folder = site("kind = 'optomux'", device);
    let mut wire = Wire::in_folder(&folder);
    let agent = pushed(folder, "ours");
    let preparation = [(">FFACD", "A"), (">FFFD2", "A0161"), (">FFI000297", "A")];
    wire.answer_with_echo(&preparation);
    wire.answer_with_echo(&[(">FFL00049C", "A1100C2"), (">FFK000299", "A00090")]);
    agent.await_value("Rack.Level", 128.0);

    agent.run("set Rack.Valve=1024").ok();
    wire.answer_with_echo(&[(">FFJ00024002C", "N00")]);
    wire.answer_with_echo(&preparation);
    wire.answer_with_echo(&[(">FFJ00024002C", "A"), (">FFK000299", "A40094")]);
    agent.await_value("Rack.Answers", 3.0);
}

#[test]
fn an_analog_command_never_reaches_a_digital_unit() {
    let device = "[devices.Rack]
        bus = 'line'
        address = 255
        timeout = '30s'
        points.Valve = 'analog-output 1'";
    let folder = site("kind = 'optomux'", device);
    let mut wire = Wire::in_folder(&folder);
    let _agent = pushed(folder, "ours");
    for (question, answer) in [(">FFACD", "A"), (">FFFD2", "A0060"), (">FFACD", "A")] {
        assert_eq!(wire.hear(), question);
        wire.say(answer);
    }
}

#[test]
fn the_monitor_shows_the_masters_questions_their_echoes_their_answers_and_silence() {
    let devices = "[devices.Rack]
        bus = 'line'
        address = 255
        interval = '1h'
        timeout = '30s'
        points.Level = 'analog-input 2'
        [devices.Absent]
        bus = 'line'
        address = 1
        interval = '1h'
        timeout = '10ms'
        points.Door = 'digital 0'";
    let folder = site("kind = 'optomux'", devices);
    let mut wire = Wire::in_folder(&folder);
    let agent = pushed(folder, "ours");
    wire.answer_with_echo(&[(">FFACD", "N01")]);
    let expected = [
        "Rack sent: >FFACD (unit 255: clear the power-up)",
        "Rack echo: >FFACD",
        "Rack received: N01 (refused as an unknown command)",
        "Absent sent: >01AA2 (unit 1: clear the power-up)",
        "Absent failed: no answer",
    ];
    await_traffic(&agent, &expected);
}

#[test]
fn a_late_reply_is_not_taken_for_the_next_units_answer() {
    let devices = "[devices.Slow]
        bus = 'line'
        address = 1
        interval = '1h'
        timeout = '3s'
        retry = '1h'
        points.Valve = { key = 'analog-output 0', access = 'write' }
        [devices.Rack]
        bus = 'line'
        address = 255
        interval = '1h'
        timeout = '30s'
        points.Valve = { key = 'analog-output 1', access = 'write' }";
    let folder = site("kind = 'optomux'", devices);
    let mut wire = Wire::in_folder(&folder);
    let agent = pushed(folder, "ours");
    wire.answer_with_echo(&[(">01AA2", "A"), (">01FA7", "A0161"), (">01I00016B", "A")]);
    wire.answer_with_echo(&[(">01K00016D", "A00090")]);
    wire.answer_with_echo(&[(">FFACD", "A"), (">FFFD2", "A0161"), (">FFI000297", "A")]);
    wire.answer_with_echo(&[(">FFK000299", "A00090")]);
    agent.await_value("Rack.Answers", 1.0);

    agent.run("set Slow.Valve=4095").ok();
    wire.answer_with_echo(&[(">01J0001FFF3E", "A")]);
    assert_eq!(wire.hear(), ">01K00016D");
    agent.run("set Rack.Valve=1024").ok();
    wire.answer_with_echo(&[(">FFJ00024002C", "A"), (">FFFD2", "A0161")]);
    // Only now does the slow unit answer, just before the rack does.
    wire.answer_with_echo(&[(">FFK000299", "AFFFD2\rA40094"), (">FFFD2", "A0161")]);
    wire.answer_with_echo(&[(">FFK000299", "A40094"), (">FFFD2", "A0161")]);
    agent.await_value("Rack.Answers", 2.0);
    assert_eq!(agent.get("Rack.Valve"), 1024.0);
    await_traffic(&agent, &["Rack dropped: A40094 (late or unasked)"]);
}
