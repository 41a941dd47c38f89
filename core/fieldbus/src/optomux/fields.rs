//! The parts of a line that a master and a slave both need. All numbers but an error's are in hex.

/// No line is longer.
pub const MAX_LINE: usize = 80;
/// How many a unit has. A mask has a bit for each.
pub const POSITIONS: u32 = 16;
/// An analog input is sent with this added, so that it can go below its range.
pub const INPUT_OFFSET: f64 = 4096.0;
/// The digits of a mask or an analog input, and of an analog output.
pub const WORD_DIGITS: usize = 4;
pub const OUTPUT_DIGITS: usize = 3;

const FULL_SCALE: f64 = 4095.0;
const CHECKSUM_DIGITS: usize = 2;

/// What follows the `N` of a refusal.
#[derive(Clone, Copy, Debug, PartialEq, strum::FromRepr)]
#[repr(u8)]
pub enum ErrorCode {
    PowerUp = 0,
    UndefinedCommand = 1,
    Checksum = 2,
    DataField = 5,
    Limits = 7,
}

/// The sum of the characters, modulo 256.
pub fn checksum(text: &str) -> String {
    format!("{:02X}", text.bytes().fold(0, u8::wrapping_add))
}

/// A text and the checksum at its end. None where it is too short to have one.
pub fn split_checksum(text: &str) -> Option<(&str, &str)> {
    text.split_at_checked(text.len().checked_sub(CHECKSUM_DIGITS)?)
}

/// None for a line that holds anything but ASCII.
pub fn ascii(line: &[u8]) -> Option<&str> {
    if !line.is_ascii() {
        return None;
    }
    str::from_utf8(line).ok()
}

pub fn hex_number(digits: &str) -> Option<u32> {
    // The standard library would take a sign.
    if digits.starts_with('+') {
        return None;
    }
    u32::from_str_radix(digits, 16).ok()
}

/// An analog output's digits, for the nearest value that it can hold.
pub fn output_digits(value: f64) -> String {
    format!("{:03X}", libm::round(value).clamp(0.0, FULL_SCALE) as u32)
}
