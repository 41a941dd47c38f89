//! Code pages: the ones that a user can name, and the signs that a table is not in the one that is assumed.
//!
//! A file in a code page does not say which. [`crate::text`] assumes Windows-1252.

use encoding_rs::Encoding;

use crate::text::{self, DecodeError};

/// The code pages that the IDE offers: each one's label, and the languages that it is for.
pub const OFFERED: [(&str, &str); 12] = [
    ("windows-1252", "Western European"),
    ("windows-1250", "Central European"),
    ("iso-8859-2", "Central European"),
    ("windows-1257", "Baltic"),
    ("windows-1251", "Cyrillic"),
    ("windows-1253", "Greek"),
    ("windows-1254", "Turkish"),
    ("macintosh", "Mac"),
    ("gbk", "Chinese"),
    ("shift_jis", "Japanese"),
    ("euc-kr", "Korean"),
    ("utf-8", "Unicode"),
];

/// An encoding that a user has named.
///
/// It brings the tables of every encoding along, so the IDE uses the browser's decoder instead.
#[derive(Clone, Copy, Debug)]
pub struct CodePage(&'static Encoding);

/// The name is not that of a code page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("write one like 1250, 1252, iso-8859-2, macintosh or gbk")]
pub struct UnknownCodePage;

/// Why a file that was read as Windows-1252 may have been misread.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Doubt {
    #[error("the file is not in Unicode, and `{word}` was read as Windows-1252")]
    Assumed { word: String },
    #[error("`{word}` is no word in Windows-1252, so the file may be in Windows-1250")]
    Unlikely { word: String },
}

impl CodePage {
    /// Takes a Windows number like `1250`, or a label like `iso-8859-2`.
    pub fn named(name: &str) -> Result<Self, UnknownCodePage> {
        let name = name.trim().to_lowercase();
        let label = match name.trim_start_matches("cp") {
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "949" => "euc-kr".to_owned(),
            "950" => "big5".to_owned(),
            "65001" => "utf-8".to_owned(),
            number if number.len() == 4 && number.starts_with("125") => format!("cp{number}"),
            _ => name,
        };
        Encoding::for_label_no_replacement(label.as_bytes()).map(Self).ok_or(UnknownCodePage)
    }

    /// Like [`text::decode`]. A byte-order mark goes before the code page.
    pub fn decode(self, bytes: &[u8]) -> Result<String, DecodeError> {
        text::decode_unmarked_as(bytes, self.0)
    }
}

/// What is in doubt about `text`, which [`text::decode`] has made of `bytes`.
pub fn doubt(bytes: &[u8], text: &str) -> Option<Doubt> {
    let is_unicode = str::from_utf8(bytes).is_ok() || bytes.contains(&0);
    if is_unicode {
        return None;
    }
    let mut assumed = None;
    for word in text.split(|character: char| character.is_ascii() && !character.is_alphabetic()) {
        if looks_central_european(word) {
            return Some(Doubt::Unlikely { word: word.to_owned() });
        }
        // The signs in units, like ° and µ, are the same in both.
        if assumed.is_none() && word.contains(|character| character >= 'À') {
            assumed = Some(Doubt::Assumed { word: word.to_owned() });
        }
    }
    assumed
}

/// Whether the word has a sign where Windows-1250 has a letter.
fn looks_central_european(word: &str) -> bool {
    let mut rest = word.trim_start_matches('¿').to_owned();
    for western in ["m³", "M³", "ft³", "œu", "œi", "Œu", "Œi"] {
        rest = rest.replace(western, "");
    }
    let has_sign = rest.contains(['£', '¥', '¯', '³', '¹', '¿', '¾', 'œ', 'Œ', 'Ÿ', '\u{8f}']);
    has_sign && rest.chars().filter(char::is_ascii_alphabetic).count() >= 2
}

#[cfg(test)]
mod tests {
    use encoding_rs::{WINDOWS_1250, WINDOWS_1252};

    use super::*;

    fn doubt_of(encoding: &'static Encoding, text: &str) -> Option<Doubt> {
        let bytes = encoding.encode(text).0;
        doubt(&bytes, &text::decode(&bytes, |_| false).unwrap())
    }

    #[test]
    fn polish_is_unlikely_to_be_western_and_french_or_spanish_is_not() {
        assert!(matches!(doubt_of(WINDOWS_1250, "Moc ciepła"), Some(Doubt::Unlikely { .. })));
        let western = doubt_of(WINDOWS_1252, "Nm³/h; ¿Listo?; manœuvre");
        assert_eq!(western, Some(Doubt::Assumed { word: "manœuvre".to_owned() }));
        assert_eq!(doubt_of(WINDOWS_1252, "°C;m³/h"), None);
    }

    #[test]
    fn a_named_code_page_reads_its_own_letters() {
        let bytes = WINDOWS_1250.encode("Źródło\r\n").0;
        for name in ["1250", "CP1250", "windows-1250"] {
            assert_eq!(CodePage::named(name).unwrap().decode(&bytes).unwrap(), "Źródło\n");
        }
        assert!(OFFERED.iter().all(|(label, _)| CodePage::named(label).is_ok()));
        assert!(CodePage::named("1299").is_err());
    }
}
