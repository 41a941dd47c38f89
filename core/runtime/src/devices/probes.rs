//! A technician's single reads of any Modbus unit, which go before the project's own telegrams.

use plantroom_base::suggest;
use plantroom_fieldbus::{Framing, Outcome};

use crate::error::ProbeError;
use crate::runtime::Runtime;
use crate::state::fieldbus::Probe;

/// For each bus.
pub(super) const MAX_WAITING: usize = 8;

impl Runtime {
    /// Queues a read ahead of all telegrams. [`Self::take_probe_result`] has the result later.
    pub fn queue_probe(&mut self, bus: &str, probe: Probe) -> Result<(), ProbeError> {
        let index = self.bus_to_probe(bus, probe)?;
        let waiting = &mut self.state.resources.fieldbus.lines[index].probes;
        if waiting.len() >= MAX_WAITING {
            return Err(ProbeError::TooManyWaiting);
        }
        waiting.push_back(probe);
        Ok(())
    }

    /// The registers that were read, or how the probe ended instead. None until it has ended.
    pub fn take_probe_result(&mut self, ticket: u64) -> Option<Result<Vec<u16>, Outcome>> {
        let results = &mut self.bus_buffers.probe_results;
        let place = results.iter().position(|(done, _)| *done == ticket)?;
        let (_, result) = results.remove(place)?;
        Some(result)
    }

    /// The index of the bus, if the probe can be sent on it.
    pub(super) fn bus_to_probe(&self, bus: &str, probe: Probe) -> Result<usize, ProbeError> {
        let buses = &self.app.buses;
        let Some(index) = buses.iter().position(|known| known.name == bus) else {
            let hint = suggest::hint(bus, buses.iter().map(|known| known.name.as_str()));
            return Err(ProbeError::UnknownBus { name: bus.to_owned(), hint });
        };
        let known = &buses[index];
        if !known.slaves.is_empty() || known.framing == Framing::Slots || known.framing.is_link() {
            return Err(ProbeError::NotMaster { bus: bus.to_owned() });
        }
        if !probe.block.is_readable() {
            return Err(ProbeError::UnreadableBlock { most: probe.block.table.most_read() });
        }
        Ok(index)
    }
}
