//! A Modbus TCP device in memory, which notes what it is asked and has the faults of a real one.

use std::collections::BTreeMap;

use plantroom_core::app::BusId;
use plantroom_core::bus::modbus::{self, Block, Exception, Memory, Request, Unwrapped};
use plantroom_core::project::Project;
use plantroom_core::runtime::PortEvent;
use plantroom_core::time::Micros;

use crate::bench::Bench;
use crate::wire::site;

/// The program `A`, whose output follows its parameter.
const PROGRAM: &str =
    "APPLICATION A OUTPUTS Out; PARAMETERS P; ROUTINE R BEGIN Out <- P; END; END APPLICATION;";

/// A gateway whose bus leads to unit 1. No other unit answers.
pub struct UnitBench {
    pub bench: Bench,
    pub unit: Unit,
}

#[derive(Default)]
pub struct Unit {
    /// It refuses a request for any other address.
    pub registers: BTreeMap<u16, u16>,
    pub is_silent: bool,
    /// What it answers to its next writes.
    pub refusals: Vec<Exception>,
    /// A higher value is stored as this.
    pub ceiling: Option<u16>,
    /// Like `read 0+3`, `write 4=75` for function 6, and `write 4=[1, 2]` for function 16.
    pub requests: Vec<String>,
}

/// The program `A` and the device `D`, whose table goes on with `settings`.
pub fn unit_project(settings: &str) -> Project {
    let settings =
        format!("programs.A.source = 'd.upg'\n[devices.D]\nbus = 'b'\nunit = 1\n{settings}");
    site("kind = 'tcp'", &settings, PROGRAM)
}

impl UnitBench {
    #[track_caller]
    pub fn new(settings: &str, registers: &[(u16, u16)]) -> Self {
        Self::of(&unit_project(settings), registers)
    }

    /// For a project whose first bus is Modbus TCP.
    #[track_caller]
    pub fn of(project: &Project, registers: &[(u16, u16)]) -> Self {
        let unit = Unit { registers: registers.iter().copied().collect(), ..Unit::default() };
        Self { bench: Bench::of(project), unit }
    }

    /// Starts the gateway anew with what it would have stored. The unit stays as it is.
    #[track_caller]
    pub fn restart(&mut self) -> &mut Self {
        let kept = [self.bench.kept(), self.bench.kept_programs()].concat();
        self.bench = Bench::of(&self.bench.0.target.image.project());
        assert_eq!(self.bench.restore_what_fits(&kept), []);
        self
    }

    /// Pushes the app that runs.
    pub fn push(&mut self) -> &mut Self {
        let image = self.bench.0.target.image.clone();
        self.bench.0.replace(image);
        self
    }

    /// The log's lines about writes since the last call.
    pub fn write_log(&mut self) -> Vec<String> {
        let mut lines = self.bench.log();
        lines.retain(|line| line.starts_with("device") && line.contains("not written"));
        lines
    }

    pub fn run(&mut self, seconds: u64) -> &mut Self {
        let end = self.bench.now() + Micros::seconds(seconds);
        self.answer();
        while self.bench.next_due() <= end {
            let due = self.bench.next_due();
            self.bench.run_at(due);
            self.answer();
        }
        self.bench.run_at(end);
        self
    }

    pub fn writes(&self) -> Vec<&str> {
        self.unit.requests.iter().filter_map(|request| request.strip_prefix("write ")).collect()
    }

    fn answer(&mut self) {
        while let Some(mut frame) = self.bench.take_outgoing().pop() {
            let Unwrapped::Message { transaction, message } = modbus::unwrap(&mut frame.bytes)
            else {
                panic!("the frame is not Modbus TCP");
            };
            if message[0] == 1 && !self.unit.is_silent {
                let answer = modbus::wrap(transaction, &self.unit.respond(&message));
                let now = self.bench.now();
                self.bench.port_event(BusId(0), PortEvent::Received(frame.peer, answer), now);
            }
        }
    }
}

impl Unit {
    fn respond(&mut self, message: &[u8]) -> Vec<u8> {
        let request = Request::decode(message).unwrap();
        self.requests.push(match &request {
            Request::Read(block) => format!("read {}+{}", block.address, block.count),
            Request::WriteOne { address, value, .. } => format!("write {address}={value}"),
            Request::WriteMany { address, values, .. } => format!("write {address}={values:?}"),
        });
        if !request.written().is_empty()
            && let Some(exception) = self.refusals.pop()
        {
            return modbus::refuse(message, exception);
        }
        modbus::respond(message, self)
    }
}

impl Memory for Unit {
    fn read(&mut self, block: Block) -> Result<Vec<u16>, Exception> {
        block
            .addresses()
            .map(|address| self.registers.get(&address).copied().ok_or(Exception::ADDRESS))
            .collect()
    }

    fn write(&mut self, block: Block, values: &[u16]) -> Result<(), Exception> {
        self.read(block)?;
        for (address, &value) in block.addresses().zip(values) {
            self.registers.insert(address, value.min(self.ceiling.unwrap_or(u16::MAX)));
        }
        Ok(())
    }
}
