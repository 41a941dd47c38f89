//! Reads the cells of a register list, in the many spellings that vendors use.

use unicode_normalization::UnicodeNormalization;

use super::columns::keyword;
use super::error::RowError;
use super::numbering::{Location, Numbering};
use crate::encoding::NumberType;
use crate::modbus::block::Table;

/// Reads an address in the column's `radix`, unless `0x` before it or `h` after it marks it as hexadecimal.
pub(super) fn address(
    listed: &str,
    radix: u32,
    numbering: Numbering,
) -> Result<Location, RowError> {
    // A spreadsheet may write a whole number with a point.
    let listed = listed.strip_suffix(".0").unwrap_or(listed);
    let lower = listed.to_lowercase();
    let parsed = match lower.strip_prefix("0x").or(lower.strip_suffix('h')) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => u32::from_str_radix(&lower, radix),
    };
    let Ok(number) = parsed else {
        return Err(RowError::NotAnAddress(listed.to_owned()));
    };
    numbering
        .locate(number, listed.len())
        .ok_or_else(|| RowError::AddressOutOfRange { listed: listed.to_owned(), numbering })
}

/// The table that a cell names, in words or by a function code. Of several, like `03/06`, the first counts.
pub(super) fn table(text: &str) -> Option<Table> {
    let first = keyword(text.split(['/', ',']).next().unwrap_or(text));
    let unprefixed =
        first.trim_start_matches("fc").trim_start_matches("0x").trim_start_matches('0');
    match unprefixed.trim_end_matches('s') {
        "holding" | "holdingregister" | "hr" | "3" | "6" | "16" | "4x" => Some(Table::Holding),
        "input" | "inputregister" | "ir" | "4" | "3x" => Some(Table::Input),
        "coil" | "1" | "5" | "15" => Some(Table::Coil),
        "discrete" | "discreteinput" | "di" | "2" | "1x" => Some(Table::Discrete),
        _ => None,
    }
}

/// The type that `text` names, checked against the row's `length` cell.
pub(super) fn number_type(text: &str, length: &str) -> Result<NumberType, RowError> {
    let number = number_type_named(text).ok_or_else(|| RowError::UnknownType(text.to_owned()))?;
    let Ok(length) = length.parse::<usize>() else {
        return Ok(number);
    };
    // A length may count registers or bytes. But a bare `int` of length 2 is as likely to be two registers.
    let is_width_certain = number.size() > 2 || text.contains(char::is_numeric);
    let counts_registers = length == number.size() / 2;
    let counts_bytes = length == number.size() && is_width_certain;
    if !counts_registers && !counts_bytes {
        return Err(RowError::WrongLength { length, number });
    }
    Ok(number)
}

/// A name that a project can use: `Voltage L1-N` becomes `VoltageL1N`. With no name, the address stands in.
pub(super) fn identifier(name: &str, address: &str) -> String {
    // A Mac writes an accent as a character of its own, which would split the word.
    let name: String = name.nfc().collect();
    let mut joined = String::new();
    for word in name.split(|character: char| !character.is_alphanumeric() && character != '_') {
        let mut characters = word.chars();
        if let Some(first) = characters.next() {
            joined.extend(first.to_uppercase());
            joined.extend(characters);
        }
    }
    if joined.is_empty() {
        return format!("Register{address}");
    }
    if joined.starts_with(char::is_numeric) {
        return format!("_{joined}");
    }
    joined
}

fn number_type_named(text: &str) -> Option<NumberType> {
    // The `t` of C's `uint16_t` is cut off, and with it that of `int`, `short` and `float`.
    let number = match keyword(text).trim_end_matches('t') {
        "" | "uint16" | "u16" | "uin" | "word" | "ushor" | "unsigned" | "unsigned16" | "int16u"
        | "bool" | "enum" => NumberType::U16,
        "int16" | "i16" | "s16" | "sint16" | "in" | "shor" | "signed" | "signed16" => {
            NumberType::I16
        }
        "uint32" | "u32" | "udin" | "dword" | "ulong" | "unsigned32" | "int32u" => NumberType::U32,
        "int32" | "i32" | "s32" | "sint32" | "din" | "long" | "signed32" => NumberType::I32,
        "float32" | "f32" | "floa" | "real" | "single" | "ieee754" => NumberType::F32,
        "uint64" | "u64" | "int64u" => NumberType::U64,
        "int64" | "i64" | "s64" => NumberType::I64,
        "float64" | "f64" | "double" | "lreal" => NumberType::F64,
        _ => return None,
    };
    Some(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_spreadsheet_or_a_mac_writes_is_read() {
        let holding_100 = Location { table: Some(Table::Holding), address: 100 };
        assert_eq!(address("40101.0", 10, Numbering::Modicon), Ok(holding_100));
        assert_eq!(identifier("Flo\u{308}de", "0"), "Flöde");
    }
}
