//! The writes that a program makes with requests of its own, as a task file does.
//!
//! Each goes out as its program has asked. Besides, each register remembers the last word that it was given, and is
//! *owed* that until it has arrived or been refused. So a repeated write never brings back a value that is out of date.

use plantroom_base::time::Micros;
use plantroom_fieldbus::Outcome;
use plantroom_fieldbus::modbus::{Block, Request};
use plantroom_model::app::{
    App, ChannelId, Content, Patience, ProgramId, Register, Status, Telegram, TelegramId,
};
use plantroom_vm as vm;

use super::delivery::is_refusal;
use crate::context::RunContext;
use crate::event::EventKind;
use crate::runtime::Runtime;
use crate::state::delivery::WriteTrouble;
use crate::state::fieldbus::{Phase, ValueState};

impl Runtime {
    /// Each register that a program's write has not reached yet, with its word.
    pub(crate) fn owed_words(&self) -> impl Iterator<Item = (ChannelId, f64)> {
        let values = &self.state.resources.fieldbus.values;
        let channels = self.app.devices.iter().flat_map(|device| &device.values);
        channels.filter_map(|&channel| Some((channel, values[channel.index()].owed_word()?)))
    }
}

impl<'app> RunContext<'app> {
    /// Takes over a word that was owed before a push or a restart. False where no program writes the register.
    pub fn take_over_owed_word(&mut self, channel: ChannelId, word: f64) -> bool {
        let app = self.app;
        let mut written = app.telegrams.iter().flat_map(|telegram| written_by(telegram, app));
        let is_written = written.any(|register| register.channel == channel);
        if is_written {
            self.owe_word(channel, word);
        }
        is_written
    }

    /// Notes the words that a program has just asked the telegram to write.
    pub(super) fn note_words(&mut self, id: TelegramId, slots: &[f64]) {
        let telegram = &self.app.telegrams[id.index()];
        let Content::Send { block, data } = telegram.content else { return };
        for register in self.tended_registers(id) {
            let place = usize::from(register.layout.address.saturating_sub(block.address));
            if place < usize::from(block.count) {
                self.owe_word(register.channel, slots[data.index() + place]);
            }
        }
    }

    /// Once a second, queues the telegram if one of its registers is still owed its word.
    pub(super) fn repeat_owed_words(&mut self, id: TelegramId, slots: &[f64]) {
        let registers = self.tended_registers(id);
        if !registers.iter().any(|register| self.is_word_due(register)) {
            return;
        }
        let Some(program) = self.sender_of(id) else { return };
        if self.state.programs[program.index()].is_stopped && !self.state.is_shutting_down {
            self.drop_words(registers);
            return;
        }
        // After a restart, the program's first decisions may make the word out of date.
        if !self.is_being_written(id) && !self.waiting(slots).has_not_decided(program) {
            self.queue_repeat(id);
        }
    }

    /// The first run of the telegram's registers that are owed their words, with those words.
    pub(super) fn words_to_repeat(&self, id: TelegramId) -> Option<(Block, Vec<u16>)> {
        let registers = self.tended_registers(id);
        let first = registers.iter().position(|register| self.is_word_due(register))?;
        let mut words = Vec::new();
        for register in &registers[first..] {
            let state = &self.state.fieldbus.values[register.channel.index()];
            let Some(word) = state.owed_word() else { break };
            words.push(word as u16);
        }
        Some((Block { count: words.len() as u16, ..registers[first].layout.block() }, words))
    }

    /// Takes in how one of a program's writes has ended, before its device is judged by it.
    pub(super) fn conclude_words(&mut self, id: TelegramId, request: &Request, outcome: Outcome) {
        for register in self.tended_registers(id) {
            if let Some(place) = request.block().locate(register.layout.block())
                && let Some(&word) = request.written().get(place.start)
            {
                self.conclude_word(id, register.channel, word, outcome);
            }
        }
    }

