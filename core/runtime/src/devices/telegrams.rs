//! When a telegram joins its bus's queue: by its interval, because a value needs writing, or because code asks.

use plantroom_base::time::Micros;
use plantroom_model::app::{
    BusId, Content, DeviceId, Driver, Owner, Register, TelegramAction, TelegramId,
};
use plantroom_vm::{FunctionId, truth};

use super::runner::DeviceRunner;
use crate::context::RunContext;
use crate::state::fieldbus::Phase;

impl DeviceRunner<'_> {
    /// After the programs, so that what they have just decided goes out in the same second.
    pub fn every_second(&mut self) {
        let app = self.context.app;
        for (index, device) in app.devices.iter().enumerate() {
            self.context.forget_program_overrides(Owner::Device(DeviceId::at(index)), self.slots);
            self.run(device.inputs);
            if let Driver::Script { scheduler: Some(scheduler), .. } = device.driver {
                self.run_scheduler(scheduler, device.bus);
            }
        }
        self.context.queue_withheld_telegrams();
        for (index, telegram) in app.telegrams.iter().enumerate() {
            let id = TelegramId::at(index);
            match telegram.content {
                Content::Write => self.context.queue_writes(id, self.slots),
                Content::Send { .. } => self.context.repeat_owed_words(id, self.slots),
                _ => {}
            }
        }
        self.context.queue_carriers(self.slots);
    }

    /// The telegrams that it queues go in the order of their definitions, not of its statements.
    fn run_scheduler(&mut self, scheduler: FunctionId, bus: BusId) {
        let already_queued = self.line(bus).queue.len();
        self.run(scheduler);
        self.line(bus).queue.make_contiguous()[already_queued..].sort();
    }
}

impl RunContext<'_> {
    pub fn queue_timed_telegrams(&mut self) {
        let app = self.app;
        for (index, telegram) in app.telegrams.iter().enumerate() {
            if app.is_sent_by_clock(telegram) {
                self.queue_when_due(TelegramId::at(index));
            }
        }
    }

    /// Does nothing to a telegram that is switched off, or already on its way.
    pub fn queue(&mut self, id: TelegramId) {
        let telegram = &self.app.telegrams[id.index()];
        let is_switched_on = telegram.interval.is_some() || telegram.content == Content::Write;
        let state = &mut self.state.fieldbus.telegrams[id.index()];
        if is_switched_on && state.phase == Phase::Idle {
            state.phase = Phase::Queued;
            let bus = self.app.devices[telegram.device.index()].bus;
            self.state.fieldbus.lines[bus.index()].queue.push_back(id);
        }
    }

    /// Queues an idle telegram whose write has not arrived.
    pub(super) fn queue_repeat(&mut self, id: TelegramId) {
        let state = &mut self.state.fieldbus.telegrams[id.index()];
        if state.phase == Phase::Idle {
            state.is_repeat = true;
            self.queue(id);
        }
    }

    /// Does or answers what code asks about a telegram. An action returns 0.
    pub fn serve_telegram(&mut self, id: TelegramId, action: TelegramAction, slots: &[f64]) -> f64 {
        let now = self.state.now;
        let interval = self.app.telegrams[id.index()].interval;
        let state = &mut self.state.fieldbus.telegrams[id.index()];
        let is_idle = state.phase == Phase::Idle;
        match action {
            TelegramAction::Transmit => self.transmit(id, slots),
            TelegramAction::TransmitWhenDue => self.queue_when_due(id),
            TelegramAction::Send => {
                state.due = now + interval.unwrap_or(Micros::NEVER);
                self.queue(id);
            }
            TelegramAction::Silence => state.due = Micros::NEVER,
            TelegramAction::SecondsIdle if is_idle => {
                return libm::round((now - state.idle_since).as_seconds());
            }
            TelegramAction::SecondsIdle => {}
            TelegramAction::Failures => return state.failures.into(),
            TelegramAction::IsIdle => return truth(is_idle && interval.is_some()),
            TelegramAction::IsQueued => return truth(state.phase == Phase::Queued),
            TelegramAction::IsSent => return truth(state.phase == Phase::Sent),
            TelegramAction::ErrorCode => return state.error_code.into(),
            TelegramAction::AnswerSize => return state.answer_size.into(),
        }
        0.0
    }

    fn transmit(&mut self, id: TelegramId, slots: &[f64]) {
        if self.was_read_before_start(id) {
            return;
        }
        let state = &mut self.state.fieldbus.telegrams[id.index()];
        state.is_repeat = false;
        state.is_asked_again |= state.phase == Phase::Sent;
        self.note_words(id, slots);
        self.queue(id);
    }

    /// Whether it is second 0 and the simulator has already brought all that the telegram reads.
    fn was_read_before_start(&self, id: TelegramId) -> bool {
        let telegram = &self.app.telegrams[id.index()];
        let (Content::Read(block), Micros::ZERO) = (telegram.content, self.state.now) else {
            return false;
        };
        let registers = self.app.devices[telegram.device.index()].registers_within(block);
        let is_brought = |register: &Register| {
            let state = &self.state.fieldbus.values[register.channel.index()];
            state.updated.is_some() && state.awaited_until == Some(Micros::ZERO)
        };
        !registers.is_empty() && registers.iter().all(is_brought)
    }

    fn queue_when_due(&mut self, id: TelegramId) {
        let telegram = &self.app.telegrams[id.index()];
        let Some(interval) = telegram.interval else { return };
        let now = self.state.now;
        let state = &mut self.state.fieldbus.telegrams[id.index()];
        if state.phase == Phase::Sent || state.due > now {
            return;
        }
        state.due = now.next_multiple(interval);
        state.is_repeat = false;
        if telegram.content == Content::Write {
            self.repeat_write_only(telegram.device);
        }
        self.queue(id);
    }
}
