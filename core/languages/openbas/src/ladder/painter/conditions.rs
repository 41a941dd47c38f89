//! The left side of a rung: contacts and comparisons.

use plantroom_vm::Binary;

use super::Painter;
use crate::ladder::network::Network::{self, Parallel, Series};
use crate::ladder::rung::{Part, Shape};
use crate::syntax::{Comparison, Formula, Join, Operand, Operator, Target, Value};

impl Painter<'_> {
    /// The tests of an `IF`. Each joins all that stands before it.
    pub(super) fn condition(&mut self, tests: &[Comparison]) -> Network {
        let mut network = Network::WIRE;
        for test in tests {
            let next = self.test(test);
            network = match (test.join, network) {
                (Join::And, before) => Series(vec![before, next]),
                (Join::Or, Parallel(mut branches)) => {
                    branches.push(next);
                    Parallel(branches)
                }
                (Join::Or, before) => Parallel(vec![before, next]),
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
        Network::Part(Part {
            value: self.values.place_of(operand),
            test: Some(self.values.term(operand)),
            ..Part::new(Shape::Contact, self.text(operand.span))
        })
    }

    fn negated_contact(&mut self, operand: Operand) -> Network {
        Network::Part(Part {
            value: self.values.place_of(operand),
            test: Some(!self.values.term(operand)),
            ..Part::new(Shape::NegatedContact, self.text(operand.span))
        })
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

    /// A bit that is compared with on or off is a contact, and anything else a box.
    fn test(&mut self, test: &Comparison) -> Network {
        if let Some(Operand { value: Value::IsGood(_), span }) = test.left.lone_operand() {
            let shape =
                if test.operator == Binary::Equal { Shape::NegatedContact } else { Shape::Contact };
            return Network::Part(Part {
                test: Some(test.term(|operand| self.values.term(operand))),
                ..Part::new(shape, format!("{} GOOD", self.text(span)))
            });
        }
        if let Some(bit) = test.left.lone_operand()
            && bit.is_binary()
            && let Some(state) = test.right.lone_operand().and_then(Operand::number)
        {
            match (test.operator, state) {
                (Binary::Equal, 1.0) | (Binary::NotEqual, 0.0) => return self.contact(bit),
                (Binary::Equal, 0.0) | (Binary::NotEqual, 1.0) => return self.negated_contact(bit),
                _ => {}
            }
        }
        let mut lines = self.formula_lines(&test.left);
        lines.extend(self.formula_lines(&test.right));
        Network::Part(Part {
            lines,
            test: Some(test.term(|operand| self.values.term(operand))),
            ..Part::new(Shape::Comparison, comparison_symbol(test.operator))
        })
    }
}

fn comparison_symbol(operator: Binary) -> &'static str {
    match operator {
        Binary::Equal => "=",
        Binary::NotEqual => "≠",
        Binary::Less => "<",
        Binary::LessOrEqual => "≤",
        Binary::Greater => ">",
        Binary::GreaterOrEqual => "≥",
        _ => "",
    }
}
