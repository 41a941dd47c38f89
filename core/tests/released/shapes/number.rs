//! The shapes of `plantroom_core::number`.

use super::*;

fn call_exact(value: f64) -> String {
    number::exact(value)
}

fn call_rounded(value: f64, decimals: Option<u8>) -> String {
    number::rounded(value, decimals)
}

fn call_parse(text: &str) -> Option<f64> {
    number::parse(text)
}
