//! What a column of a register list can mean, and what the user can say where the list does not.

use std::collections::BTreeMap;

use plantroom_base::named;
use strum::IntoStaticStr;

use super::numbering::Numbering;
use crate::encoding::{NumberType, Order};
use crate::modbus::block::Table;

/// What the cells of a column say about their register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case", const_into_str)]
pub enum Meaning {
    Unused,
    /// Decimal, unless it is marked as hexadecimal. One like `1A` puts the whole column in doubt.
    Address,
    DecimalAddress,
    HexAddress,
    Bit,
    Table,
    Name,
    Description,
    Type,
    /// Yes or no.
    Signed,
    /// In registers or in bytes.
    Length,
    Registers,
    Bytes,
    Order,
    /// It may multiply or divide.
    Factor,
    Multiplier,
    Divisor,
    /// The power of ten that multiplies.
    Exponent,
    /// They may be implied or only shown.
    Decimals,
    /// With 1, the register holds tenths.
    ImpliedDecimals,
    ShownDecimals,
    Offset,
    Unit,
    /// Like `R/W`. Under a heading that asks whether it is writable, yes or no.
    Access,
    /// Yes or no.
    ReadOnly,
}

/// What a factor does to the number in its register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "lowercase", const_into_str)]
pub enum FactorUse {
    Multiply,
    Divide,
}

/// All that the user has said of a list.
#[derive(Clone, Debug, PartialEq)]
pub struct Answers {
    pub numbering: Numbering,
    /// For rows that name none. Without it they are holding registers, and a note says so.
    pub table: Option<Table>,
    /// For wide values whose rows name none. Without it the device's own order applies.
    pub order: Option<Order>,
    pub factor: Option<FactorUse>,
    /// By the column's index. They go before what the headings say.
    pub meanings: BTreeMap<usize, Meaning>,
    /// What the list's own words for types stand for.
    pub types: BTreeMap<String, NumberType>,
}

impl Meaning {
    pub const NAMES: [(&str, Self); 25] = named![
        Self::Unused,
        Self::Address,
        Self::DecimalAddress,
        Self::HexAddress,
        Self::Bit,
        Self::Table,
        Self::Name,
        Self::Description,
        Self::Type,
        Self::Signed,
        Self::Length,
        Self::Registers,
        Self::Bytes,
        Self::Order,
        Self::Factor,
        Self::Multiplier,
        Self::Divisor,
        Self::Exponent,
        Self::Decimals,
        Self::ImpliedDecimals,
        Self::ShownDecimals,
        Self::Offset,
        Self::Unit,
        Self::Access,
        Self::ReadOnly
    ];

    /// The meaning that stands for all those of which a list can have only one.
    pub(super) fn family(self) -> Self {
        match self {
            Self::DecimalAddress | Self::HexAddress => Self::Address,
            Self::Registers | Self::Bytes => Self::Length,
            Self::ImpliedDecimals | Self::ShownDecimals => Self::Decimals,
            Self::ReadOnly => Self::Access,
            _ => self,
        }
    }
}

impl FactorUse {
    pub const NAMES: [(&str, Self); 2] = named![Self::Multiply, Self::Divide];
}

impl Answers {
    /// With nothing said but the numbering.
    pub fn new(numbering: Numbering) -> Self {
        Self {
            numbering,
            table: None,
            order: None,
            factor: None,
            meanings: BTreeMap::new(),
            types: BTreeMap::new(),
        }
    }

    /// Gives a column its meaning, and takes that from any other column that the user has given it to.
    pub fn set_meaning(&mut self, column: usize, meaning: Meaning) {
        for other in self.meanings.values_mut() {
            if other.family() == meaning.family() {
                *other = Meaning::Unused;
            }
        }
        self.meanings.insert(column, meaning);
    }
}
