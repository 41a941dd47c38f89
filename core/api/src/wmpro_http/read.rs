//! The answers to reads: values in rows and columns, and the backup file.

use plantroom_abelko::wmpro::objects::{Class, Object};

use super::address::Address;
use super::error::ParameterError;
use super::numbers::{BACKED_UP, alarm, class_of, curve};
use super::view::View;

/// The most parameters in one `getparx.ssi`.
const MAX_ADDRESSES: usize = 10;

impl View<'_> {
    /// One address gives its values with `;` between them. Several give rows that way, with `,` between columns.
    pub fn read(&self, query: &str) -> Result<String, ParameterError> {
        let mut addresses = Vec::new();
        for text in query.trim_end_matches(';').split(';') {
            let Some(address) = Address::parse(text) else {
                return Err(ParameterError::NotAnAddress(text.to_owned()));
            };
            addresses.push(address);
        }
        if addresses.len() > MAX_ADDRESSES {
            return Err(ParameterError::TooManyAddresses { most: MAX_ADDRESSES });
        }
        let mut columns = Vec::new();
        for address in addresses {
            columns.push(self.column(address).ok_or(ParameterError::NotServed(address))?);
        }
        Ok(join_rows(&columns))
    }

    /// Every parameter that can be written, of every object in use, as `putpar.par` takes them.
    pub fn backup(&self) -> String {
        let mut text = String::new();
        for number in BACKED_UP.into_iter().flatten() {
            let Some(class) = class_of(number) else { continue };
            for object in class.objects() {
                if self.is_backed_up(number, object)
                    && let Some(values) = self.values(number, object)
                {
                    let address = Address { number, object: object.number, place: 0, filter: None };
                    text += &format!("RW {address}={}\r\n", values.join(";"));
                }
            }
        }
        text
    }

    /// The values of every object that `address` picks. None if it is not served.
    fn column(&self, address: Address) -> Option<Vec<String>> {
        let Some(class) = class_of(address.number) else {
            return self.system_values(address.number);
        };
        // A filter may find nothing, but an object that is asked for by number must be one that a WMPro has.
        if address.filter.is_none() && address.object != 0 {
            class.object(address.object.into())?;
        }
        let mut column = Vec::new();
        for object in class.objects() {
            if !self.is_picked(object, address) {
                continue;
            }
            let values = self.values(address.number, object)?;
            match address.place {
                0 => column.extend(values),
                place => column.push(values.get(place - 1)?.clone()),
            }
        }
        Some(column)
    }

    fn is_picked(&self, object: Object, address: Address) -> bool {
        match address.filter {
            Some(filter) => {
                object.number >= address.object && self.flags(object) & filter.mask == filter.wanted
            }
            None => address.object == 0 || address.object == object.number,
        }
    }

    /// A backup leaves out what would be refused when it is put back, like an alarm that watches nothing.
    fn is_backed_up(&self, number: u16, object: Object) -> bool {
        if self.flags(object) == 0 {
            return false;
        }
        let is_set_up = |number| self.values(number, object).is_some_and(|values| values != ["0"]);
        match object.class {
            Class::Alarm if number == alarm::LIMIT_2 => {
                is_set_up(alarm::CHANNEL) && is_set_up(number)
            }
            Class::Alarm => is_set_up(alarm::CHANNEL),
            Class::Curve => is_set_up(curve::POINT_COUNT),
            _ => true,
        }
    }
}

/// A column that is shorter than the others ends in empty cells.
fn join_rows(columns: &[Vec<String>]) -> String {
    let height = columns.iter().map(Vec::len).max().unwrap_or(0);
    let mut rows = Vec::new();
    for row in 0..height {
        let cells: Vec<&str> =
            columns.iter().map(|column| column.get(row).map_or("", String::as_str)).collect();
        rows.push(cells.join(","));
    }
    rows.join(";")
}
