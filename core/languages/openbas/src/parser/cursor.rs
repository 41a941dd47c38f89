//! Reading one statement's tokens: words, operands and settings.

use std::ops::RangeInclusive;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_base::suggest;

use super::Parser;
use crate::KeywordLanguage;
use crate::lexer::{Kind, Token};
use crate::objects::{Class, Named};
use crate::syntax::{Operand, Settings, Target, Value};

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

/// `error` is the number that the vendor's compiler gives the same mistake.
pub fn fault<T>(code: Code, span: Span, message: impl std::fmt::Display, error: u16) -> Parsed<T> {
    Err(crate::wrong(code, span, message, error).into())
}

impl<'a> Parser<'a, '_> {
    pub(super) fn peek(&self) -> Option<Token<'a>> {
        self.tokens.get(self.at).copied()
    }

    /// The keyword or symbol that is `count` tokens on; empty for anything else.
    pub(super) fn word(&self, count: usize) -> &'static str {
        if let Some(Token { kind: Kind::Word(word), .. }) = self.tokens.get(self.at + count) {
            word
        } else {
            ""
        }
    }

    pub(super) fn eat(&mut self, word: &'static str) -> bool {
        self.eat_any(&[word]).is_some()
    }

    pub(super) fn eat_any(&mut self, words: &[&str]) -> Option<&'static str> {
        let word = Some(self.word(0)).filter(|word| words.contains(word))?;
        self.at += 1;
        Some(word)
    }

    pub(super) fn expect(&mut self, words: &[&'static str], error: u16) -> Parsed<&'static str> {
        match self.eat_any(words) {
            Some(word) => Ok(word),
            None => self.expected_word(words, error),
        }
    }

    fn expected_word<T>(&self, words: &[&'static str], error: u16) -> Parsed<T> {
        let spelt = || words.iter().map(|word| self.program.tongue.spell(word));
        self.expected(&suggest::list(spelt()), error).map_err(|wrong| match self.peek() {
            Some(token) if token.kind == Kind::Name => {
                wrong.suggest(&token.text.to_uppercase(), spelt()).into()
            }
            _ => wrong,
        })
    }

    pub(super) fn expected<T>(&self, what: &str, error: u16) -> Parsed<T> {
        match self.peek() {
            Some(token) => fault(
                Code::Unexpected,
                token.span,
                format!("expected {what}, and found `{}`", token.text),
                error,
            ),
            None => fault(
                Code::Unexpected,
                self.previous().after(),
                format!("expected {what} before the end of the line"),
                error,
            ),
        }
    }

    pub(super) fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1).min(self.tokens.len() - 1)].span
    }

    pub(super) fn finish(&self) -> Parsed<()> {
        self.peek().map_or(Ok(()), |_| self.expected("the end of the line", 10))
    }

    pub(super) fn sees_operand(&self) -> bool {
        matches!(
            self.peek().map(|token| token.kind),
            Some(Kind::Name | Kind::Object(_) | Kind::Number(_))
        ) || self.constant().is_some()
    }

    /// A word that stands for a number, or a sign that touches one; with its count of tokens.
    pub(super) fn constant(&self) -> Option<(f64, usize)> {
        match (self.word(0), &self.tokens[self.at.min(self.tokens.len())..]) {
            ("ON" | "CLOSED" | "TRUE", _) => Some((1.0, 1)),
            ("OFF" | "OPEN" | "FALSE", _) => Some((0.0, 1)),
            ("-", [sign, Token { kind: Kind::Number(number), span, .. }, ..])
                if sign.span.end == span.start =>
            {
                Some((-number, 2))
            }
            _ => None,
        }
    }

    pub(super) fn operand(&mut self, error: u16) -> Parsed<Operand> {
        let Some(token) = self.peek().filter(|_| self.sees_operand()) else {
            return self.expected("an object, a name or a number", error);
        };
        let (value, count, declaration) = match (self.constant(), token.kind) {
            (Some((number, count)), _) => (Value::Number(number), count, None),
            (_, Kind::Number(number) | Kind::Object(Named::Constant(number))) => {
                (Value::Number(number), 1, None)
            }
            (_, Kind::Object(Named::Object(object))) => (Value::Object(object), 1, None),
            (_, Kind::Object(Named::OutOfRange(most))) => {
                return fault(
                    Code::OutOfRange,
                    token.span,
                    format!("there is no `{}`; they go up to {most}", token.text),
                    19,
                );
            }
            _ => {
                let (name, object) = &self.program.names[*self
                    .names
                    .get(&token.text.to_uppercase())
                    .ok_or_else(|| self.unknown(token))?];
                (Value::Object(*object), 1, Some(name.span))
            }
        };
        self.at += count;
        if let Value::Object(object) = value {
            self.program.mentions.push((token.span, object, declaration));
        }
        Ok(Operand { value, span: token.span.to(self.previous()) })
    }

    fn unknown(&self, token: Token) -> Box<Diagnostic> {
        let (tongue, word) = (self.program.tongue, token.text.to_uppercase());
        let unknown = crate::wrong(
            Code::UnknownName,
            token.span,
            format!("`{}` is not defined", token.text),
            17,
        );
        let foreign = KeywordLanguage::NAMES
            .into_iter()
            .find(|(_, other)| crate::lexer::classify(&word, *other) != Kind::Name);
        if let Some((name, _)) = foreign {
            return unknown
                .help(format!(
                    "it is a keyword of another language; make `{}` the script's first line",
                    name.to_uppercase()
                ))
                .into();
        }
        let names = self.program.names.iter().map(|(name, _)| name.value.as_str());
        let keywords = tongue
            .keywords()
            .chain(KeywordLanguage::English.keywords())
            .map(|word| -> &str { word });
        unknown
            .help(format!(
                "add a line like `{} RES_FLT_1 = {}`",
                tongue.spell("DEFINE"),
                token.text
            ))
            .suggest(token.text, names.chain(keywords))
            .into()
    }

    pub(super) fn object(&mut self, what: &str, error: u16) -> Parsed<Target> {
        self.object_of(&[], what, error)
    }

    /// With no `classes`, of any.
    pub(super) fn object_of(
        &mut self,
        classes: &[Class],
        what: &str,
        error: u16,
    ) -> Parsed<Target> {
        let start = self.at;
        if self.sees_operand()
            && let Some(target) = self
                .operand(error)?
                .target()
                .filter(|target| classes.is_empty() || classes.contains(&target.object.class))
        {
            return Ok(target);
        }
        self.at = start;
        self.expected(what, error)
    }

    pub(super) fn number(&mut self, what: &str, error: u16) -> Parsed<Spanned<f64>> {
        self.eat("=");
        let start = self.at;
        if self.sees_operand()
            && let Operand { value: Value::Number(value), span } = self.operand(error)?
        {
            return Ok(Spanned { value, span });
        }
        self.at = start;
        self.expected(what, error)
    }

    pub(super) fn whole(
        &mut self,
        range: RangeInclusive<u16>,
        what: &str,
        error: u16,
    ) -> Parsed<Spanned<u16>> {
        let Spanned { value, span } = self.number(what, error)?;
        if value != f64::from(value as u16) || !range.contains(&(value as u16)) {
            return fault(
                Code::OutOfRange,
                span,
                format!("{what} is from {} to {}", range.start(), range.end()),
                error,
            );
        }
        Ok(Spanned { value: value as u16, span })
    }

    /// A label's name, with or without its brackets.
    pub(super) fn label(&mut self, error: u16) -> Parsed<Spanned<String>> {
        let is_bracketed = self.eat("[");
        let token = match self.peek() {
            Some(token @ Token { kind: Kind::Name, .. }) => token,
            Some(token @ Token { kind: Kind::Word(word), .. })
                if word.starts_with(char::is_alphabetic) =>
            {
                return fault(
                    Code::ReservedName,
                    token.span,
                    format!("`{}` is a keyword, and cannot be a label", token.text),
                    20,
                );
            }
            _ => return self.expected("a label's name", error),
        };
        self.at += 1;
        if is_bracketed {
            self.expect(&["]"], error)?;
        }
        Ok(Spanned { value: token.text.to_owned(), span: token.span })
    }

    /// The rest of the line, in any order. Each of `keys` has an operand, and each of `flags` has none.
    pub(super) fn settings(
        &mut self,
        keys: &[&'static str],
        flags: &[&'static str],
        error: u16,
    ) -> Parsed<Settings> {
        let mut settings = Settings::default();
        while self.peek().is_some() {
            let (key, span) = (self.expect(&[keys, flags].concat(), error)?, self.previous());
            if settings.get(key).is_some() {
                return fault(
                    Code::DuplicateName,
                    span,
                    format!("`{}` is given twice", self.program.tongue.spell(key)),
                    error,
                );
            }
            let operand = if flags.contains(&key) {
                Operand { value: Value::Number(1.0), span }
            } else {
                self.eat("=");
                self.operand(error)?
            };
            settings.0.push((key, operand));
        }
        Ok(settings)
    }

    pub(super) fn require(
        &self,
        settings: &Settings,
        keys: &[&'static str],
        error: u16,
    ) -> Parsed<()> {
        let missing: Vec<_> = keys
            .iter()
            .filter(|key| settings.get(key).is_none())
            .map(|key| format!("`{}`", self.program.tongue.spell(key)))
            .collect();
        if missing.is_empty() {
            Ok(())
        } else {
            fault(
                Code::MissingKey,
                self.tokens[0].span.to(self.previous()),
                format!("this also needs {}", missing.join(" and ")),
                error,
            )
        }
    }
}

/// Where `key` is given, it must be one of `allowed`.
pub fn one_of(settings: &Settings, key: &str, allowed: &[u32], error: u16) -> Parsed<()> {
    match settings.get(key) {
        Some(operand)
            if allowed.iter().all(|&number| operand.value != Value::Number(number.into())) =>
        {
            let list: Vec<_> = allowed.iter().map(u32::to_string).collect();
            fault(
                Code::OutOfRange,
                operand.span,
                format!("this must be {}", suggest::list(list.iter().map(String::as_str))),
                error,
            )
        }
        _ => Ok(()),
    }
}

/// Where `key` is given, it must be an object that `fits`.
pub fn check_object(
    settings: &Settings,
    key: &str,
    fits: fn(Class) -> bool,
    what: &str,
    error: u16,
) -> Parsed<()> {
    settings.get(key).map_or(Ok(()), |operand| check(operand, fits, what, error))
}

pub fn check(operand: Operand, fits: fn(Class) -> bool, what: &str, error: u16) -> Parsed<()> {
    match operand.target() {
        Some(target) if fits(target.object.class) => Ok(()),
        _ => fault(Code::WrongArguments, operand.span, format!("this must be {what}"), error),
    }
}
