//! What an input does with a wire that brings a sensor's signal, such as ohms, in place of the quantity measured.

use super::term::Term;

/// It applies where the wire's source is in `signal_unit`, and before the input's scale and offset.
#[derive(Clone, Copy)]
pub struct Conversion {
    /// As [`plantroom_base::unit::symbol`] spells it.
    pub signal_unit: &'static str,
    /// From the signal to the input's own unit.
    pub formula: fn(Term) -> Term,
    /// Why the formula cannot be trusted, where no published table bears it out. A wire that uses it gets a warning.
    pub doubt: Option<&'static str>,
}
