//! The clients that wait for a probe, which is one read of any unit's registers.

use plantroom_core::bus::Outcome;
use plantroom_core::runtime::Runtime;

use crate::worker::{Pending, Reply};

/// The registers, or how the probe has ended instead.
pub enum ProbeOutcome {
    Registers(Vec<u16>),
    Failed(Outcome),
}

#[derive(Default)]
pub struct Probes {
    last_ticket: u64,
    waiting: Vec<(u64, Reply<ProbeOutcome>)>,
}

impl Probes {
    /// The number by which the runtime and this list know one probe.
    pub fn new_ticket(&mut self) -> u64 {
        self.last_ticket += 1;
        self.last_ticket
    }

    pub fn wait_for(&mut self, ticket: u64) -> Pending<ProbeOutcome> {
        let (reply, pending) = Pending::new();
        self.waiting.push((ticket, reply));
        pending
    }

    /// Answers those whose probe is done.
    pub fn deliver(&mut self, runtime: &mut Runtime) {
        for (ticket, reply) in std::mem::take(&mut self.waiting) {
            match runtime.take_probe_result(ticket) {
                Some(Ok(registers)) => reply.send(ProbeOutcome::Registers(registers)),
                Some(Err(outcome)) => reply.send(ProbeOutcome::Failed(outcome)),
                None => self.waiting.push((ticket, reply)),
            }
        }
    }

    /// Ends every wait with no outcome. A new app knows nothing of the old one's probes.
    pub fn abandon(&mut self) {
        self.waiting.clear();
    }
}
