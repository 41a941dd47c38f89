//! The writes of a Modbus register table: which request goes next, and what its end means for each register.
//!
//! A register needs writing while what is wanted of it differs from what the device is believed to hold, unless
//! `delivery` has it wait. One telegram for each device carries all its writes, a request at a time.

use plantroom_fieldbus::Outcome;
use plantroom_fieldbus::modbus::{Block, Request, Table};
use plantroom_model::app::{Access, Content, DeviceId, Register, TelegramId, Writes};

use super::delivery::{BUSY_PAUSE, is_refusal};
use crate::context::RunContext;
use crate::state::delivery::Stage;
use crate::state::fieldbus::Phase;

impl<'app> RunContext<'app> {
    /// Queues the write telegram of `telegram`'s device, if anything needs writing.
    pub fn queue_writes(&mut self, telegram: TelegramId, slots: &[f64]) {
        let telegrams = &self.app.telegrams;
        let device = telegrams[telegram.index()].device;
        // A device's telegrams stand together, with the one that writes last.
        let mut last = telegram.index();
        while telegrams.get(last + 1).is_some_and(|next| next.device == device) {
            last += 1;
        }
        if telegrams[last].content != Content::Write {
            return;
        }
        let Some(first) = self.first_due(device, slots) else {
            self.state.fieldbus.devices[device.index()].fresh_words = None;
            return;
        };
        self.queue(TelegramId::at(last));
        if self.is_urgent(device, first, slots) {
            self.move_to_front(TelegramId::at(last));
        }
    }

    /// Forgets what those write-only registers hold whose interval has passed, so that they are written again.
    pub fn repeat_write_only(&mut self, device: DeviceId) {
        let now = self.state.now;
        for register in self.app.devices[device.index()].registers() {
            let state = &mut self.state.fieldbus.values[register.channel.index()];
            let is_due = match (register.repeat, &state.delivery) {
                (Some(interval), Some(delivery)) => {
                    now >= delivery.written_at.next_multiple(interval)
                }
                _ => true,
            };
            if register.access == Access::WriteOnly && is_due {
                state.in_device = None;
            }
        }
    }

    /// The next request of the device's write telegram. The registers that it carries are then under way.
    ///
    /// A bit is written only into `fresh_words`, so where those are missing, the request is a read of its register.
    pub(super) fn next_write(
        &mut self,
        device: DeviceId,
        writes: Writes,
        fresh_words: Option<(Block, Vec<u16>)>,
        slots: &[f64],
    ) -> Option<Request> {
        let first = self.first_due(device, slots)?;
        let block = first.layout.block();
        if self.delivery(first.channel).unsent.is_empty() {
            let words = match (first.layout.bit, fresh_words) {
                (None, _) => self.begin_whole_registers(device, first, writes, slots),
                (Some(_), Some((read, words))) if read == block => {
                    self.begin_bits(device, block, words, slots)
                }
                (Some(_), _) => return Some(Request::Read(block)),
            };
            if writes != Writes::Single || words.len() == 1 || !self.is_tended(first.channel) {
                return Some(write_request(block.table, block.address, words, writes));
            }
            self.delivery(first.channel).unsent = words;
        }
        let unsent = &self.delivery(first.channel).unsent;
        let address = u16::try_from(block.end().saturating_sub(unsent.len() as u32)).ok()?;
        Some(Request::WriteOne { table: block.table, address, value: *unsent.first()? })
    }

    /// Takes in how a request of the write telegram has ended, before the device is judged by it.
    pub(super) fn conclude_write(
        &mut self,
        telegram: TelegramId,
        request: &Request,
        outcome: Outcome,
        slots: &[f64],
    ) {
        let app = self.app;
        let device = app.telegrams[telegram.index()].device;
        let registers = app.devices[device.index()].registers();
        if let Request::Read(block) = *request {
            // The bits that waited for this read share its fate.
            if outcome == Outcome::Answered {
                return;
            }
            self.begin_bits(device, block, Vec::new(), slots);
        }
        let carried: Vec<_> =
            registers.iter().filter(|register| self.is_under_way(register)).collect();
        if outcome == Outcome::Answered && self.has_more_words(&carried) {
            return;
        }
        let is_shared =
            carried.windows(2).any(|pair| pair[0].layout.block() != pair[1].layout.block());
        for register in carried {
            if is_shared && is_refusal(outcome) && self.is_tended(register.channel) {
                // There is no telling which of them the device objects to.
                let delivery = self.delivery(register.channel);
                delivery.is_written_alone = true;
                delivery.stage = Stage::Unsent;
            } else {
                self.end_register_write(telegram, register, outcome, slots);
            }
        }
    }

