//! Reads the arguments that have the form `KEY=VALUE`. Clap shows these errors as wrong usage.

use anyhow::{Context, Result};
use plantroom_core::number;

/// A key and any text.
pub fn pair(text: &str) -> Result<(String, String)> {
    let (key, value) = text.split_once('=').context("write it as KEY=VALUE")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}

/// A value's name and a number.
pub fn assignment(text: &str) -> Result<(String, f64)> {
    let (name, value) = text.split_once('=').context("write it as NAME=VALUE")?;
    let number = number::parse(value).with_context(|| format!("`{value}` is not a number"))?;
    Ok((name.trim().to_owned(), number))
}
