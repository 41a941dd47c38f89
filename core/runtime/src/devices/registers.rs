//! A Modbus register table at work: the request for each telegram, and the values that a read brings or misses.

use std::ops::Range;

use plantroom_fieldbus::Outcome;
use plantroom_fieldbus::modbus::{Block, Request};
use plantroom_model::app::{Access, App, Content, Driver, Register, TelegramId};
use plantroom_vm as vm;

use super::register_writes::write_request;
use crate::context::RunContext;
use crate::state::findings::Flaw;

impl RunContext<'_> {
    /// The unit and the request for a telegram of a register table. None where nothing needs writing.
    pub fn register_request(&mut self, id: TelegramId, slots: &[f64]) -> Option<(u8, Request)> {
        let telegram = &self.app.telegrams[id.index()];
        let driver = &self.app.devices[telegram.device.index()].driver;
        let Driver::Registers { unit, writes, .. } = *driver else { return None };
        let fresh_words = self.state.fieldbus.devices[telegram.device.index()].fresh_words.take();
        let request = match telegram.content {
            Content::Read(block) => Request::Read(self.next_read(id, block)),
            Content::Send { .. } if self.state.fieldbus.telegrams[id.index()].is_repeat => {
                let (block, words) = self.words_to_repeat(id)?;
                write_request(block.table, block.address, words, writes)
            }
            Content::Send { block, data } => {
                let words = &slots[data.index()..data.index() + usize::from(block.count)];
                let values = words.iter().map(|&word| word as u16).collect();
                write_request(block.table, block.address, values, writes)
            }
            _ => self.next_write(telegram.device, writes, fresh_words, slots)?,
        };
        Some((unit, request))
    }

    /// Takes in the `values` that a read of `block` has brought.
    pub fn take_registers(
        &mut self,
        id: TelegramId,
        block: Block,
        values: &[u16],
        slots: &mut [f64],
    ) {
        let telegram = &self.app.telegrams[id.index()];
        for (register, place) in registers_in(self.app, id, block) {
            let words = &values[place];
            if register.access == Access::Write {
                self.compare_with_written(register, words, slots);
            }
            // A value's age goes by the telegram that reads it regularly.
            if telegram.content != Content::Write {
                self.take_read(id, register, words, slots);
            }
        }
        if telegram.content == Content::Write {
            self.state.fieldbus.devices[telegram.device.index()].fresh_words =
                Some((block, values.to_vec()));
        }
    }

    /// Marks the values that a failed read of `block` should have brought.
    pub fn miss_registers(&mut self, telegram: TelegramId, block: Block, outcome: Outcome) {
        for (register, _) in registers_in(self.app, telegram, block) {
            let state = &mut self.state.fieldbus.values[register.channel.index()];
            state.error_code = outcome.error_code();
            match outcome {
                Outcome::Refused(exception) => state.miss_for(Flaw::Refused(exception)),
                _ => state.miss(),
            }
        }
    }

    /// For a read that has just been answered: the code with which an earlier part of it was refused, or else 0.
    pub(super) fn error_of_split_read(&self, telegram: TelegramId) -> u8 {
        let own = &self.app.telegrams[telegram.index()];
        let (Content::Read(block), Some(_)) = (own.content, own.demand) else { return 0 };
        let registers = self.app.devices[own.device.index()].registers_within(block);
        let code_of =
            |register: &Register| self.state.fieldbus.values[register.channel.index()].error_code;
        registers.iter().map(code_of).max().unwrap_or(0)
    }

    fn take_read(
        &mut self,
        telegram: TelegramId,
        register: &Register,
        words: &[u16],
        slots: &mut [f64],
    ) {
        let channel = register.channel;
        let latch = self.app.channels[channel.index()].latch;
        self.state.fieldbus.values[channel.index()].error_code = 0;
        if register.layout.text_length.is_some() {
            // Its number is its length, so that a program can tell whether there is a text.
            let text = register.layout.decode_text(words);
            vm::put(slots, latch, text.len() as f64);
            let findings =
                self.state.fieldbus.values[channel.index()].findings.get_or_insert_default();
            findings.flaw = None;
            findings.text = Some(text);
        } else {
            let Some(value) = register.layout.decode(words) else {
                self.state.fieldbus.values[channel.index()].miss_for(Flaw::NotANumber);
                return;
            };
            if !self.admit_reading(channel, value) {
                return;
            }
            if !self.state.fieldbus.is_commanded(channel) {
                vm::put(slots, latch, value);
            }
        }
        self.refresh(channel, Some(telegram));
    }
}

/// The registers that a read of `block` brings, each with its place in the block.
fn registers_in(
    app: &App,
    telegram: TelegramId,
    block: Block,
) -> impl Iterator<Item = (&Register, Range<usize>)> {
    let device = &app.devices[app.telegrams[telegram.index()].device.index()];
    let read = device.registers().iter().filter(|register| register.access != Access::WriteOnly);
    read.filter_map(move |register| Some((register, block.locate(register.layout.block())?)))
}
