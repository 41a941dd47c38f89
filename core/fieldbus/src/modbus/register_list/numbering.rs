//! The ways in which vendors number their registers.

use plantroom_base::named;
use strum::IntoStaticStr;

use crate::modbus::block::Table;

/// How the list numbers its registers. Nothing in a list says which, so the user must.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(const_into_str)]
pub enum Numbering {
    #[strum(serialize = "0-based")]
    ZeroBased,
    #[strum(serialize = "1-based")]
    OneBased,
    /// 40001 is holding register 0, 30001 input register 0, 10001 discrete input 0 and 00001 coil 0.
    #[strum(serialize = "4xxxx")]
    Modicon,
}

/// Where a listed number points.
#[derive(Debug, PartialEq)]
pub(super) struct Location {
    /// Only Modicon's numbers tell the table.
    pub table: Option<Table>,
    pub address: u16,
}

impl Numbering {
    pub const NAMES: [(&str, Self); 3] = named![Self::ZeroBased, Self::OneBased, Self::Modicon];

    /// Where `number`, which was written with `width` characters, points. None if it is out of range.
    pub(super) fn locate(self, number: u32, width: usize) -> Option<Location> {
        let (table, address) = match self {
            Self::ZeroBased => (None, number),
            Self::OneBased => (None, number.checked_sub(1)?),
            Self::Modicon => {
                // The first digit is the table, in numbers of five digits or of six.
                let table_size = if width >= 6 { 100_000 } else { 10_000 };
                let table = match number / table_size {
                    0 => Table::Coil,
                    1 => Table::Discrete,
                    3 => Table::Input,
                    4 => Table::Holding,
                    _ => return None,
                };
                (Some(table), (number % table_size).checked_sub(1)?)
            }
        };
        Some(Location { table, address: address.try_into().ok()? })
    }
}
