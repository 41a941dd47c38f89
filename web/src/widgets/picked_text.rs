//! The text of a file that the user has picked, with a field in which to name its code page.
//!
//! The browser decodes a named code page, so that the wasm module needs no tables for them.

use leptos::prelude::*;
use plantroom_core::code_page::{self, Doubt};
use plantroom_core::text::{self, DecodeError};
use wasm_bindgen::prelude::*;

/// A file's text, which follows the code page that is chosen.
#[derive(Clone, Copy)]
pub struct PickedText {
    pub text: Memo<Result<String, TextError>>,
    /// Its label. It is empty while the encoding is left to be recognised.
    code_page: RwSignal<String>,
}

/// Why a file has no text yet.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TextError {
    #[error("{0}; choose its code page")]
    Doubt(Doubt),
    #[error("line {0} is not in UTF-8; choose the file's code page")]
    Damaged(usize),
    #[error("this is not a text file; save it from the spreadsheet as CSV, or paste its rows")]
    Binary,
    #[error("the file is larger than {} MB", text::MAX_FILE_SIZE >> 20)]
    TooLarge,
    #[error("this browser does not know that code page")]
    UnknownCodePage,
}

#[wasm_bindgen]
extern "C" {
    type TextDecoder;

    #[wasm_bindgen(constructor, catch)]
    fn new(label: &str) -> Result<TextDecoder, JsValue>;

    #[wasm_bindgen(method)]
    fn decode(this: &TextDecoder, bytes: &[u8]) -> String;
}

impl PickedText {
    pub fn new(bytes: Vec<u8>) -> Self {
        let code_page = RwSignal::new(String::new());
        let text = Memo::new(move |_| match code_page.get().as_str() {
            "" => recognise(&bytes),
            label => {
                let decoder = TextDecoder::new(label).map_err(|_| TextError::UnknownCodePage)?;
                // The core's decoder evens out the line ends.
                Ok(text::decode(decoder.decode(&bytes).as_bytes())?)
            }
        });
        Self { text, code_page }
    }

    pub fn code_page_field(self) -> impl IntoView {
        let option = |(label, languages): (&'static str, &str)| {
            view! { <option value=label>{format!("{languages} ({label})")}</option> }
        };
        let choose = move |event| self.code_page.set(event_target_value(&event));
        view! {
            <label class="field">
                <span>"Code page"</span>
                <select aria-label="Code page" on:change=choose>
                    <option value="">"Unicode, or else Western"</option>
                    {code_page::OFFERED.map(option)}
                </select>
            </label>
        }
    }
}

impl From<DecodeError> for TextError {
    fn from(error: DecodeError) -> Self {
        match error {
            DecodeError::TooLarge => Self::TooLarge,
            DecodeError::Binary => Self::Binary,
            DecodeError::Damaged { line, .. } => Self::Damaged(line),
        }
    }
}

fn recognise(bytes: &[u8]) -> Result<String, TextError> {
    let text = text::decode(bytes)?;
    match code_page::doubt(bytes, &text) {
        Some(doubt @ Doubt::Unlikely { .. }) => Err(TextError::Doubt(doubt)),
        _ => Ok(text),
    }
}
