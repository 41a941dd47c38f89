//! A parameter's value is a list of texts: one for a plain value, and any number for an array.
//!
//! A number is always in its shortest exact form, so two values are the same where their texts are.

use plantroom_base::number;

use super::numbers::SEPARATORS;

pub type Cells = Vec<String>;

pub fn one_text(text: &str) -> Cells {
    vec![without_separators(text)]
}

pub fn texts(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Cells {
    texts.into_iter().map(|text| without_separators(text.as_ref())).collect()
}

pub fn one_number(value: impl Into<f64>) -> Cells {
    vec![number::exact(value.into())]
}

pub fn numbers(values: impl Iterator<Item = impl Into<f64>>) -> Cells {
    values.map(|value| number::exact(value.into())).collect()
}

pub fn is_blank(cell: &str) -> bool {
    cell.is_empty() || cell == "0"
}

pub fn without_gaps(cells: &[String]) -> Cells {
    cells.iter().filter(|cell| !is_blank(cell)).cloned().collect()
}

/// A duration is rounded on its way through the project file, so numbers may differ as much as a WMPro's floats do.
pub fn are_alike(one: &[String], other: &[String]) -> bool {
    let is_close =
        |(one, other): (&String, &String)| match (one.parse::<f64>(), other.parse::<f64>()) {
            (Ok(first), Ok(second)) => one == other || (first - second).abs() <= first.abs() * 1e-7,
            _ => one == other,
        };
    one.len() == other.len() && one.iter().zip(other).all(is_close)
}

fn without_separators(text: &str) -> String {
    let is_separator = |character: char| character.is_control() || SEPARATORS.contains(character);
    text.replace(is_separator, " ").trim().to_owned()
}
