//! Readings that are not believed, registers that a device lacks, and texts.

use plantroom_core::protocol::{Answer, Command};
use plantroom_core::runtime::Quality;
use plantroom_testbench::bench::{Bench, image, report};
use plantroom_testbench::unit::{UnitBench, unit_project};
use plantroom_testbench::wire::site;

fn get(bench: &mut Bench, name: &str) -> Answer {
    bench.0.target.carry_out(&Command::Get { names: vec![name.to_owned()] }, "test").unwrap()
}

/// Why the value is failed, or none where it is good.
#[track_caller]
fn failure(bench: &mut Bench, name: &str) -> Option<String> {
    let answer = get(bench, name);
    let reason = answer.notes.first().and_then(|note| note.reason.clone());
    let expected = if reason.is_some() { Quality::Failed } else { Quality::Good };
    assert_eq!(answer.readings[0].quality, expected);
    reason
}

#[test]
fn an_invalid_code_or_an_implausible_reading_fails_only_its_value() {
    let settings =
        "registers.V = { address = 0, type = 'int16', scale = 0.1, invalid = [0x8000], max = 130 }
        registers.W.address = 1";
    for (raw, reason) in [
        (0x8000, "the device sends an invalid code"),
        (1301, "it reads 130.1, which is outside its plausible range"),
    ] {
        let mut plant = UnitBench::new(settings, &[(0, 215), (1, 9)]);
        plant.run(1).unit.registers.insert(0, raw);
        assert_eq!(failure(&mut plant.run(1).bench, "D.V").as_deref(), Some(reason));
        assert_eq!(failure(&mut plant.bench, "D.W"), None);
        assert_eq!(plant.bench.read("D.V D.Status"), [21.5, 0.0]);
        plant.unit.registers.insert(0, 1300);
        assert_eq!(failure(&mut plant.run(1).bench, "D.V"), None);
    }
}

#[test]
fn a_value_that_stays_unchanged_too_long_fails_until_it_moves() {
    let settings = "registers.V = { address = 0, max_unchanged = '10s' }";
    let mut plant = UnitBench::new(settings, &[(0, 7)]);
    assert_eq!(failure(&mut plant.run(9).bench, "D.V"), None);
    plant.bench.0.replace(image(&unit_project(settings)));
    assert_eq!(
        failure(&mut plant.run(2).bench, "D.V").unwrap(),
        "it has stayed unchanged for too long"
    );
    plant.unit.registers.insert(0, 8);
    assert_eq!(failure(&mut plant.run(1).bench, "D.V"), None);
}

#[test]
fn a_remote_point_has_invalid_codes_too() {
    let settings = "[devices.D]\nbus = 'b'\naddress = 5
        points.V = { key = 'analog-input 1', scale = 2, invalid = [-999] }";
    let mut bench = Bench::of(&site("kind = 'bacnet-ip'", settings, ""));
    assert_eq!(failure(bench.put("D.V", 4.0).run(2), "D.V"), None);
    assert!(failure(bench.put("D.V", -1998.0).run(2), "D.V").is_some());
    assert_eq!(bench.read("D.V D.Status"), [4.0, 0.0]);
}

#[test]
fn a_missing_register_is_found_once_and_spares_its_neighbours() {
    let settings = "registers = { A.address = 0, Gone.address = 1, B.address = 2, C.address = 3 }";
    let mut plant = UnitBench::new(settings, &[(0, 7), (2, 9), (3, 4)]);
    assert_eq!(plant.run(4).bench.read("D.A D.B D.C D.Status"), [7.0, 9.0, 4.0, 0.0]);
    assert_eq!(failure(&mut plant.bench, "D.A"), None);
    assert_eq!(
        failure(&mut plant.bench, "D.Gone").unwrap(),
        "exception 2: the device has no such address"
    );

    plant.bench.0.replace(image(&unit_project(settings)));
    plant.unit.requests.clear();
    assert_eq!(plant.run(1).unit.requests[..3], ["read 0+1", "read 1+1", "read 2+2"]);
}

#[test]
fn a_gap_that_the_device_lacks_is_left_out() {
    let settings = "max_gap = 5\nregisters = { A.address = 0, B.address = 3 }";
    let mut plant = UnitBench::new(settings, &[(0, 7), (3, 4)]);
    assert_eq!(plant.run(1).bench.read("D.A D.B D.Exceptions"), [7.0, 4.0, 1.0]);
}

#[test]
fn a_text_is_read_in_either_byte_order_without_its_padding() {
    let settings = "registers.V = { address = 0, type = 'text', length = 3 }
        registers.W = { address = 0, type = 'text', length = 1, order = 'BADC' }";
    let mut plant = UnitBench::new(settings, &[(0, 0x534E), (1, 0x3720), (2, 0)]);
    assert_eq!(get(&mut plant.run(1).bench, "D.V").notes[0].text.as_deref(), Some("SN7"));
    assert_eq!(get(&mut plant.bench, "D.W").notes[0].text.as_deref(), Some("NS"));
}

#[test]
fn keys_that_cannot_work_are_refused() {
    for (keys, message) in [
        ("invalid = [65536]", "a whole number that fits the type"),
        ("scale = 0.1, invalid = [-3276.8]", "a whole number that fits the type"),
        ("min = 2, max = 1", "`max` must be at least `min`"),
        ("bit = 1, access = 'write-only'", "its `access` must be `write`"),
        ("type = 'text'", "`length` is missing"),
        ("type = 'text', length = 2, access = 'write'", "a text can only be read"),
    ] {
        let found = report(&unit_project(&format!("registers.V = {{ address = 0, {keys} }}")));
        assert!(found.contains(message), "{keys}: {found}");
    }
}
