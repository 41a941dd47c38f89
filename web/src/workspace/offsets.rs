//! Places in a text. The compiler counts bytes of UTF-8, and the browser counts units of UTF-16.

use std::ops::Range;

use plantroom_core::project::Span;

pub fn utf16_range(text: &str, span: Span) -> Range<u32> {
    utf16_offset(text, span.start as usize)..utf16_offset(text, span.end as usize)
}

/// A byte that is past the end, or inside a character, counts as the end.
pub fn utf16_offset(text: &str, byte: usize) -> u32 {
    text.get(..byte).unwrap_or(text).encode_utf16().count() as u32
}

/// The start of the character that holds the unit, or the text's end.
pub fn byte_offset(text: &str, unit: u32) -> usize {
    let mut units_passed = 0;
    for (byte, character) in text.char_indices() {
        units_passed += character.len_utf16() as u32;
        if units_passed > unit {
            return byte;
        }
    }
    text.len()
}