    /// Gives a device that is too busy for a write some time.
    pub(super) fn rest_if_busy(&mut self, device: DeviceId, outcome: Outcome) {
        let is_busy = matches!(outcome, Outcome::Refused(exception) if exception.is_busy());
        if is_busy && self.app.devices[device.index()].is_tended {
            let state = &mut self.state.fieldbus.devices[device.index()];
            state.ready_at = state.ready_at.max(self.state.now + BUSY_PAUSE);
        }
    }

    /// Takes in that a read of a register that is also written has brought `words`.
    pub(super) fn compare_with_written(
        &mut self,
        register: &Register,
        words: &[u16],
        slots: &[f64],
    ) {
        let channel = register.channel;
        let layout = register.layout;
        let own = layout.own_bits(words);
        if let Some(delivery) = &self.state.fieldbus.values[channel.index()].delivery
            && delivery.has_arrived()
            && let Some(written) = delivery.value
        {
            if layout.encode(written) == own {
                self.note_held(channel);
            } else if self.is_tended(channel) {
                self.note_lost(channel, layout.decode(words));
            }
        }
        match self.wanted_words(register, slots) {
            Some(wanted) if wanted == own => {
                self.end_trouble(channel);
                self.note_delivered(channel, slots);
            }
            Some(_) => {}
            None => self.note_unwanted(channel),
        }
        self.state.fieldbus.values[channel.index()].in_device = Some(own);
    }

    /// Puts a queued telegram before all others of its bus.
    pub(super) fn move_to_front(&mut self, id: TelegramId) {
        if self.state.fieldbus.telegrams[id.index()].phase != Phase::Queued {
            return;
        }
        let bus = self.app.devices[self.app.telegrams[id.index()].device.index()].bus;
        let queue = &mut self.state.fieldbus.lines[bus.index()].queue;
        queue.retain(|&queued| queued != id);
        queue.push_front(id);
    }

    fn end_register_write(
        &mut self,
        telegram: TelegramId,
        register: &Register,
        outcome: Outcome,
        slots: &[f64],
    ) {
        let channel = register.channel;
        let written = self.delivery(channel).value.map(|value| register.layout.encode(value));
        let wanted = self.wanted_words(register, slots);
        let is_tended = self.is_tended(channel);
        self.end_write(channel, outcome);
        let state = &mut self.state.fieldbus.values[channel.index()];
        if outcome == Outcome::Answered {
            state.in_device.clone_from(&written);
            if wanted == written {
                self.note_delivered(channel, slots);
            }
            // It is never read, so a write that arrives is all that shows it to be good.
            if register.access == Access::WriteOnly {
                self.refresh_write_only(register, telegram);
            }
            return;
        }
        let is_busy = matches!(outcome, Outcome::Refused(exception) if exception.is_busy());
        if !is_busy || !is_tended {
            state.miss();
        }
        if is_tended && !is_refusal(outcome) {
            // The device may have carried it out all the same.
            state.in_device = None;
        } else if !is_tended && (is_busy || is_refusal(outcome)) {
            // With no pause to wait for, it waits for the next reading.
            state.in_device = wanted;
        }
    }

    /// Takes the word that has arrived off a register that is written a word at a time.
    fn has_more_words(&mut self, carried: &[&Register]) -> bool {
        for register in carried {
            let unsent = &mut self.delivery(register.channel).unsent;
            if unsent.len() > 1 {
                unsent.remove(0);
                return true;
            }
        }
        false
    }

    /// The words of `first`, and of those that follow it without a gap and need writing too.
    fn begin_whole_registers(
        &mut self,
        device: DeviceId,
        first: &Register,
        writes: Writes,
        slots: &[f64],
    ) -> Vec<u16> {
        let start = first.layout.block();
        let mut words = first.layout.encode(self.begin_register(first, slots));
        if writes == Writes::Single || self.delivery(first.channel).is_written_alone {
            return words;
        }
        for register in self.app.devices[device.index()].registers() {
            let block = register.layout.block();
            let is_next = block.table == start.table
                && usize::from(block.address) == usize::from(start.address) + words.len();
            if !is_next || register.layout.bit.is_some() || !self.needs_writing(register, slots) {
                continue;
            }
            let has_room =
                words.len() + usize::from(block.count) <= start.table.most_written().into();
            if !has_room || self.delivery(register.channel).is_written_alone {
                break;
            }
            words.extend(register.layout.encode(self.begin_register(register, slots)));
        }
        words
    }

