//! Reads the ways in which a list writes a scale: `0.1`, `/10`, `1/100`, `10^-2`, `x10`, or in a unit like `0.1 V`.

use plantroom_base::table::{NumberError, Table};

/// A number that scales a register.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Factor {
    /// It is written so that it can only multiply by this.
    Certain(f64),
    /// Its column's heading, or the user, must say what it does. Even `x10` is said of both directions.
    Bare(f64),
}

impl Factor {
    /// Reads a cell of a column of scales. It also returns the unit of one like `0.1 °C`.
    pub fn read<'a>(cell: &'a str, csv: &Table) -> Result<(Self, &'a str), NumberError> {
        if let Some(divisor) = cell.strip_prefix(['/', '÷', ':']) {
            return Ok((Self::Certain(1.0 / csv.parse_number(divisor.trim())?), ""));
        }
        if let Some(scale) = cell.strip_prefix("scale(").and_then(|rest| rest.strip_suffix(')')) {
            return Ok((Self::Certain(csv.parse_number(scale)?), ""));
        }
        let cell = cell.trim_start_matches(['x', 'X', '×', '*']).trim();
        let cell = cell.trim_end_matches(['x', '×']);
        if let Some(exponent) = cell.strip_prefix("10^") {
            return Ok((Self::Certain(power_of_ten(csv.parse_number(exponent)?)), ""));
        }
        if let Some((scale, unit)) = leading_scale(cell, csv)?
            && (!unit.is_empty() || cell.contains('/'))
        {
            return Ok((Self::Certain(scale), unit));
        }
        Ok((Self::Bare(csv.parse_number(cell)?), ""))
    }

    /// Splits a unit cell into the factor that it holds, if any, and the unit.
    pub fn in_unit<'a>(cell: &'a str, csv: &Table) -> Result<(Option<Self>, &'a str), NumberError> {
        if let Some((scale, unit)) = leading_scale(cell, csv)? {
            return Ok((Some(Self::Certain(scale)), unit));
        }
        if let Some(rest) = cell.strip_prefix(['x', '×', '*'])
            && let Some((factor, unit)) = leading_scale(rest.trim(), csv)?
        {
            return Ok((Some(Self::Bare(factor)), unit));
        }
        let bare = cell.trim_end_matches(')');
        if let Some(at) = bare.rfind(['/', 'x', '×', '*'])
            && let (unit, marked) = bare.split_at(at)
            && !unit.starts_with(char::is_numeric)
            && marked.ends_with(char::is_numeric)
            && let Ok(number) = csv.parse_number(marked.trim_start_matches(['/', 'x', '×', '*']))
        {
            let factor = if marked.starts_with('/') {
                Self::Certain(1.0 / number)
            } else {
                Self::Bare(number)
            };
            return Ok((Some(factor), unit.trim_end_matches([' ', '('])));
        }
        Ok((None, cell))
    }

    /// Only a fraction is taken to multiply unasked. A larger number divides as often as it multiplies.
    pub fn is_in_doubt(self) -> bool {
        matches!(self, Self::Bare(number) if !(0.0..=1.0).contains(&number))
    }
}

/// Exact for the negative powers too, which `pow` need not be.
pub(super) fn power_of_ten(exponent: f64) -> f64 {
    let power = libm::pow(10.0, exponent.abs());
    if exponent < 0.0 { 1.0 / power } else { power }
}

/// The number or fraction that starts `0.1 V` or `1/10 °C`, and the unit after it. `1/min` and `0-10 V` have none.
fn leading_scale<'a>(cell: &'a str, csv: &Table) -> Result<Option<(f64, &'a str)>, NumberError> {
    let (digits, rest) = split_number(cell);
    if digits.is_empty() || digits.contains("..") {
        return Ok(None);
    }
    let (divisor, rest) = match rest.strip_prefix('/').map(|below| split_number(below.trim())) {
        Some((divisor, rest)) if !divisor.is_empty() => (divisor, rest),
        _ => ("1", rest),
    };
    let is_exponent = rest.starts_with(['e', 'E']) && rest.ends_with(char::is_numeric);
    let starts_unit = |first: char| first.is_alphabetic() || "°%‰℃".contains(first);
    if is_exponent || !(rest.is_empty() || rest.starts_with(starts_unit)) {
        return Ok(None);
    }
    let scale = csv.parse_number(digits)? / csv.parse_number(divisor)?;
    // `0/1` lists a switch's values.
    Ok(if scale == 0.0 { None } else { Some((scale, rest.trim_end_matches("/bit"))) })
}

fn split_number(text: &str) -> (&str, &str) {
    let rest =
        text.trim_start_matches(|first: char| first.is_ascii_digit() || ".,".contains(first));
    (&text[..text.len() - rest.len()], rest.trim())
}
