//! A scan for units: on the wire beside a running plant, and as a client runs it against the simulator.

use plantroom_core::bus::modbus::{Block, Exception, Table};
use plantroom_core::bus::{LineSettings, Parity};
use plantroom_core::line_scan::{LineScan, ScanError, ScanPlan, read_units};
use plantroom_core::manifest::edit::Edit;
use plantroom_core::protocol::{Answer, Command, Notice, Request, ScanReply};
use plantroom_core::runtime::{Probe, ScanProbe};
use plantroom_core::scanned_device::{self, NameTaken, ScannedUnit};
use plantroom_core::simulator::{Misbehaviour, Simulator};
use plantroom_testbench::bench::image;
use plantroom_testbench::wire::{Wire, site};

const POLLED: &str =
    "devices.D = { bus = 'b', unit = 1, interval = '1s', registers.V.address = 0 }";
const POLL: &str = "01 03 00 00 00 01 CRC";
const READING: &str = "01 03 02 00 07 CRC";

/// Unit 3 lacks the address that a scan asks for, and unit 5 has settings of its own.
const THREE_UNITS: &str = "
devices.One = { bus = 'b', unit = 1, registers.V.address = 0 }
devices.Three = { bus = 'b', unit = 3, registers.V.address = 50 }
devices.Five = { bus = 'b', unit = 5, baud = 19200, parity = 'even', registers.V.address = 0 }";

fn queue(wire: &mut Wire, unit: u8, baud: Option<u32>) {
    let block = Block { table: Table::Holding, address: 0, count: 1 };
    let probe = Probe { ticket: unit.into(), unit, block };
    wire.bench
        .queue_scan_probe("b", ScanProbe { probe, baud, parity: None, timeout: None })
        .unwrap();
}

/// Scans silent units at another speed for a minute, while unit 1 answers. Returns how often each was asked.
fn polls_and_scans(settings: &str) -> (u32, u32) {
    let mut wire = Wire::new("", settings, "");
    let mut polls = 0;
    let mut scans = 0;
    queue(&mut wire, 9, Some(1200));
    while wire.ms() < 60_000 {
        let frame = wire.next();
        match frame.bytes.first() {
            Some(1) => {
                assert_eq!(frame.line, LineSettings::default());
                wire.wait(20).say(READING);
                polls += 1;
            }
            Some(_) => {
                queue(&mut wire, 9, Some(1200));
                scans += 1;
            }
            None => {}
        }
        let channel = plantroom_core::app::ChannelId(0);
        assert!(polls == 0 || wire.bench.reading(channel).unwrap().0.word() == "good");
    }
    assert_eq!(wire.counters()[1..], [0.0; 4]);
    (polls, scans)
}

fn ask(simulator: &mut Simulator, command: Command) -> Result<Answer, String> {
    match simulator.handle(&Request { id: 1, command }).pop() {
        Some(Notice::Done { answer, .. }) => Ok(*answer),
        Some(Notice::Refused { message, .. }) => Err(message),
        other => panic!("{other:?}"),
    }
}

fn simulator(bus: &str, devices: &str) -> Simulator {
    let mut simulator = Simulator::default();
    ask(&mut simulator, Command::push(image(&site(bus, devices, "")).bytes())).unwrap();
    simulator
}

fn plan(units: &str) -> ScanPlan {
    ScanPlan { bus: "b".to_owned(), units: read_units(units).unwrap(), ..ScanPlan::default() }
}

fn run(simulator: &mut Simulator, plan: ScanPlan) -> Result<LineScan, String> {
    let mut scan = LineScan::new(plan);
    while let Some(command) = scan.next_command() {
        scan.take(ask(simulator, command)?).unwrap();
    }
    Ok(scan)
}

fn replies(scan: &LineScan) -> Vec<(u8, ScanReply)> {
    scan.found().iter().map(|result| (result.unit, result.reply)).collect()
}

#[test]
fn an_endless_scan_costs_the_plant_no_poll() {
    let (polls, scans) = polls_and_scans(POLLED);
    assert!(polls >= 60 && scans >= 90, "{polls} polls, {scans} scans");
}

#[test]
fn on_a_line_that_is_never_free_a_scan_goes_on_and_the_plant_keeps_most_of_the_time() {
    let (polls, scans) = polls_and_scans(&POLLED.replace("'1s'", "'10ms'"));
    assert!(polls >= 1500 && scans >= 15, "{polls} polls, {scans} scans");
}

#[test]
fn the_port_gets_its_own_speed_back_though_nobody_asks_again() {
    let mut wire = Wire::new("", "", "");
    queue(&mut wire, 9, Some(19_200));
    assert_eq!(wire.next().line.baud, 19_200);
    let last = wire.next();
    assert_eq!((last.line.baud, last.bytes.len()), (9600, 0));
    assert!(wire.wait(10_000).is_quiet());
}

