//! How a row's value lies in its registers, from its type, sign, length, bit and byte order.

use plantroom_base::heading::keyword;
use plantroom_base::table::{self, Row};

use super::address::Place;
use super::columns::Columns;
use super::error::{Note, RowError};
use super::meaning::{Answers, Meaning};
use super::types::{self, Kind};
use super::words;
use crate::encoding::{NumberType, Order};
use crate::modbus::block::Table;

/// The most registers that a text may take.
const LONGEST_TEXT: usize = 125;

/// The form of one value. With neither a number nor a text, it is a coil or a discrete input.
#[derive(Default)]
pub(super) struct Format {
    pub number: Option<NumberType>,
    pub text_length: Option<u8>,
    pub bit: Option<u8>,
    /// Only where it matters, and is known.
    pub order: Option<Order>,
}

/// Reads the formats of one list's rows.
pub(super) struct Formats<'a> {
    columns: &'a Columns,
    answers: &'a Answers,
    /// What the list's lengths count, if its numbers show that.
    shown_length: Option<Meaning>,
}

/// How long a row says that its value is.
#[derive(Clone, Copy)]
enum Length {
    Registers(usize),
    RegistersOrBytes(usize),
}

impl<'a> Formats<'a> {
    pub fn new(csv: &'a table::Table, columns: &'a Columns, answers: &'a Answers) -> Self {
        Self { columns, answers, shown_length: shown_length(csv, columns) }
    }

    /// Whether a cell among the types names a table instead. A bare number there is a vendor's code for a type.
    pub fn is_table(&self, cell: &str) -> bool {
        let is_word = keyword(cell).len() > 1 && cell.contains(char::is_alphabetic);
        is_word && words::table(cell).is_some() && self.kind_of(cell).is_none()
    }

    pub fn read(
        &self,
        row: &Row,
        table: Table,
        place: &Place,
        notes: &mut Vec<Note>,
    ) -> Result<Format, RowError> {
        let mut word = self.columns.cell(row, Meaning::Type);
        if self.is_table(word) {
            word = "";
        }
        let named = self.kind_of(word);
        if table.holds_bits() {
            let is_wide = matches!(named, Some((Kind::Number(number), _)) if number.size() > 2);
            if is_wide || matches!(named, Some((Kind::Text, _))) {
                let listed = self.columns.cell(row, Meaning::Address);
                return Err(RowError::NumberInBits(listed.to_owned()));
            }
            return Ok(Format::default());
        }
        if named.is_none() && !word.is_empty() {
            return Err(RowError::UnknownType(word.to_owned()));
        }
        let kind = named.map(|(kind, _)| kind);
        let length = self.length(row, place)?;
        if kind == Some(Kind::Text) {
            let text_length = self.text_length(length);
            let text_length = text_length.ok_or_else(|| RowError::NoTextLength(word.to_owned()))?;
            return Ok(Format { text_length: Some(text_length), ..Format::default() });
        }
        let number = self.number(row, word, kind, length, notes)?;
        let mut format = Format { number: Some(number), ..Format::default() };
        if number.size() > 2 {
            format.order = self.order(row, named.and_then(|(_, order)| order), notes)?;
        }
        if let Some(bit) = self.bit(row, place, number)? {
            notes.push(Note::Bits);
            format.bit = Some(bit);
            format.number = Some(without_sign(number));
        }
        Ok(format)
    }

    fn kind_of(&self, word: &str) -> Option<(Kind, Option<Order>)> {
        let is_that_word = |own: &&String| own.to_lowercase() == word.to_lowercase();
        match self.answers.types.keys().find(is_that_word) {
            Some(own) => Some((Kind::Number(self.answers.types[own]), None)),
            None => types::read(word),
        }
    }

    fn length(&self, row: &Row, place: &Place) -> Result<Option<Length>, RowError> {
        if let Some(count) = place.count {
            return Ok(Some(Length::Registers(count)));
        }
        let cell = self.columns.cell(row, Meaning::Length);
        if cell.is_empty() {
            return Ok(None);
        }
        let unit = cell.trim_start_matches(|first: char| first.is_ascii_digit());
        let not_a_length = || RowError::NotALength(cell.to_owned());
        let count: usize = cell[..cell.len() - unit.len()].parse().map_err(|_| not_a_length())?;
        let meaning = self.columns.member_of(Meaning::Length);
        Ok(Some(match (keyword(unit).trim_end_matches('s'), meaning) {
            ("bit", _) => Length::Registers(count.div_ceil(16)),
            ("byte" | "b", _) | ("" | "0", Some(Meaning::Bytes)) => {
                Length::Registers(count.div_ceil(2))
            }
            ("word" | "register" | "reg", _) | ("" | "0", Some(Meaning::Registers)) => {
                Length::Registers(count)
            }
            ("" | "0", _) => Length::RegistersOrBytes(count),
            _ => return Err(not_a_length()),
        }))
    }

