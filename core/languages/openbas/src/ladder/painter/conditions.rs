//! The left side of a rung: contacts and comparisons.

use plantroom_base::project::Span;
use plantroom_vm::Binary;

use super::Painter;
use crate::ladder::element::{Element, Kind};
use crate::ladder::network::Network;
use crate::ladder::rung::{Part, Shape};
use crate::ladder::spelling;
use crate::ladder::tree::Network::{Parallel, Series};
use crate::syntax::{Comparison, Conditional, Formula, Join, Operand, Operator, Target, Value};

impl Painter<'_> {
    /// The tests of an `IF`. Each joins all that stands before it.
    pub(super) fn condition(&mut self, conditional: &Conditional) -> Network {
        let mut network = Network::WIRE;
        if let [only] = &conditional.tests[..]
            && is_always_true(only)
        {
            return network;
        }
        for (test, &span) in conditional.tests.iter().zip(&conditional.test_spans) {
            let next = self.test_or_branch(test, span);
            network = match test.join {
                Join::And => Series(vec![network, next]),
                Join::Or => Parallel(vec![network, next]),
            };
        }
        network
    }

    /// What feeds the coil of `target`. None for a formula that is not made of contacts.
    ///
    /// No part inverts a whole network, so the negated operators are drawn by De Morgan's laws.
    pub(super) fn contacts_of(&mut self, target: Target, formula: &Formula) -> Option<Network> {
        let operands = &formula.operands;
        let plain: Vec<_> = operands.iter().map(|&operand| self.contact(operand)).collect();
        let negated: Vec<_> =
            operands.iter().map(|&operand| self.negated_contact(operand)).collect();
        let Some(operator) = formula.operator else {
            let copies_to_bit = target.object.class.is_binary() && operands[0].target().is_some();
            return copies_to_bit.then_some(Series(plain));
        };
        Some(match operator {
            Operator::And => Series(plain),
            Operator::Or => Parallel(plain),
            Operator::Nand => Parallel(negated),
            Operator::Nor | Operator::Invert => Series(negated),
            Operator::Xor => Parallel(vec![
                Series(vec![plain[0].clone(), negated[1].clone()]),
                Series(vec![negated[0].clone(), plain[1].clone()]),
            ]),
            Operator::Nxor => Parallel(vec![Series(plain), Series(negated)]),
            Operator::AndOr => {
                Parallel(plain.chunks(2).map(|pair| Series(pair.to_vec())).collect())
            }
            Operator::AndNor => {
                Series(negated.chunks(2).map(|pair| Parallel(pair.to_vec())).collect())
            }
            Operator::Set | Operator::Start => {
                // The coil holds itself in through its own contact, until one of the stops opens.
                let start_or_held = Parallel(vec![plain[0].clone(), self.contact(target.into())]);
                let mut chain = vec![start_or_held];
                chain.extend_from_slice(&negated[1..]);
                Series(chain)
            }
            Operator::Inside | Operator::Outside | Operator::Hysteresis => {
                self.range_test(target, operator, formula)
            }
            _ => return None,
        })
    }

    /// It passes power while `operand` is on.
    pub(super) fn contact(&mut self, operand: Operand) -> Network {
        let part = Part {
            test: Some(self.values.term(operand)),
            ..Part::new(Shape::Contact, self.text(operand.span))
        };
        self.contact_in_formula(part, operand, [Kind::Contact, Kind::Unequal])
    }

    fn negated_contact(&mut self, operand: Operand) -> Network {
        let part = Part {
            test: Some(!self.values.term(operand)),
            ..Part::new(Shape::NegatedContact, self.text(operand.span))
        };
        self.contact_in_formula(part, operand, [Kind::NegatedContact, Kind::Equal])
    }

    /// A formula takes any number for a bit. An `IF` has the second of `kinds` for that, which compares with 0.
    fn contact_in_formula(&mut self, part: Part, operand: Operand, kinds: [Kind; 2]) -> Network {
        let [of_bit, of_number] = kinds;
        let element = if operand.is_binary() {
            Element::new(of_bit, &part.title)
        } else {
            Element::new(of_number, &part.title).with("0")
        };
        let wording = spelling::test(&element, self.language);
        Network::Part(Part { value: self.values.place_of(operand), element, wording, ..part })
    }

    fn range_test(&mut self, target: Target, operator: Operator, formula: &Formula) -> Network {
        let before = self.values.term(target);
        let test = formula.term(before, |operand| self.values.term(operand));
        let mut title = self.language.spell(operator.into()).to_owned();
        if formula.is_inverted {
            title = format!("{title} {}", self.language.spell("INVERT"));
        }
        Network::Part(Part {
            lines: self.lines(&formula.operands),
            test: Some(test),
            ..Part::new(Shape::Comparison, title)
        })
    }

    fn test_or_branch(&mut self, test: &Comparison, span: Span) -> Network {
        if let Some((bit, true)) = bit_tested(test)
            && let Some(branch) = self.branches.remove(&bit.object)
        {
            return branch;
        }
        let term = test.term(|operand| self.values.term(operand));
        Network::Part(Part { test: Some(term), wording: self.wording(span), ..self.test(test) })
    }

    /// A bit that is compared with on or off is a contact, as is a timer's end. Anything else is a box.
    fn test(&mut self, test: &Comparison) -> Part {
        if let Some(Operand { value: Value::IsGood(_), span }) = test.left.lone_operand() {
            let (shape, kind) = match test.operator {
                Binary::Equal => (Shape::NegatedContact, Kind::NotGood),
                _ => (Shape::Contact, Kind::Good),
            };
            let name = self.text(span);
            return Part {
                element: Element::new(kind, name),
                ..Part::new(shape, format!("{name} GOOD"))
            };
        }
        if let Some((bit, is_on)) = bit_tested(test) {
            let name = self.text(bit.span);
            let kind = if is_on { Kind::Contact } else { Kind::NegatedContact };
            return Part { value: self.values.place_of(bit), ..plain_contact(kind, name, name) };
        }
        if let Some((timer, has_time_left)) = compared_with_zero(test)
            && self.symbols.timers.contains_key(&timer.object)
        {
            let name = self.text(timer.span);
            let kind = if has_time_left { Kind::NegatedContact } else { Kind::Contact };
            return plain_contact(kind, name, &format!("{name} done"));
        }
        let (kind, symbol) = comparison_of(test.operator);
        let element = Element::new(kind, self.formula_wording(&test.left))
            .with(self.formula_wording(&test.right));
        let mut lines = self.formula_lines(&test.left);
        lines.extend(self.formula_lines(&test.right));
        Part { lines, element, ..Part::new(Shape::Comparison, symbol) }
    }

    fn formula_wording(&mut self, formula: &Formula) -> String {
        let lines: Vec<_> = self.formula_lines(formula).into_iter().map(|(text, _)| text).collect();
        lines.join(" ")
    }
}

