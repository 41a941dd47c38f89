//! Chooses the next question and puts it on the line, on a bus where the gateway is the master.

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::Request;
use plantroom_fieldbus::modbus::master::Question;
use plantroom_fieldbus::{Checksum, Fault, Framing, LineSettings, Outcome};
use plantroom_model::app::{BusId, Content, TelegramId};

use super::runner::DeviceRunner;
use crate::state::fieldbus::{Asker, OpenQuestion, Phase, Probe, Tuning};

const PROBE_TIMEOUT: Micros = Micros::SECOND;
/// Keeps a bus with no port, or a script that builds no frame, from spinning.
const AFTER_NOTHING_SENT: Micros = Micros::millis(10);
/// The characters of silence that end a Modbus frame: three and a half, rounded up.
const MODBUS_GAP: u16 = 4;

/// A question that is ready for the line.
struct PreparedQuestion {
    by: Asker,
    question: Question,
    /// With its unit, where it was made from a table and not by a script.
    request: Option<(u8, Request)>,
}

impl DeviceRunner<'_> {
    /// Asks the next question, if the line is free and one is ready.
    pub fn ask_next(&mut self, bus: BusId) {
        let now = self.context.state.now;
        let line = self.line(bus);
        if line.open_question.is_some() || now < line.master.quiet_until {
            return;
        }
        // The first questions wait for the port to open or fail, so that a start is not seen as a fault.
        if line.is_unopened() {
            line.master.quiet_until = now + AFTER_NOTHING_SENT;
            return;
        }
        if let Some(prepared) = self.prepare_next(bus) {
            self.ask(bus, prepared);
        }
    }

    /// A probe goes before the plant's telegrams, and a scan after them.
    fn prepare_next(&mut self, bus: BusId) -> Option<PreparedQuestion> {
        if self.line(bus).tuning != Tuning::Own {
            return self.prepare_scan_probe(bus);
        }
        if let Some(probe) = self.line(bus).probes.pop_front() {
            let settings = self.context.app.buses[bus.index()].line;
            return Some(self.prepare_probe(bus, probe, settings, PROBE_TIMEOUT));
        }
        if self.is_scan_overdue(bus) {
            return self.prepare_scan_probe(bus);
        }
        if let Some(telegram) = self.prepare_next_telegram(bus) {
            return Some(telegram);
        }
        let fieldbus = &self.context.state.fieldbus;
        let line = &fieldbus.lines[bus.index()];
        if line.scan_probes.is_empty() || fieldbus.is_needed_by_plant(line, self.context.app) {
            return None;
        }
        self.prepare_scan_probe(bus)
    }

    fn ask(&mut self, bus: BusId, PreparedQuestion { by, question, request }: PreparedQuestion) {
        let now = self.context.state.now;
        let framing = self.context.app.buses[bus.index()].framing;
        let line = self.line(bus);
        line.open_question = Some(OpenQuestion { since: now, by, request });
        if line.trouble.is_some() {
            line.master.quiet_until = now + AFTER_NOTHING_SENT;
            self.conclude(bus, Outcome::Failed(Fault::NoPort));
            return;
        }
        let settings = question.line;
        let bytes = line.master.ask(question, framing, now);
        self.send(bus, settings, by, bytes);
        if self.context.state.is_shutting_down {
            self.context.hurry(bus);
        }
    }

    fn prepare_scan_probe(&mut self, bus: BusId) -> Option<PreparedQuestion> {
        let scan = self.take_scan_turn(bus)?;
        let prepared = self.prepare_probe(bus, scan.probe, scan.line, scan.timeout);
        Some(PreparedQuestion { by: Asker::Scan(scan.probe.ticket), ..prepared })
    }

    fn prepare_probe(
        &self,
        bus: BusId,
        probe: Probe,
        line: LineSettings,
        timeout: Micros,
    ) -> PreparedQuestion {
        let bus = &self.context.app.buses[bus.index()];
        let request = Request::Read(probe.block);
        PreparedQuestion {
            by: Asker::Probe(probe.ticket),
            question: modbus_question(probe.unit, &request, bus.framing, line, timeout),
            request: Some((probe.unit, request)),
        }
    }

    /// Takes telegrams from the queue until one has something to say.
    fn prepare_next_telegram(&mut self, bus: BusId) -> Option<PreparedQuestion> {
        let now = self.context.state.now;
        loop {
            let place = self.next_in_queue(bus)?;
            let id = self.line(bus).queue.remove(place)?;
            let prepared = self.prepare_telegram(id);
            let state = &mut self.context.state.fieldbus.telegrams[id.index()];
            if prepared.is_some() {
                state.phase = Phase::Sent;
                return prepared;
            }
            state.phase = Phase::Idle;
            state.due = state.due.max(now + AFTER_NOTHING_SENT);
        }
    }

    /// The place of the first telegram whose device is ready. After a miss, healthy devices go first for a while.
    fn next_in_queue(&self, bus: BusId) -> Option<usize> {
        let now = self.context.state.now;
        let fieldbus = &self.context.state.fieldbus;
        let line = &fieldbus.lines[bus.index()];
        let mut first_unhealthy = None;
        for (place, &id) in line.queue.iter().enumerate() {
            let device = fieldbus.device_of(id, self.context.app);
            if device.ready_at > now {
                continue;
            }
            let is_fair_again =
                now >= line.healthy_first_until && !self.context.state.is_shutting_down;
            if device.misses == 0 || is_fair_again {
                return Some(place);
            }
            first_unhealthy.get_or_insert(place);
        }
        first_unhealthy
    }

    /// None where the telegram has nothing to say just now.
    fn prepare_telegram(&mut self, id: TelegramId) -> Option<PreparedQuestion> {
        if self.context.withholds(id, self.slots) {
            return None;
        }
        let app = self.context.app;
        let telegram = &app.telegrams[id.index()];
        let device = &app.devices[telegram.device.index()];
        let by = Asker::Telegram(id);
        let (bytes, (shortest, longest)) = match telegram.content {
            Content::Script { question, sizes, .. } => {
                if !self.context.takes_its_turn(id) {
                    return None;
                }
                let bytes = self.build_frame(question, &device.checksum)?;
                self.context.begin_carrying(id, self.slots);
                (bytes, sizes)
            }
            // A time slot is opened by its device's number.
            Content::Slot { sizes, .. } => {
                ((telegram.device.0 as u16).to_be_bytes().to_vec(), sizes)
            }
            Content::Read(_) | Content::Write | Content::Send { .. } => {
                let (unit, request) = self.context.register_request(id, self.slots)?;
                let framing = app.buses[device.bus.index()].framing;
                let question =
                    modbus_question(unit, &request, framing, device.line, telegram.timeout);
                return Some(PreparedQuestion { by, question, request: Some((unit, request)) });
            }
        };
        let question = Question {
            bytes,
            line: device.line,
            checksum: device.checksum,
            sizes: (shortest.into(), longest.into()),
            timeout: telegram.timeout,
            gap: device.gap,
        };
        Some(PreparedQuestion { by, question, request: None })
    }
}

fn modbus_question(
    unit: u8,
    request: &Request,
    framing: Framing,
    line: LineSettings,
    timeout: Micros,
) -> Question {
    let checksum = Checksum::MODBUS;
    let is_broadcast = request.is_broadcast(unit, framing);
    let size = if is_broadcast { 0 } else { request.answer_length() + checksum.width() };
    Question {
        bytes: checksum.seal(request.encode(unit)),
        line,
        checksum,
        sizes: (size, size),
        timeout,
        gap: MODBUS_GAP,
    }
}
