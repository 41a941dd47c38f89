//! What one setting in a `DEFINE` says, whatever its punctuation, and what can be wrong with it.
//!
//! The manual's punctuation is lost, so brackets and commas are passed over. Each run of tokens that makes an
//! expression of constants becomes one number.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::Span;
use plantroom_model::app::ChannelId;

use super::constant::{self, ConstantError};
use super::parser;
use super::syntax::Property;
use crate::script::lexer::{Token, TokenKind};
use crate::script::scope::symbol::{Scope, Symbol};

/// Why a setting is wrong.
#[derive(Debug, thiserror::Error)]
pub enum SettingError {
    #[error("this needs a number")]
    NoNumber,
    #[error("this takes one number, with a point before any decimals")]
    SeveralNumbers,
    #[error(transparent)]
    Constant(#[from] ConstantError),
    #[error("this needs text in quotes")]
    NoText,
    #[error("this needs a channel that is already defined")]
    NoChannel,
    #[error("this setting is too long")]
    TooLong,
    #[error("the scale cannot be 0")]
    ZeroScale,
    #[error("a curve has 1 to 10 pairs of numbers, each with an x of its own")]
    WrongCurve,
    #[error("write it like `Supply > 80` or `Supply OUTSIDE 20, 80`")]
    NoCondition,
    #[error("this condition needs two limits")]
    NoSecondLimit,
    #[error("the source is a channel, or {choices}")]
    UnknownSource { choices: String },
    #[error("the function is one of {choices}")]
    UnknownFunction { choices: String },
    #[error("{owner} has no `{key}`")]
    NoSuchSetting { owner: &'static str, key: String },
}

/// One thing that a setting says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item<'a> {
    Number(f64),
    /// A word that names no channel or constant, or a symbol that compares.
    Word(&'a str),
    Text(&'a str),
    /// With the name that it goes by there.
    Channel(ChannelId, &'a str),
}

/// In the order of the text.
pub struct Setting<'a> {
    pub items: Vec<Item<'a>>,
    pub span: Span,
}

/// It bounds the search for where each expression ends. A list of every channel fits.
const MAX_TOKENS: usize = 1000;

/// The operators that make a number of two. The others compare or combine, and a `CONDITION` has its own use for them.
const ARITHMETIC: &[&str] = &["+", "-", "*", "/", "^", "MOD", "&", "|"];

/// Each unit of time, in seconds.
const UNITS: [(&str, f64); 4] =
    [("SECONDS", 1.0), ("MINUTES", 60.0), ("HOURS", 3600.0), ("DAYS", 86_400.0)];

impl<'a> Setting<'a> {
    /// `scope` has the names that are defined so far. `diagnostics` gets the warnings about its expressions.
    pub fn read(
        property: &Property<'a>,
        scope: &Scope,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, SettingError> {
        if property.tokens.len() > MAX_TOKENS {
            return Err(SettingError::TooLong);
        }
        let reader = Reader::new(property, scope);
        let mut items = Vec::new();
        let mut at = 0;
        while let Some(&token) = reader.tokens.get(at) {
            if let Some((number, end)) = reader.number(at, diagnostics)? {
                items.push(Item::Number(number));
                at = end;
            } else {
                items.extend(reader.item(token)?);
                at += 1;
            }
        }
        Ok(Self { items, span: property.span() })
    }

    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        self.items.iter().filter_map(|item| match *item {
            Item::Word(word) => Some(word),
            _ => None,
        })
    }

    /// For a setting that is one number and nothing else.
    pub fn number(&self) -> Result<f64, SettingError> {
        match numbers_in(&self.items)?[..] {
            [] => Err(SettingError::NoNumber),
            [number] => Ok(number),
            _ => Err(SettingError::SeveralNumbers),
        }
    }

    pub fn quoted(&self) -> Result<String, SettingError> {
        for item in self.items.iter().rev() {
            if let Item::Text(text) = *item {
                return Ok(text.to_owned());
            }
        }
        Err(SettingError::NoText)
    }

    /// The first that it names.
    pub fn channel(&self) -> Result<ChannelId, SettingError> {
        for item in &self.items {
            if let Item::Channel(id, _) = *item {
                return Ok(id);
            }
        }
        Err(SettingError::NoChannel)
    }

    /// A curve's points, in the order of their x.
    pub fn points(&self) -> Result<Vec<(f64, f64)>, SettingError> {
        let numbers = numbers_in(&self.items)?;
        let (pairs, left_over) = numbers.as_chunks();
        let mut points: Vec<_> = pairs.iter().map(|&[x, y]| (x, y)).collect();
        points.sort_by(|left, right| left.0.total_cmp(&right.0));
        let are_distinct = points.windows(2).all(|pair| pair[0].0 < pair[1].0);
        if !left_over.is_empty() || !(1..=10).contains(&points.len()) || !are_distinct {
            return Err(SettingError::WrongCurve);
        }
        Ok(points)
    }

    /// Its items, where each number with a unit of time after it has become a number of seconds.
    pub fn in_seconds(&self) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        for &item in &self.items {
            if let Item::Word(word) = item
                && let Some(length) = seconds_of_unit(word)
                && let Some(Item::Number(number)) = items.last_mut()
            {
                *number *= length;
            } else {
                items.push(item);
            }
        }
        items
    }

    /// A warning that this setting, or a part of it, does nothing.
    pub fn no_effect(&self, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::NoEffect, self.span, message).help(help)
    }
}

/// For `items` that may only be numbers.
pub fn numbers_in(items: &[Item]) -> Result<Vec<f64>, SettingError> {
    let mut numbers = Vec::new();
    for &item in items {
        match item {
            Item::Number(number) => numbers.push(number),
            Item::Word(name) | Item::Channel(_, name) => {
                return Err(ConstantError::Unknown(name.to_owned()).into());
            }
            Item::Text(_) => return Err(SettingError::NoNumber),
        }
    }
    Ok(numbers)
}

/// The manual writes `HOUR` as well as `HOURS`.
fn seconds_of_unit(word: &str) -> Option<f64> {
    let &(_, seconds) =
        UNITS.iter().find(|(unit, _)| *unit == word || unit.strip_suffix('S') == Some(word))?;
    Some(seconds)
}

/// Finds the numbers among one setting's tokens.
struct Reader<'s, 'a> {
    tokens: Vec<Token<'a>>,
    scope: &'s Scope<'s>,
    is_condition: bool,
    /// Whether only a space may part two numbers, so that `5 -1` is two of them.
    is_spaced_list: bool,
}

impl<'s, 'a> Reader<'s, 'a> {
    fn new(property: &Property<'a>, scope: &'s Scope<'s>) -> Self {
        let is_condition = property.key.text == "CONDITION";
        let has = |text: &str| property.tokens.iter().any(|token| token.text == text);
        let is_spaced_list = match property.key.text {
            "VALUEPAIRS" => true,
            "MATH" => !has(","),
            "CONDITION" => (has("BETWEEN") || has("OUTSIDE")) && !has(",") && !has("AND"),
            _ => false,
        };
        let mut tokens = Vec::new();
        for &token in &property.tokens {
            if is_condition && token.kind == TokenKind::Symbol("<-") {
                // `Outdoor<-5` compares with -5.
                let symbol = |text| Token { kind: TokenKind::Symbol(text), text, ..token };
                tokens.extend([symbol("<"), symbol("-")]);
            } else {
                tokens.push(token);
            }
        }
        Self { tokens, scope, is_condition, is_spaced_list }
    }

