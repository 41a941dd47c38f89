//! The one decoder for every text file that users hand in.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 8 << 20;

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
    if bytes.len() > MAX_FILE_SIZE {
        return Err(DecodeError::TooLarge);
    }
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes, may_be_cyrillic), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    if damaged {
        let sound = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let line = sound.matches('\n').count() + 1;
        return Err(DecodeError::Damaged { line, encoding: encoding.name() });
    }
    Ok(text.to_owned())
}

/// What has no place in it becomes `?`.
pub fn to_windows_1252(text: &str) -> Vec<u8> {
    let byte =
        |c: char| if let [byte] = WINDOWS_1252.encode(&c.to_string()).0[..] { byte } else { b'?' };
    text.chars().map(byte).collect()
}

fn guess(bytes: &[u8], may_be_cyrillic: impl Fn(&str) -> bool) -> &'static Encoding {
    // Program text is mostly ASCII, so in UTF-16 every other byte is zero.
    let zeros_from = |first| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    let (even, odd) = (zeros_from(0), zeros_from(1));
    let is_utf8 = |chunk: std::str::Utf8Chunk| !chunk.valid().is_ascii();
    // No western word has five accented letters in a row. Such text is refused, and not misread.
    let is_other_alphabet =
        bytes.windows(5).any(|run| run.iter().all(|&byte| byte >= 0xa1) && run[0] != run[1]);
    if odd > bytes.len() / 4 && even < odd / 8 + 1 {
        UTF_16LE
    } else if even > bytes.len() / 4 && odd < even / 8 + 1 {
        UTF_16BE
    } else if looks_cyrillic(bytes)
        && may_be_cyrillic(&WINDOWS_1251.decode(bytes).0.replace('\r', "\n"))
    {
        WINDOWS_1251
    } else if bytes.utf8_chunks().any(is_utf8) || is_other_alphabet {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// A Cyrillic word has no Latin letter in it, and a western word with an accent nearly always has.
fn looks_cyrillic(bytes: &[u8]) -> bool {
    // By chance, a pair of Cyrillic letters may be valid UTF-8.
    let count =
        |part: fn(std::str::Utf8Chunk) -> usize| bytes.utf8_chunks().map(part).sum::<usize>();
    if count(|chunk| chunk.invalid().len())
        <= count(|chunk| chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count())
    {
        return false;
    }
    let words = || {
        bytes
            .split(|&byte| !byte.is_ascii_alphabetic() && byte < 0xc0)
            .filter(|word| word.len() > 1 && !word.is_ascii())
    };
    let wholly_foreign = words().filter(|word| !word.iter().any(u8::is_ascii)).count();
    wholly_foreign * 2 > words().count()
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
