//! What follows a line's number in each section.
//!
//! `Cursor::keyword` gives only words that the vocabulary has for the section. So the last arm of a match on one
//! stands for those that the other arms leave.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::{Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::Block;
use plantroom_model::app::Writes;
use plantroom_vm::Binary;

use super::Parser;
use super::cursor::Parsed;
use crate::syntax::{
    ALARM_LAMP, Abilities, Action, DataType, DeviceLine, Fold, MAX_UNIT, Operand, Parameter, Part,
    Reaction, Section, Source, Step,
};
use crate::vocabulary::{DATA_TYPES, TABLES};

impl<'a> Parser<'a> {
    /// Adds the line to the task. `span` is the whole of it.
    pub(super) fn content(&mut self, section: Section, span: Span) -> Parsed<()> {
        match section {
            Section::Meta => self.setting()?,
            Section::Devices => {
                let device = self.device(span)?;
                self.task.devices.push(device);
            }
            Section::Params => {
                let parameter = self.parameter(span)?;
                self.task.parameters.push(parameter);
            }
            Section::Vars => {
                let source = self.variable()?;
                self.task.steps.push(Step { section, source, span });
            }
            Section::Conds => {
                let source = self.condition()?;
                self.task.steps.push(Step { section, source, span });
            }
            Section::Phones => {
                let phone = self.text()?;
                self.task.phones.push(phone);
            }
            Section::Strs => {
                let text = self.text()?;
                self.task.texts.push(text);
            }
            Section::Acts => {
                let action = self.action()?;
                self.task.actions.push(Spanned { value: action, span });
            }
            Section::Reacts => {
                let reaction = self.reaction(span)?;
                self.task.reactions.push(reaction);
            }
        }
        Ok(())
    }

    fn setting(&mut self) -> Parsed<()> {
        let cursor = &mut self.cursor;
        let settings = &mut self.task.settings;
        match cursor.keyword(Section::Meta)? {
            "PROTOCOLVERSION" => {
                // All versions are read alike.
                cursor.number(0..=9)?;
            }
            "UPDATE" => settings.update_seconds = cursor.number(1..=i32::MAX)? as u64,
            "UPDATEDIVISOR" => settings.update_divisor = cursor.number(0..=i32::MAX)? as u64,
            "PARAMACTUAL" => settings.max_age = cursor.number(0..=65_535)? as u16,
            "PARAMRETRIES" => settings.retries = cursor.number(0..=255)? as u8,
            "PARAMTIMEOUT" => {
                settings.timeout = Micros::millis(cursor.number(1..=i32::MAX)? as u64)
            }
            _ => settings.load_percent = cursor.number(1..=100)? as u8,
        }
        Ok(())
    }

    fn device(&mut self, span: Span) -> Parsed<DeviceLine> {
        let unit = self.unit()?;
        let keyword = self.cursor.keyword(Section::Devices)?;
        let most_read = self.cursor.number(0..=255)? as u16;
        let (writes, most_written) = match keyword {
            "WRHANY" => (Some(Writes::Any), self.cursor.number(0..=255)? as u16),
            "WRHMULTIPLE" => (Some(Writes::Multiple), self.cursor.number(0..=255)? as u16),
            "WRHSINGLE" => (Some(Writes::Single), 1),
            _ => (None, 1),
        };
        let abilities = Abilities {
            writes,
            most_read: most_read.clamp(1, Abilities::ALL.most_read),
            most_written: most_written.clamp(1, Abilities::ALL.most_written),
        };
        Ok(DeviceLine { unit, abilities, span })
    }

    fn parameter(&mut self, span: Span) -> Parsed<Parameter> {
        let unit = self.unit()?;
        let data_type = self.data_type()?;
        let table_name = self.cursor.word("a table")?;
        let table = self.cursor.choose(table_name, TABLES, "a table")?;
        if table.holds_bits() && !matches!(data_type, DataType::Bit | DataType::Unsigned16) {
            let wrong = self.cursor.wrong(Code::WrongArguments, "this table holds single bits");
            return Err(wrong.help("give the parameter the type `BIT`").into());
        }
        let count = data_type.register_count();
        let address = self.cursor.number(0..=65_536 - i32::from(count))? as u16;
        Ok(Parameter { unit, data_type, block: Block { table, address, count }, span })
    }

    fn unit(&mut self) -> Parsed<u8> {
        if self.cursor.eat("*") {
            return Ok(self.unit);
        }
        Ok(self.cursor.number(0..=MAX_UNIT.into())? as u8)
    }

    /// By its name or by its number.
    fn data_type(&mut self) -> Parsed<DataType> {
        let word = self.cursor.word("a data type")?;
        if let Ok(number) = word.parse::<usize>()
            && let Some(&(.., data_type)) = DATA_TYPES.iter().find(|(known, ..)| *known == number)
        {
            return Ok(data_type);
        }
        self.cursor.choose(
            word,
            DATA_TYPES.map(|(_, name, data_type)| (name, data_type)),
            "a data type",
        )
    }

    fn variable(&mut self) -> Parsed<Source> {
        Ok(match self.cursor.keyword(Section::Vars)? {
            "COPY" => Source::Copy(self.variable_operand()?),
            "VAL" => Source::Copy(self.number_operand()?),
            "PARAMVAL" => Source::Value(self.readable_parameter()?),
            "PARAMERC" => Source::ErrorCode(self.readable_parameter()?),
            "PARAMERN" => Source::ErrorCount(self.readable_parameter()?),
            "PARAMBIT" => self.bit()?,
            "VARSSUM" => self.range(Fold::Sum)?,
            "VARSMIN" => self.range(Fold::Best(Binary::Less))?,
            "VARSMAX" => self.range(Fold::Best(Binary::Greater))?,
            "VARSMINIDX" => self.range(Fold::BestIndex(Binary::Less))?,
            "VARSMAXIDX" => self.range(Fold::BestIndex(Binary::Greater))?,
            "VARSSELBYC" => Source::Select {
                first_variable: self.reference(Section::Vars)?,
                first_condition: self.reference(Section::Conds)?,
            },
            keyword => self.operation(keyword)?,
        })
    }