    /// The number that starts at the token `start`, if one does, and the token after it.
    fn number(
        &self,
        start: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<(f64, usize)>, SettingError> {
        if !self.starts_number(start) {
            return Ok(None);
        }
        let Some(end) = self.end_of_expression(start) else {
            // Such a bracket holds a list, whose numbers are read one by one.
            let is_list = self.tokens[start].text == "(";
            return if is_list { Ok(None) } else { Err(ConstantError::Incomplete.into()) };
        };
        let expression = parser::lone_expression(&self.tokens[start..end], diagnostics);
        let expression = expression.ok_or(ConstantError::Incomplete)?;
        Ok(Some((constant::evaluate(&expression, self.scope)?, end)))
    }

    /// What a token that starts no number says. Punctuation says nothing.
    fn item(&self, token: Token<'a>) -> Result<Option<Item<'a>>, SettingError> {
        let item = match (token.kind, self.scope.get(token.text)) {
            (TokenKind::Text(text), _) => Item::Text(text),
            (_, Some((Symbol::Channel { id, .. }, _))) => Item::Channel(*id, token.text),
            (TokenKind::Word, _) => Item::Word(token.text),
            (TokenKind::Symbol(symbol @ ("<" | ">" | "=" | "<=" | ">=" | "<>")), _)
                if self.is_condition =>
            {
                Item::Word(symbol)
            }
            (TokenKind::Symbol("*" | "/" | "^"), _) => return Err(ConstantError::Incomplete.into()),
            _ => return Ok(None),
        };
        Ok(Some(item))
    }

    fn starts_number(&self, at: usize) -> bool {
        let Some(token) = self.tokens.get(at) else { return false };
        match token.kind {
            TokenKind::Number(_) | TokenKind::Symbol("-") => true,
            // These also stand before and between words, as in `(Water > 80)` and `SHOW1 + SHOW2`.
            TokenKind::Symbol("(" | "+") => self.starts_number(at + 1),
            TokenKind::Word if token.text == "NOT" => true,
            TokenKind::Word if constant::is_function(token.text, self.scope) => {
                self.starts_number(at + 1)
            }
            TokenKind::Word => constant::named(token.text, self.scope).is_some(),
            _ => false,
        }
    }

    /// The token after the last operand that follows from `start`. None where a bracket or an operator is left open.
    fn end_of_expression(&self, start: usize) -> Option<usize> {
        let mut depth = 0;
        let mut wants_operand = true;
        let mut at = start;
        while let Some(token) = self.tokens.get(at) {
            match token.kind {
                TokenKind::Symbol("(") if wants_operand => depth += 1,
                TokenKind::Symbol("-" | "+") if wants_operand => {}
                TokenKind::Number(_) if wants_operand => wants_operand = false,
                TokenKind::Word if wants_operand => {
                    wants_operand =
                        token.text == "NOT" || constant::is_function(token.text, self.scope);
                }
                TokenKind::Symbol(")") if !wants_operand && depth > 0 => depth -= 1,
                _ if !wants_operand && self.is_operator(at) => wants_operand = true,
                _ => break,
            }
            at += 1;
        }
        if wants_operand || depth > 0 { None } else { Some(at) }
    }

    fn is_operator(&self, at: usize) -> bool {
        let token = self.tokens[at];
        let text = match token.kind {
            TokenKind::Symbol(symbol) => symbol,
            _ => token.text,
        };
        if self.is_spaced_list && matches!(text, "-" | "+") && self.is_written_as_sign(at) {
            return false;
        }
        if self.is_condition { ARITHMETIC.contains(&text) } else { parser::is_operator(text) }
    }

    /// With a space before it and none after.
    fn is_written_as_sign(&self, at: usize) -> bool {
        let span = self.tokens[at].span;
        let touches_next = self.tokens.get(at + 1).is_some_and(|next| next.span.start == span.end);
        touches_next && self.tokens[at - 1].span.end < span.start
    }
}
