//! The shapes of `plantroom_core::text`.

use super::*;

const _: usize = text::MAX_FILE_SIZE;

fn decode_error_variants() -> Vec<text::DecodeError> {
    vec![
        text::DecodeError::TooLarge,
        text::DecodeError::Binary,
        text::DecodeError::Damaged { line: any::<usize>(), encoding: any::<&'static str>() },
    ]
}

fn decode_error_traits(
    this: text::DecodeError,
) -> impl Send + std::fmt::Debug + PartialEq + std::error::Error + std::fmt::Display {
    this
}

fn call_decode(bytes: &[u8]) -> Result<String, text::DecodeError> {
    text::decode(bytes)
}

fn call_to_windows_1252(text: &str) -> Vec<u8> {
    text::to_windows_1252(text)
}
