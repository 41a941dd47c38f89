//! Listens for the answer to the open question, and takes in how it ended: values, retries and rests.

use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::master::{Heard, Listener, Offer};
use plantroom_fieldbus::modbus::slave::Peer;
use plantroom_fieldbus::modbus::{Request, without_crc};
use plantroom_fieldbus::{Fault, LineSettings, Outcome};
use plantroom_model::app::{BusId, Content, Demand, Status, TelegramId};

use super::health::Exchange;
use super::runner::DeviceRunner;
use crate::bus_buffers::{Direction, Outgoing};
use crate::context::RunContext;
use crate::state::fieldbus::{Asker, OpenQuestion, Phase};

/// Bounds the memory where the host never collects them.
const MAX_PROBE_RESULTS: usize = 16;

/// Judges what the master hears, on behalf of whoever asked.
struct AnswerListener<'listener, 'runtime> {
    runner: &'listener mut DeviceRunner<'runtime>,
    bus: BusId,
    open_question: Option<OpenQuestion>,
}

impl DeviceRunner<'_> {
    /// Takes in `bytes`, which may be none, and ends the open question if they or the time settle it.
    pub fn hear(&mut self, bus: BusId, bytes: &[u8]) {
        let settings = &self.context.app.buses[bus.index()];
        let now = self.context.state.now;
        let line = self.line(bus);
        let is_due = line.master.next_due().is_some_and(|due| due <= now);
        if bytes.is_empty() && !is_due {
            return;
        }
        // The listener needs all of the runtime, so the master is taken out of it meanwhile.
        let mut master = std::mem::take(&mut line.master);
        let open_question = line.open_question.clone();
        let mut listener = AnswerListener { runner: self, bus, open_question };
        let outcome = master.poll(bytes, settings.framing, &settings.timing, now, &mut listener);
        self.line(bus).master = master;
        if let Some(outcome) = outcome {
            self.conclude(bus, outcome);
        }
    }

    /// Ends the bus's open question, if it has one.
    pub fn conclude(&mut self, bus: BusId, outcome: Outcome) {
        let Some(question) = self.line(bus).open_question.take() else { return };
        if let Outcome::Failed(fault @ (Fault::Timeout | Fault::Checksum | Fault::Format)) = outcome
        {
            self.context.record(bus, Direction::Failed, Some(question.by), &[], Some(fault));
        }
        self.pause_after_broadcast(bus, &question);
        match question.by {
            Asker::Telegram(id) => self.conclude_telegram(id, &question, outcome),
            Asker::Probe(ticket) | Asker::Scan(ticket) => self.conclude_probe(ticket, outcome),
        }
    }

    /// Hands a master's frame to the host, and shows it in the monitor.
    pub fn send(&mut self, bus: BusId, line: LineSettings, by: Asker, bytes: Vec<u8>) {
        self.context.record(bus, Direction::Sent, Some(by), &bytes, None);
        let is_of_scan = matches!(by, Asker::Scan(_));
        let frame =
            Outgoing { bus, peer: Peer::default(), line, bytes, is_receipt: false, is_of_scan };
        self.context.bus_buffers.outgoing.push(frame);
    }

    /// No answer shows when the devices have carried a broadcast out, so they are given time for it.
    fn pause_after_broadcast(&mut self, bus: BusId, question: &OpenQuestion) {
        let settings = &self.context.app.buses[bus.index()];
        if let Some((unit, request)) = &question.request
            && request.is_broadcast(*unit, settings.framing)
        {
            let until = self.context.state.now + settings.timing.broadcast_pause;
            let master = &mut self.line(bus).master;
            master.quiet_until = master.quiet_until.max(until);
        }
    }

    fn conclude_probe(&mut self, ticket: u64, outcome: Outcome) {
        let results = &mut self.context.bus_buffers.probe_results;
        // An answer's values were kept as it was heard.
        if outcome != Outcome::Answered {
            results.push_back((ticket, Err(outcome)));
        }
        while results.len() > MAX_PROBE_RESULTS {
            results.pop_front();
        }
    }

    fn conclude_telegram(&mut self, id: TelegramId, question: &OpenQuestion, outcome: Outcome) {
        let telegram = &self.context.app.telegrams[id.index()];
        let request = question.request.as_ref().map(|(_, request)| request);
        let has_more_requests = self.context.conclude_values(id, request, outcome, self.slots);
        self.context.end_telegram(id, outcome);
        self.context.update_device(id, outcome, self.slots);
        if outcome == Outcome::Answered {
            self.acknowledge_time_slot(id);
            if let Some(request) = request {
                self.context.show_written_words(id, request, self.slots);
            }
        }
        if telegram.content == Content::Write {
            self.context.rest_if_busy(telegram.device, outcome);
        }
        if !is_sign_of_life(outcome) {
            self.context.plan_retry(id, question.since);
        }
        // At a shutdown, no next second will come to queue them.
        let is_last_chance = self.context.state.is_shutting_down;
        if is_sign_of_life(outcome) || is_last_chance {
            self.context.queue_writes(id, self.slots);
        }
        if is_last_chance {
            self.context.repeat_before_shutdown(id, outcome);
        }
        if has_more_requests && !is_last_chance {
            self.context.queue(id);
        }
        if let Some(demand) = telegram.demand {
            self.context.rest_after(demand, question.since);
            self.context.wake(demand.handler);
        }
    }

    /// A device that speaks in its time slot is answered at once.
    fn acknowledge_time_slot(&mut self, id: TelegramId) {
        let app = self.context.app;
        let telegram = &app.telegrams[id.index()];
        let device = &app.devices[telegram.device.index()];
        if let Content::Slot { acknowledge, .. } = telegram.content
            && let Some(bytes) = self.build_frame(acknowledge, &device.checksum)
        {
            self.send(device.bus, device.line, Asker::Telegram(id), bytes);
        }
    }
}

