//! Released names that have since changed.

use crate::words::KeywordLanguage;

#[deprecated(note = "use `KeywordLanguage`")]
pub type Tongue = KeywordLanguage;
