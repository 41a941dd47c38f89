//! Finds the expressions whose grouping ordinary mathematics does not settle, and that so rest on our order.

use plantroom_vm::{Binary, Unary};

use crate::script::syntax::{Expression, ExpressionKind};

/// The row of UltraScript's table for such an expression.
pub const TOPIC: &str = "precedence";

/// Whether an operator of `expression` meets another with no parentheses to say which goes first.
pub fn is_unsettled(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Unary(_, operand) => bare_operators(operand).contains(&Binary::Power),
        ExpressionKind::Chain(first, rest) => {
            let mut previous = None;
            let mut left = &**first;
            for (operator, right) in rest {
                let mut neighbours = bare_operators(right);
                neighbours.extend(previous);
                let meets_another = neighbours.iter().any(|&other| are_rivals(*operator, other));
                if meets_another || (is_bare_not(left) && !is_logical(*operator)) {
                    return true;
                }
                previous = Some(*operator);
                left = right;
            }
            false
        }
        _ => false,
    }
}

fn are_rivals(one: Binary, other: Binary) -> bool {
    use Binary::{BitAnd, BitOr, Divide, Modulo, Multiply, Power};
    match (one, other) {
        _ if is_logical(one) || is_logical(other) => {
            is_logical(one) && is_logical(other) && one != other
        }
        (BitAnd | BitOr, _) | (_, BitAnd | BitOr) => one != other,
        (Power, Power) | (Modulo, Multiply | Divide) | (Multiply | Divide, Modulo) => true,
        _ => false,
    }
}

fn is_logical(operator: Binary) -> bool {
    matches!(operator, Binary::And | Binary::Or | Binary::Xor)
}

/// The outermost operators of an expression that has no parentheses around it.
fn bare_operators(expression: &Expression) -> Vec<Binary> {
    match &expression.kind {
        // Parentheses count to the span of what they hold, so it then starts before its first operand.
        ExpressionKind::Chain(first, rest) if first.span.start == expression.span.start => {
            rest.iter().map(|&(operator, _)| operator).collect()
        }
        _ => Vec::new(),
    }
}

fn is_bare_not(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Unary(Unary::Not, operand) => operand.span.end == expression.span.end,
        _ => false,
    }
}
