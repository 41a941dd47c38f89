//! A steady plant does not feel its gateway being stopped, killed or pushed to.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::harness::*;

const ROOM: u16 = 0;
const BUTTON: u16 = 1;
const DRIVE_STATUS: u16 = 2;
const HEATER: u16 = 10;
const DRIVE_CONTROL: u16 = 12;
const VALVE: u16 = 14;
const PUMP: u16 = 16;
const FAN: u16 = 18;
const OUTPUTS: [u16; 5] = [HEATER, DRIVE_CONTROL, VALVE, PUMP, FAN];

/// The outputs are write-only, so every start and every push writes them all.
const PROJECT: &str = r#"format = 1
[buses.line]
kind = "tcp"
[devices.Io]
bus = "line"
unit = 1
[devices.Io.registers]
Room = { address = 0, scale = 0.1 }
Button = { address = 1 }
DriveStatus = { address = 2 }
Heater = { address = 10, access = "write-only" }
DriveControl = { address = 12, access = "write-only" }
Valve = { address = 14, access = "write-only" }
Pump = { address = 16, access = "write-only" }
Fan = { address = 18, access = "write-only" }
[programs]
Guard = { source = "guard.upg" }
Loop = { source = "loop.fbd" }
[alarms."Guard.Room.Frost"]
condition = "under"
limit = 5
[wires]
"Guard.Room" = "Io.Room"
"Guard.Status" = "Io.DriveStatus"
"Loop.Room" = "Io.Room"
"Loop.Button" = "Io.Button"
"Io.Heater" = "Guard.Heater"
"Io.DriveControl" = "Guard.Control"
"Io.Valve" = "Loop.Valve"
"Io.Pump" = "Loop.Pump"
"Io.Fan" = "Loop.Fan"
"#;

const GUARD: &str = "APPLICATION Guard INPUTS Room ALARMS Frost; Status; OUTPUTS Heater; Control;
ROUTINE Run BEGIN Heater <- Room < 5; Control <- Status | 1; END; END APPLICATION;
";

const LOOP: &str = r#"format = 1
name = "Loop"
[blocks]
Room = "input"
Button = "input"
Pi = "Pid"
Hold = "SetLatch"
Wait = "OnDelay"
Valve = "output"
Pump = "output"
Fan = "output"
[wires]
"Pi.Enable" = 1
"Pi.Setpoint" = 21.5
"Pi.Actual" = "Room"
"Pi.Gain" = 4
"Pi.Integral" = 1
"Pi.High" = 1000
"Hold.Set" = "Button"
"Wait.In" = "Hold.Out"
"Wait.Seconds" = 2
Valve = "Pi.Out"
Pump = "Hold.Out"
Fan = "Wait.Out"
"#;

/// A Modbus TCP device that notes every write.
#[derive(Clone, Default)]
struct Device(Arc<Mutex<DeviceState>>);

#[derive(Default)]
struct DeviceState {
    registers: BTreeMap<u16, u16>,
    /// Each address with its value.
    writes: Vec<(u16, u16)>,
    delay: Duration,
}

/// A seeded generator, so that a failure can be had again.
struct Dice(u64);

impl Device {
    fn listen(&self) -> String {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap().to_string();
        let device = self.clone();
        std::thread::spawn(move || {
            for link in listener.incoming().flatten() {
                let device = device.clone();
                std::thread::spawn(move || device.serve(link));
            }
        });
        address
    }

    fn state(&self) -> std::sync::MutexGuard<'_, DeviceState> {
        self.0.lock().unwrap()
    }

    /// Functions 3 and 6 both have questions of twelve bytes.
    fn serve(&self, mut link: TcpStream) -> io::Result<()> {
        loop {
            let mut question = [0; 12];
            link.read_exact(&mut question)?;
            let delay = self.state().delay;
            std::thread::sleep(delay);
            let address = u16::from_be_bytes([question[8], question[9]]);
            let argument = u16::from_be_bytes([question[10], question[11]]);
            let mut answer = question[6..].to_vec();
            let mut state = self.state();
            if question[7] == 3 {
                answer = vec![question[6], 3, 2 * argument as u8];
                answer.extend(
                    (address..address + argument)
                        .flat_map(|read| state.registers[&read].to_be_bytes()),
                );
            } else {
                state.registers.insert(address, argument);
                state.writes.push((address, argument));
            }
            drop(state);
            link.write_all(&[&question[..4], &[0, answer.len() as u8], &answer].concat())?;
        }
    }

    /// Returns once every output has been written, after the first `before` writes.
    fn await_every_output(&self, before: usize) {
        eventually(|| {
            let written: BTreeSet<_> =
                self.state().writes[before..].iter().map(|(address, _)| *address).collect();
            (written.len() == OUTPUTS.len()).then_some(())
        });
    }
}

impl Dice {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % limit
    }
}

/// The loop has integrated and the latch has been set, and the inputs no longer tell of either.
fn steady_plant(device: &Device) -> Agent {
    device.state().registers = BTreeMap::from([(ROOM, 195), (BUTTON, 1), (DRIVE_STATUS, 0x0a40)]);
    let files =
        [("site/plantroom.toml", PROJECT), ("site/guard.upg", GUARD), ("site/loop.fbd", LOOP)];
    let agent = pushed(Folder::with(&files), &device.listen());
    agent.await_value("Loop.Fan", 1.0);
    device.state().registers.extend([(ROOM, 215), (BUTTON, 0)]);
    agent.await_value("Loop.Room", 21.5);
    agent.await_value("Loop.Button", 0.0);
    // A clean stop stores the state, so that the first kill goes back no further than this.
    agent.restart("TERM")
}

#[test]
fn two_hundred_stops_kills_and_pushes_send_nothing_that_the_steady_plant_would_not_have_had() {
    let device = Device::default();
    let mut agent = steady_plant(&device);
    let valve = agent.get("Loop.Valve") as u16;
    assert!(valve >= 8, "the loop has not integrated");
    let steady =
        BTreeSet::from([(HEATER, 0), (DRIVE_CONTROL, 0x0a41), (VALVE, valve), (PUMP, 1), (FAN, 1)]);
    let settled = device.state().writes.len();
    device.await_every_output(settled);
    device.state().writes.clear();

    let mut dice = Dice(15);
    for round in 0..200 {
        device.state().delay = Duration::from_millis(dice.below(30));
        let before = device.state().writes.len();
        match dice.below(3) {
            0 => agent = agent.restart("TERM"),
            1 => agent = agent.restart("KILL"),
            _ => {
                agent.folder.write("site/guard.upg", format!("% Round {round}.\n{GUARD}"));
                agent.run("push site").ok();
            }
        }
        // Some runs get to write everything, and the others are cut short at any moment.
        if dice.below(4) == 0 {
            device.await_every_output(before);
        } else {
            std::thread::sleep(Duration::from_millis(dice.below(120)));
        }
        let sent: BTreeSet<_> = device.state().writes.iter().copied().collect();
        assert!(sent.is_subset(&steady), "in round {round}, {sent:?} was sent");
    }
    let events = agent.run("events").ok();
    assert!(!events.contains(",alarm,"), "{events}");
}