/// Where the test asks whether a bit is on, or whether it is off: that bit, and which of the two.
pub fn bit_tested(test: &Comparison) -> Option<(Target, bool)> {
    let bit = test.left.lone_operand()?.target().filter(|bit| bit.object.class.is_binary())?;
    match (test.operator, test.right.lone_operand()?.number()?) {
        (Binary::Equal, 1.0) | (Binary::NotEqual, 0.0) => Some((bit, true)),
        (Binary::Equal, 0.0) | (Binary::NotEqual, 1.0) => Some((bit, false)),
        _ => None,
    }
}

/// The object, and whether the test holds while it is not 0.
fn compared_with_zero(test: &Comparison) -> Option<(Target, bool)> {
    let object = test.left.lone_operand()?.target()?;
    match (test.operator, test.right.lone_operand()?.number()?) {
        (Binary::NotEqual, 0.0) => Some((object, true)),
        (Binary::Equal, 0.0) => Some((object, false)),
        _ => None,
    }
}

/// `IF TRUE` is how a rung with no contacts is written.
pub fn is_always_true(test: &Comparison) -> bool {
    let is_alone = test.right.lone_operand().is_some_and(|zero| zero.span.range().is_empty());
    is_alone && test.left.lone_operand().and_then(Operand::number) == Some(1.0)
}

fn plain_contact(kind: Kind, operand: &str, title: &str) -> Part {
    let shape = if kind == Kind::Contact { Shape::Contact } else { Shape::NegatedContact };
    Part { element: Element::new(kind, operand), ..Part::new(shape, title) }
}

/// With the symbol that heads its box.
fn comparison_of(operator: Binary) -> (Kind, &'static str) {
    match operator {
        Binary::NotEqual => (Kind::Unequal, "≠"),
        Binary::Less => (Kind::Less, "<"),
        Binary::LessOrEqual => (Kind::LessOrEqual, "≤"),
        Binary::Greater => (Kind::Greater, ">"),
        Binary::GreaterOrEqual => (Kind::GreaterOrEqual, "≥"),
        _ => (Kind::Equal, "="),
    }
}
