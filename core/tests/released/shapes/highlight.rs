//! The shapes of `plantroom_core::highlight`.

use super::*;

fn style_variants() -> Vec<highlight::Style> {
    vec![
        highlight::Style::Keyword,
        highlight::Style::Builtin,
        highlight::Style::Number,
        highlight::Style::Text,
        highlight::Style::Comment,
        highlight::Style::Operator,
    ]
}

fn style_traits(
    this: highlight::Style,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}

fn call_line(
    language: language::Language,
    text: &str,
) -> Vec<(std::ops::Range<usize>, highlight::Style)> {
    highlight::line(language, text)
}
