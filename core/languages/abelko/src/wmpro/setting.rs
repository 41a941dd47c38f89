//! What one setting in a `DEFINE` says, whatever its punctuation, and what can be wrong with it.

use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_frontend::ir::Value;
use plantroom_model::app::{ChannelId, Condition, Function as MathsFunction, Maths};

use super::syntax::Property;
use crate::script::lexer::TokenKind;
use crate::script::scope::symbol::{Scope, Symbol, ValueSource};

/// Why a setting is wrong.
#[derive(Debug, thiserror::Error)]
pub enum SettingError {
    #[error("this needs a number")]
    NoNumber,
    #[error("this needs text in quotes")]
    NoText,
    #[error("this needs a channel that is already defined")]
    NoChannel,
    #[error("the scale cannot be 0")]
    ZeroScale,
    #[error("a curve has 1 to 10 pairs of numbers, each with an x of its own")]
    WrongCurve,
    #[error("write it like `Supply > 80` or `Supply OUTSIDE 20, 80`")]
    NoCondition,
    #[error("this condition needs two limits")]
    NoSecondLimit,
    #[error("the source is a channel, or {}", suggest::list([INPUTS, OUTPUTS].concat()))]
    UnknownSource,
    #[error("the function is one of {}", suggest::list(MATHS.iter().copied()))]
    UnknownFunction,
    #[error("{owner} has no `{key}`")]
    NoSuchSetting { owner: &'static str, key: String },
}

/// A setting's tokens, sorted by what they are. Each list is in the order of the text.
#[derive(Default)]
pub struct Setting<'a> {
    /// With their signs, and with each constant's value.
    pub numbers: Vec<f64>,
    /// Words that name no channel or constant, and the symbols that compare.
    pub words: Vec<&'a str>,
    pub text: Option<&'a str>,
    pub channels: Vec<ChannelId>,
}

/// What `SOURCE` connects a channel to.
pub enum ChannelSource {
    Channel(ChannelId),
    InputTerminal,
    OutputTerminal,
}

impl<'a> Setting<'a> {
    /// `scope` has the names that are defined so far.
    pub fn of(property: &Property<'a>, scope: &Scope) -> Self {
        let mut setting = Self::default();
        let mut sign = 1.0;
        for token in &property.tokens {
            let symbol = scope.get(token.text).map(|(symbol, _)| symbol);
            match (token.kind, symbol) {
                (TokenKind::Number(number), _) => setting.numbers.push(sign * number),
                (
                    _,
                    Some(Symbol::Reading {
                        source: ValueSource::Value(Value::Constant(number)),
                        ..
                    }),
                ) => setting.numbers.push(sign * number),
                (TokenKind::Text(text), _) => setting.text = Some(text),
                (_, Some(Symbol::Channel { id, .. })) => setting.channels.push(*id),
                (TokenKind::Symbol("<-"), _) => setting.words.push("<"),
                (TokenKind::Word | TokenKind::Symbol("<" | ">" | "="), _) => {
                    setting.words.push(token.text)
                }
                _ => {}
            }
            sign = match token.kind {
                TokenKind::Symbol("-") => -1.0,
                // `Outdoor<-5` compares with -5.
                TokenKind::Symbol("<-") if property.key.text == "CONDITION" => -1.0,
                _ => 1.0,
            };
        }
        setting
    }

    pub fn number(&self) -> Result<f64, SettingError> {
        self.numbers.first().copied().ok_or(SettingError::NoNumber)
    }

    pub fn quoted(&self) -> Result<String, SettingError> {
        self.text.map(str::to_owned).ok_or(SettingError::NoText)
    }

    pub fn channel(&self) -> Result<ChannelId, SettingError> {
        self.channels.first().copied().ok_or(SettingError::NoChannel)
    }

    pub fn source(&self) -> Result<ChannelSource, SettingError> {
        if let Some(&channel) = self.channels.first() {
            return Ok(ChannelSource::Channel(channel));
        }
        match self.words.first() {
            Some(word) if INPUTS.contains(word) => Ok(ChannelSource::InputTerminal),
            Some(word) if OUTPUTS.contains(word) => Ok(ChannelSource::OutputTerminal),
            _ => Err(SettingError::UnknownSource),
        }
    }

