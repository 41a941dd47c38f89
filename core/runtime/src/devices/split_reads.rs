//! A read that a device refuses as a whole, because it lacks one of the addresses.
//!
//! The read is halved until each request is either answered or asks for one register alone. The cuts are remembered,
//! and from then on the telegram is sent as one request after another.

use std::ops::Range;

use plantroom_fieldbus::Outcome;
use plantroom_fieldbus::modbus::{Block, Exception};
use plantroom_model::app::{Access, Content, Register, TelegramId};

use crate::context::RunContext;

impl<'app> RunContext<'app> {
    /// What the telegram, which reads `whole`, asks for next.
    pub(super) fn next_read(&self, telegram: TelegramId, whole: Block) -> Block {
        let mut blocks = self.readable(telegram, whole, self.next_part(telegram, whole));
        let Some((_, first)) = blocks.next() else { return whole };
        if !self.may_split(telegram) {
            return whole;
        }
        let end = blocks.fold(first.end(), |end, (_, block)| end.max(block.end()));
        Block { count: (end - u32::from(first.address)) as u16, ..first }
    }

    /// Cuts the request that has just ended in two, if that may help. Returns whether it has.
    pub(super) fn split_read(&mut self, telegram: TelegramId, outcome: Outcome) -> bool {
        let Content::Read(whole) = self.app.telegrams[telegram.index()].content else {
            return false;
        };
        // Devices differ in which of these they give for an address that they lack.
        let is_about_addresses =
            matches!(outcome, Outcome::Refused(Exception::ADDRESS | Exception::VALUE));
        if !is_about_addresses || !self.may_split(telegram) {
            return false;
        }
        let mut blocks: Vec<_> =
            self.readable(telegram, whole, self.next_part(telegram, whole)).collect();
        blocks.dedup_by_key(|(_, block)| *block);
        let registers = self.registers_of(telegram);
        let later = blocks.iter().skip(1).map(|&(place, _)| &registers[place]);
        let cuts: Vec<_> = later.filter(|register| !register.continues_value).collect();
        if cuts.is_empty() {
            return false;
        }
        let channel = cuts[(cuts.len() - 1) / 2].channel;
        self.state.fieldbus.values[channel.index()].starts_request = true;
        true
    }

    /// Goes on to the telegram's next request. Returns whether it has one, and else starts over.
    pub(super) fn advance_read(&mut self, telegram: TelegramId) -> bool {
        let Content::Read(whole) = self.app.telegrams[telegram.index()].content else {
            return false;
        };
        let end = self.next_part(telegram, whole).end;
        let has_more = end < self.registers_of(telegram).len();
        self.state.fieldbus.telegrams[telegram.index()].next_register =
            if has_more { end } else { 0 };
        has_more
    }

    /// The places in the device's table that the next request covers: from where the last ended, up to the next cut.
    fn next_part(&self, telegram: TelegramId, whole: Block) -> Range<usize> {
        let registers = self.registers_of(telegram);
        let start = self.state.fieldbus.telegrams[telegram.index()].next_register;
        for (place, _) in self.readable(telegram, whole, start..registers.len()).skip(1) {
            if self.state.fieldbus.values[registers[place].channel.index()].starts_request {
                return start..place;
            }
        }
        start..registers.len()
    }

    /// The place and the block of each register among `places` that a read of `whole` brings.
    fn readable(
        &self,
        telegram: TelegramId,
        whole: Block,
        places: Range<usize>,
    ) -> impl Iterator<Item = (usize, Block)> + use<'app> {
        let registers = self.registers_of(telegram);
        places.filter_map(move |place| {
            let register = registers.get(place)?;
            let block = register.layout.block();
            whole.locate(block)?;
            if register.access == Access::WriteOnly { None } else { Some((place, block)) }
        })
    }

    fn may_split(&self, telegram: TelegramId) -> bool {
        let telegram = &self.app.telegrams[telegram.index()];
        self.app.devices[telegram.device.index()].is_tended
            && (telegram.demand.is_none() || self.state.fieldbus.tends_code)
    }

    fn registers_of(&self, telegram: TelegramId) -> &'app [Register] {
        self.app.devices[self.app.telegrams[telegram.index()].device.index()].registers()
    }
}
