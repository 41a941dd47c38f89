//! The reads of a scan for units, which share a line with the plant's own telegrams and give way to them.
//!
//! The runtime knows of one read at a time, and whoever scans asks for each. So a scan ends when its client does, and
//! there is nothing to undo but the speed of the read in hand, which goes back as soon as that read is over.

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::slave::Peer;
use plantroom_fieldbus::{Framing, LineSettings};
use plantroom_model::app::{BusId, Driver};

use super::probes::MAX_WAITING;
use super::runner::DeviceRunner;
use crate::bus_buffers::Outgoing;
use crate::error::ProbeError;
use crate::runtime::Runtime;
use crate::state::fieldbus::{ScanProbe, Tuning, WaitingScanProbe};

/// The silence before and after a read at another speed, so that no device takes that for a part of a frame. It is
/// more than three and a half characters at 1200 baud.
const RETUNING_SILENCE: Micros = Micros::millis(40);
/// The bytes of a read of one register, and of its answer.
const EXCHANGE_LENGTH: usize = 15;
/// On a line that is never free, the plant gets this many times as long as each read may take.
const PLANT_SHARE: u64 = 4;

const SHORTEST_TIMEOUT: Micros = Micros::millis(10);
/// The usual and the longest wait for an answer. With a longer one, the plant's values could go stale meanwhile.
const SERIAL_TIMEOUTS: (Micros, Micros) = (Micros::millis(200), Micros::SECOND);
/// A Modbus gateway is deaf to the plant's telegrams until it has given up on a unit, so the usual wait outlasts that.
const TCP_TIMEOUTS: (Micros, Micros) = (Micros::millis(1500), Micros::seconds(2));
const SLOWEST_BAUD: u32 = 1200;

impl Runtime {
    /// Queues a read behind the plant's telegrams. [`Self::take_probe_result`] has the result later.
    pub fn queue_scan_probe(&mut self, bus: &str, scan: ScanProbe) -> Result<(), ProbeError> {
        let index = self.bus_to_probe(bus, scan.probe)?;
        let known = &self.app.buses[index];
        let line = scan.line(known.line);
        if known.framing == Framing::Tcp && (scan.baud.is_some() || scan.parity.is_some()) {
            return Err(ProbeError::NoSerialLine { bus: bus.to_owned() });
        }
        if known.framing == Framing::Serial && !(1..=247).contains(&scan.probe.unit) {
            return Err(ProbeError::NoSerialUnit);
        }
        let speeds = SLOWEST_BAUD..=*LineSettings::BAUD_RATES.end();
        if scan.baud.is_some_and(|baud| !speeds.contains(&baud)) {
            return Err(ProbeError::SpeedOutOfRange { least: SLOWEST_BAUD, most: *speeds.end() });
        }
        let (usual, longest) =
            if known.framing == Framing::Tcp { TCP_TIMEOUTS } else { SERIAL_TIMEOUTS };
        let timeout = scan.timeout.unwrap_or(usual);
        if !(SHORTEST_TIMEOUT..=longest).contains(&timeout) {
            return Err(ProbeError::TimeoutOutOfRange { least: SHORTEST_TIMEOUT, most: longest });
        }

        let now = self.now();
        let waiting = &mut self.state.resources.fieldbus.lines[index].scan_probes;
        if waiting.len() >= MAX_WAITING {
            return Err(ProbeError::TooManyWaiting);
        }
        // A silent unit costs its timeout twice, since the line is then guarded against a late answer.
        let cost = (timeout + RETUNING_SILENCE).times(2) + line.duration(EXCHANGE_LENGTH);
        let after = waiting.back().map_or(now, |last| last.latest_start.max(now));
        let latest_start = after + cost.times(PLANT_SHARE);
        waiting.push_back(WaitingScanProbe { probe: scan.probe, line, timeout, latest_start });
        Ok(())
    }
}

impl DeviceRunner<'_> {
    /// Whether a scan has waited for as long as it must, and so goes before the plant's telegrams.
    pub(super) fn is_scan_overdue(&mut self, bus: BusId) -> bool {
        let now = self.context.state.now;
        self.line(bus).scan_probes.front().is_some_and(|scan| scan.latest_start <= now)
    }

    /// Gives the line to a scan. Returns its read, unless this turn goes to the silence around another speed.
    pub(super) fn take_scan_turn(&mut self, bus: BusId) -> Option<WaitingScanProbe> {
        let own_settings = self.context.app.buses[bus.index()].line;
        let silent_until = self.context.state.now + RETUNING_SILENCE;
        let line = self.line(bus);
        match line.tuning {
            Tuning::Own if line.scan_probes.front()?.line != own_settings => {
                line.tuning = Tuning::Leaving;
                line.master.quiet_until = silent_until;
                return None;
            }
            Tuning::Own => {}
            Tuning::Leaving => line.tuning = Tuning::Changed,
            Tuning::Changed => {
                line.tuning = Tuning::Own;
                line.master.quiet_until = silent_until;
                self.context.bus_buffers.outgoing.push(Outgoing {
                    bus,
                    peer: Peer::default(),
                    line: own_settings,
                    bytes: Vec::new(),
                    is_receipt: false,
                    is_of_scan: true,
                });
                return None;
            }
        }
        let mut scan = line.scan_probes.pop_front()?;
        self.suit_known_device(bus, &mut scan);
        Some(scan)
    }

    /// One of the project's own devices gets its timeout and its rest, or the next telegram would pay for the haste.
    fn suit_known_device(&mut self, bus: BusId, scan: &mut WaitingScanProbe) {
        let app = self.context.app;
        for telegram in &app.telegrams {
            let device = &app.devices[telegram.device.index()];
            let Driver::Registers { unit, .. } = device.driver else { continue };
            if device.bus != bus || unit != scan.probe.unit || device.line != scan.line {
                continue;
            }
            scan.timeout = scan.timeout.max(telegram.timeout);
            if device.patience.pause > Micros::ZERO {
                let rested_at = self.context.state.now + scan.timeout + device.patience.pause;
                let state = &mut self.context.state.fieldbus.devices[telegram.device.index()];
                state.ready_at = state.ready_at.max(rested_at);
            }
        }
    }
}
