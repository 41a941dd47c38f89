//! Numbers as people read and type them.

/// How many decimals a value shows at most, where the project gives no number.
const AUTOMATIC_DECIMALS: usize = 4;

/// The shortest text that reads back as exactly `value`.
pub fn exact(value: f64) -> String {
    let size = value.abs();
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-7..1e21).contains(&size) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// `value` like `1.250e-5`, with three decimals where none are given.
pub fn with_exponent(value: f64, decimals: Option<u8>) -> String {
    format!("{value:.*e}", usize::from(decimals.unwrap_or(3)))
}

/// `value` with a fixed number of decimals, or else with up to `AUTOMATIC_DECIMALS`.
pub fn rounded(value: f64, decimals: Option<u8>) -> String {
    if value.abs() >= 1e15 {
        return format!("{value:.3e}");
    }
    let mut text = format!("{value:.*}", decimals.map_or(AUTOMATIC_DECIMALS, usize::from));
    if decimals.is_none() {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    // A small negative value must not show as `-0.0`.
    match text.strip_prefix('-') {
        Some(digits) if digits.bytes().all(|digit| matches!(digit, b'0' | b'.')) => {
            digits.to_owned()
        }
        _ => text,
    }
}

/// Reads a finite number, with a decimal point or a decimal comma, or a word for on or off.
pub fn parse(text: &str) -> Option<f64> {
    // Word processors turn a hyphen into a minus sign or a dash.
    let text = text.trim().to_lowercase().replace(['\u{2212}', '\u{2013}'], "-");
    match text.as_str() {
        "true" | "on" => Some(1.0),
        "false" | "off" => Some(0.0),
        _ => text.replacen(',', ".", 1).parse().ok().filter(|value: &f64| value.is_finite()),
    }
}

/// `f64::min` may give either zero for 0 and -0, and hosts differ in which.
#[inline]
pub fn smaller(one: f64, other: f64) -> f64 {
    if other < one { other } else { one }
}

/// See [`smaller`].
#[inline]
pub fn larger(one: f64, other: f64) -> f64 {
    if other > one { other } else { one }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_text_keeps_every_bit() {
        assert_eq!(exact(0.1 + 0.2), "0.30000000000000004");
        assert_eq!(exact(-9.999999394896025e29), "-9.999999394896025e29");
        assert_eq!(exact(-0.0), "0");
        assert_eq!(exact(42.0), "42");
    }

    #[test]
    fn rounded_text_has_no_needless_zero_or_sign() {
        assert_eq!(rounded(95.3, None), "95.3");
        assert_eq!(rounded(100.0, None), "100");
        assert_eq!(rounded(-0.04, Some(1)), "0.0");
    }

    #[test]
    fn only_finite_numbers_are_read() {
        assert_eq!(parse(" −2,5 "), Some(-2.5));
        assert_eq!(parse("ON"), Some(1.0));
        for text in ["nan", "inf", "1e999", "", "1,000.5"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
