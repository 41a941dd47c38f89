//! Lines to a task. Each wrong line gets one error, and still takes its number.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span};
use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::Block;
use plantroom_model::app::Writes;
use plantroom_vm::Binary;

use super::syntax::*;

const INT: RangeInclusive<i64> = i32::MIN as i64..=i32::MAX as i64;

type Parsed<T> = Result<T, Box<Diagnostic>>;

struct Parser<'a> {
    file: File<'a>,
    task: Task<'a>,
    /// What `*` stands for.
    unit: u8,
    update: (u64, u64),
    counts: BTreeMap<Section, usize>,
    /// What is left of the line, from this byte of the file.
    rest: (usize, &'a str),
    last: Span,
}

/// Each word of a line, with where it starts.
pub fn words(line: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut start = 0;
    let pieces = line.split_inclusive(char::is_whitespace).map(move |piece| {
        start += piece.len();
        (start - piece.len(), piece.trim_end())
    });
    pieces.filter(|(_, word)| !word.is_empty())
}

pub fn parse(file: File<'_>, unit: u8) -> (Task<'_>, Vec<Diagnostic>) {
    let task = Task {
        period: Micros::ZERO,
        max_age: 0,
        retries: 0,
        timeout: Micros::SECOND,
        load_percent: 25,
        devices: Vec::new(),
        parameters: Vec::new(),
        steps: Vec::new(),
        phones: Vec::new(),
        texts: Vec::new(),
        actions: Vec::new(),
        reactions: Vec::new(),
        mentions: Vec::new(),
    };
    let mut parser = Parser {
        file,
        task,
        unit,
        update: (60, 0),
        counts: BTreeMap::new(),
        rest: (0, ""),
        last: Span::new(file.id, 0..0),
    };
    let (mut found, mut section, mut start) = (Diagnostics::default(), Ok(None), 0);
    for whole in file.text.split_inclusive('\n') {
        let (line, span) = (
            whole.trim_end_matches('\n'),
            Span::new(file.id, start..start + whole.trim_end_matches('\n').len()),
        );
        (parser.rest, start) = ((start, line), start + whole.len());
        if line.trim().is_empty() || line.trim_start().starts_with('#') {
            continue;
        }
        let result = match section {
            _ if line.trim_start().starts_with('!') => parser
                .heading()
                .map(|new| section = Ok(Some(new)))
                .inspect_err(|_| section = Err(())),
            Ok(Some(section)) => parser.line(section),
            Ok(None) => Err(Diagnostic::new(Code::Unexpected, span, "this line is in no section")
                .help("start one with a line like `!META`")
                .into()),
            // The lines of a section that is not known cannot be judged.
            Err(()) => continue,
        };
        let is_text = matches!(section, Ok(Some(Section::Strs | Section::Phones)));
        match result.and_then(|()| parser.end()) {
            Err(error) => found.push(*error),
            Ok(()) => untidy(line, span, is_text, line == whole)
                .into_iter()
                .for_each(|warning| found.push(warning)),
        }
    }
    let period = match parser.update {
        (seconds, 0) => Micros::seconds(seconds),
        // The device's clock has steps of 2 ms.
        (seconds, divisor) => {
            Micros::millis(2 * ((seconds * 500 + divisor / 2) / divisor).clamp(1, 30_000))
        }
    };
    (Task { period, ..parser.task }, found.into_sorted())
}

