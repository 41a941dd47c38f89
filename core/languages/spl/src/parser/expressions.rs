//! Constant expressions. They are worked out as they are read, so the syntax has only their results.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::index::{CURSOR, Candidate};

use super::arithmetic::{self, apply};
use super::constants::Constant;
use super::cursor::{Cursor, Parsed, unexpected};
use crate::lexer::{Kind, Token};
use crate::vocabulary;

/// Nesting uses the stack, so it has a limit.
const MAX_DEPTH: usize = 100;
const SUM_OPERATORS: [&str; 3] = ["+", "-", "|"];
/// They bind more tightly than those of a sum.
const PRODUCT_OPERATORS: [&str; 7] = ["*", "/", "%", "&", "^", "<<", ">>"];

impl Cursor<'_, '_> {
    pub fn expression(&mut self) -> Parsed<Constant> {
        self.sum(0)
    }

    /// An expression that gives any number.
    pub fn number(&mut self) -> Parsed<f64> {
        self.expression()?.as_number().ok_or_else(|| {
            let wrong = Diagnostic::new(Code::NotAValue, self.last, "this is not a number");
            wrong.help("a data point is written `DP[name]`").into()
        })
    }

    /// An expression that gives a whole number from 0 to `most`.
    pub fn whole(&mut self, most: u32) -> Parsed<u32> {
        self.whole_by(most, Self::sum)
    }

    /// The number of an event or of a data point's part. It takes no operator, so that two can stand side by side.
    ///
    /// A project may bring the vendor's `system.spi`, whose numbers are not known here. So a name decides by itself.
    pub fn system_number(&mut self, most: u32) -> Parsed<u32> {
        let word = self.peek();
        let as_defined = self.whole_by(most, Self::factor)?;
        let is_part = word.to_ascii_lowercase().starts_with("cfg");
        if is_part && self.is_part_set_by_number(as_defined) {
            return Ok(as_defined);
        }
        Ok(vocabulary::system_number(word).unwrap_or(as_defined))
    }

    /// Whether the project file sets a parameter like `Air.cfg21`. That name must then stay.
    fn is_part_set_by_number(&self, part: u32) -> bool {
        let ending = format!(".cfg{part}");
        self.manifest.parameters.keys().any(|name| name.ends_with(&ending))
    }

    fn whole_by(
        &mut self,
        most: u32,
        read: fn(&mut Self, usize) -> Parsed<Constant>,
    ) -> Parsed<u32> {
        let start = self.tokens.first().map_or(self.last, |token| token.span);
        if let Constant::Whole(number) = read(self, 0)?
            && (0..=most.into()).contains(&number)
        {
            return Ok(number as u32);
        }
        let message = format!("this must be a whole number from 0 to {most}");
        Err(Diagnostic::new(Code::OutOfRange, start.to(self.last), message).into())
    }

    fn sum(&mut self, depth: usize) -> Parsed<Constant> {
        let mut sum = self.product(depth)?;
        while let Some(operator) = self.eat_operator(&SUM_OPERATORS) {
            sum = apply(operator, &sum, &self.product(depth)?)?;
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Parsed<Constant> {
        let mut product = self.factor(depth)?;
        while let Some(operator) = self.eat_operator(&PRODUCT_OPERATORS) {
            product = apply(operator, &product, &self.factor(depth)?)?;
        }
        Ok(product)
    }

    fn factor(&mut self, depth: usize) -> Parsed<Constant> {
        let token = self.token("a value")?;
        if depth > MAX_DEPTH {
            let message = format!("this nests more than {MAX_DEPTH} levels deep");
            return Err(Diagnostic::new(Code::TooDeep, token.span, message).into());
        }
        match (token.kind, token.text) {
            (Kind::Number, _) => number_literal(token),
            (Kind::Text, _) => text_literal(token),
            (Kind::Word, word) if word.eq_ignore_ascii_case("DT") && self.peek() == "(" => {
                self.date(token, depth + 1)
            }
            (Kind::Word, _) => self.named_constant(token),
            (_, "(") => {
                let inner = self.sum(depth + 1)?;
                self.expect(")")?;
                Ok(inner)
            }
            (_, "+" | "-") => apply(token, &Constant::Whole(0), &self.factor(depth + 1)?),
            (_, "~") => {
                let all_bits = Constant::Whole(u32::MAX.into());
                apply(Token { text: "^", ..token }, &all_bits, &self.factor(depth + 1)?)
            }
            _ => Err(unexpected(token, "a value")),
        }
    }

    /// What follows `DT`.
    fn date(&mut self, keyword: Token, depth: usize) -> Parsed<Constant> {
        if let Constant::Text(text) = self.factor(depth)?
            && let Some(seconds) = arithmetic::seconds_since_2000(&text)
        {
            return Ok(Constant::Whole(seconds.into()));
        }
        let message = "this is not a date or a time from 2000 on";
        let wrong = Diagnostic::new(Code::WrongArguments, keyword.span.to(self.last), message);
        Err(wrong.help("write it like `DT(\"2026-07-01 06:00:00\")`").into())
    }

    fn named_constant(&mut self, name: Token) -> Parsed<Constant> {
        if let Some(definition) = self.constants.get(name.text) {
            let constant = definition.constant.clone();
            self.mention_constant(name.span, definition.name.span);
            return Ok(constant);
        }
        if name.text == CURSOR
            && let Some(index) = &mut self.index
        {
            index.offer(self.constants.names().map(|known| Candidate::new(known, "a constant")));
        }
        let help = if name.text.to_uppercase().starts_with("ACTION_") {
            "put `#INCLUDE <system.spi>` at the top"
        } else {
            "define it above with `#CONST`; a data point's name stands in quotes"
        };
        let unknown = Diagnostic::new(
            Code::UnknownName,
            name.span,
            format!("`{}` is not defined", name.text),
        );
        Err(unknown.help(help).suggest(name.text, self.constants.names()).into())
    }
}

fn number_literal(token: Token) -> Parsed<Constant> {
    arithmetic::number(token.text).ok_or_else(|| {
        let message = format!("`{}` is not a 32-bit number", token.text);
        let wrong = Diagnostic::new(Code::WrongNumber, token.span, message);
        wrong.help("write it like `21`, `0x1F` or `2.5e3`").into()
    })
}

fn text_literal(token: Token) -> Parsed<Constant> {
    let Some(inside) = token.text[1..].strip_suffix('"') else {
        let unclosed =
            Diagnostic::new(Code::UnclosedString, token.span, "this text has no closing quote");
        return Err(unclosed.fix(token.span.after(), "\"").into());
    };
    Ok(Constant::Text(inside.replace("\\\"", "\"")))
}