    /// A register that nothing reads shows the word that its device has just accepted.
    pub(super) fn show_written_words(
        &mut self,
        id: TelegramId,
        request: &Request,
        slots: &mut [f64],
    ) {
        let device = self.app.telegrams[id.index()].device;
        for register in self.tended_registers(id) {
            let own = register.layout.block();
            let is_read = self.app.telegrams.iter().any(|telegram| {
                telegram.device == device
                    && matches!(telegram.content, Content::Read(block) if block.locate(own).is_some())
            });
            if !is_read
                && let Some(place) = request.block().locate(own)
                && let Some(&word) = request.written().get(place.start)
            {
                vm::put(slots, self.app.channels[register.channel.index()].latch, word.into());
                self.refresh(register.channel, None);
            }
        }
    }

    fn conclude_word(&mut self, id: TelegramId, channel: ChannelId, word: u16, outcome: Outcome) {
        let telegram = &self.app.telegrams[id.index()];
        let is_supervised = telegram.demand.is_some_and(|demand| demand.is_supervised);
        let is_final = outcome == Outcome::Answered || is_refusal(outcome);
        self.end_write(channel, outcome);
        if is_supervised && !is_final {
            self.give_up(channel, WriteTrouble::Unsuccessful(outcome));
        }
        let now = self.state.now;
        let status = self.state.fieldbus.devices[telegram.device.index()].status;
        let delivery = self.delivery(channel);
        let is_overtaken = delivery.value.is_some_and(|wanted| wanted as u16 != word);
        delivery.is_owed = is_overtaken || !(is_final || is_supervised);
        // Such a device has no rest of its own, since its program says when it is read.
        if status == Status::Failed && !is_final {
            delivery.not_before = delivery.not_before.max(now + Patience::default().retry);
        }
        if is_overtaken && is_final {
            delivery.not_before = Micros::ZERO;
        }
    }

    fn owe_word(&mut self, channel: ChannelId, word: f64) {
        let delivery = self.delivery(channel);
        delivery.begin(word);
        delivery.is_owed = true;
    }

    fn drop_words(&mut self, registers: &[Register]) {
        for register in registers {
            if std::mem::take(&mut self.delivery(register.channel).is_owed) {
                let name = &self.app.channels[register.channel.index()].name;
                self.log(EventKind::Device, name, "not written: its program is stopped".to_owned());
            }
        }
    }

    fn is_word_due(&self, register: &Register) -> bool {
        let delivery = &self.state.fieldbus.values[register.channel.index()].delivery;
        delivery.as_ref().is_some_and(|own| own.is_owed && self.state.now >= own.not_before)
    }

    /// Whether any write to one of the telegram's registers is queued or on the line.
    fn is_being_written(&self, id: TelegramId) -> bool {
        let own = self.tended_registers(id);
        let mut telegrams = self.app.telegrams.iter().zip(&self.state.fieldbus.telegrams);
        telegrams.any(|(telegram, state)| {
            state.phase != Phase::Idle
                && written_by(telegram, self.app).iter().any(|register| own.contains(register))
        })
    }

    fn sender_of(&self, id: TelegramId) -> Option<ProgramId> {
        let demand = self.app.telegrams[id.index()].demand?;
        Some(self.app.handlers[demand.handler.index()].program)
    }

    fn tended_registers(&self, id: TelegramId) -> &'app [Register] {
        if !self.state.fieldbus.tends_code {
            return &[];
        }
        written_by(&self.app.telegrams[id.index()], self.app)
    }
}

impl ValueState {
    fn owed_word(&self) -> Option<f64> {
        self.delivery.as_ref().filter(|delivery| delivery.is_owed)?.value
    }
}

/// Empty unless it is a program's own write.
fn written_by<'app>(telegram: &Telegram, app: &'app App) -> &'app [Register] {
    let Content::Send { block, .. } = telegram.content else { return &[] };
    app.devices[telegram.device.index()].registers_within(block)
}
