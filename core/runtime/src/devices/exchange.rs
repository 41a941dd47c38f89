//! One question and its outcome, on a bus where the gateway is the master.

use plantroom_base::time::Micros;
use plantroom_fieldbus::master::{Fault, Heard, Listener, Offer, Outcome, Question, without_crc};
use plantroom_fieldbus::modbus::Request;
use plantroom_fieldbus::{Checksum, Framing, LineSettings};
use plantroom_model::app::{BusId, Content, Demand, Status, TelegramId};

use super::monitor::Direction;
use super::{Asked, Asker, Buses, Outgoing, Phase, Probe, UNOPENED};

const PROBE_TIMEOUT: Micros = Micros::SECOND;
/// Keeps a bus with no port, or a script that builds no frame, from spinning.
const AFTER_NOTHING_SENT: Micros = Micros::millis(10);

/// Judges what the master hears, on behalf of whoever asked.
struct Judge<'j, 'a, 'p> {
    buses: &'j mut Buses<'a, 'p>,
    bus: BusId,
    asked: Option<Asked>,
}

impl Listener for Judge<'_, '_, '_> {
    fn offer(&mut self, frame: &[u8], offer: Offer) -> bool {
        let Some(Asked { by, request, .. }) = &self.asked else { return false };
        let delivered = request
            .as_ref()
            .map(|(unit, request)| Some((request, request.accept(*unit, without_crc(frame))?)));
        match (*by, delivered) {
            (Asker::Telegram(id), None) => return self.buses.read_answer(id, frame, offer),
            (Asker::Telegram(id), Some(Some((request, values)))) => {
                self.buses.plant.take_registers(id, request, &values, self.buses.slots)
            }
            (Asker::Probe(ticket), Some(Some((_, values)))) => {
                self.buses.plant.transit.probed.push_back((ticket, Ok(values)))
            }
            _ => return false,
        }
        true
    }

    fn note(&mut self, heard: Heard, bytes: &[u8]) {
        let direction = match heard {
            Heard::Answer => Direction::Received,
            Heard::Echo => Direction::Echo,
            Heard::Dropped => Direction::Dropped,
        };
        self.buses.plant.record(
            self.bus,
            direction,
            self.asked.as_ref().map(|asked| asked.by),
            bytes,
            None,
        );
    }
}

impl Buses<'_, '_> {
    /// Takes in `bytes`, which may be none, and asks the next question if its time has come.
    pub(super) fn hear(&mut self, bus: BusId, bytes: &[u8]) {
        let (known, now) = (&self.plant.app.buses[bus.index()], self.plant.state.now);
        let line = &mut self.plant.state.field.lines[bus.index()];
        if !bytes.is_empty() || line.master.next_due().is_some_and(|due| due <= now) {
            let (mut master, asked) = (std::mem::take(&mut line.master), line.asked.clone());
            let outcome = master.poll(
                bytes,
                known.framing,
                &known.timing,
                now,
                &mut Judge { buses: self, bus, asked },
            );
            self.plant.state.field.lines[bus.index()].master = master;
            outcome.into_iter().for_each(|outcome| self.conclude(bus, outcome));
        }
        while self.ask_next(bus).is_some() {}
    }

