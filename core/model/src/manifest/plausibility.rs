//! The keys by which a register or a remote point says which of its readings are not to be believed.

use plantroom_base::time::Micros;

use super::reader::{Field, Table};
use crate::app::{Plausibility, Range};

const MAX_INVALID_CODES: usize = 16;

/// None where the table has none of the keys. `readings_of` gives what an invalid code is read as.
pub(super) fn plausibility(
    table: &mut Table,
    readings_of: impl Fn(Field) -> Option<Vec<f64>>,
) -> Option<Box<Plausibility>> {
    let mut invalid = Vec::new();
    for code in table.list("invalid", MAX_INVALID_CODES) {
        invalid.extend(readings_of(code).unwrap_or_default());
    }
    let range = Range { min: table.number("min"), max: table.number("max") };
    let max_unchanged = table.duration("max_unchanged");

    if range.min.is_some_and(|min| !range.contains(min)) {
        return table.get("max")?.must_be("at least `min`");
    }
    if max_unchanged == Some(Micros::ZERO) {
        return table.get("max_unchanged")?.must_be("longer than 0");
    }
    let plausibility = Plausibility { invalid, range, max_unchanged };
    if plausibility == Plausibility::default() { None } else { Some(Box::new(plausibility)) }
}
