//! Functions of the first release that now have a successor with a typed error.

use crate::table::Table;

impl Table {
    pub fn number(&self, cell: &str) -> Result<f64, String> {
        self.parse_number(cell).map_err(|error| error.to_string())
    }
}

pub fn choose<T: Copy>(choices: &[(&str, T)], name: &str) -> Result<T, String> {
    crate::suggest::choice_named(choices, name).map_err(|error| error.to_string())
}
