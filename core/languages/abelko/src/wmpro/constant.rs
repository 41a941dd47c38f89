//! Works out the expressions that may stand for a number in a `DEFINE` or a `DEVICE`.

use plantroom_frontend::ir::Value;
use plantroom_vm::{Binary, Unary};

use crate::dialect::Dialect;
use crate::script::scope::builtin::Builtin;
use crate::script::scope::symbol::{Scope, Symbol, ValueSource};
use crate::script::syntax::{Expression, ExpressionKind, Reference};

/// Why an expression has no value before the program runs.
#[derive(Debug, thiserror::Error)]
pub enum ConstantError {
    #[error("this needs a number, and `{0}` is not a constant that is already defined")]
    Unknown(String),
    #[error("this needs a number, or a whole expression of constants")]
    Incomplete,
    #[error("this divides by 0")]
    DivisionByZero,
}

/// It is worked out just as a routine would. `scope` has the constants that are defined so far.
pub fn evaluate(expression: &Expression, scope: &Scope) -> Result<f64, ConstantError> {
    match &expression.kind {
        ExpressionKind::Number(number) => Ok(*number),
        ExpressionKind::Reference(reference) => evaluate_reference(reference, scope),
        ExpressionKind::Unary(operator, operand) => Ok(operator.apply(evaluate(operand, scope)?)),
        ExpressionKind::Chain(first, rest) => {
            let mut left = evaluate(first, scope)?;
            for (operator, right) in rest {
                let right = evaluate(right, scope)?;
                if right == 0.0 && matches!(operator, Binary::Divide | Binary::Modulo) {
                    return Err(ConstantError::DivisionByZero);
                }
                left = operator.apply(left, right);
            }
            Ok(left)
        }
        ExpressionKind::Indexed(name, _) => Err(ConstantError::Unknown(name.text.to_owned())),
        ExpressionKind::Text(_) | ExpressionKind::Missing => Err(ConstantError::Incomplete),
    }
}

/// The value of a `CONSTANT`, or of `PI`.
pub fn named(name: &str, scope: &Scope) -> Option<f64> {
    match find(name, scope)? {
        Symbol::Reading { source: ValueSource::Value(Value::Constant(number)), .. } => Some(number),
        _ => None,
    }
}

/// Whether `name` is a function like `SQRT`, whose result depends only on its argument.
pub fn is_function(name: &str, scope: &Scope) -> bool {
    matches!(find(name, scope), Some(Symbol::Builtin(Builtin::Function(_))))
}

fn evaluate_reference(reference: &Reference, scope: &Scope) -> Result<f64, ConstantError> {
    let name = reference.path.to_string();
    match (find(&name, scope), &reference.arguments[..]) {
        (Some(Symbol::Builtin(Builtin::Function(operator))), [argument]) => {
            let mut argument = evaluate(argument, scope)?;
            if Dialect::Wmpro.rounds_before(operator) {
                argument = Unary::Float32.apply(argument);
            }
            Ok(operator.apply(argument))
        }
        (_, []) => named(&name, scope).ok_or(ConstantError::Unknown(name)),
        _ => Err(ConstantError::Unknown(name)),
    }
}

fn find<'a>(name: &str, scope: &Scope<'a>) -> Option<Symbol<'a>> {
    match scope.get(name) {
        Some((symbol, _)) => Some(symbol.clone()),
        None => Symbol::builtin(name),
    }
}
