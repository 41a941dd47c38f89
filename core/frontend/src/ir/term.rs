//! Formulas over slots and services. A term is only a description: a `Script` turns it into instructions, anew at
//! each use.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use plantroom_model::app::Service;
use plantroom_vm::{Binary, Slot, Unary};

/// A formula. `&`, `|` and `!` are the logical operators.
#[derive(Clone, Debug)]
pub enum Term {
    Constant(f64),
    Stored(Slot),
    Unary(Unary, Box<Self>),
    Binary(Binary, Box<[Self; 2]>),
    /// The answer of a service that takes no argument.
    Served(Box<Service>),
    /// The answer of a service to an argument.
    Asked(Box<(Service, Self)>),
}

impl Term {
    /// Applies an operator of one operand.
    pub fn map(self, operator: Unary) -> Self {
        Self::Unary(operator, Box::new(self))
    }

    /// Applies an operator of two operands, with this on its left.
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

    /// Where the limits cross, `most` holds.
    pub fn clamp(self, least: impl Into<Self>, most: impl Into<Self>) -> Self {
        self.with(Binary::Max, least).with(Binary::Min, most)
    }

    /// Whether it can only be 0 or 1.
    pub fn is_truth(&self) -> bool {
        match self {
            Self::Unary(Unary::Not, _) => true,
            Self::Binary(operator, _) => operator.gives_truth(),
            _ => false,
        }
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
            Self::Served(_) | Self::Asked(_) => 0.0,
        }
    }

    /// The bits from `lowest` up, of a whole number that may be negative.
    pub fn bits(self, lowest: u32, count: u32) -> Self {
        let shifted = (self / (1u64 << lowest) as f64).map(Unary::Floor);
        let mask = (1u64 << count) - 1;
        shifted.with(Binary::BitAnd, mask as f64)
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

/// Each line is a trait, its method, and the VM's operator.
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

operators! {
    Add add Add,
    Sub sub Subtract,
    Mul mul Multiply,
    Div div Divide,
    BitAnd bitand And,
    BitOr bitor Or,
}

impl Not for Term {
    type Output = Self;
    fn not(self) -> Self {
        self.map(Unary::Not)
    }
}
