//! Text, numbers and choices that stand in a declaration, where no expression can.

use std::ops::RangeInclusive;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::suggest;
use plantroom_fieldbus::MAX_FRAME;

use super::Parser;
use crate::script::lexer::TokenKind;

impl<'a> Parser<'a, '_> {
    /// Text in quotes, without them.
    pub fn quoted(&mut self) -> Option<&'a str> {
        let TokenKind::Text(text) = self.peek().kind else {
            self.expected("text in quotes", &[]);
            return None;
        };
        self.advance();
        Some(text)
    }

    /// A wrong word is reported, and counts as the first choice.
    pub fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> T {
        if let Some(chosen) = self.eat_choice(choices) {
            return chosen;
        }
        let keywords: Vec<_> = choices.iter().map(|&(keyword, _)| keyword).collect();
        self.expected(&suggest::list(keywords.iter().copied()), &keywords);
        choices[0].1
    }

    /// A wrong number is reported, and counts as the least.
    pub fn whole(&mut self, range: RangeInclusive<u32>) -> u32 {
        let TokenKind::Number(number) = self.peek().kind else {
            self.expected("a number", &[]);
            return *range.start();
        };
        let span = self.advance().span;
        if number == f64::from(number as u32) && range.contains(&(number as u32)) {
            return number as u32;
        }
        let wrong =
            Diagnostic::new(Code::OutOfRange, span, format!("{number} is not allowed here"));
        self.diagnostics.push(wrong.help(format!(
            "write a whole number from {} to {}",
            range.start(),
            range.end()
        )));
        *range.start()
    }

    /// A count of bytes in a frame.
    pub fn byte_count(&mut self) -> u16 {
        self.whole(0..=MAX_FRAME as u32) as u16
    }

    /// Bare digits or `HEX(…)`. A wrong number counts as 1, since 0 would be reported again as a missing polynomial.
    pub fn hexadecimal(&mut self, largest: u16) -> u16 {
        let token = self.peek();
        let value = match token.kind {
            TokenKind::Number(number) if token.text.starts_with("HEX") => {
                u16::try_from(number as u32).ok()
            }
            _ => u16::from_str_radix(token.text, 16).ok(),
        };
        let value = value.filter(|&value| value <= largest);
        if value.is_none() {
            self.expected(&format!("hexadecimal digits up to {largest:X}"), &[]);
        }
        if !self.sees(";") {
            self.advance();
        }
        value.unwrap_or(1)
    }
}