#[test]
fn the_port_gets_its_own_speed_back_after_a_push_in_the_middle_of_a_read() {
    let mut wire = Wire::new("", "", "");
    queue(&mut wire, 9, Some(19_200));
    assert_eq!(wire.next().line.baud, 19_200);
    wire.bench.replace_app(image(&site("", "name = 'Next'", "")).app().clone());
    assert_eq!(wire.next().line.baud, 9600);
}

#[test]
fn a_slow_device_of_the_project_is_given_its_own_timeout() {
    let mut wire = Wire::new("", POLLED, "");
    wire.expect(POLL).say(READING);
    queue(&mut wire, 1, None);
    wire.expect(POLL).wait(450).say(READING);
    assert_eq!(wire.bench.take_probe_result(1), Some(Ok(vec![7])));
}

#[test]
fn a_scan_finds_each_virtual_unit_at_its_own_settings_and_an_exception_counts() {
    let mut simulator = simulator("", THREE_UNITS);
    let own = run(&mut simulator, plan("1-6")).unwrap();
    let refusal = ScanReply::Refused(Exception::ADDRESS);
    assert_eq!(replies(&own), [(1, ScanReply::Answered), (3, refusal)]);
    assert_eq!(own.summary(), "2 units found in 6 of 6 reads.");

    let speeds = vec![4800, 19_200];
    let parities = vec![Parity::None, Parity::Even];
    let others = run(&mut simulator, ScanPlan { speeds, parities, ..plan("1-6") }).unwrap();
    let [five] = others.found() else { panic!("{:?}", others.found()) };
    assert_eq!(five.line.unwrap().to_string(), "19200 8E1");
    assert_eq!(five.device.as_deref(), Some("Five"));
}

#[test]
fn a_damaged_answer_is_listed_and_is_no_unit() {
    let mut simulator = simulator("", POLLED);
    let fault = Command::Fault { device: "D".to_owned(), fault: Misbehaviour::WrongChecksum };
    ask(&mut simulator, fault).unwrap();
    let scan = run(&mut simulator, plan("1")).unwrap();
    assert_eq!(replies(&scan), [(1, ScanReply::Garbled)]);
    assert!(scan.summary().starts_with("No unit"));
}

#[test]
fn a_scan_stops_when_a_device_that_worked_fails() {
    let mut simulator = simulator("", POLLED);
    let mut scan = LineScan::new(plan("7-9"));
    ask(&mut simulator, Command::Step).unwrap();
    scan.take(ask(&mut simulator, scan.next_command().unwrap()).unwrap()).unwrap();
    let fault = Command::Fault { device: "D".to_owned(), fault: Misbehaviour::Silent };
    ask(&mut simulator, fault).unwrap();
    for _ in 0..10 {
        ask(&mut simulator, Command::Step).unwrap();
    }
    let taken = scan.take(ask(&mut simulator, scan.next_command().unwrap()).unwrap());
    assert_eq!(taken, Err(ScanError::DeviceFailed("D".to_owned())));
}

#[test]
fn a_scan_that_could_mislead_or_do_harm_is_refused() {
    let refusal = |bus, plan| run(&mut simulator(bus, POLLED), plan).unwrap_err();
    assert!(refusal("", plan("0")).contains("1 to 247"));
    assert!(refusal("", ScanPlan { speeds: vec![50], ..plan("1") }).contains("from 1200"));
    let timeout = Some("1h".parse().unwrap());
    assert!(refusal("", ScanPlan { timeout, ..plan("1") }).contains("10ms to 1s"));
    let at_speed = ScanPlan { speeds: vec![9600], ..plan("1") };
    assert!(refusal("kind = 'tcp'", at_speed).contains("no speed or parity"));
    for wrong in ["", "5-1", "1-300", "one", "1,,2"] {
        assert_eq!(read_units(wrong), Err(ScanError::NotUnits(wrong.to_owned())));
    }
}

#[test]
fn a_found_unit_becomes_a_device_that_states_only_what_differs_from_its_bus() {
    let mut manifest = Edit::parse("[buses.b]\nbaud = 19200\n").unwrap();
    let line = LineSettings { baud: 19_200, parity: Parity::Even, ..LineSettings::default() };
    let found = ScannedUnit { bus: "b".to_owned(), unit: 7, line: Some(line) };
    scanned_device::add(&mut manifest, "Meter", &found).unwrap();
    assert_eq!(manifest.keys(&["devices", "Meter"]), ["bus", "unit", "parity"]);
    assert_eq!(scanned_device::find(&manifest, &found).as_deref(), Some("Meter"));
    assert_eq!(scanned_device::add(&mut manifest, "Meter", &found), Err(NameTaken));
}
