//! A line's tokens, and the constant expressions among them.

use std::collections::BTreeMap;

use jiff::civil::{DateTime, Time, date};
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_frontend::index::{CURSOR, Candidate, Index, Meaning};

use super::lexer::{Kind, Token};

const MAX_DEPTH: usize = 100;
const MAX_TEXT: usize = 1000;

pub type Parsed<T> = Result<T, Box<Diagnostic>>;
/// By name in capitals, each with the name as it was written and where.
pub type Constants = BTreeMap<String, (Constant, Spanned<String>)>;

#[derive(Clone, Debug)]
pub enum Constant {
    /// Anything that `INT` or `UINT` can hold.
    Whole(i64),
    Real(f64),
    Text(String),
    /// A name from `#VALUE`.
    Value,
}

pub struct Line<'l, 'a> {
    pub tokens: &'l [Token<'a>],
    pub last: Span,
    pub constants: &'l mut Constants,
    pub index: &'l mut Option<Index>,
}

impl<'a> Line<'_, 'a> {
    pub fn peek(&self) -> &'a str {
        self.tokens.first().map_or("", |token| token.text)
    }

    pub fn next(&mut self, what: &str) -> Parsed<Token<'a>> {
        let (&token, rest) = self.tokens.split_first().ok_or_else(|| {
            Diagnostic::new(Code::Unexpected, self.last.after(), format!("{what} is missing here"))
        })?;
        (self.tokens, self.last) = (rest, token.span);
        Ok(token)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.peek().eq_ignore_ascii_case(text) && self.next("").is_ok()
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        let what = format!("`{text}`");
        let token = self.next(&what)?;
        if token.text == text { Ok(()) } else { Err(unexpected(token, &what)) }
    }

    pub fn name(&mut self) -> Parsed<Spanned<String>> {
        match self.next("a name")? {
            Token { kind: Kind::Word, text, span } if !text.starts_with('#') => {
                Ok(Spanned { value: text.to_owned(), span })
            }
            token => Err(unexpected(token, "a name")),
        }
    }

    pub fn end(&mut self) -> Parsed<()> {
        self.next("").map_or(Ok(()), |token| Err(unexpected(token, "the end of the line")))
    }

    pub fn declare(&mut self, name: Spanned<String>, constant: Constant) {
        self.note(name.span, name.span);
        self.constants.insert(name.value.to_uppercase(), (constant, name));
    }

    pub fn note(&mut self, span: Span, declaration: Span) {
        self.index.iter_mut().for_each(|index| {
            index.mention(
                span,
                Meaning { what: "a constant", declaration: Some(declaration), slot: None },
            )
        });
    }

    pub fn whole(&mut self, most: u32, read: fn(&mut Self) -> Parsed<Constant>) -> Parsed<u32> {
        let start = self.tokens.first().map_or(self.last, |token| token.span);
        match read(self)? {
            Constant::Whole(number) if (0..=most.into()).contains(&number) => Ok(number as u32),
            _ => Err(Diagnostic::new(
                Code::OutOfRange,
                start.to(self.last),
                format!("this must be a whole number from 0 to {most}"),
            )
            .into()),
        }
    }

    pub fn expression(&mut self) -> Parsed<Constant> {
        self.sum(0)
    }

    /// With no operator after it, so that two can stand side by side.
    pub fn single(&mut self) -> Parsed<Constant> {
        self.factor(0)
    }

    fn sum(&mut self, depth: usize) -> Parsed<Constant> {
        self.chain(&["+", "-", "|"], |line| {
            line.chain(&["*", "/", "%", "&", "^", "<<", ">>"], |line| line.factor(depth))
        })
    }

    fn chain(
        &mut self,
        operators: &[&str],
        operand: impl Fn(&mut Self) -> Parsed<Constant>,
    ) -> Parsed<Constant> {
        let mut left = operand(self)?;
        while operators.contains(&self.peek()) {
            let operator = self.next("")?;
            left = apply(operator, left, operand(self)?)?;
        }
        Ok(left)
    }

    fn factor(&mut self, depth: usize) -> Parsed<Constant> {
        let token = self.next("a value")?;
        if depth > MAX_DEPTH {
            return Err(Diagnostic::new(
                Code::TooDeep,
                token.span,
                format!("this nests more than {MAX_DEPTH} levels deep"),
            )
            .into());
        }
        match (token.kind, token.text) {
            (Kind::Number, text) => number(text).ok_or_else(|| {
                Diagnostic::new(
                    Code::WrongNumber,
                    token.span,
                    format!("`{text}` is not a 32-bit number"),
                )
                .help("write it like `21`, `0x1F` or `2.5e3`")
                .into()
            }),
            (Kind::Text, text) => match text[1..].strip_suffix('"') {
                Some(inside) => Ok(Constant::Text(inside.replace("\\\"", "\""))),
                None => Err(Diagnostic::new(
                    Code::UnclosedString,
                    token.span,
                    "this text has no closing quote",
                )
                .fix(token.span.after(), "\"")
                .into()),
            },
            (_, "(") => self.sum(depth + 1).and_then(|inner| self.expect(")").map(|()| inner)),
            (_, "+" | "-") => apply(token, Constant::Whole(0), self.factor(depth + 1)?),
            (_, "~") => apply(
                Token { text: "^", ..token },
                Constant::Whole(u32::MAX.into()),
                self.factor(depth + 1)?,
            ),
            (Kind::Word, text) if text.eq_ignore_ascii_case("DT") && self.peek() == "(" => {
                let seconds = if let Constant::Text(text) = self.factor(depth + 1)? {
                    seconds_since_2000(&text)
                } else {
                    None
                };
                let wrong = || {
                    Diagnostic::new(
                        Code::WrongArguments,
                        token.span.to(self.last),
                        "this is not a date or a time from 2000 on",
                    )
                    .help("write it like `DT(\"2026-07-01 06:00:00\")`")
                    .into()
                };
                seconds.map(Constant::Whole).ok_or_else(wrong)
            }
            (Kind::Word, _) => self.constant(token),
            _ => Err(unexpected(token, "a value")),
        }
    }

    fn constant(&mut self, Token { text, span, .. }: Token) -> Parsed<Constant> {
        if let Some((constant, name)) = self.constants.get(&text.to_uppercase()).cloned() {
            self.note(span, name.span);
            return Ok(constant);
        }
        let names = || self.constants.values().map(|(_, name)| name.value.as_str());
        if let Some(index) = self.index.as_mut().filter(|_| text == CURSOR) {
            index.offer(names().map(|name| Candidate::new(name, "a constant")));
        }
        let help = if text.to_uppercase().starts_with("ACTION_") {
            "put `#INCLUDE <system.spi>` at the top"
        } else {
            "define it above with `#CONST`; a data point's name stands in quotes"
        };
        Err(Diagnostic::new(Code::UnknownName, span, format!("`{text}` is not defined"))
            .help(help)
            .suggest(text, names())
            .into())
    }
}

