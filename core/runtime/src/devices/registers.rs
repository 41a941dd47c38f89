//! A Modbus register table at work: what to read, what needs writing, and what came back.
//!
//! A register needs writing while what is wanted of it differs from what the device is believed to hold.

use std::ops::Range;

use plantroom_fieldbus::Outcome;
use plantroom_fieldbus::modbus::{Request, Table};
use plantroom_model::app::{
    Access, App, Content, DeviceId, Driver, Register, Telegram, TelegramId, Writes,
};
use plantroom_vm as vm;

use crate::context::RunContext;
use crate::event::EventKind;

impl RunContext<'_> {
    /// The unit and the request for a telegram of a register table. None where nothing needs writing.
    pub fn register_request(&self, telegram: &Telegram, slots: &[f64]) -> Option<(u8, Request)> {
        let driver = &self.app.devices[telegram.device.index()].driver;
        let Driver::Registers { unit, ref registers, writes } = *driver else { return None };
        let request = match telegram.content {
            Content::Read(block) => Request::Read(block),
            Content::Send { block, data } => {
                let words = &slots[data.index()..data.index() + usize::from(block.count)];
                let values = words.iter().map(|&word| word as u16).collect();
                write_request(block.table, block.address, values, writes)
            }
            _ => self.next_write(registers, writes, slots)?,
        };
        Some((unit, request))
    }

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
        let registers = self.app.devices[device.index()].registers();
        if registers.iter().any(|register| self.words_to_write(register, slots).is_some()) {
            self.queue(TelegramId::at(last));
        }
    }

    /// Forgets what the device's write-only registers hold, so that they are written again.
    pub fn repeat_write_only(&mut self, device: DeviceId) {
        for register in self.app.devices[device.index()].registers() {
            if register.access == Access::WriteOnly {
                self.state.fieldbus.values[register.channel.index()].in_device = None;
            }
        }
    }

    /// Takes in the answer to `request`, which is `values` for a read.
    pub fn take_registers(
        &mut self,
        telegram: TelegramId,
        request: &Request,
        values: &[u16],
        slots: &mut [f64],
    ) {
        for (register, place) in registers_in(self.app, telegram, request) {
            if matches!(request, Request::Read(_)) {
                self.take_read(telegram, register, &values[place], slots);
                continue;
            }
            self.note_in_device(register, &request.written()[place], slots);
            // It is never read, so a write that arrives is all that shows it to be good.
            if register.access == Access::WriteOnly {
                self.refresh(register.channel, Some(telegram));
            }
        }
    }

    /// Marks the values that a failed telegram should have brought or carried.
    pub fn miss_values(
        &mut self,
        telegram: TelegramId,
        request: Option<&Request>,
        outcome: Outcome,
        slots: &[f64],
    ) {
        let Some(request) = request else {
            self.miss_script_values(telegram);
            return;
        };
        let is_refused =
            matches!(outcome, Outcome::Refused(exception) if !exception.is_from_gateway());
        for (register, _) in registers_in(self.app, telegram, request) {
            self.state.fieldbus.values[register.channel.index()].miss();
            if is_refused && !request.written().is_empty() {
                self.give_up_write(register, outcome, slots);
            }
        }
    }

    /// A write of the first register that needs one, and of those that follow it without a gap.
    fn next_write(&self, registers: &[Register], writes: Writes, slots: &[f64]) -> Option<Request> {
        let mut due = registers.iter().filter_map(|register| {
            let words = self.words_to_write(register, slots)?;
            Some((register.layout.block(), words))
        });
        let (first, mut values) = due.next()?;
        if writes != Writes::Single {
            for (block, more) in due {
                let is_next = block.table == first.table
                    && usize::from(block.address) == usize::from(first.address) + values.len();
                let has_room = values.len() + more.len() <= first.table.most_written().into();
                if !is_next || !has_room {
                    break;
                }
                values.extend(more);
            }
        }
        Some(write_request(first.table, first.address, values, writes))
    }

    fn take_read(
        &mut self,
        telegram: TelegramId,
        register: &Register,
        words: &[u16],
        slots: &mut [f64],
    ) {
        self.note_in_device(register, words, slots);
        let state = &mut self.state.fieldbus.values[register.channel.index()];
        let Some(value) = register.layout.decode(words) else {
            state.miss();
            return;
        };
        if !state.is_commanded {
            vm::put(slots, self.app.channels[register.channel.index()].latch, value);
        }
        self.refresh(register.channel, Some(telegram));
    }

    /// The device has shown that it holds `words`.
    fn note_in_device(&mut self, register: &Register, words: &[u16], slots: &[f64]) {
        let is_as_wanted = self.wanted_words(register, slots).is_none_or(|wanted| wanted == words);
        let is_wired = self.app.channels[register.channel.index()].fed_by.is_some();
        let state = &mut self.state.fieldbus.values[register.channel.index()];
        state.in_device = match register.access {
            Access::Read => None,
            Access::Write | Access::WriteOnly => Some(words.to_vec()),
        };
        // What a user has set is written once. After that the device's own value counts.
        if is_as_wanted && !is_wired && register.access != Access::WriteOnly {
            state.is_commanded = false;
        }
    }

    /// Asking again at once would get the same refusal, and hold up the other writes.
    fn give_up_write(&mut self, register: &Register, outcome: Outcome, slots: &[f64]) {
        let channel = &self.app.channels[register.channel.index()];
        let wanted = self.wanted_words(register, slots);
        let state = &mut self.state.fieldbus.values[register.channel.index()];
        state.in_device = wanted;
        if channel.fed_by.is_none() {
            state.is_commanded = false;
            self.log(EventKind::Device, &channel.name, format!("not written: {outcome}"));
        }
    }

    /// What the register should hold. None until a wire, a user or an override has given it a value.
    fn wanted_words(&self, register: &Register, slots: &[f64]) -> Option<Vec<u16>> {
        let id = register.channel;
        let is_given = self.state.fieldbus.is_commanded(id) || self.is_held(id, slots);
        if !is_given || register.access == Access::Read {
            return None;
        }
        Some(register.layout.encode(slots[self.app.channels[id.index()].latch.index()]))
    }

    fn words_to_write(&self, register: &Register, slots: &[f64]) -> Option<Vec<u16>> {
        let wanted = self.wanted_words(register, slots)?;
        let in_device = &self.state.fieldbus.values[register.channel.index()].in_device;
        if in_device.as_ref() == Some(&wanted) { None } else { Some(wanted) }
    }
}

/// The registers that `request` is about, each with its place in the request's block.
fn registers_in<'a>(
    app: &'a App,
    telegram: TelegramId,
    request: &Request,
) -> impl Iterator<Item = (&'a Register, Range<usize>)> + use<'a> {
    let device = &app.devices[app.telegrams[telegram.index()].device.index()];
    let left_out = if request.written().is_empty() { Access::WriteOnly } else { Access::Read };
    let block = request.block();
    let concerned = device.registers().iter().filter(move |register| register.access != left_out);
    concerned.filter_map(move |register| Some((register, block.locate(register.layout.block())?)))
}

fn write_request(table: Table, address: u16, values: Vec<u16>, writes: Writes) -> Request {
    match values[..] {
        [value] if writes != Writes::Multiple => Request::WriteOne { table, address, value },
        _ => Request::WriteMany { table, address, values },
    }
}
