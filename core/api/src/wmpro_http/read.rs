//! The answers to reads: values in rows and columns, and the backup file.

use super::address::Address;
use super::cells::{Cells, one_text};
use super::error::ParameterError;
use super::item::{Item, Kind};
use super::numbers::{alarm, calendar, channel, curve, device, flag, system};
use super::table::{WRITABLE, has_gaps, shape_of};
use super::values::NO_VALUE;
use super::view::View;

/// The most parameters in one `getparx.ssi`.
const MAX_ADDRESSES: usize = 10;

/// The kinds that have a flag which is a setting.
const FLAGGED: [Kind; 7] = [
    Kind::Channel,
    Kind::Parameter,
    Kind::Summary,
    Kind::Overview,
    Kind::Mail,
    Kind::Connection,
    Kind::DeviceMail,
];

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
            let named = Kind::of(address.number).item(address.object);
            if address.filter.is_none()
                && named.is_some_and(|item| self.is_hidden(address.number, item))
            {
                return Err(ParameterError::Hidden(address));
            }
            columns.push(self.column(address).ok_or(ParameterError::NotServed(address))?);
        }
        Ok(join_rows(&columns))
    }

    /// Every setting of every object in use, as `putpar.par` takes them.
    pub fn backup(&self) -> String {
        let mut text = String::new();
        for number in WRITABLE.iter().flat_map(|(numbers, _)| numbers.clone()) {
            let kind = Kind::of(number);
            let items =
                if kind == Kind::System { vec![Item::SYSTEM] } else { kind.items().collect() };
            for item in items {
                if self.is_backed_up(number, item)
                    && let Some(values) = self.values(number, item)
                {
                    text += &backup_line(number, item, 0, &values.join(";"));
                }
            }
        }
        for item in FLAGGED.into_iter().flat_map(Kind::items) {
            text += &self.flag_lines(item);
        }
        text
    }

    /// The values of every object that `address` picks. None if it is not served.
    fn column(&self, address: Address) -> Option<Cells> {
        let kind = Kind::of(address.number);
        if kind == Kind::System {
            let values = self.values(address.number, Item::SYSTEM)?;
            if !is_list(address.number) {
                return Some(values);
            }
            return at_place(values, address.number, address.place_in_system_list());
        }
        // A filter may find nothing, but an object that is asked for by number must be one that a WMPro has.
        if address.filter.is_none() && address.object != 0 {
            kind.item(address.object)?;
        }
        let mut column = Vec::new();
        for item in kind.items().filter(|&item| self.is_picked(item, address)) {
            let mut values = self.values(address.number, item)?;
            if self.is_hidden(address.number, item) {
                values = one_text(NO_VALUE);
            }
            column.extend(at_place(values, address.number, address.place)?);
        }
        Some(column)
    }

    fn is_picked(&self, item: Item, address: Address) -> bool {
        match address.filter {
            Some(filter) => {
                item.number >= address.object && self.flags(item) & filter.mask == filter.wanted
            }
            None => address.object == 0 || address.object == item.number,
        }
    }

    /// A backup leaves out readings, what follows from other lines, and what would be refused when it is put back.
    fn is_backed_up(&self, number: u16, item: Item) -> bool {
        if item.kind == Kind::System {
            return true;
        }
        if self.flags(item) == 0 || self.is_hidden(number, item) {
            return false;
        }
        let is_set_up = |number| self.values(number, item).is_some_and(|values| values != ["0"]);
        match (item.kind, number) {
            (_, curve::POINT_COUNT | calendar::KIND | calendar::PERIODS_IN_USE) => false,
            (_, channel::VALUE) => self.holds_setting(item),
            (_, channel::MATHS_1..=channel::MATHS_3) => !self.is_passing_state(number, item),
            (_, curve::X_VALUES | curve::Y_VALUES) => is_set_up(curve::POINT_COUNT),
            (_, alarm::LIMIT_2) => is_set_up(alarm::CHANNEL) && is_set_up(number),
            (Kind::Alarm, _) => is_set_up(alarm::CHANNEL),
            (Kind::Device, _) => is_set_up(device::TYPE_ID),
            _ => true,
        }
    }

    /// A line for each flag that is a setting.
    fn flag_lines(&self, item: Item) -> String {
        let flags = self.flags(item);
        let mut text = String::new();
        let Some(number) = item.kind.flag_array() else { return text };
        let mut settings = item.kind.writable_flags();
        if self.can_be_overridden(item) {
            settings &= !flag::OVERRIDDEN;
        }
        for bit in 0..u16::BITS as usize {
            if flags != 0 && settings & (1 << bit) != 0 {
                text += &backup_line(number, item, bit + 1, &((flags >> bit) & 1).to_string());
            }
        }
        text
    }
}

fn backup_line(number: u16, item: Item, place: usize, value: &str) -> String {
    let address = Address { number, object: item.number, place, filter: None };
    format!("RW {address}={value}\r\n")
}

/// Whether one of the controller's own parameters is an array.
fn is_list(number: u16) -> bool {
    let is_writable_list = shape_of(number).is_some_and(|shape| shape.length().is_some());
    is_writable_list || matches!(number, system::TYPE_IDS | system::TYPE_NAMES | system::FILE_NAMES)
}

/// `place` counts from 1, and 0 is all.
fn at_place(values: Cells, number: u16, place: usize) -> Option<Cells> {
    if place == 0 {
        return Some(values);
    }
    if let Some(value) = values.get(place - 1) {
        return Some(vec![value.clone()]);
    }
    let shape = shape_of(number)?;
    if has_gaps(number) && place <= shape.length()? { Some(vec![shape.blank()]) } else { None }
}

/// A column that is shorter than the others ends in empty cells.
fn join_rows(columns: &[Cells]) -> String {
    let height = columns.iter().map(Vec::len).max().unwrap_or(0);
    let mut rows = Vec::new();
    for row in 0..height {
        let cells: Vec<&str> =
            columns.iter().map(|column| column.get(row).map_or("", String::as_str)).collect();
        rows.push(cells.join(","));
    }
    rows.join(";")
}