    /// Returns none once the line is busy or nothing is ready for it.
    fn ask_next(&mut self, bus: BusId) -> Option<()> {
        let (app, now) = (self.plant.app, self.plant.state.now);
        let (known, field) = (&app.buses[bus.index()], &mut self.plant.state.field);
        let line = &mut field.lines[bus.index()];
        if line.asked.is_some() || now < line.master.quiet_until {
            return None;
        }
        // The first questions wait for the port to open or fail, so that a start is not seen as a fault.
        if line.trouble.as_deref() == Some(UNOPENED) {
            line.master.quiet_until = now + AFTER_NOTHING_SENT;
            return None;
        }
        let (by, question, request) = if let Some(Probe { ticket, unit, block }) =
            line.probes.pop_front()
        {
            let request = Request::Read(block);
            (
                Asker::Probe(ticket),
                modbus_question(unit, &request, known.framing, known.line, PROBE_TIMEOUT),
                Some((unit, request)),
            )
        } else {
            let device_of =
                |id: &TelegramId| &field.devices[app.telegrams[id.index()].device.index()];
            let is_ready = |id: &TelegramId| device_of(id).ready_at <= now;
            let is_preferred = |id: &TelegramId| {
                is_ready(id) && (device_of(id).misses == 0 || now >= line.healthy_first_until)
            };
            let place = line
                .queue
                .iter()
                .position(is_preferred)
                .or_else(|| line.queue.iter().position(is_ready))?;
            let id = line.queue.remove(place)?;
            let Some((question, request)) = self.question(id) else {
                let state = &mut self.plant.state.field.telegrams[id.index()];
                (state.phase, state.due) = (Phase::Idle, state.due.max(now + AFTER_NOTHING_SENT));
                return Some(());
            };
            self.plant.state.field.telegrams[id.index()].phase = Phase::Sent;
            (Asker::Telegram(id), question, request)
        };
        let line = &mut self.plant.state.field.lines[bus.index()];
        line.asked = Some(Asked { since: now, by, request });
        if line.trouble.is_some() {
            line.master.quiet_until = now + AFTER_NOTHING_SENT;
            self.conclude(bus, Outcome::Failed(Fault::NoPort));
            return None;
        }
        let settings = question.line;
        let bytes = line.master.ask(question, known.framing, now);
        self.send(bus, settings, Some(by), bytes);
        None
    }

    /// None where the telegram has nothing to say just now.
    fn question(&mut self, id: TelegramId) -> Option<(Question, Option<(u8, Request)>)> {
        let app = self.plant.app;
        let telegram = &app.telegrams[id.index()];
        let device = &app.devices[telegram.device.index()];
        let (bytes, sizes) = match telegram.content {
            Content::Script { question, sizes, .. } => {
                (self.build_frame(question, &device.checksum)?, sizes)
            }
            // The call for a slot is its number; the real protocol is not public.
            Content::Slot { sizes, .. } => {
                ((telegram.device.0 as u16).to_be_bytes().to_vec(), sizes)
            }
            Content::Read(_) | Content::Write | Content::Send { .. } => {
                let (unit, request) = self.plant.register_request(telegram, self.slots)?;
                return Some((
                    modbus_question(
                        unit,
                        &request,
                        app.buses[device.bus.index()].framing,
                        device.line,
                        telegram.timeout,
                    ),
                    Some((unit, request)),
                ));
            }
        };
        let sizes = (sizes.0.into(), sizes.1.into());
        Some((
            Question {
                bytes,
                line: device.line,
                checksum: device.checksum,
                sizes,
                timeout: telegram.timeout,
                gap: device.gap,
            },
            None,
        ))
    }

    fn send(&mut self, bus: BusId, line: LineSettings, by: Option<Asker>, bytes: Vec<u8>) {
        self.plant.record(bus, Direction::Sent, by, &bytes, None);
        self.plant.transit.outgoing.push(Outgoing {
            bus,
            peer: Default::default(),
            line,
            bytes,
            is_receipt: false,
        });
    }

    pub(super) fn conclude(&mut self, bus: BusId, outcome: Outcome) {
        let Some(asked) = self.plant.state.field.lines[bus.index()].asked.take() else { return };
        if let Outcome::Failed(fault @ (Fault::Timeout | Fault::Checksum | Fault::Format)) = outcome
        {
            self.plant.record(bus, Direction::Failed, Some(asked.by), &[], Some(fault));
        }
        match asked.by {
            Asker::Telegram(id) => self.conclude_telegram(id, &asked, outcome),
            Asker::Probe(ticket) => {
                let probed = &mut self.plant.transit.probed;
                probed.extend(
                    (outcome != Outcome::Answered).then(|| (ticket, Err(outcome.to_string()))),
                );
                probed.drain(..probed.len().saturating_sub(16));
            }
        }
    }