    /// A curve's points, in the order of their x.
    pub fn points(&self) -> Result<Vec<(f64, f64)>, SettingError> {
        let (pairs, left_over) = self.numbers.as_chunks();
        let mut points: Vec<_> = pairs.iter().map(|&[x, y]| (x, y)).collect();
        points.sort_by(|left, right| left.0.total_cmp(&right.0));
        let are_distinct = points.windows(2).all(|pair| pair[0].0 < pair[1].0);
        if !left_over.is_empty() || !(1..=10).contains(&points.len()) || !are_distinct {
            return Err(SettingError::WrongCurve);
        }
        Ok(points)
    }

    /// The first word that names a condition.
    pub fn condition(&self) -> Result<Condition, SettingError> {
        for word in &self.words {
            if let Some(&(_, condition)) = CONDITIONS.iter().find(|(known, _)| known == word) {
                return Ok(condition);
            }
        }
        Err(SettingError::NoCondition)
    }

    /// The function that `MATH` names. A number that is left out counts as 0.
    pub fn maths(&self) -> Result<Maths, SettingError> {
        let number = |index: usize| self.numbers.get(index).copied().unwrap_or_default();
        let first = number(0);
        let interval = if first >= 1.0 { Some(Micros::from_seconds(first)) } else { STORED_EVERY };
        let sum = MathsFunction::Sum { factor: first, limit: number(1).abs() };
        let (function, period) = match self.words.first().copied().unwrap_or_default() {
            "ARFILTER" => (MathsFunction::Filter { factor: first.clamp(0.0, 1.0) }, None),
            "COUNTOVER" => (MathsFunction::CountOver { limit: first }, None),
            "COUNTUNDER" => (MathsFunction::CountUnder { limit: first }, None),
            "COUNTPULSE" => (MathsFunction::CountPulses { limit: first }, None),
            "MEAN" => (MathsFunction::Mean, interval),
            "MIN" => (MathsFunction::Min, interval),
            "MAX" => (MathsFunction::Max, interval),
            "VARIANCE" => (MathsFunction::Variance, STORED_EVERY),
            "STD" => (MathsFunction::Deviation, STORED_EVERY),
            "DIFF" => (MathsFunction::Difference { factor: first }, None),
            "SUM" => (sum, None),
            "SUMDB" => (sum, STORED_EVERY),
            "RTD" => (MathsFunction::Rtd { r0: first, alpha: number(1), t0: number(2) }, None),
            "THERMISTOR" => (
                MathsFunction::ThermistorInKelvin { r0: first, t0: number(1), beta: number(2) },
                None,
            ),
            "POLY" => (MathsFunction::Polynomial { a: first, b: number(1), c: number(2) }, None),
            "HOURMETER" => (MathsFunction::HourMeter { limit: first }, None),
            "DBDIFF" => (MathsFunction::Change { is_held: number(2) != 0.0 }, STORED_EVERY),
            _ => return Err(SettingError::UnknownFunction),
        };
        Ok(Maths { function, period })
    }
}

/// All that `MATH` takes.
const MATHS: &[&str] = &[
    "NONE",
    "ARFILTER",
    "COUNTOVER",
    "COUNTUNDER",
    "COUNTPULSE",
    "MEAN",
    "MIN",
    "MAX",
    "VARIANCE",
    "STD",
    "DIFF",
    "SUM",
    "SUMDB",
    "RTD",
    "THERMISTOR",
    "POLY",
    "HOURMETER",
    "DBDIFF",
    "MANUALOVERRIDE",
];

/// The kinds of terminal that `SOURCE` takes.
const INPUTS: &[&str] =
    &["NONE", "DIN", "DIN_F", "AIN_U", "AIN_I", "AIN_R", "COUNTER", "SYS", "SYSTEM"];

const OUTPUTS: &[&str] = &["LED", "DOUT", "DOUT_F", "AOUT_U", "AOUT_I"];

const CONDITIONS: [(&str, Condition); 10] = [
    (">", Condition::Over),
    ("OVER", Condition::Over),
    ("<", Condition::Under),
    ("UNDER", Condition::Under),
    ("BIGGER", Condition::Bigger),
    ("SMALLER", Condition::Smaller),
    ("BETWEEN", Condition::Between),
    ("OUTSIDE", Condition::Outside),
    ("=", Condition::Equals),
    ("EQUALS", Condition::Equals),
];

/// A WMPro starts some functions over whenever a database stores their channel. Here that is each hour.
const STORED_EVERY: Option<Micros> = Some(Micros::seconds(3600));
