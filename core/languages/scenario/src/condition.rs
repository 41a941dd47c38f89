//! A condition on an app's values, like `Fan = on and Supply = 45 ± 2`. Scenarios and the debugger share it.

use plantroom_frontend::ir::Term;
use plantroom_model::app::{Point, Points, UnknownPoint};
use plantroom_vm::{Binary, Unary};

use crate::lexer::{self, SYMBOLS};
use crate::nearness;

/// It bounds how deeply a condition nests.
const MAX_WORDS: usize = 200;

const COMPARISONS: [(&str, Binary); 8] = [
    ("=", Binary::Equal),
    ("==", Binary::Equal),
    ("!=", Binary::NotEqual),
    ("<>", Binary::NotEqual),
    ("<", Binary::Less),
    ("<=", Binary::LessOrEqual),
    (">", Binary::Greater),
    (">=", Binary::GreaterOrEqual),
];

/// It holds the slots of the app that it was compiled for, and suits no other.
#[derive(Clone, Debug)]
pub struct Condition {
    term: Term,
    /// The values that it reads, each as it was written.
    values: Vec<(String, Point)>,
}

/// Why a text is no condition.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ConditionError {
    #[error("a condition may have {MAX_WORDS} words")]
    TooLong,
    #[error("expected `and`, `or` or a comparison, and found `{0}`")]
    ExpectedOperator(String),
    #[error("expected a name or a number, and found `{0}`")]
    ExpectedOperand(String),
    #[error("expected a name or a number before the end")]
    EndsEarly,
    #[error("a `)` is missing")]
    UnclosedBracket,
    #[error("a tolerance goes with `=` or `!=`")]
    MisplacedTolerance,
    #[error(transparent)]
    UnknownPoint(#[from] UnknownPoint),
}

impl Condition {
    /// Reads `text`, and finds its names among `points`.
    pub fn compile(text: &str, points: &Points) -> Result<Self, ConditionError> {
        let mut words: Vec<_> = lexer::condition_words(text).take(MAX_WORDS + 1).collect();
        if words.len() > MAX_WORDS {
            return Err(ConditionError::TooLong);
        }
        words.reverse();
        let mut parser = Parser { words, points, values: Vec::new() };
        let term = parser.either()?;
        match parser.words.pop() {
            Some(word) => Err(ConditionError::ExpectedOperator(word.to_owned())),
            None => Ok(Self { term, values: parser.values }),
        }
    }

    pub fn holds(&self, slots: &[f64]) -> bool {
        self.term.evaluate(slots) != 0.0
    }

    /// The condition that holds whenever this one does not.
    pub fn opposite(self) -> Self {
        Self { term: !self.term, values: self.values }
    }

    /// How far it is from holding: 0 where it holds, and up to 1 for each comparison that would have to turn.
    pub fn distance(&self, slots: &[f64]) -> f64 {
        nearness::distance_from_true(&self.term, slots)
    }

    /// A bit for each of its comparisons, which is set where that holds.
    pub fn pattern(&self, slots: &[f64]) -> u64 {
        nearness::pattern(&self.term, slots, 0)
    }

    /// The numbers that are written in it.
    pub fn numbers(&self) -> Vec<f64> {
        nearness::numbers(&self.term)
    }

    /// The values that it reads, to show why it has failed.
    pub fn values(&self, slots: &[f64]) -> Vec<(String, f64)> {
        // Adding 0 turns a negative zero into a plain one.
        self.values
            .iter()
            .map(|(name, point)| (name.clone(), slots[point.slot.index()] + 0.0))
            .collect()
    }
}

/// Its methods stand in the order in which their operators bind, the loosest first.
struct Parser<'p> {
    /// Last first.
    words: Vec<&'p str>,
    points: &'p Points,
    values: Vec<(String, Point)>,
}

type Parsed = Result<Term, ConditionError>;

impl Parser<'_> {
    fn either(&mut self) -> Parsed {
        self.chain(&[("or", Binary::Or)], Self::both)
    }

    fn both(&mut self) -> Parsed {
        self.chain(&[("and", Binary::And)], Self::comparison)
    }

    fn comparison(&mut self) -> Parsed {
        if self.eat(&["not"]) {
            return Ok(!self.comparison()?);
        }
        let left = self.sum()?;
        let Some(operator) = self.eat_operator(&COMPARISONS) else { return Ok(left) };
        let right = self.sum()?;
        if !self.eat(&["±", "+-", "+/-"]) {
            return Ok(left.with(operator, right));
        }
        let distance = (left - right).map(Unary::Abs);
        match operator {
            Binary::Equal => Ok(!distance.above(self.sum()?)),
            Binary::NotEqual => Ok(distance.above(self.sum()?)),
            _ => Err(ConditionError::MisplacedTolerance),
        }
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&[("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain(&[("*", Binary::Multiply), ("/", Binary::Divide)], Self::operand)
    }

    fn operand(&mut self) -> Parsed {
        match self.words.pop().ok_or(ConditionError::EndsEarly)? {
            "-" => Ok(self.operand()?.map(Unary::Negate)),
            "(" => {
                let inner = self.either()?;
                if self.eat(&[")"]) { Ok(inner) } else { Err(ConditionError::UnclosedBracket) }
            }
            word if SYMBOLS.contains(&word) => {
                Err(ConditionError::ExpectedOperand(word.to_owned()))
            }
            word => self.name_or_number(word),
        }
    }

    /// A name goes first, since a value may be called `On`.
    fn name_or_number(&mut self, word: &str) -> Parsed {
        if self.points.find(word).is_none()
            && let Some(number) = lexer::value(word)
        {
            return Ok(number.into());
        }
        let point = self.points.lookup(word)?;
        if self.values.iter().all(|(_, known)| known != point) {
            self.values.push((word.to_owned(), point.clone()));
        }
        Ok(point.slot.into())
    }

    /// Operands joined by operators of one level, from the left.
    fn chain(&mut self, operators: &[(&str, Binary)], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let mut term = operand(self)?;
        while let Some(operator) = self.eat_operator(operators) {
            term = term.with(operator, operand(self)?);
        }
        Ok(term)
    }

    fn eat_operator(&mut self, operators: &[(&str, Binary)]) -> Option<Binary> {
        let next = self.words.last()?;
        let &(_, operator) = operators.iter().find(|(word, _)| word == next)?;
        self.words.pop();
        Some(operator)
    }

    /// Takes the next word if it is one of `words`.
    fn eat(&mut self, words: &[&str]) -> bool {
        self.words.pop_if(|word| words.contains(word)).is_some()
    }
}