    fn conclude_telegram(&mut self, id: TelegramId, asked: &Asked, outcome: Outcome) {
        let (app, now) = (self.plant.app, self.plant.state.now);
        let telegram = &app.telegrams[id.index()];
        let device = &app.devices[telegram.device.index()];
        let is_alive = matches!(outcome, Outcome::Answered)
            || matches!(outcome, Outcome::Refused(exception) if !exception.is_from_gateway());
        outcome
            .counter()
            .into_iter()
            .for_each(|counter| self.slots[device.figures.plus(counter).index()] += 1.0);

        let field = &mut self.plant.state.field;
        let (state, health) =
            (&mut field.telegrams[id.index()], &mut field.devices[telegram.device.index()]);
        (state.phase, state.idle_since, state.error_code) =
            (Phase::Idle, now, outcome.error_code());
        health.misses = if is_alive { 0 } else { health.misses.saturating_add(1) };
        let status = Status::after(health.misses, device.patience);
        health.ready_at = now
            + device.patience.pause.max(if status == Status::Failed {
                device.patience.retry
            } else {
                Micros::ZERO
            });
        if outcome == Outcome::Answered {
            state.failures = 0;
            health.trouble.take_if(|(name, _)| *name == telegram.name);
        } else {
            state.failures = state.failures.saturating_add(1);
            health.trouble = Some((telegram.name.clone(), outcome));
        }
        if !is_alive {
            // A telegram with a long interval must not wait for all of it after one miss.
            state.due = state.due.min(if state.failures < device.patience.attempts {
                now
            } else {
                now + device.patience.retry
            });
            let line = &mut field.lines[device.bus.index()];
            line.healthy_first_until =
                line.master.quiet_until + (line.master.quiet_until - asked.since);
        }
        self.plant.set_status(telegram.device, status, self.slots);
        if outcome != Outcome::Answered {
            self.plant.miss_values(
                id,
                asked.request.as_ref().map(|(_, request)| request),
                outcome,
                self.slots,
            );
        } else if let Content::Slot { acknowledge, .. } = telegram.content
            && let Some(bytes) = self.build_frame(acknowledge, &device.checksum)
        {
            self.send(device.bus, device.line, Some(asked.by), bytes);
        }
        if is_alive {
            self.plant.queue_writes(id, self.slots);
        }
        if let Some(demand) = telegram.demand {
            self.rest_after(demand, now - asked.since);
            self.plant.wake(demand.handler);
        }
    }

    /// Leaves the line to others. Only the devices of the program that asked are held back.
    fn rest_after(&mut self, demand: Demand, busy: Micros) {
        let (app, percent) = (self.plant.app, u64::from(demand.load_percent));
        let program = |demand: Demand| app.handlers[demand.handler.index()].program;
        let until = self.plant.state.now + Micros(busy.times(100 - percent).0 / percent);
        for telegram in app
            .telegrams
            .iter()
            .filter(|telegram| telegram.demand.map(program) == Some(program(demand)))
        {
            let state = &mut self.plant.state.field.devices[telegram.device.index()];
            state.ready_at = state.ready_at.max(until);
        }
    }
}

fn modbus_question(
    unit: u8,
    request: &Request,
    framing: Framing,
    line: LineSettings,
    timeout: Micros,
) -> Question {
    // Nothing answers a broadcast. Over TCP, unit 0 is the device at that address.
    let is_broadcast = unit == 0 && framing == Framing::Serial && !request.written().is_empty();
    let (checksum, size) =
        (Checksum::MODBUS, if is_broadcast { 0 } else { request.answer_length() + 2 });
    Question {
        bytes: checksum.seal(request.encode(unit)),
        line,
        checksum,
        sizes: (size, size),
        timeout,
        gap: 4,
    }
}
