//! Where the runtime meets the ports: frames go out, and what the ports have heard comes in.

use std::sync::Arc;

use plantroom_core::app::BusId;
use plantroom_core::bus::modbus::Block;
use plantroom_core::protocol::{Answer, Connection, ScanStep};
use plantroom_core::replay::Input;
use plantroom_core::runtime::{PortEvent, Probe};

use super::Control;
use super::probes::ProbeOutcome;
use crate::control_handle::{ControlError, Report};
use crate::links::{Search, SearchError, Sought};
use crate::worker::Pending;

impl Control {
    /// Moves each bus whose connection has changed to its new port.
    pub fn use_connections(&mut self, connections: Vec<Connection>) {
        self.buses.use_connections(connections);
        self.open_ports();
        self.publish_frame();
    }

    /// Why the bus of that name does not work, or none where it does.
    pub fn bus_trouble(&self, bus: &str) -> Option<String> {
        let Some(id) = self.bus_id(bus) else {
            return Some("the app has no such bus".to_owned());
        };
        self.target()?.runtime.port_trouble(id).map(str::to_owned)
    }

    /// Whether every device that may still answer has what it should.
    pub fn is_idle(&self) -> bool {
        self.target().is_none_or(|target| {
            target.runtime.are_buses_idle() && target.runtime.are_remote_writes_done()
        })
    }

    /// Queues one read of a unit's registers. A push ends the wait with no outcome.
    pub fn probe(
        &mut self,
        bus: String,
        unit: u8,
        block: Block,
    ) -> Result<Pending<ProbeOutcome>, ControlError> {
        let ticket = self.probes.new_ticket();
        self.apply(Input::Probe(bus, Probe { ticket, unit, block }))?;
        Ok(self.probes.wait_for(ticket))
    }

    /// The same for one step of a scan.
    pub fn scan_unit(&mut self, step: &ScanStep) -> Result<Pending<ProbeOutcome>, ControlError> {
        let ticket = self.probes.new_ticket();
        let scan = step.probe(ticket);
        let retunes = scan.baud.is_some() || scan.parity.is_some();
        if retunes && self.bus_id(&step.bus).is_some_and(|bus| self.buses.has_converter(bus)) {
            return Err(ControlError::SpeedSetByConverter(step.bus.clone()));
        }
        self.apply(Input::ScanProbe(step.bus.clone(), scan))?;
        Ok(self.probes.wait_for(ticket))
    }

    /// Has a BACnet bus searched. A push that changes the bus ends the wait with no result.
    pub fn search(
        &self,
        bus: String,
        sought: Sought,
    ) -> Result<Pending<Result<Answer, SearchError>>, SearchError> {
        let (Some(target), Some(id)) = (self.target(), self.bus_id(&bus)) else {
            return Err(SearchError::NoBus(bus));
        };
        if !target.image.app().buses[id.index()].framing.is_bacnet() {
            return Err(SearchError::NoBus(bus));
        }
        if let Some(trouble) = self.bus_trouble(&bus) {
            return Err(SearchError::BusDown(trouble));
        }
        let (reply, pending) = Pending::new();
        self.buses.search(id, Search { sought, reply });
        Ok(pending)
    }

    pub(super) fn take_report(&mut self, report: Report) {
        let Some(target) = &self.target else { return };
        let has_writes = report.finding.has_writes();
        for (bus, event) in self.buses.accept(report, target.image.app()) {
            self.tell_of_port(bus, event);
        }
        if has_writes && let Some(target) = &self.target {
            self.buses.show_values(&target.runtime);
        }
    }

    /// A value that has been delivered must not be delivered again after a power cut, so the bank hears of it soon.
    pub(super) fn save_deliveries(&mut self) {
        if self.count_pending() < self.stored_pending {
            self.save();
        }
    }

    pub(super) fn count_pending(&self) -> usize {
        self.target().map_or(0, |target| target.runtime.count_undelivered())
    }

    /// Returns a warning for each bus that cannot have a port.
    pub(super) fn open_ports(&mut self) -> Vec<String> {
        let Some(target) = self.target() else { return Vec::new() };
        let app = Arc::clone(target.image.app());
        let mut warnings = Vec::new();
        for (bus, trouble) in self.buses.follow(&app) {
            let name = &app.buses[bus.index()].name;
            warnings.push(format!("the bus `{name}` does not work: {trouble}"));
            self.tell_of_port(bus, PortEvent::Closed(trouble.to_string()));
        }
        for bus in (0..app.buses.len()).map(BusId::at).filter(|&bus| !app.needs_port(bus)) {
            self.tell_of_port(bus, PortEvent::Opened);
        }
        warnings
    }

    /// Hands results to those who probed, the links' messages to the monitor, and frames to the ports.
    pub(super) fn dispatch(&mut self) {
        let Some(target) = &mut self.target else { return };
        self.probes.deliver(&mut target.runtime);
        // The monitor is no part of the runtime's state, so its lines need not be recorded.
        self.buses.show_traffic(&mut target.runtime, self.clock.now());
        for frame in target.runtime.take_outgoing() {
            // A master hears that its write is done only after the bank has tried to store it. One that could not be
            // stored is in force all the same, so the receipt is sent either way.
            let wait = if frame.is_receipt { Some(self.save().attempted()) } else { None };
            self.buses.send(frame, wait);
        }
    }

    fn tell_of_port(&mut self, bus: BusId, event: PortEvent) {
        self.tell_runtime(Input::Port(bus, event, self.clock.now()));
    }

    fn bus_id(&self, name: &str) -> Option<BusId> {
        let buses = &self.target()?.image.app().buses;
        buses.iter().position(|bus| bus.name == name).map(BusId::at)
    }
}