    fn bit(&mut self) -> Parsed<Source> {
        let parameter = self.readable_parameter()?;
        // Where the type is not known, any bit of the widest will do.
        let registers = self.declared(parameter).map_or(2, |declared| declared.block.count);
        let bit = self.cursor.number(0..=16 * i32::from(registers) - 1)? as u32;
        Ok(Source::Bit { parameter, bit })
    }

    /// Its ends may stand in either order.
    fn range(&mut self, fold: Fold) -> Parsed<Source> {
        let one_end = self.reference(Section::Vars)?;
        let other_end = self.reference(Section::Vars)?;
        Ok(Source::Range { fold, first: one_end.min(other_end), last: one_end.max(other_end) })
    }

    fn condition(&mut self) -> Parsed<Source> {
        let zero = Operand::Number(0);
        Ok(match self.cursor.keyword(Section::Conds)? {
            "IF" => Source::Copy(self.condition_operand()?),
            "NOT" => Source::Operation(Binary::Equal, self.condition_operand()?, zero),
            "CONDIS" => Source::Operation(Binary::NotEqual, self.number_operand()?, zero),
            "AND" => {
                Source::Operation(Binary::And, self.condition_operand()?, self.condition_operand()?)
            }
            "OR" => {
                Source::Operation(Binary::Or, self.condition_operand()?, self.condition_operand()?)
            }
            keyword => self.operation(keyword)?,
        })
    }

    /// `keyword` is like `VARADDVAL`: the operator stands between the kinds of its two operands.
    fn operation(&mut self, keyword: &str) -> Parsed<Source> {
        let operator = match &keyword["VAR".len()..keyword.len() - "VAL".len()] {
            "ADD" => Binary::Add,
            "SUB" => Binary::Subtract,
            "MUL" => Binary::Multiply32,
            "DIV" => Binary::Divide,
            "MOD" => Binary::Modulo,
            "EQ" => Binary::Equal,
            "NE" => Binary::NotEqual,
            "GR" => Binary::Greater,
            "GE" => Binary::GreaterOrEqual,
            "LS" => Binary::Less,
            _ => Binary::LessOrEqual,
        };
        Ok(Source::Operation(operator, self.variable_operand()?, self.last_operand(keyword)?))
    }

    fn action(&mut self) -> Parsed<Action> {
        let keyword = self.cursor.keyword(Section::Acts)?;
        Ok(match keyword {
            "ALARMON" | "ALARMOFF" => Action::Switch {
                reason: self.cursor.number(0..=i32::MAX)?,
                lamp: ALARM_LAMP,
                is_on: keyword == "ALARMON",
            },
            "RELAYON" | "RELAYOFF" => Action::Switch {
                reason: self.cursor.number(0..=i32::MAX)?,
                lamp: self.cursor.number(1..=3)? as usize,
                is_on: keyword == "RELAYON",
            },
            "PARAMWRVAR" | "PARAMWRVAL" => Action::Write {
                parameter: self.writable_parameter()?,
                value: self.last_operand(keyword)?,
            },
            "SENDSMS" => Action::Sms {
                phone: self.reference(Section::Phones)?,
                text: self.reference(Section::Strs)?,
            },
            "PARAMLOG" => {
                Action::Log { parameter: self.readable_parameter()?, comment: None, change: None }
            }
            "PARAMCOMMENT" => Action::Log {
                parameter: self.readable_parameter()?,
                comment: Some(self.reference(Section::Strs)?),
                change: None,
            },
            _ => Action::Log {
                parameter: self.readable_parameter()?,
                comment: None,
                change: Some(self.last_operand(keyword)?),
            },
        })
    }

    fn reaction(&mut self, span: Span) -> Parsed<Reaction> {
        let condition = self.reference(Section::Conds)?;
        let repeats = self.cursor.keyword(Section::Reacts)? == "REPEAT";
        let action = self.reference(Section::Acts)?;
        Ok(Reaction { condition, repeats, action, span })
    }

    /// The rest of the line, in which `*…*` stands for something.
    fn text(&mut self) -> Parsed<Vec<Part<'a>>> {
        let (mut start, text) = self.cursor.take_rest();
        let pieces: Vec<_> = text.split('*').collect();
        let mut parts = Vec::new();
        for (index, &piece) in pieces.iter().enumerate() {
            self.cursor.last = Span::new(self.cursor.last.file, start..start + piece.len());
            start += piece.len() + 1;
            let is_after_opening_star = index % 2 == 1;
            if !is_after_opening_star {
                parts.push(Part::Text(piece));
            } else if index + 1 == pieces.len() {
                let unclosed =
                    self.cursor.wrong(Code::UnclosedString, "the `*` before this has no partner");
                return Err(unclosed.help("write `**` for a star").into());
            } else {
                parts.push(self.placeholder(piece)?);
            }
        }
        Ok(parts)
    }

    /// What stands between two stars.
    fn placeholder(&mut self, name: &str) -> Parsed<Part<'a>> {
        Ok(match &*name.to_uppercase() {
            "" => Part::Text("*"),
            "U" => Part::Unit,
            "M0" => Part::MainPhone(self.cursor.last),
            variable => Part::Variable(self.resolve(variable, Section::Vars)?),
        })
    }
}
