//! The master on a line that misbehaves as real ones do: with echo, noise, late answers and dead devices.

use plantroom_core::runtime::PortEvent;
use plantroom_core::simulator::Misbehaviour;
use plantroom_testbench::bench::Bench;
use plantroom_testbench::damage::seeded;
use plantroom_testbench::wire::{Wire, site};
use proptest::prelude::*;

const READER: &str = "[devices.D]\nbus = 'b'\nunit = 1\nregisters.V = { address = 5 }";
const WRITER: &str = "[devices.D]
bus = 'b'
unit = 1
interval = '1h'
registers.V = { address = 5, access = 'write' }";
const QUESTION: &str = "01 03 00 05 00 01 CRC";
const ANSWER: &str = "01 03 02 00 2A CRC";
const WRITE: &str = "01 06 00 05 00 07 CRC";

/// The places of a device's counters.
const TIMEOUTS: usize = 1;
const CHECKSUM_ERRORS: usize = 2;
const FORMAT_ERRORS: usize = 3;
const EXCEPTIONS: usize = 4;

/// The value that is read, and the device's counters, when `pieces` come back 16 ms apart.
fn outcome(bus: &str, pieces: &[&str]) -> (f64, Vec<f64>) {
    let mut wire = Wire::new(bus, READER, "");
    wire.expect(QUESTION);
    for piece in pieces {
        wire.wait(16).say(piece);
    }
    let value = wire.wait(600).read("D.V")[0];
    (value, wire.counters())
}

#[test]
fn the_answer_is_found_among_echo_noise_and_other_units_frames() {
    let whole = "01 03 00 05 00 01 94 0B FF 02 03 02 00 63 BC 6D 01 03 02 00 2A 39 9B 00";
    for pieces in [
        &[ANSWER][..],
        &[QUESTION, ANSWER],
        &["01 03 00", "05 00 01 94", "0B 01 03 02", "00 2A", "39 9B"],
        &["01", "03 02", "00 2A 39", "9B"],
        &["00 01 03 02 00 2A 39 9B"],
        &["02 03 02 00 63 CRC", "02 83 02 CRC", ANSWER],
        &[whole],
    ] {
        assert_eq!(outcome("", pieces), (42.0, vec![1.0, 0.0, 0.0, 0.0, 0.0]), "{pieces:?}");
    }
}

#[test]
fn each_kind_of_failure_has_its_counter() {
    for (pieces, counter) in [
        (&[][..], TIMEOUTS),
        (&[QUESTION], TIMEOUTS),
        (&["00"], TIMEOUTS),
        (&["02 03 02 00 63 CRC"], TIMEOUTS),
        (&["01 03 02 00 2A 39 9C"], CHECKSUM_ERRORS),
        (&["01 04 02 00 2A CRC"], FORMAT_ERRORS),
        (&["01 03 04 00 2A 00 00 CRC"], FORMAT_ERRORS),
        (&["01 03 02 00"], FORMAT_ERRORS),
        (&[QUESTION, "01 83 02 CRC"], EXCEPTIONS),
    ] {
        let mut expected = vec![0.0; 5];
        expected[counter] = 1.0;
        assert_eq!(outcome("", pieces), (0.0, expected), "{pieces:?}");
    }
}

/// Reads once with `first` coming back, then writes with `copies` of the question coming back.
fn write_outcome(bus: &str, first: &[&str], copies: usize) -> Vec<f64> {
    let mut wire = Wire::new(bus, WRITER, "");
    wire.expect(QUESTION);
    for piece in first {
        wire.say(piece);
    }
    wire.bench.put("D.V", 7.0);
    wire.expect(WRITE);
    for _ in 0..copies {
        wire.wait(10).say(WRITE);
    }
    wire.wait(550).read("D.Answers D.Timeouts")
}

#[test]
fn the_echo_of_function_6_is_not_taken_for_its_answer() {
    for bus in ["echo = true", ""] {
        assert_eq!(write_outcome(bus, &[QUESTION, ANSWER], 1), [1.0, 1.0], "{bus}");
        assert_eq!(write_outcome(bus, &[QUESTION, ANSWER], 2), [2.0, 0.0], "{bus}");
    }
    for bus in ["echo = false", ""] {
        assert_eq!(write_outcome(bus, &[ANSWER], 1), [2.0, 0.0], "{bus}");
    }
}

#[test]
fn late_reply_is_not_taken_for_the_next_answer() {
    let settings = format!("{READER}\nregisters.W = {{ address = 9 }}");
    let mut wire = Wire::new("", &settings, "");
    wire.expect(QUESTION).wait(900).say(ANSWER);
    assert!(wire.is_quiet());
    wire.expect("01 03 00 09 00 01 CRC").say("01 03 02 00 07 CRC");
    assert_eq!(wire.read("D.V D.W D.Timeouts"), [0.0, 7.0, 1.0]);
}

#[test]
fn over_tcp_a_late_reply_is_known_by_its_transaction_id() {
    let mut wire = Wire::new("kind = 'tcp'", READER, "");
    wire.expect("00 01 00 00 00 06 01 03 00 05 00 01")
        .expect("00 02 00 00 00 06 01 03 00 05 00 01");
    wire.say("00 01 00 00 00 05 01 03 02 00 63 00 02 00 00").say("00 05 01 03 02 00 2A");
    assert_eq!(wire.read("D.V D.Timeouts D.Answers"), [42.0, 1.0, 1.0]);
}

#[test]
fn a_slow_device_gets_its_pause() {
    let mut wire =
        Wire::new("", &format!("{READER}\nregisters.W = {{ address = 9 }}\npause = '200ms'"), "");
    wire.expect(QUESTION).wait(20).say(ANSWER).next();
    assert_eq!(wire.ms(), 220);
}

