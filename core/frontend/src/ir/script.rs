//! A way to write IR by formula, for front ends whose statements each stand for several operations.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use plantroom_model::app::{ChannelId, Service};
use plantroom_vm::{Binary, FunctionId, Slot, Unary};

use super::{Body, Builder, Value};

/// `&`, `|` and `!` are the logical operators.
#[derive(Clone, Debug)]
pub enum Term {
    Constant(f64),
    Stored(Slot),
    Unary(Unary, Box<Self>),
    Binary(Binary, Box<[Self; 2]>),
    Served(Box<Service>),
}

/// One function being written.
pub struct Script<'s, 'm> {
    pub builder: &'s mut Builder<'m>,
    pub body: Body,
}

impl Term {
    pub fn map(self, operator: Unary) -> Self {
        Self::Unary(operator, Box::new(self))
    }

    pub fn with(self, operator: Binary, right: impl Into<Self>) -> Self {
        Self::Binary(operator, Box::new([self, right.into()]))
    }

    pub fn equals(self, right: impl Into<Self>) -> Self {
        self.with(Binary::Equal, right)
    }

    pub fn above(self, right: impl Into<Self>) -> Self {
        self.with(Binary::Greater, right)
    }

    pub fn below(self, right: impl Into<Self>) -> Self {
        self.with(Binary::Less, right)
    }

    pub fn clamp(self, least: impl Into<Self>, most: impl Into<Self>) -> Self {
        self.with(Binary::Max, least).with(Binary::Min, most)
    }

    /// Whether it can only be 0 or 1.
    pub fn is_truth(&self) -> bool {
        use Binary::*;
        matches!(
            self,
            Self::Unary(Unary::Not, _)
                | Self::Binary(
                    And | Or
                        | Xor
                        | Equal
                        | NotEqual
                        | Less
                        | LessOrEqual
                        | Greater
                        | GreaterOrEqual,
                    _
                )
        )
    }

    /// Works it out with no runtime, so a service gives 0.
    pub fn evaluate(&self, slots: &[f64]) -> f64 {
        match self {
            Self::Constant(number) => *number,
            Self::Stored(slot) => slots.get(slot.index()).copied().unwrap_or_default(),
            Self::Unary(operator, inner) => operator.apply(inner.evaluate(slots)),
            Self::Binary(operator, pair) => {
                operator.apply(pair[0].evaluate(slots), pair[1].evaluate(slots))
            }
            Self::Served(_) => 0.0,
        }
    }

    /// The bits from `lowest` up, of a whole number that may be negative.
    pub fn bits(self, lowest: u32, count: u32) -> Self {
        (self / (1u64 << lowest) as f64)
            .map(Unary::Floor)
            .with(Binary::BitAnd, ((1u64 << count) - 1) as f64)
    }
}

impl From<f64> for Term {
    fn from(number: f64) -> Self {
        Self::Constant(number)
    }
}

impl From<Slot> for Term {
    fn from(slot: Slot) -> Self {
        Self::Stored(slot)
    }
}

impl From<Service> for Term {
    fn from(service: Service) -> Self {
        Self::Served(Box::new(service))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $operator:ident,)*) => {$(
        impl<T: Into<Term>> $name<T> for Term {
            type Output = Self;
            fn $method(self, right: T) -> Self {
                self.with(Binary::$operator, right)
            }
        }
    )*};
}

operators! { Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide, BitAnd bitand And, BitOr bitor Or, }

impl Not for Term {
    type Output = Self;
    fn not(self) -> Self {
        self.map(Unary::Not)
    }
}

impl<'s, 'm> Script<'s, 'm> {
    pub fn new(builder: &'s mut Builder<'m>) -> Self {
        Self { builder, body: Body::default() }
    }

    pub fn value(&mut self, term: impl Into<Term>) -> Value {
        match term.into() {
            Term::Constant(number) => Value::Constant(number),
            Term::Stored(slot) => Value::Stored(slot),
            Term::Served(service) => self.body.ask(self.builder, *service),
            Term::Unary(operator, inner) => {
                let inner = self.value(*inner);
                self.body.unary(self.builder, operator, inner)
            }
            Term::Binary(operator, pair) => {
                let [left, right] = pair.map(|term| self.value(term));
                self.body.binary(self.builder, operator, left, right)
            }
        }
    }

    pub fn set(&mut self, slot: Slot, term: impl Into<Term>) {
        let value = self.value(term);
        self.body.assign(self.builder, slot, value);
    }

    /// Works it out once, for several uses.
    pub fn keep(&mut self, term: impl Into<Term>) -> Slot {
        let slot = self.builder.memory("result", 0.0);
        self.set(slot, term);
        slot
    }

    pub fn put(&mut self, channel: ChannelId, term: impl Into<Term>) {
        let value = self.value(term);
        self.body.put(self.builder, channel, value);
    }

    pub fn perform(&mut self, service: Service, argument: impl Into<Term>) {
        let value = self.value(argument);
        self.body.perform(self.builder, service, value);
    }

    pub fn when(&mut self, condition: impl Into<Term>, then: impl FnOnce(&mut Self)) {
        let (condition, end) = (self.value(condition), self.body.label());
        self.body.jump_unless(self.builder, condition, end);
        then(self);
        self.body.place(end);
    }

    /// Ends the function.
    pub fn leave(&mut self) {
        let end = self.body.label();
        self.body.jump(end);
    }

    pub fn finish(self, function: FunctionId) {
        self.body.finish(self.builder, function);
    }
}