    fn text_length(&self, length: Option<Length>) -> Option<u8> {
        let registers = match (length?, self.shown_length) {
            (Length::Registers(count), _)
            | (Length::RegistersOrBytes(count), Some(Meaning::Registers)) => count,
            (Length::RegistersOrBytes(count), Some(_)) => count.div_ceil(2),
            (Length::RegistersOrBytes(_), None) => return None,
        };
        if (1..=LONGEST_TEXT).contains(&registers) { Some(registers as u8) } else { None }
    }

    /// The type of number that the row's `word`, its sign and its length agree on.
    fn number(
        &self,
        row: &Row,
        word: &str,
        kind: Option<Kind>,
        length: Option<Length>,
        notes: &mut Vec<Note>,
    ) -> Result<NumberType, RowError> {
        let has_sign = self.has_sign(row)?;
        let mut number = match kind {
            Some(Kind::Number(number) | Kind::AnyWidth(number)) => number,
            _ => NumberType::U16,
        };
        let is_width_open = match kind {
            Some(kind) => matches!(kind, Kind::AnyWidth(_)),
            None => has_sign.is_some(),
        };
        if is_width_open && let Some(Length::Registers(count)) = length {
            number = widened(number, count);
        }
        number = match has_sign {
            Some(true) if kind == Some(Kind::Byte) => {
                return Err(RowError::UnknownType(word.to_owned()));
            }
            Some(true) => with_sign(number),
            Some(false) => without_sign(number),
            None => number,
        };
        let word = word.to_owned();
        match kind {
            None if has_sign.is_none() => notes.push(Note::NoType),
            Some(Kind::Byte) => notes.push(Note::Byte { word }),
            Some(Kind::AnyWidth(_)) if length.is_none() => {
                notes.push(Note::NoWidth { word, number })
            }
            _ => {}
        }
        // A bare `int` of length 2 is as likely to be two registers as two bytes.
        let may_count_bytes = matches!(kind, Some(Kind::Number(_)));
        match length {
            None => Ok(number),
            Some(Length::RegistersOrBytes(count)) if may_count_bytes && count == number.size() => {
                Ok(number)
            }
            Some(Length::Registers(length) | Length::RegistersOrBytes(length)) => {
                let fits = length == number.size() / 2;
                if fits { Ok(number) } else { Err(RowError::WrongLength { length, number }) }
            }
        }
    }

    fn has_sign(&self, row: &Row) -> Result<Option<bool>, RowError> {
        let cell = self.columns.cell(row, Meaning::Signed);
        if cell.is_empty() {
            return Ok(None);
        }
        words::yes_or_no(cell).map(Some).ok_or_else(|| RowError::UnknownSign(cell.to_owned()))
    }

    fn order(
        &self,
        row: &Row,
        of_type: Option<Order>,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Order>, RowError> {
        let cell = self.columns.cell(row, Meaning::Order);
        let of_row = if cell.is_empty() { of_type } else { words::order(cell) };
        let order = of_row.or(self.answers.order);
        if order.is_none() && !cell.is_empty() {
            return Err(RowError::UnknownOrder(cell.to_owned()));
        }
        if order.is_none() {
            notes.push(Note::NoOrder);
        }
        Ok(order)
    }

    fn bit(&self, row: &Row, place: &Place, number: NumberType) -> Result<Option<u8>, RowError> {
        let text = match (place.bit, self.columns.cell(row, Meaning::Bit)) {
            (Some(bit), _) => bit.to_string(),
            (None, "") => return Ok(None),
            (None, cell) => cell.to_owned(),
        };
        let has_bits = matches!(without_sign(number), NumberType::U16 | NumberType::U32);
        match text.parse::<u8>() {
            Ok(bit) if has_bits && usize::from(bit) < number.size() * 8 => Ok(Some(bit)),
            _ => Err(RowError::WrongBit(text)),
        }
    }
}

/// Whether the lengths of all the list's numbers count registers, or all count bytes.
fn shown_length(csv: &table::Table, columns: &Columns) -> Option<Meaning> {
    let mut shown = Vec::new();
    for row in &csv.rows {
        let Some((Kind::Number(number), _)) = types::read(columns.cell(row, Meaning::Type)) else {
            continue;
        };
        match columns.cell(row, Meaning::Length).parse::<usize>() {
            Ok(length) if length == number.size() / 2 => shown.push(Meaning::Registers),
            Ok(length) if length == number.size() => shown.push(Meaning::Bytes),
            _ => {}
        }
    }
    shown.dedup();
    if shown.len() == 1 { shown.pop() } else { None }
}

fn widened(number: NumberType, registers: usize) -> NumberType {
    let unsigned = match registers {
        2 => NumberType::U32,
        4 => NumberType::U64,
        _ => NumberType::U16,
    };
    if number == NumberType::I16 { with_sign(unsigned) } else { unsigned }
}

fn with_sign(number: NumberType) -> NumberType {
    match number {
        NumberType::U16 => NumberType::I16,
        NumberType::U32 => NumberType::I32,
        NumberType::U64 => NumberType::I64,
        _ => number,
    }
}

fn without_sign(number: NumberType) -> NumberType {
    match number {
        NumberType::I16 => NumberType::U16,
        NumberType::I32 => NumberType::U32,
        NumberType::I64 => NumberType::U64,
        _ => number,
    }
}