#[test]
fn a_long_answer_at_a_low_speed_may_outlast_the_timeout() {
    let mut wire = Wire::new("baud = 50", &format!("{READER}\ntimeout = '100ms'"), "");
    wire.expect(QUESTION).wait(1500);
    for byte in "01 03 02 00 2A 39 9B".split(' ') {
        wire.wait(190).say(byte);
    }
    assert_eq!(wire.read("D.V D.Timeouts"), [42.0, 0.0]);
}

#[test]
fn dead_devices_do_not_starve_a_living_one() {
    let dead_units = 2..22;
    let mut settings = String::new();
    for unit in dead_units.clone() {
        settings +=
            &format!("[devices.X{unit}]\nbus = 'b'\nunit = {unit}\nregisters.V.address = 0\n");
    }
    settings += READER;
    let mut bench = Bench::of(&site("", &settings, ""));
    for unit in dead_units {
        bench.0.set_misbehaviour(&format!("X{unit}"), Misbehaviour::Silent).unwrap();
    }
    let before = bench.run(100).read("D.Answers")[0];
    assert!(bench.run(100).read("D.Answers")[0] - before >= 90.0);
    assert_eq!(bench.read("X2.Status X21.Status D.Status"), [1.0, 1.0, 0.0]);
}

#[test]
fn a_device_goes_through_trying_to_failed_and_back() {
    let mut wire = Wire::new("", READER, "");
    assert_eq!(wire.read("D.Status"), [2.0]);
    assert_eq!(wire.expect(QUESTION).say(ANSWER).read("D.Status"), [0.0]);
    let mut statuses = Vec::new();
    for _ in 0..3 {
        statuses.extend(wire.expect(QUESTION).wait(600).read("D.Status"));
    }
    assert_eq!(statuses, [2.0, 2.0, 1.0]);
    let failed_at = wire.ms();
    assert_eq!(wire.expect(QUESTION).say(ANSWER).read("D.Status"), [0.0]);
    assert!(wire.ms() - failed_at > 9000, "a failed device is tried rarely");
    assert_eq!(
        wire.bench.log(),
        [
            "device D: FAILED: no answer",
            "alarm D.Failed: the device does not answer (no answer)",
            "device D: OK again"
        ]
    );
}

#[test]
fn a_closed_port_fails_its_devices_and_an_opened_one_is_used_at_once() {
    let mut wire = Wire::new("", READER, "");
    wire.expect(QUESTION).event(PortEvent::Closed("gone".into())).wait(2000);
    assert!(wire.is_quiet());
    assert_eq!(wire.read("D.Status D.Timeouts"), [1.0, 0.0]);
    wire.event(PortEvent::Opened).expect(QUESTION);
    assert_eq!(wire.ms(), 2000);
}

#[test]
fn the_simulators_faults_act_as_they_are_named() {
    for (_, fault) in Misbehaviour::NAMES {
        let mut bench = Bench::of(&site("", &format!("{READER}\nsimulation.values.V = 5"), ""));
        bench.0.set_misbehaviour("D", fault).unwrap();
        let counter = match fault {
            Misbehaviour::Silent | Misbehaviour::Late => "D.Timeouts",
            Misbehaviour::WrongChecksum => "D.ChecksumErrors",
            Misbehaviour::Exception => "D.Exceptions",
            _ => "D.Answers",
        };
        let value = if counter == "D.Answers" { 5.0 } else { 0.0 };
        assert_eq!(bench.run(1).read(&format!("{counter} D.V")), [1.0, value], "{fault:?}");
    }
}

#[test]
fn the_monitor_puts_frames_into_words() {
    let mut wire = Wire::new("", READER, "");
    wire.expect(QUESTION)
        .wait(12)
        .say(QUESTION)
        .say("07 03 02 00 01 CRC")
        .say(ANSWER)
        .expect(QUESTION)
        .wait(600);
    let lines: Vec<_> = wire
        .bench
        .traffic(0)
        .iter()
        .map(|line| {
            format!("{:?} {:?} {}", line.direction, line.delay.map(f64::round), line.meaning)
        })
        .collect();
    let expected = [
        "Sent None unit 1: read holding 5",
        "Echo Some(12.0) a copy of the question",
        "Dropped Some(12.0) from unit 7, late or unasked",
        "Received Some(12.0) holding 5 = 42",
        "Sent None unit 1: read holding 5",
        "Failed Some(508.0) no answer",
    ];
    assert_eq!(lines, expected);
    assert_eq!(wire.bench.traffic(5).len(), 1);
}

const SLAVE: &str = "programs.A.source = 'd.upg'
[slaves.S]
bus = 'b'
registers.'A.V' = { address = 0, writable = true }";

/// Bursts of bytes, each after some milliseconds. Many bytes are small, like a unit or a function.
fn noise() -> impl Strategy<Value = Vec<(u64, Vec<u8>)>> {
    let byte = prop_oneof![0..4u8, any::<u8>()];
    let burst = (0..300u64, prop::collection::vec(byte, 1..40));
    prop::collection::vec(burst, 1..20)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn noise_never_becomes_a_value(noise in noise()) {
        for (settings, name) in [(READER, "D.V"), (SLAVE, "A.V")] {
            for bus in ["", "kind = 'tcp'"] {
                let mut wire = Wire::new(bus, settings, "APPLICATION A INPUTS V; END APPLICATION;");
                for (millis, bytes) in &noise {
                    wire.wait(*millis).event(PortEvent::Received(Default::default(), bytes.clone()));
                }
                prop_assert!(wire.bench.traffic(0).len() <= 500);
                prop_assert_eq!(wire.read(name), [0.0]);
            }
        }
    }
}