pub fn unexpected(token: Token, what: &str) -> Box<Diagnostic> {
    Diagnostic::new(
        Code::Unexpected,
        token.span,
        format!("expected {what}, but found `{}`", token.text),
    )
    .into()
}

fn number(text: &str) -> Option<Constant> {
    match text.to_lowercase().strip_prefix("0x") {
        Some(digits) => {
            u32::from_str_radix(digits, 16).ok().map(|number| Constant::Whole(number.into()))
        }
        None if text.contains(['.', 'e', 'E']) => text
            .parse()
            .ok()
            .filter(|number: &f64| (*number as f32).is_finite())
            .map(Constant::Real),
        None => text.parse::<u32>().ok().map(|number| Constant::Whole(number.into())),
    }
}

fn seconds_since_2000(text: &str) -> Option<i64> {
    let only_time = || text.parse::<Time>().ok().map(|time| date(2000, 1, 1).to_datetime(time));
    let seconds =
        plantroom_base::time::local_seconds(text.parse::<DateTime>().ok().or_else(only_time)?);
    u32::try_from(seconds).ok().map(i64::from)
}

fn apply(operator: Token, left: Constant, right: Constant) -> Parsed<Constant> {
    use Constant::{Real, Text, Whole};
    let real = |constant: &Constant| match *constant {
        Whole(number) => Some(number as f64),
        Real(number) => Some(number),
        _ => None,
    };
    let result = match (operator.text, &left, &right) {
        ("+", Text(a), Text(b)) => (a.len() + b.len() <= MAX_TEXT).then(|| Text(format!("{a}{b}"))),
        (text, &Whole(a), &Whole(b)) => {
            let (shift, bits) =
                (u32::try_from(b).ok().filter(|&shift| shift < 32), |number: i64| {
                    i64::from(number as u32)
                });
            let exact = match text {
                "+" => Some(a + b),
                "-" => Some(a - b),
                "*" => Some(a.wrapping_mul(b)),
                "/" => a.checked_div(b),
                "%" => a.checked_rem(b),
                "&" => Some(bits(a & b)),
                "|" => Some(bits(a | b)),
                "^" => Some(bits(a ^ b)),
                "<<" => shift.map(|shift| a << shift),
                _ => shift.map(|shift| a >> shift),
            };
            exact.map(|number| {
                Whole(if number < 0 { i64::from(number as i32) } else { bits(number) })
            })
        }
        (text, ..) => real(&left).zip(real(&right)).and_then(|(a, b)| {
            let result =
                [("+", a + b), ("-", a - b), ("*", a * b), ("/", a / b), ("%", libm::fmod(a, b))]
                    .into_iter()
                    .find(|(known, _)| *known == text)?
                    .1;
            (result as f32).is_finite().then_some(Real(result))
        }),
    };
    let help =
        "bits need whole numbers, text can only be joined with `+`, and nothing is divided by 0";
    result.ok_or_else(|| {
        Diagnostic::new(
            Code::WrongArguments,
            operator.span,
            format!("`{}` has no result for these values", operator.text),
        )
        .help(help)
        .into()
    })
}
