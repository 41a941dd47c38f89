//! Reads the cell that says where a register lies: `100`, `0x64`, `40101`, `4x0101`, `20-21` or `100.3`.

use super::error::RowError;
use super::numbering::{Location, Numbering};
use crate::modbus::block::Table;

/// How a list writes its addresses.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    /// Of an address that is not marked as hexadecimal.
    pub radix: u32,
    pub numbering: Numbering,
    /// Whether some address names a bit. Otherwise `100.0` is how a spreadsheet writes 100.
    pub has_bits: bool,
}

/// What an address cell says.
#[derive(Debug, PartialEq)]
pub(super) struct Place {
    pub location: Location,
    /// How many registers a range takes.
    pub count: Option<usize>,
    pub bit: Option<u8>,
}

/// The parts of an address cell, which are still text.
struct Parts<'a> {
    first: &'a str,
    last: Option<&'a str>,
    bit: Option<u8>,
}

impl Notation {
    pub fn read(self, listed: &str) -> Result<Place, RowError> {
        let lower = listed.to_lowercase();
        let parts = Parts::of(&lower);
        let location = self.locate(parts.first, listed)?;
        let mut count = None;
        if let Some(last) = parts.last {
            let last = self.locate(last, listed)?;
            if last.table != location.table || last.address < location.address {
                return Err(RowError::NotAnAddress(listed.to_owned()));
            }
            count = Some(usize::from(last.address - location.address) + 1);
        }
        let bit = if self.has_bits { parts.bit } else { None };
        Ok(Place { location, count, bit })
    }

    fn locate(self, text: &str, listed: &str) -> Result<Location, RowError> {
        let (table, digits) = without_table(text);
        let (digits, radix) =
            without_hex_mark(digits).map_or((digits, self.radix), |hex| (hex, 16));
        let Ok(number) = u32::from_str_radix(digits, radix) else {
            return Err(RowError::NotAnAddress(listed.to_owned()));
        };
        let location = match self.numbering {
            Numbering::Modicon if table.is_some() => Numbering::OneBased.locate(number, 0),
            // Nobody numbers coils in Modicon's way in hexadecimal, so the numbering is the wrong one.
            Numbering::Modicon if radix == 16 && number < 10_000 => None,
            Numbering::Modicon if radix == 16 => {
                self.numbering.locate(number, number.to_string().len())
            }
            _ => self.numbering.locate(number, digits.len()),
        };
        let Some(location) = location else {
            let listed = listed.to_owned();
            return Err(RowError::AddressOutOfRange { listed, numbering: self.numbering });
        };
        Ok(Location { table: table.or(location.table), address: location.address })
    }
}

impl<'a> Parts<'a> {
    /// `text` is in lower case.
    fn of(text: &'a str) -> Self {
        if let Some((first, remark)) = text.split_once('(')
            && decimal_or_marked(first.trim()) == decimal_or_marked(remark.trim_end_matches(')'))
        {
            return Self { first: first.trim(), last: None, bit: None };
        }
        for between in ["...", "..", "…", "-", "–", "~", " to "] {
            if let Some((first, last)) = text.split_once(between) {
                return Self { first: first.trim(), last: Some(last.trim()), bit: None };
            }
        }
        // Three digits after a point are thousands.
        if let Some((first, bit)) = text.split_once('.')
            && bit.len() <= 2
            && let Ok(bit) = bit.parse()
        {
            return Self { first, last: None, bit: Some(bit) };
        }
        Self { first: text, last: None, bit: None }
    }
}

/// The first number of an address cell, if the cell is one.
pub(super) fn number(cell: &str) -> Option<u32> {
    let lower = cell.to_lowercase();
    let parts = Parts::of(&lower);
    if let Some(last) = parts.last {
        decimal_or_marked(without_table(last).1)?;
    }
    decimal_or_marked(without_table(parts.first).1)
}

/// Whether the cell is like `100.3`.
pub(super) fn names_a_higher_bit(cell: &str) -> bool {
    Parts::of(cell).bit.is_some_and(|bit| bit > 0)
}

/// Whether the cell is like `001A`.
pub(super) fn is_unmarked_hex(cell: &str) -> bool {
    let has_digit = cell.contains(|character: char| character.is_ascii_digit());
    has_digit && cell.parse::<u32>().is_err() && u16::from_str_radix(cell, 16).is_ok()
}

fn decimal_or_marked(text: &str) -> Option<u32> {
    match without_hex_mark(text) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn without_hex_mark(text: &str) -> Option<&str> {
    let prefixed = ["0x", "16#", "$"].into_iter().find_map(|mark| text.strip_prefix(mark));
    prefixed.or(text.strip_suffix('h')).map(str::trim)
}

/// `0x` marks hexadecimal, and so it cannot stand for the coils.
fn without_table(text: &str) -> (Option<Table>, &str) {
    for (mark, table) in [("1x", Table::Discrete), ("3x", Table::Input), ("4x", Table::Holding)] {
        if let Some(digits) = text.strip_prefix(mark) {
            return (Some(table), digits.trim());
        }
    }
    (None, text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_number_that_a_spreadsheet_writes_with_a_point_names_no_bit() {
        let notation = Notation { radix: 10, numbering: Numbering::Modicon, has_bits: false };
        let location = Location { table: Some(Table::Holding), address: 100 };
        assert_eq!(notation.read("40101.0"), Ok(Place { location, count: None, bit: None }));
    }
}
