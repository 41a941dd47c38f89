//! Optomux on a serial pair. There is no peer to be had, so each side meets lines whose checksums were worked out apart from our code.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};

use crate::harness::*;
use crate::peers::*;

struct Wire(BufReader<File>);

impl Wire {
    fn at(folder: &Folder) -> Self {
        Self(BufReader::new(
            File::options().read(true).write(true).open(folder.path("theirs")).unwrap(),
        ))
    }

    fn say(&mut self, line: &str) {
        write!(self.0.get_mut(), "{line}\r").unwrap();
    }

    fn hear(&mut self) -> String {
        let mut line = Vec::new();
        self.0.read_until(b'\r', &mut line).unwrap();
        String::from_utf8(line).unwrap().trim_end().to_owned()
    }
}

#[test]
fn the_slave_is_a_digital_and_an_analog_unit() {
    let served = "[buses.line.serve]\n'Count.Step' = { key = 'digital 2', writable = true }\n'Count.Gain' = { key = 'analog-output 1', writable = true, scale = 0.005 }\n'Count.Sum' = 'analog-input 0'";
    let folder = site("kind = 'optomux'\nunit = 254", served);
    let _pair = serial_pair(&folder);
    let (mut wire, agent) = (Wire::at(&folder), pushed(folder, "ours"));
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
}

#[test]
fn the_master_prepares_a_unit_again_after_its_power_was_lost() {
    let folder = site(
        "kind = 'optomux'",
        "[devices.Rack]\nbus = 'line'\naddress = 255\ninterval = '1h'\ntimeout = '30s'\npoints = { Level = { key = 'analog-input 2', scale = 0.5 }, Valve = { key = 'analog-output 1', access = 'write' } }",
    );
    let _pair = serial_pair(&folder);
    let (mut wire, agent) = (Wire::at(&folder), pushed(folder, "ours"));
    let mut expect = |lines: &[(&str, &str)]| {
        for (question, answer) in lines {
            assert_eq!(wire.hear(), *question);
            wire.say(&format!("{question}\r{answer}"));
        }
    };
    let preparation = [(">FFACD", "A"), (">FFFD2", "A0161"), (">FFI000297", "A")];
    expect(&[&preparation[..], &[(">FFL00049C", "A1100C2"), (">FFK000299", "A00090")]].concat());
    agent.await_value("Rack.Level", 128.0);
    agent.run("set Rack.Valve=1024").ok();
    expect(
        &[
            &[(">FFJ00024002C", "N00")],
            &preparation[..],
            &[(">FFJ00024002C", "A"), (">FFK000299", "A40094")],
        ]
        .concat(),
    );
    agent.await_value("Rack.Answers", 3.0);
}

#[test]
fn an_analog_command_never_reaches_a_digital_unit() {
    let folder = site(
        "kind = 'optomux'",
        "[devices.Rack]\nbus = 'line'\naddress = 255\ntimeout = '30s'\npoints.Valve = 'analog-output 1'",
    );
    let _pair = serial_pair(&folder);
    let (mut wire, _agent) = (Wire::at(&folder), pushed(folder, "ours"));
    for (question, answer) in [(">FFACD", "A"), (">FFFD2", "A0060"), (">FFACD", "A")] {
        assert_eq!(wire.hear(), question);
        wire.say(answer);
    }
}