impl RunContext<'_> {
    /// Takes in what the outcome means for the telegram's values. Returns whether a split read goes on.
    fn conclude_values(
        &mut self,
        id: TelegramId,
        request: Option<&Request>,
        outcome: Outcome,
        slots: &[f64],
    ) -> bool {
        match (self.app.telegrams[id.index()].content, request) {
            (Content::Write, Some(request)) => self.conclude_write(id, request, outcome, slots),
            (Content::Read(whole), Some(_)) if !is_sign_of_life(outcome) => {
                self.state.fieldbus.telegrams[id.index()].next_register = 0;
                self.miss_registers(id, whole, outcome);
            }
            (Content::Read(_), Some(request)) => {
                if self.split_read(id, outcome) {
                    return true;
                }
                if outcome != Outcome::Answered {
                    self.miss_registers(id, request.block(), outcome);
                }
                return self.advance_read(id);
            }
            (Content::Send { .. }, Some(request)) => self.conclude_words(id, request, outcome),
            (_, None) => {
                self.conclude_carrying(id, outcome, slots);
                if outcome != Outcome::Answered {
                    self.miss_script_values(id);
                }
            }
            _ => {}
        }
        false
    }

    fn end_telegram(&mut self, id: TelegramId, outcome: Outcome) {
        let error_code = match outcome {
            Outcome::Answered => self.error_of_split_read(id),
            _ => outcome.error_code(),
        };
        let state = &mut self.state.fieldbus.telegrams[id.index()];
        state.phase = Phase::Idle;
        state.idle_since = self.state.now;
        state.error_code = error_code;
        state.failures =
            if outcome == Outcome::Answered { 0 } else { state.failures.saturating_add(1) };
    }

    /// Counts the outcome for the telegram's device, and decides its status and when it may be asked again.
    fn update_device(&mut self, id: TelegramId, outcome: Outcome, slots: &mut [f64]) {
        let telegram = &self.app.telegrams[id.index()];
        let device = &self.app.devices[telegram.device.index()];
        let misses = if is_sign_of_life(outcome) { 0 } else { 1 };
        let exchange =
            Exchange { device: telegram.device, subject: &telegram.name, outcome, misses };
        let rest = match self.judge_device(exchange, slots) {
            Status::Failed => device.patience.pause.max(device.patience.retry),
            Status::Ok | Status::Trying => device.patience.pause,
        };
        self.state.fieldbus.devices[telegram.device.index()].ready_at = self.state.now + rest;
    }

    fn plan_retry(&mut self, id: TelegramId, asked_at: Micros) {
        let device = &self.app.devices[self.app.telegrams[id.index()].device.index()];
        let now = self.state.now;

        // A telegram with a long interval must not wait for all of it after one miss.
        let state = &mut self.state.fieldbus.telegrams[id.index()];
        let has_attempts_left = state.failures < device.patience.attempts;
        let is_read = matches!(self.app.telegrams[id.index()].content, Content::Read(_));
        if is_read && self.state.is_shutting_down {
            return;
        }
        let retry_at = if has_attempts_left { now } else { now + device.patience.retry };
        state.due = state.due.min(retry_at);

        // The devices that answer get as much of the line's time as this one has wasted.
        let line = &mut self.state.fieldbus.lines[device.bus.index()];
        let wasted = line.master.quiet_until - asked_at;
        line.healthy_first_until = line.master.quiet_until + wasted;
    }

    /// Leaves the line to others. Only the devices of the program that asked are held back.
    fn rest_after(&mut self, demand: Demand, asked_at: Micros) {
        let app = self.app;
        let percent = u64::from(demand.load_percent);
        let busy = self.state.now - asked_at;
        let until = self.state.now + Micros(busy.times(100 - percent).0 / percent);
        let program = app.handlers[demand.handler.index()].program;
        for telegram in &app.telegrams {
            if let Some(other) = telegram.demand
                && app.handlers[other.handler.index()].program == program
            {
                let state = &mut self.state.fieldbus.devices[telegram.device.index()];
                state.ready_at = state.ready_at.max(until);
            }
        }
    }
}

impl Listener for AnswerListener<'_, '_> {
    fn offer(&mut self, frame: &[u8], offer: Offer) -> bool {
        let Some(question) = &self.open_question else { return false };
        let Some((unit, request)) = &question.request else {
            let Asker::Telegram(id) = question.by else { return false };
            return self.runner.read_answer(id, frame, offer);
        };
        let Some(values) = request.accept(*unit, without_crc(frame)) else { return false };
        let context = &mut self.runner.context;
        match question.by {
            Asker::Telegram(id) => {
                if let Request::Read(block) = *request {
                    context.take_registers(id, block, &values, self.runner.slots);
                }
            }
            Asker::Probe(ticket) | Asker::Scan(ticket) => {
                context.bus_buffers.probe_results.push_back((ticket, Ok(values)));
            }
        }
        true
    }

    fn note(&mut self, heard: Heard, bytes: &[u8]) {
        let direction = match heard {
            Heard::Answer => Direction::Received,
            Heard::Echo => Direction::Echo,
            Heard::Dropped => Direction::Dropped,
        };
        let by = self.open_question.as_ref().map(|question| question.by);
        self.runner.context.record(self.bus, direction, by, bytes, None);
    }
}

/// A device that refuses is alive, unless it is a Modbus gateway that refuses in its place.
fn is_sign_of_life(outcome: Outcome) -> bool {
    match outcome {
        Outcome::Answered => true,
        Outcome::Refused(exception) => !exception.is_from_gateway(),
        Outcome::Failed(_) => false,
    }
}
