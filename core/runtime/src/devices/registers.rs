//! A Modbus register table at work: what to read, what needs writing, and what came back.

use plantroom_fieldbus::master::Outcome;
use plantroom_fieldbus::modbus::{Block, Request, Table};
use plantroom_model::app::{
    Access, Content, DeviceId, Driver, Register, Telegram, TelegramId, Writes,
};
use plantroom_vm as vm;

use crate::{EventKind, Plant};

impl Plant<'_> {
    /// The unit and the request for a telegram of a register table. None where nothing needs writing.
    pub(super) fn register_request(
        &self,
        telegram: &Telegram,
        slots: &[f64],
    ) -> Option<(u8, Request)> {
        let Driver::Registers { unit, ref registers, writes } =
            self.app.devices[telegram.device.index()].driver
        else {
            return None;
        };
        if let Content::Read(block) = telegram.content {
            return Some((unit, Request::Read(block)));
        }
        if let Content::Send { block: Block { table, address, count }, data } = telegram.content {
            let values =
                slots[data.index()..][..count.into()].iter().map(|&word| word as u16).collect();
            return Some((unit, write_request(table, address, values, writes)));
        }
        let mut due = registers.iter().filter_map(|register| {
            Some((register.layout.block(), self.to_write(register, slots)?))
        });
        let (first, mut values) = due.next()?;
        let (table, address) = (first.table, first.address);
        for (block, more) in due.take_while(|_| writes != Writes::Single) {
            let is_next = block.table == table
                && usize::from(block.address) == usize::from(address) + values.len();
            if !is_next || values.len() + more.len() > table.most_written().into() {
                break;
            }
            values.extend(more);
        }
        Some((unit, write_request(table, address, values, writes)))
    }

    /// Queues the write telegram of `telegram`'s device, if anything needs writing.
    pub(super) fn queue_writes(&mut self, telegram: TelegramId, slots: &[f64]) {
        // A device's telegrams stand together, with the one that writes last.
        let device = self.app.telegrams[telegram.index()].device;
        let own = self
            .app
            .telegrams
            .iter()
            .enumerate()
            .skip(telegram.index())
            .take_while(|(_, other)| other.device == device);
        if let Some((index, _)) = own.last().filter(|(_, last)| last.content == Content::Write)
            && self.app.devices[device.index()]
                .registers()
                .iter()
                .any(|register| self.to_write(register, slots).is_some())
        {
            self.queue(TelegramId::at(index));
        }
    }

    pub(super) fn repeat_write_only(&mut self, device: DeviceId) {
        for register in self.app.devices[device.index()]
            .registers()
            .iter()
            .filter(|register| register.access == Access::WriteOnly)
        {
            self.state.field.values[register.channel.index()].in_device = None;
        }
    }

    /// Takes in the answer to `request`, which is `values` for a read.
    pub(super) fn take_registers(
        &mut self,
        telegram: TelegramId,
        request: &Request,
        values: &[u16],
        slots: &mut [f64],
    ) {
        let is_read = matches!(request, Request::Read(_));
        let values = if is_read { values } else { request.written() };
        for (register, place) in self.registers_in(telegram, request) {
            let (channel, raw) = (&self.app.channels[register.channel.index()], &values[place]);
            let is_latest = self.wanted(register, slots).is_none_or(|wanted| wanted == raw);
            let state = &mut self.state.field.values[register.channel.index()];
            state.in_device = (register.access != Access::Read).then(|| raw.to_vec());
            // What a user has set is written once. After that the device's own value counts.
            state.is_commanded &=
                !is_latest || channel.fed_by.is_some() || register.access == Access::WriteOnly;
            match register.layout.decode(raw) {
                Some(value) if is_read && !state.is_commanded => {
                    vm::put(slots, channel.latch, value)
                }
                None if is_read => {
                    state.miss();
                    continue;
                }
                _ => {}
            }
            if is_read || register.access == Access::WriteOnly {
                self.refresh(register.channel, Some(telegram));
            }
        }
    }

    /// Marks the values that a failed telegram should have brought or carried.
    pub(super) fn miss_values(
        &mut self,
        telegram: TelegramId,
        request: Option<&Request>,
        outcome: Outcome,
        slots: &[f64],
    ) {
        let device = &self.app.devices[self.app.telegrams[telegram.index()].device.index()];
        let Some(request) = request else {
            for channel in &device.values {
                let state = &mut self.state.field.values[channel.index()];
                if state.telegram.is_none_or(|last| last == telegram) {
                    state.miss();
                }
            }
            return;
        };
        let is_refused_write = matches!(outcome, Outcome::Refused(exception) if !exception.is_from_gateway())
            && !request.written().is_empty();
        for (register, _) in self.registers_in(telegram, request) {
            let (channel, wanted) =
                (&self.app.channels[register.channel.index()], self.wanted(register, slots));
            let state = &mut self.state.field.values[register.channel.index()];
            state.miss();
            if is_refused_write {
                // Asking again at once would get the same refusal, and hold up the other writes.
                state.in_device = wanted;
                if channel.fed_by.is_none() {
                    state.is_commanded = false;
                    self.log(EventKind::Device, &channel.name, format!("not written: {outcome}"));
                }
            }
        }
    }

    /// The registers that `request` is about, each with its place in the request's block.
    fn registers_in<'r>(
        &self,
        telegram: TelegramId,
        request: &Request,
    ) -> Vec<(&'r Register, std::ops::Range<usize>)>
    where
        Self: 'r,
    {
        let app: &'r plantroom_model::app::App = self.app;
        let left_out = if request.written().is_empty() { Access::WriteOnly } else { Access::Read };
        let registers =
            app.devices[app.telegrams[telegram.index()].device.index()].registers().iter();
        let about = registers.filter(|register| register.access != left_out);
        about
            .filter_map(|register| {
                Some((register, request.block().locate(register.layout.block())?))
            })
            .collect()
    }

    /// What the register should hold. None until a wire, a user or an override has given it a value.
    fn wanted(&self, register: &Register, slots: &[f64]) -> Option<Vec<u16>> {
        let latch = self.app.channels[register.channel.index()].latch;
        let is_given = self.state.field.values[register.channel.index()].is_commanded
            || slots[latch.held().index()] != 0.0;
        (is_given && register.access != Access::Read)
            .then(|| register.layout.encode(slots[latch.index()]))
    }

    fn to_write(&self, register: &Register, slots: &[f64]) -> Option<Vec<u16>> {
        self.wanted(register, slots).filter(|wanted| {
            self.state.field.values[register.channel.index()].in_device.as_ref() != Some(wanted)
        })
    }
}

fn write_request(table: Table, address: u16, values: Vec<u16>, writes: Writes) -> Request {
    match values[..] {
        [value] if writes != Writes::Multiple => Request::WriteOne { table, address, value },
        _ => Request::WriteMany { table, address, values },
    }
}
