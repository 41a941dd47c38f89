//! Warns where a WMPro groups an expression otherwise than Ultra and ordinary arithmetic would.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};

use super::Parser;
use crate::ultra::lexer::{Kind, Token};
use crate::ultra::syntax::{Expression, ExpressionKind};

/// What names are tried at. Truth values and other numbers both show differences.
const SAMPLES: [f64; 8] = [0.0, 1.0, 0.0, 1.0, 2.0, 3.0, 7.5, -4.0];
const TRIALS: u32 = 40;

impl Parser<'_, '_> {
    /// `ours` has just been read from the token `start` on.
    pub(super) fn check_grouping(&mut self, start: usize, ours: &Expression) {
        let tokens = self.pristine.get(start..self.at).unwrap_or_default();
        if tokens.len() < 4 {
            return;
        }
        let end = Token { kind: Kind::End, text: "", ..self.peek() };
        let theirs =
            Parser::new([tokens, &[end]].concat(), self.reading, &mut Diagnostics::default())
                .expression();
        let differs = |trial| {
            let (a, b) = (evaluate(ours, trial), evaluate(&theirs, trial));
            (a - b).abs() > 1e-9 * (1.0 + a.abs()) && a.abs() < 1e20 && b.abs() < 1e20
        };
        if (0..TRIALS).any(differs) {
            let warning = Diagnostic::new(
                Code::Precedence,
                ours.span,
                "a WMPro groups this otherwise than you may expect",
            );
            self.diagnostics.push(warning.help("from the tightest, it takes NOT XOR OR AND ^ * / MOD - + and then comparisons; add parentheses"));
        }
    }
}

fn evaluate(expression: &Expression, trial: u32) -> f64 {
    let sample = |name: &str| {
        SAMPLES[(name
            .bytes()
            .fold(trial + 1, |hash, byte| {
                (hash ^ u32::from(byte)).wrapping_mul(0x9e37_79b1).rotate_left(13)
            })
            .wrapping_mul(0x9e37_79b1)
            >> 29) as usize]
    };
    match &expression.kind {
        ExpressionKind::Number(number) => *number,
        ExpressionKind::Reference(reference) => {
            sample(&reference.path.to_string())
                + reference.arguments.iter().map(|argument| evaluate(argument, trial)).sum::<f64>()
        }
        ExpressionKind::Indexed(name, index) => sample(name.text) + evaluate(index, trial),
        ExpressionKind::Unary(operator, operand) => operator.apply(evaluate(operand, trial)),
        ExpressionKind::Chain(first, rest) => {
            rest.iter().fold(evaluate(first, trial), |left, (operator, right)| {
                operator.apply(left, evaluate(right, trial))
            })
        }
        ExpressionKind::Text(_) | ExpressionKind::Missing => 0.0,
    }
}
