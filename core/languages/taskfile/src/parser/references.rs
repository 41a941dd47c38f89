//! References to earlier lines, like `V3`. They are checked here, so the lowering can index by them.

use plantroom_base::diagnostic::Code;

use super::Parser;
use super::cursor::Parsed;
use crate::syntax::{BROADCAST_UNIT, Mention, Numbering, Operand, Parameter, Section};

impl Parser<'_> {
    /// Takes a reference to a line of `section`, and returns that line's number.
    pub(super) fn reference(&mut self, section: Section) -> Parsed<usize> {
        let word = self.cursor.word(section.numbering().unwrap_or_default().what)?;
        self.resolve(word, section)
    }

    /// The same for a word that has been taken.
    pub(super) fn resolve(&mut self, word: &str, section: Section) -> Parsed<usize> {
        let Numbering { letter, what } = section.numbering().unwrap_or_default();
        let digits = word.strip_prefix([letter, letter.to_ascii_lowercase()]);
        let Some(number) = digits.and_then(|digits| digits.parse().ok()) else {
            let wrong =
                self.cursor.wrong(Code::Unexpected, format!("expected {what}, but found `{word}`"));
            return Err(wrong.help(format!("write it like `{letter}0`")).into());
        };
        if number >= self.line_count(section) {
            let unknown = self
                .cursor
                .wrong(Code::UnknownName, format!("there is no `{word}` above this line"));
            let help = format!("a reference stands below its line in `!{}`", section.name());
            return Err(unknown.help(help).into());
        }
        self.task.mentions.push(Mention { span: self.cursor.last, section, number });
        Ok(number)
    }

    pub(super) fn variable_operand(&mut self) -> Parsed<Operand> {
        Ok(Operand::Variable(self.reference(Section::Vars)?))
    }

    pub(super) fn condition_operand(&mut self) -> Parsed<Operand> {
        Ok(Operand::Condition(self.reference(Section::Conds)?))
    }

    pub(super) fn number_operand(&mut self) -> Parsed<Operand> {
        Ok(Operand::Number(self.cursor.number(i32::MIN..=i32::MAX)?))
    }

    /// The last operand of `keyword`: a number where that ends in `VAL`, and otherwise a variable.
    pub(super) fn last_operand(&mut self, keyword: &str) -> Parsed<Operand> {
        if keyword.ends_with("VAL") { self.number_operand() } else { self.variable_operand() }
    }

    pub(super) fn readable_parameter(&mut self) -> Parsed<usize> {
        let number = self.reference(Section::Params)?;
        if self.declared(number).is_some_and(|parameter| parameter.unit == BROADCAST_UNIT) {
            let message = "unit 0 is the broadcast, which can only be written";
            return Err(self.cursor.wrong(Code::NotAValue, message).into());
        }
        Ok(number)
    }

    pub(super) fn writable_parameter(&mut self) -> Parsed<usize> {
        let number = self.reference(Section::Params)?;
        if self.declared(number).is_some_and(|parameter| !parameter.block.table.is_writable()) {
            let message = "Modbus can write only the tables `H` and `C`";
            return Err(self.cursor.wrong(Code::ReadOnly, message).into());
        }
        Ok(number)
    }

    /// None once a wrong line has made the numbers unsure.
    pub(super) fn declared(&self, number: usize) -> Option<&Parameter> {
        if self.task.parameters.len() != self.line_count(Section::Params) {
            return None;
        }
        self.task.parameters.get(number)
    }
}
