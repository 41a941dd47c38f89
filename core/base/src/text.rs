//! The one decoder for every text file that users hand in.
//!
//! Vendors' tools save in whatever encoding Windows gave them, mostly without a mark that says which.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 8 << 20;

/// Why a file gives no text.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is larger than {} MB", MAX_FILE_SIZE >> 20)]
    TooLarge,
    #[error("this is not a text file")]
    Binary,
    #[error("line {line} is not valid {encoding}; save the file again as UTF-8")]
    Damaged { line: usize, encoding: &'static str },
}

/// Reads UTF-8, UTF-16 or Windows-1252, and turns every kind of line end into `\n`.
///
/// A file that looks Cyrillic is read as Windows-1251 only if `may_be_cyrillic` says so of the text that this gives.
pub fn decode(bytes: &[u8], may_be_cyrillic: impl Fn(&str) -> bool) -> Result<String, DecodeError> {
    decode_unmarked_as(bytes, guess_encoding(bytes, may_be_cyrillic))
}

/// Reads a file in the encoding that its byte-order mark names, or else in `unmarked`.
pub(crate) fn decode_unmarked_as(
    bytes: &[u8],
    unmarked: &'static Encoding,
) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_SIZE {
        return Err(DecodeError::TooLarge);
    }
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    if is_damaged {
        let sound = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let line = sound.matches('\n').count() + 1;
        return Err(DecodeError::Damaged { line, encoding: encoding.name() });
    }
    Ok(text.to_owned())
}

/// `text` in Windows-1252. A character that has no place in it becomes `?`.
pub fn to_windows_1252(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        let mut buffer = [0; 4];
        let (encoded, _, _) = WINDOWS_1252.encode(character.encode_utf8(&mut buffer));
        // The encoder writes a character that it lacks as an HTML entity, of several bytes.
        match encoded[..] {
            [byte] => bytes.push(byte),
            _ => bytes.push(b'?'),
        }
    }
    bytes
}

/// The encoding of a file that has no byte-order mark.
fn guess_encoding(bytes: &[u8], may_be_cyrillic: impl Fn(&str) -> bool) -> &'static Encoding {
    if let Some(encoding) = guess_utf16(bytes) {
        return encoding;
    }
    if looks_cyrillic(bytes) {
        let (text, _, _) = WINDOWS_1251.decode(bytes);
        if may_be_cyrillic(&text.replace('\r', "\n")) {
            return WINDOWS_1251;
        }
    }
    let has_utf8_character = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    // No western word has five accented letters in a row. Such text is refused as bad UTF-8, and not misread.
    let is_other_alphabet =
        bytes.windows(5).any(|run| run.iter().all(|&byte| byte >= 0xa1) && run[0] != run[1]);
    if has_utf8_character || is_other_alphabet {
        return UTF_8;
    }
    WINDOWS_1252
}

/// Program text is mostly ASCII, so in UTF-16 every other byte is zero.
fn guess_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let even_zeros = zeros_from(0);
    let odd_zeros = zeros_from(1);
    if odd_zeros > bytes.len() / 4 && even_zeros <= odd_zeros / 8 {
        return Some(UTF_16LE);
    }
    if even_zeros > bytes.len() / 4 && odd_zeros <= even_zeros / 8 {
        return Some(UTF_16BE);
    }
    None
}

/// A Cyrillic word has no Latin letter in it, and a western word with an accent nearly always has.
fn looks_cyrillic(bytes: &[u8]) -> bool {
    if is_mostly_utf8(bytes) {
        return false;
    }
    // Both code pages have their letters from 0xC0 up.
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || byte >= 0xc0;
    let mut wholly_foreign = 0;
    let mut partly_foreign = 0;
    for word in bytes.split(|&byte| !is_letter(byte)) {
        if word.len() <= 1 || word.is_ascii() {
            continue;
        }
        if word.iter().any(u8::is_ascii) {
            partly_foreign += 1;
        } else {
            wholly_foreign += 1;
        }
    }
    wholly_foreign > partly_foreign
}

/// Whether at least half of the bytes beyond ASCII are valid UTF-8. By chance, a pair of Cyrillic letters may be.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
        super::decode(bytes, |_| false)
    }

    #[test]
    fn another_alphabet_in_a_legacy_code_page_is_refused() {
        assert_eq!(
            decode(b"\n\xCD\xE0\xF1\xEE\xF1"),
            Err(DecodeError::Damaged { line: 2, encoding: "UTF-8" })
        );
    }

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let text = "Börvärde % 21 °C\nEND;\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"B\xF6rv\xE4rde % 21 \xB0C\r\nEND;\r\x1a".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), text);
        }
    }

    #[test]
    fn mixed_encodings_are_refused_with_the_line() {
        let damaged = DecodeError::Damaged { line: 2, encoding: "UTF-8" };
        assert_eq!(decode(b"\xC3\xB6\n\xF6"), Err(damaged));
    }

    #[test]
    fn binary_data_is_refused() {
        assert_eq!(decode(b"PK\x03\x04\x14\0\0\0\x08"), Err(DecodeError::Binary));
    }
}
