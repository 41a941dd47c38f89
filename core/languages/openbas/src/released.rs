//! Released names that have since changed.

use crate::keywords::KeywordLanguage;

#[deprecated(note = "use `KeywordLanguage`")]
pub type Tongue = KeywordLanguage;
