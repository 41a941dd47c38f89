//! The numbers that the vendor's compiler gives to mistakes. Each message here ends with one, so that a technician can
//! find the same mistake in the vendor's manual.

use std::fmt;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;

/// It prints like `ERR_017`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VendorError(pub u16);

impl VendorError {
    /// A diagnostic whose message ends with this number.
    pub fn diagnostic(self, code: Code, span: Span, message: impl fmt::Display) -> Diagnostic {
        Diagnostic::new(code, span, format!("{message} ({self})"))
    }
}

impl fmt::Display for VendorError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "ERR_{:03}", self.0)
    }
}
