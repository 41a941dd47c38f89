//! A condition on an app's values, like `Fan = on and Supply = 45 ± 2`. Scenarios and the debugger share it.

use plantroom_base::number;
use plantroom_frontend::ir::Term;
use plantroom_model::app::{Point, Points};
use plantroom_vm::{Binary, Unary};

const SYMBOLS: [&str; 17] =
    ["+/-", "+-", "<=", ">=", "<>", "!=", "==", "±", "<", ">", "=", "+", "-", "*", "/", "(", ")"];
/// It bounds how deeply a condition nests.
const MAX_WORDS: usize = 200;

#[derive(Clone, Debug)]
pub struct Condition {
    term: Term,
    /// The values that it reads, each as it was written.
    values: Vec<(String, Point)>,
}

struct Parser<'p> {
    /// Last first.
    words: Vec<&'p str>,
    points: &'p Points,
    values: Vec<(String, Point)>,
}

impl Condition {
    pub fn parse(text: &str, points: &Points) -> Result<Self, String> {
        let (mut words, mut rest) = (Vec::new(), text.trim());
        while !rest.is_empty() {
            let symbol_at =
                |at: usize| SYMBOLS.into_iter().find(|symbol| rest[at..].starts_with(symbol));
            let end = || {
                rest.char_indices()
                    .find(|&(at, c)| c.is_whitespace() || symbol_at(at).is_some())
                    .map_or(rest.len(), |(at, _)| at)
            };
            let (word, after) = rest.split_at(symbol_at(0).map_or_else(end, str::len));
            words.push(word);
            rest = after.trim_start();
            if words.len() > MAX_WORDS {
                return Err(format!("a condition may have {MAX_WORDS} words"));
            }
        }
        words.reverse();
        let mut parser = Parser { words, points, values: Vec::new() };
        let term = parser.either()?;
        match parser.words.pop() {
            Some(word) => Err(format!("expected `and`, `or` or a comparison, and found `{word}`")),
            None => Ok(Self { term, values: parser.values }),
        }
    }

    pub fn holds(&self, slots: &[f64]) -> bool {
        self.term.evaluate(slots) != 0.0
    }

    pub fn values(&self, slots: &[f64]) -> Vec<(String, f64)> {
        self.values
            .iter()
            .map(|(name, point)| (name.clone(), slots[point.slot.index()] + 0.0))
            .collect()
    }
}

/// A number, `on` or `off`.
pub fn value(word: &str) -> Option<f64> {
    ["off", "on"]
        .iter()
        .position(|known| word.eq_ignore_ascii_case(known))
        .map(|state| state as f64)
        .or_else(|| number::parse(word))
}

impl Parser<'_> {
    fn eat(&mut self, words: &[&str]) -> bool {
        self.words.pop_if(|word| words.contains(word)).is_some()
    }

    /// Operands joined by operators of one level, from the left.
    fn chain(
        &mut self,
        operators: &[(&str, Binary)],
        operand: fn(&mut Self) -> Result<Term, String>,
    ) -> Result<Term, String> {
        let mut term = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(word, _)| self.eat(&[word])) {
            term = term.with(operator, operand(self)?);
        }
        Ok(term)
    }

    fn either(&mut self) -> Result<Term, String> {
        self.chain(&[("or", Binary::Or)], |parser| {
            parser.chain(&[("and", Binary::And)], Self::comparison)
        })
    }

    fn comparison(&mut self) -> Result<Term, String> {
        if self.eat(&["not"]) {
            return Ok(!self.comparison()?);
        }
        let left = self.sum()?;
        let operators: [(&[&str], _); 6] = [
            (&["=", "=="], Binary::Equal),
            (&["!=", "<>"], Binary::NotEqual),
            (&["<"], Binary::Less),
            (&["<="], Binary::LessOrEqual),
            (&[">"], Binary::Greater),
            (&[">="], Binary::GreaterOrEqual),
        ];
        let Some((_, operator)) = operators.into_iter().find(|(words, _)| self.eat(words)) else {
            return Ok(left);
        };
        let right = self.sum()?;
        match (self.eat(&["±", "+-", "+/-"]), operator) {
            (false, _) => Ok(left.with(operator, right)),
            (true, Binary::Equal) => Ok(!(left - right).map(Unary::Abs).above(self.sum()?)),
            (true, Binary::NotEqual) => Ok((left - right).map(Unary::Abs).above(self.sum()?)),
            _ => Err("a tolerance goes with `=` or `!=`".to_owned()),
        }
    }

    fn sum(&mut self) -> Result<Term, String> {
        self.chain(&[("+", Binary::Add), ("-", Binary::Subtract)], |parser| {
            parser.chain(&[("*", Binary::Multiply), ("/", Binary::Divide)], Self::operand)
        })
    }

    fn operand(&mut self) -> Result<Term, String> {
        match self.words.pop().ok_or("expected a name or a number before the end")? {
            "-" => Ok(self.operand()?.map(Unary::Negate)),
            "(" => self.either().and_then(|inner| {
                if self.eat(&[")"]) { Ok(inner) } else { Err("a `)` is missing".to_owned()) }
            }),
            word if SYMBOLS.contains(&word) => {
                Err(format!("expected a name or a number, and found `{word}`"))
            }
            word if let Some(number) = value(word).filter(|_| self.points.find(word).is_none()) => {
                Ok(number.into())
            }
            word => {
                let point = self.points.require(word)?;
                if self.values.iter().all(|(_, known)| known != point) {
                    self.values.push((word.to_owned(), point.clone()));
                }
                Ok(point.slot.into())
            }
        }
    }
}
