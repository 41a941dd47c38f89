//! How tightly a WMPro's operators bind, and a warning where that groups an expression in a surprising way.
//!
//! The expression is read again as UltraScript, which groups as ordinary arithmetic does, and both trees are worked out
//! for some sample values. Comparing the trees would also warn where the grouping cannot change the result.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_vm::Binary;

use crate::script::lexer::{Token, TokenKind};
use crate::script::parser::Parser;
use crate::script::syntax::{Expression, ExpressionKind};
use crate::ultra::parser::UltraGrammar;

/// A WMPro has a level for each operator. Its unary operators bind tighter than `^`.
pub const OPERATORS: [(&str, Binary, u8); 18] = [
    ("=", Binary::Equal, 1),
    (">", Binary::Greater, 2),
    ("<", Binary::Less, 3),
    ("<-", Binary::Less, 3),
    (">=", Binary::GreaterOrEqual, 4),
    ("<=", Binary::LessOrEqual, 5),
    ("<>", Binary::NotEqual, 6),
    ("+", Binary::Add, 7),
    ("-", Binary::Subtract, 8),
    ("MOD", Binary::Modulo, 9),
    ("/", Binary::Divide, 10),
    ("*", Binary::Multiply, 11),
    ("^", Binary::Power, 12),
    ("AND", Binary::And, 13),
    ("&", Binary::BitAnd, 13),
    ("OR", Binary::Or, 14),
    ("|", Binary::BitOr, 14),
    ("XOR", Binary::Xor, 15),
];

/// What names are tried at. Truth values and other numbers both show differences.
const SAMPLES: [f64; 8] = [0.0, 1.0, 0.0, 1.0, 2.0, 3.0, 7.5, -4.0];

/// How many sets of values are tried.
const TRIALS: u32 = 40;

/// `ours` has just been read from the token `start` on.
pub fn check(parser: &mut Parser, start: usize, ours: &Expression) {
    let tokens = parser.original_tokens.get(start..parser.at).unwrap_or_default();
    // The shortest that can be grouped in two ways is like `-a ^ b`.
    if tokens.len() < 4 {
        return;
    }
    let end = Token { kind: TokenKind::End, text: "", ..parser.peek() };
    let tokens = [tokens, &[end]].concat();
    let mut ignored = Diagnostics::default();
    let ordinary = Parser::new(tokens, &UltraGrammar, parser.reading, &mut ignored).expression();
    if (0..TRIALS).any(|trial| differ(evaluate(ours, trial), evaluate(&ordinary, trial))) {
        let message = "a WMPro groups this otherwise than you may expect";
        let help = "from the tightest, it takes NOT XOR OR AND ^ * / MOD - + and then comparisons; add parentheses";
        parser.diagnostics.push(Diagnostic::new(Code::Precedence, ours.span, message).help(help));
    }
}

/// Rounding is no difference, and nor is what comes of a division by 0.
fn differ(ours: f64, ordinary: f64) -> bool {
    let are_sound = ours.abs() < 1e20 && ordinary.abs() < 1e20;
    are_sound && (ours - ordinary).abs() > 1e-9 * (1.0 + ours.abs())
}

fn evaluate(expression: &Expression, trial: u32) -> f64 {
    match &expression.kind {
        ExpressionKind::Number(number) => *number,
        ExpressionKind::Reference(reference) => {
            let arguments = reference.arguments.iter().map(|argument| evaluate(argument, trial));
            sample(&reference.path.to_string(), trial) + arguments.sum::<f64>()
        }
        ExpressionKind::Indexed(name, index) => sample(name.text, trial) + evaluate(index, trial),
        ExpressionKind::Unary(operator, operand) => operator.apply(evaluate(operand, trial)),
        ExpressionKind::Chain(first, rest) => {
            let mut left = evaluate(first, trial);
            for (operator, right) in rest {
                left = operator.apply(left, evaluate(right, trial));
            }
            left
        }
        ExpressionKind::Text(_) | ExpressionKind::Missing => 0.0,
    }
}

/// A name has one value all through a trial, picked by a hash so that different names vary apart.
fn sample(name: &str, trial: u32) -> f64 {
    const MIXER: u32 = 0x9e37_79b1;
    let mut hash = trial + 1;
    for byte in name.bytes() {
        hash = (hash ^ u32::from(byte)).wrapping_mul(MIXER).rotate_left(13);
    }
    let top_three_bits = hash.wrapping_mul(MIXER) >> 29;
    SAMPLES[top_three_bits as usize]
}
