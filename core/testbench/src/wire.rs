//! The far end of a bus, played byte by byte and millisecond by millisecond.

use std::collections::VecDeque;

use plantroom_core::app::BusId;
use plantroom_core::bus::slave::Peer;
use plantroom_core::bus::{Checksum, hex};
use plantroom_core::project::Project;
use plantroom_core::runtime::{Outgoing, PortEvent};
use plantroom_core::time::Micros;

use crate::bench::Bench;

/// A controller whose first bus the test answers by hand, in place of the virtual devices.
pub struct Wire {
    pub bench: Bench,
    /// Frames that the controller has sent, and that the test has not looked at.
    sent: VecDeque<Outgoing>,
}

/// A project with the bus `b`, and `script` as `d.upg`.
pub fn site(bus: &str, settings: &str, script: &str) -> Project {
    let manifest = format!("format = 1\n{settings}\n[buses.b]\n{bus}\n");
    let files = [("plantroom.toml", &*manifest), ("d.upg", script)];
    Project::of(files.into_iter().filter(|(_, text)| !text.is_empty()))
}

/// Bytes in hexadecimal. A closing `CRC` stands for the Modbus CRC.
pub fn bytes(text: &str) -> Vec<u8> {
    let plain = text
        .split_whitespace()
        .filter(|word| *word != "CRC")
        .map(|word| u8::from_str_radix(word, 16).unwrap())
        .collect();
    if text.ends_with("CRC") { Checksum::MODBUS.seal(plain) } else { plain }
}

impl Wire {
    /// See [`site`].
    #[track_caller]
    pub fn new(bus: &str, settings: &str, script: &str) -> Self {
        Self::of(&site(bus, settings, script))
    }

    #[track_caller]
    pub fn of(project: &Project) -> Self {
        Self { bench: Bench::of(project), sent: VecDeque::new() }
    }

    /// The milliseconds since the start.
    pub fn ms(&self) -> u64 {
        self.bench.now().as_millis()
    }

    /// Runs what is due in the next `ms` milliseconds.
    pub fn wait(&mut self, ms: u64) -> &mut Self {
        let end = self.bench.now() + Micros::millis(ms);
        while self.bench.next_due() <= end {
            self.run_next_due();
        }
        self.bench.run_at(end);
        self
    }

    /// Waits for the next frame that the gateway sends.
    #[allow(clippy::should_implement_trait, reason = "a wire has no end, so it is no iterator")]
    pub fn next(&mut self) -> Outgoing {
        for _ in 0..1000 {
            self.sent.extend(self.bench.take_outgoing());
            if let Some(frame) = self.sent.pop_front() {
                return frame;
            }
            self.run_next_due();
        }
        panic!("nothing is sent");
    }

    /// Waits for the next frame, which must be this one, written as for [`bytes`].
    #[track_caller]
    pub fn expect(&mut self, frame: &str) -> &mut Self {
        assert_eq!(hex(&self.next().bytes), hex(&bytes(frame)));
        self
    }

    /// Whether nothing has been sent that the test has not looked at.
    pub fn is_quiet(&mut self) -> bool {
        self.sent.is_empty() && self.bench.take_outgoing().is_empty()
    }

    /// Lets these bytes arrive now.
    pub fn say(&mut self, frame: &str) -> &mut Self {
        self.event(PortEvent::Received(Peer::default(), bytes(frame)))
    }

    /// Lets something happen on the port now.
    pub fn event(&mut self, event: PortEvent) -> &mut Self {
        let now = self.bench.now();
        self.bench.port_event(BusId(0), event, now);
        self
    }

    /// See [`Bench::read`].
    #[track_caller]
    pub fn read(&self, names: &str) -> Vec<f64> {
        self.bench.read(names)
    }

    /// Device `D`'s answers, timeouts, checksum errors, format errors and exceptions.
    pub fn counters(&self) -> Vec<f64> {
        self.read("D.Answers D.Timeouts D.ChecksumErrors D.FormatErrors D.Exceptions")
    }

    fn run_next_due(&mut self) {
        let due = self.bench.next_due();
        self.bench.run_at(due);
    }
}
