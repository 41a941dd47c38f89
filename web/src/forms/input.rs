//! From the text of a field to a value.

use plantroom_core::number;
use plantroom_core::time::Micros;

use crate::failure::Failure;

/// What is wrong with what the user has typed.
#[derive(Debug, thiserror::Error)]
pub enum InputError {
    #[error("`{0}` is not a list of codes; write one like 0x8000, -1")]
    NotCodes(String),
    #[error("`{0}` is not a number")]
    NotANumber(String),
    #[error("`{0}` is not a whole number in range")]
    NotAWholeNumber(String),
    /// For a form with so many fields that the message must say which.
    #[error("{label}: {cause}")]
    InField { label: String, cause: Box<Self> },
    #[error("give it a name that is not taken")]
    NameTaken,
    #[error("give it a title that is not taken")]
    TitleTaken,
    #[error("`{0}` has two rows")]
    DuplicateRow(String),
}

/// Takes what the core takes for a number, so that every field reads one alike.
pub fn read_number(text: &str) -> Result<f64, InputError> {
    number::parse(text).ok_or_else(|| InputError::NotANumber(text.to_owned()))
}

/// Takes decimal digits, or hexadecimal ones after `0x`.
pub fn read_whole_number<T: TryFrom<u32>>(text: &str) -> Result<T, InputError> {
    let text = text.trim().to_lowercase();
    let parsed = match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => text.parse(),
    };
    let in_range = parsed.ok().and_then(|number| T::try_from(number).ok());
    in_range.ok_or(InputError::NotAWholeNumber(text))
}

/// None for a blank field.
pub fn read_optional_duration(text: &str) -> Result<Option<Micros>, Failure> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    Ok(Some(text.parse()?))
}
