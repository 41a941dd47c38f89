//! Finds a register list's columns by their headings, which differ from vendor to vendor.

use plantroom_base::table::Row;

/// The headings that one column goes by, most telling first, as [`keyword`] gives them.
pub(super) type Headings = &'static [&'static str];

pub(super) const ADDRESS: Headings = &[
    "address",
    "registeraddress",
    "modbusaddress",
    "startaddress",
    "addr",
    "adresse",
    "adress",
    "registernumber",
    "register",
    "reg",
];
pub(super) const NAME: Headings = &[
    "name",
    "registername",
    "parameter",
    "variable",
    "signal",
    "tag",
    "label",
    "description",
    "register",
];
pub(super) const DESCRIPTION: Headings = &["description", "comment", "remark", "notes"];
pub(super) const TYPE: Headings = &["datatype", "format", "dataformat", "type"];
pub(super) const TABLE: Headings =
    &["table", "registertype", "function", "functioncode", "fc", "type"];
pub(super) const UNIT: Headings = &["unit", "units", "uom"];
pub(super) const SCALE: Headings =
    &["scale", "scalefactor", "scaling", "factor", "multiplier", "resolution"];
pub(super) const DIVISOR: Headings = &["divisor", "divider"];
pub(super) const ACCESS: Headings = &["access", "rw", "readwrite"];
pub(super) const LENGTH: Headings = &["length", "words", "registers", "count"];

/// The column of `header` that has the first of `headings` to be found, perhaps with `hex` or `dec` after it.
pub(super) fn find(header: &Row, headings: Headings) -> Option<usize> {
    for &heading in headings {
        for (column, cell) in header.cells.iter().enumerate() {
            if keyword(cell).trim_end_matches("hex").trim_end_matches("dec") == heading {
                return Some(column);
            }
        }
    }
    None
}

/// Lower case, with only letters and digits, and without a remark in brackets.
pub(super) fn keyword(text: &str) -> String {
    let before_remark = text.split(['(', '[']).next().unwrap_or(text);
    let letters = before_remark.chars().filter(|character| character.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}