/// What Plantroom can read, and a real controller cannot.
fn untidy(line: &str, span: Span, is_text: bool, is_last: bool) -> Option<Diagnostic> {
    let tidy = if is_text {
        line.trim().to_owned()
    } else {
        words(line)
            .map(|(_, word)| word)
            .take_while(|word| !word.starts_with('#'))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let warning = |what| {
        Diagnostic::new(Code::RefusedByDevice, span, format!("an EM-486 would refuse {what}"))
    };
    match line.split_once('#') {
        Some((_, comment)) if !is_text => Some(
            warning("a comment at the end of a line")
                .help("give it a line of its own")
                .fix(span, format!("#{comment}\n{tidy}")),
        ),
        _ if tidy != line => Some(
            warning("the extra spaces on this line")
                .help("put one space between words")
                .fix(span, tidy),
        ),
        _ => is_last.then(|| {
            warning("a file that ends in the middle of a line")
                .help("end it with an empty line")
                .fix(span.after(), "\n")
        }),
    }
}

impl<'a> Parser<'a> {
    fn heading(&mut self) -> Parsed<Section> {
        let word = &self.word("a section")?[1..];
        self.last.start += 1;
        self.choose(word, &Section::NAMES, "a section")
    }

    fn line(&mut self, section: Section) -> Parsed<()> {
        let (mark, number) = (self.word("a number")?, self.count(section));
        let (span, wanted) =
            (self.last, section.numbering().map_or("*".to_owned(), |_| number.to_string()));
        self.task.mentions.extend(section.numbering().map(|_| (span, section, number)));
        let result = match mark == wanted {
            true => self
                .content(section, Span { end: (self.rest.0 + self.rest.1.len()) as u32, ..span }),
            false => {
                let help = if wanted == "*" {
                    "this section's lines have no numbers"
                } else {
                    "a section's lines are numbered from 0, also after a break"
                };
                Err(Diagnostic::new(
                    Code::Unexpected,
                    span,
                    format!("this line must start with `{wanted}`"),
                )
                .help(help)
                .fix(span, wanted)
                .into())
            }
        };
        *self.counts.entry(section).or_default() += 1;
        result
    }

    fn content(&mut self, section: Section, span: Span) -> Parsed<()> {
        match section {
            Section::Meta => self.setting(),
            Section::Devices => self
                .device()
                .map(|(unit, abilities)| self.task.devices.push((unit, abilities, span))),
            Section::Params => {
                self.parameter(span).map(|parameter| self.task.parameters.push(parameter))
            }
            Section::Vars => {
                self.variable().map(|source| self.task.steps.push(Step { section, source, span }))
            }
            Section::Conds => {
                self.condition().map(|source| self.task.steps.push(Step { section, source, span }))
            }
            Section::Phones => self.text().map(|parts| self.task.phones.push(parts)),
            Section::Strs => self.text().map(|parts| self.task.texts.push(parts)),
            Section::Acts => self.action().map(|action| self.task.actions.push((action, span))),
            Section::Reacts => {
                let (condition, repeats) =
                    (self.reference(Section::Conds)?, self.keyword(section)? == "REPEAT");
                self.reference(Section::Acts).map(|action| {
                    self.task.reactions.push(Reaction { condition, repeats, action, span })
                })
            }
        }
    }

    fn setting(&mut self) -> Parsed<()> {
        match self.keyword(Section::Meta)? {
            "PROTOCOLVERSION" => _ = self.number(0..=9)?,
            "UPDATE" => self.update.0 = self.number(1..=*INT.end())? as u64,
            "UPDATEDIVISOR" => self.update.1 = self.number(0..=*INT.end())? as u64,
            "PARAMACTUAL" => self.task.max_age = self.number(0..=65_535)? as u16,
            "PARAMRETRIES" => self.task.retries = self.number(0..=255)? as u8,
            "PARAMTIMEOUT" => {
                self.task.timeout = Micros::millis(self.number(1..=*INT.end())? as u64)
            }
            _ => self.task.load_percent = self.number(1..=100)? as u8,
        }
        Ok(())
    }

    fn device(&mut self) -> Parsed<(u8, Abilities)> {
        let (unit, kind, most_read) = (
            self.unit()?,
            self.keyword(Section::Devices)?,
            self.number(0..=255)?.clamp(1, 125) as u16,
        );
        let (writes, most_written) = match kind {
            "WRHANY" => (Some(Writes::Any), self.number(0..=255)?),
            "WRHMULTIPLE" => (Some(Writes::Multiple), self.number(0..=255)?),
            "WRHSINGLE" => (Some(Writes::Single), 1),
            _ => (None, 1),
        };
        Ok((unit, Abilities { writes, most_read, most_written: most_written.clamp(1, 123) as u16 }))
    }

    fn parameter(&mut self, span: Span) -> Parsed<Parameter> {
        let (unit, word) = (self.unit()?, self.word("a data type")?);
        let numbered = word.parse().ok().and_then(|number: usize| DATA_TYPES.get(number));
        let kind = numbered
            .map_or_else(|| self.choose(word, &DATA_TYPES, "a data type"), |&(_, kind)| Ok(kind))?;
        let word = self.word("a table")?;
        let table = self.choose(word, &TABLES, "a table")?;
        let count = if matches!(kind, DataType::Signed32(_) | DataType::Float(..)) { 2 } else { 1 };
        if table.holds_bits() && !matches!(kind, DataType::Bit | DataType::Unsigned16) {
            return Err(self
                .wrong(Code::WrongArguments, "this table holds single bits")
                .help("give the parameter the type `BIT`")
                .into());
        }
        let address = self.number(0..=65_536 - count)? as u16;
        Ok(Parameter { unit, kind, block: Block { table, address, count: count as u16 }, span })
    }

    fn variable(&mut self) -> Parsed<Source> {
        let word = self.keyword(Section::Vars)?;
        let range = |parser: &mut Self, fold| {
            let (a, b) = (parser.reference(Section::Vars)?, parser.reference(Section::Vars)?);
            Ok(Source::Range(fold, a.min(b), a.max(b)))
        };
        match word {
            "COPY" => self.operand("VAR").map(Source::Copy),
            "VAL" => self.operand("VAL").map(Source::Copy),
            "PARAMVAL" => self.readable().map(Source::Value),
            "PARAMERC" => self.readable().map(Source::ErrorCode),
            "PARAMERN" => self.readable().map(Source::ErrorCount),
            "PARAMBIT" => {
                let parameter = self.readable()?;
                let count = self.declared(parameter).map_or(2, |parameter| parameter.block.count);
                Ok(Source::Bit(parameter, self.number(0..=16 * i64::from(count) - 1)? as u32))
            }
            "VARSSUM" => range(self, Fold::Sum),
            "VARSMIN" => range(self, Fold::Best(Binary::Less)),
            "VARSMAX" => range(self, Fold::Best(Binary::Greater)),
            "VARSMINIDX" => range(self, Fold::BestIndex(Binary::Less)),
            "VARSMAXIDX" => range(self, Fold::BestIndex(Binary::Greater)),
            "VARSSELBYC" => {
                Ok(Source::Select(self.reference(Section::Vars)?, self.reference(Section::Conds)?))
            }
            _ => self.operation(word),
        }
    }

    fn condition(&mut self) -> Parsed<Source> {
        let other = |parser: &mut Self| parser.reference(Section::Conds).map(Operand::Condition);
        Ok(match self.keyword(Section::Conds)? {
            "IF" => Source::Copy(other(self)?),
            "NOT" => Source::Operation(Binary::Equal, other(self)?, Operand::Number(0)),
            "CONDIS" => {
                Source::Operation(Binary::NotEqual, self.operand("VAL")?, Operand::Number(0))
            }
            "AND" => Source::Operation(Binary::And, other(self)?, other(self)?),
            "OR" => Source::Operation(Binary::Or, other(self)?, other(self)?),
            word => self.operation(word)?,
        })
    }

    /// `word` is like `VARADDVAL`.
    fn operation(&mut self, word: &str) -> Parsed<Source> {
        let operator = match &word[3..word.len() - 3] {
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
        Ok(Source::Operation(operator, self.operand("VAR")?, self.operand(word)?))
    }

    fn action(&mut self) -> Parsed<Action> {
        Ok(match self.keyword(Section::Acts)? {
            word @ ("ALARMON" | "ALARMOFF" | "RELAYON" | "RELAYOFF") => {
                let reason = self.number(0..=*INT.end())? as i32;
                let lamp = if word.starts_with("RELAY") { self.number(1..=3)? as usize } else { 0 };
                Action::Switch { lamp, reason, is_on: word.ends_with("ON") }
            }
            word @ ("PARAMWRVAR" | "PARAMWRVAL") => {
                let parameter = self.reference(Section::Params)?;
                if self
                    .declared(parameter)
                    .is_some_and(|parameter| !parameter.block.table.is_writable())
                {
                    return Err(self
                        .wrong(Code::ReadOnly, "Modbus can write only the tables `H` and `C`")
                        .into());
                }
                Action::Write(parameter, self.operand(word)?)
            }
            "SENDSMS" => {
                Action::Sms(self.reference(Section::Phones)?, self.reference(Section::Strs)?)
            }
            "PARAMLOG" => Action::Log { parameter: self.readable()?, comment: None, change: None },
            "PARAMCOMMENT" => Action::Log {
                parameter: self.readable()?,
                comment: Some(self.reference(Section::Strs)?),
                change: None,
            },
            word => Action::Log {
                parameter: self.readable()?,
                comment: None,
                change: Some(self.operand(word)?),
            },
        })
    }

    /// The rest of the line, in which `*…*` stands for something.
    fn text(&mut self) -> Parsed<Vec<Part<'a>>> {
        let (start, rest) = std::mem::take(&mut self.rest);
        let (mut start, pieces) = (
            start + rest.len() - rest.trim_start().len(),
            rest.trim().split('*').collect::<Vec<_>>(),
        );
        let mut parts = Vec::new();
        for (index, &piece) in pieces.iter().enumerate() {
            (self.last, start) =
                (Span::new(self.file.id, start..start + piece.len()), start + piece.len() + 1);
            parts.push(match &*piece.to_uppercase() {
                _ if index % 2 == 0 => Part::Text(piece),
                _ if index + 1 == pieces.len() => {
                    return Err(self
                        .wrong(Code::UnclosedString, "the `*` before this has no partner")
                        .help("write `**` for a star")
                        .into());
                }
                "" => Part::Text("*"),
                "U" => Part::Unit,
                "M0" => Part::MainPhone(self.last),
                word => Part::Variable(self.resolve(word, Section::Vars)?),
            });
        }
        Ok(parts)
    }

    /// A number where `word` ends in `VAL`, and otherwise a variable.
    fn operand(&mut self, word: &str) -> Parsed<Operand> {
        if word.ends_with("VAL") {
            self.number(INT).map(|number| Operand::Number(number as i32))
        } else {
            self.reference(Section::Vars).map(Operand::Variable)
        }
    }

    fn readable(&mut self) -> Parsed<usize> {
        let parameter = self.reference(Section::Params)?;
        if self.declared(parameter).is_some_and(|parameter| parameter.unit == 0) {
            return Err(self
                .wrong(Code::NotAValue, "unit 0 is the broadcast, which can only be written")
                .into());
        }
        Ok(parameter)
    }

    /// None once a wrong line has made the numbers unsure.
    fn declared(&self, parameter: usize) -> Option<&Parameter> {
        self.task
            .parameters
            .get(parameter)
            .filter(|_| self.task.parameters.len() == self.count(Section::Params))
    }

    fn reference(&mut self, section: Section) -> Parsed<usize> {
        let word = self.word(section.numbering().unwrap_or_default().1)?;
        self.resolve(word, section)
    }

    fn resolve(&mut self, word: &str, section: Section) -> Parsed<usize> {
        let (letter, what) = section.numbering().unwrap_or_default();
        let Some(number) = word
            .strip_prefix([letter, letter.to_ascii_lowercase()])
            .and_then(|digits| digits.parse().ok())
        else {
            return Err(self
                .wrong(Code::Unexpected, &format!("expected {what}, but found `{word}`"))
                .help(format!("write it like `{letter}0`"))
                .into());
        };
        if number >= self.count(section) {
            let help = format!(
                "a reference stands below its line in `!{}`",
                suggest::name_of(&Section::NAMES, section)
            );
            return Err(self
                .wrong(Code::UnknownName, &format!("there is no `{word}` above this line"))
                .help(help)
                .into());
        }
        self.task.mentions.push((self.last, section, number));
        Ok(number)
    }

    fn unit(&mut self) -> Parsed<u8> {
        if words(self.rest.1).next().is_some_and(|(_, word)| word == "*") {
            self.word("").map(|_| self.unit)
        } else {
            self.number(0..=247).map(|unit| unit as u8)
        }
    }

    fn number(&mut self, range: RangeInclusive<i64>) -> Parsed<i64> {
        let word = self.word("a number")?;
        let help = format!("write a whole number from {} to {}", range.start(), range.end());
        match word.parse() {
            Ok(number) if range.contains(&number) => Ok(number),
            Ok(_) => Err(self
                .wrong(Code::OutOfRange, &format!("{word} is not allowed here"))
                .help(help)
                .into()),
            Err(_) => Err(self
                .wrong(Code::WrongNumber, &format!("`{word}` is not a whole number"))
                .help(help)
                .into()),
        }
    }

    fn keyword(&mut self, section: Section) -> Parsed<&'static str> {
        let what = format!("a word of `!{}`", suggest::name_of(&Section::NAMES, section));
        let word = self.word(&what)?;
        self.choose(word, &words_of(section).map(|word| (word, word)).collect::<Vec<_>>(), &what)
    }

    fn choose<T: Copy>(&self, word: &str, choices: &[(&str, T)], what: &str) -> Parsed<T> {
        let names = || choices.iter().map(|&(name, _)| name);
        let unknown = || {
            self.wrong(Code::Unexpected, &format!("`{word}` is not {what}"))
                .help(format!("write {}", suggest::list(names())))
                .suggest(word, names())
                .into()
        };
        choices
            .iter()
            .find(|(name, _)| *name == word)
            .map(|&(_, choice)| choice)
            .ok_or_else(unknown)
    }

    fn word(&mut self, what: &str) -> Parsed<&'a str> {
        let (start, rest) = self.rest;
        let Some((offset, word)) = words(rest).next().filter(|(_, word)| !word.starts_with('#'))
        else {
            return Err(Diagnostic::new(
                Code::Unexpected,
                self.last.after(),
                format!("{what} is missing here"),
            )
            .into());
        };
        let end = offset + word.len();
        (self.rest, self.last) =
            ((start + end, &rest[end..]), Span::new(self.file.id, start + offset..start + end));
        Ok(word)
    }

    fn end(&mut self) -> Parsed<()> {
        self.word("").map_or(Ok(()), |word| {
            Err(self
                .wrong(Code::Unexpected, &format!("`{word}` is one word too many"))
                .help("remove it")
                .into())
        })
    }

    fn count(&self, section: Section) -> usize {
        self.counts.get(&section).copied().unwrap_or_default()
    }

    fn wrong(&self, code: Code, message: &str) -> Diagnostic {
        Diagnostic::new(code, self.last, message)
    }
}
