//! Functions of the first release that now have a successor with a typed error.

use crate::modbus::register_list::RegisterList;

impl RegisterList {
    #[deprecated(note = "use `RegisterList::parse`")]
    pub fn read(text: &str) -> Result<Self, String> {
        Self::parse(text).map_err(|error| error.to_string())
    }
}
