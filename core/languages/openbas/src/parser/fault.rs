//! How reading one statement fails, and the checks that need only its operands.

use std::fmt::Display;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::suggest;

use crate::objects::Class;
use crate::syntax::{Operand, Settings};
use crate::vendor_error::VendorError;

/// The first mistake ends a statement. It is boxed, so that a result stays small.
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

/// The objects that may stand at some place.
#[derive(Clone, Copy)]
pub struct Allowed {
    pub classes: &'static [Class],
    /// What a message calls them.
    pub description: &'static str,
}

pub fn fault<T>(code: Code, span: Span, message: impl Display, error: VendorError) -> Parsed<T> {
    Err(error.diagnostic(code, span, message).into())
}

/// Where `key` is given, it must be one of `allowed`.
pub fn check_number(
    settings: &Settings,
    key: &str,
    allowed: &[u32],
    error: VendorError,
) -> Parsed<()> {
    let Some(operand) = settings.get(key) else { return Ok(()) };
    if allowed.iter().any(|&number| operand.number() == Some(number.into())) {
        return Ok(());
    }
    let numbers: Vec<_> = allowed.iter().map(u32::to_string).collect();
    let message = format!("this must be {}", suggest::list(numbers.iter().map(String::as_str)));
    fault(Code::OutOfRange, operand.span, message, error)
}

impl Allowed {
    pub const STORED: Self = Self {
        classes: &[Class::StoredFloat, Class::StoredWord, Class::StoredByte],
        description: "a stored register: `ADF`, `ADI` or `ADB`",
    };
    pub const RESULT: Self = Self {
        classes: &[Class::Float, Class::RemoteResult],
        description: "a result register like `RES_FLT_1`",
    };
    pub const SWITCH: Self = Self {
        classes: &[Class::BinaryOutput, Class::Bit, Class::Remote],
        description: "a binary output or a result bit",
    };
    pub const TIMER: Self = Self { classes: &[Class::Timer], description: "a timer like `TMR_1`" };

    pub fn check(self, operand: impl Into<Operand>, error: VendorError) -> Parsed<()> {
        let operand = operand.into();
        if operand.target().is_some_and(|target| self.classes.contains(&target.object.class)) {
            return Ok(());
        }
        let message = format!("this must be {}", self.description);
        fault(Code::WrongArguments, operand.span, message, error)
    }

    /// A setting that is left out passes.
    pub fn check_setting(self, settings: &Settings, key: &str, error: VendorError) -> Parsed<()> {
        match settings.get(key) {
            Some(operand) => self.check(operand, error),
            None => Ok(()),
        }
    }
}