    /// `words`, with each bit of `block` that needs writing put in.
    fn begin_bits(
        &mut self,
        device: DeviceId,
        block: Block,
        mut words: Vec<u16>,
        slots: &[f64],
    ) -> Vec<u16> {
        for register in self.app.devices[device.index()].registers() {
            if register.layout.block() == block && self.needs_writing(register, slots) {
                let value = self.begin_register(register, slots);
                register.layout.merge(value, &mut words);
            }
        }
        words
    }

    /// Returns the value that is now under way.
    fn begin_register(&mut self, register: &Register, slots: &[f64]) -> f64 {
        let value = self.value_to_write(register, slots);
        self.delivery(register.channel).begin(value);
        value
    }

    /// The register to write next: one that is half written, else one that goes to its safe value, else the lowest.
    fn first_due(&self, device: DeviceId, slots: &[f64]) -> Option<&'app Register> {
        let device = &self.app.devices[device.index()];
        let mut lowest = None;
        let mut safe = None;
        for register in device.registers().iter().filter(|register| register.access != Access::Read)
        {
            let delivery = &self.state.fieldbus.values[register.channel.index()].delivery;
            if delivery.as_ref().is_some_and(|delivery| !delivery.unsent.is_empty()) {
                return Some(register);
            }
            if safe.is_none() && self.needs_writing(register, slots) {
                lowest.get_or_insert(register);
                if device.is_tended && self.state.is_going_safe(self.app, register.channel, slots) {
                    safe = Some(register);
                }
            }
        }
        safe.or(lowest)
    }

    /// Whether the write telegram goes before those that wait on its bus.
    fn is_urgent(&self, device: DeviceId, first: &Register, slots: &[f64]) -> bool {
        let state = &self.state.fieldbus.devices[device.index()];
        if !self.app.devices[device.index()].is_tended || state.misses > 0 {
            return false;
        }
        state.fresh_words.is_some()
            || self.is_under_way(first)
            || self.state.is_going_safe(self.app, first.channel, slots)
    }

    fn is_under_way(&self, register: &Register) -> bool {
        let delivery = &self.state.fieldbus.values[register.channel.index()].delivery;
        delivery.as_ref().is_some_and(|delivery| delivery.stage == Stage::UnderWay)
    }

    fn needs_writing(&self, register: &Register, slots: &[f64]) -> bool {
        let Some(wanted) = self.wanted_words(register, slots) else { return false };
        let state = &self.state.fieldbus.values[register.channel.index()];
        if state.in_device.as_ref() == Some(&wanted) {
            return false;
        }
        match &state.delivery {
            Some(delivery) if self.is_tended(register.channel) => {
                delivery.may_write(self.value_to_write(register, slots), self.state.now)
            }
            _ => true,
        }
    }

    /// A value that rounds to the same words as that of the last write counts as the same value.
    fn value_to_write(&self, register: &Register, slots: &[f64]) -> f64 {
        let value = slots[self.app.channels[register.channel.index()].latch.index()];
        let delivery = &self.state.fieldbus.values[register.channel.index()].delivery;
        match delivery.as_ref().and_then(|delivery| delivery.value) {
            Some(last) if register.layout.encode(last) == register.layout.encode(value) => last,
            _ => value,
        }
    }

    /// What the register should hold. None until it has been given a value.
    fn wanted_words(&self, register: &Register, slots: &[f64]) -> Option<Vec<u16>> {
        if register.access == Access::Read || !self.is_given(register.channel, slots) {
            return None;
        }
        Some(
            register
                .layout
                .encode(slots[self.app.channels[register.channel.index()].latch.index()]),
        )
    }
}

pub(super) fn write_request(
    table: Table,
    address: u16,
    values: Vec<u16>,
    writes: Writes,
) -> Request {
    match values[..] {
        [value] if writes != Writes::Multiple => Request::WriteOne { table, address, value },
        _ => Request::WriteMany { table, address, values },
    }
}
