//! How near a condition is to holding. A search steers by this, since "true or false" gives it no slope to climb.

use plantroom_base::number::{larger, smaller};
use plantroom_frontend::ir::Term;
use plantroom_vm::{Binary, Unary};

/// The distance of a comparison that does not hold although its two sides are equal, like `5 > 5`.
const HAIRBREADTH: f64 = 1e-9;

pub fn distance_from_true(term: &Term, slots: &[f64]) -> f64 {
    match term {
        Term::Unary(Unary::Not, inner) => distance_from_false(inner, slots),
        Term::Binary(Binary::And, pair) => {
            distance_from_true(&pair[0], slots) + distance_from_true(&pair[1], slots)
        }
        Term::Binary(Binary::Or, pair) => {
            smaller(distance_from_true(&pair[0], slots), distance_from_true(&pair[1], slots))
        }
        _ if term.evaluate(slots) != 0.0 => 0.0,
        _ => distance_from_turning(term, slots),
    }
}

/// Shifts a bit into `earlier` for each comparison, or each bare value, that the logical operators join.
pub fn pattern(term: &Term, slots: &[f64], earlier: u64) -> u64 {
    match term {
        Term::Unary(Unary::Not, inner) => pattern(inner, slots, earlier),
        Term::Binary(Binary::And | Binary::Or, pair) => {
            pattern(&pair[1], slots, pattern(&pair[0], slots, earlier))
        }
        _ => earlier.rotate_left(1) ^ u64::from(term.evaluate(slots) != 0.0),
    }
}

pub fn numbers(term: &Term) -> Vec<f64> {
    match term {
        Term::Constant(number) => vec![*number],
        Term::Unary(Unary::Negate, inner) => numbers(inner).iter().map(|number| -number).collect(),
        Term::Unary(_, inner) => numbers(inner),
        Term::Binary(_, pair) => pair.iter().flat_map(numbers).collect(),
        Term::Stored(_) | Term::Served(_) | Term::Asked(_) => Vec::new(),
    }
}

fn distance_from_false(term: &Term, slots: &[f64]) -> f64 {
    match term {
        Term::Unary(Unary::Not, inner) => distance_from_true(inner, slots),
        Term::Binary(Binary::And, pair) => {
            smaller(distance_from_false(&pair[0], slots), distance_from_false(&pair[1], slots))
        }
        Term::Binary(Binary::Or, pair) => {
            distance_from_false(&pair[0], slots) + distance_from_false(&pair[1], slots)
        }
        _ if term.evaluate(slots) == 0.0 => 0.0,
        _ => distance_from_turning(term, slots),
    }
}

/// Below 1 for a comparison, so that one in large units does not drown the others. A bare value is on or off.
fn distance_from_turning(term: &Term, slots: &[f64]) -> f64 {
    let Term::Binary(_, pair) = term else { return 1.0 };
    if !term.is_truth() {
        return 1.0;
    }
    let gap = Binary::Subtract.apply(pair[0].evaluate(slots), pair[1].evaluate(slots)).abs();
    larger(gap / (gap + 1.0), HAIRBREADTH)
}
