//! Why a register list, or one of its rows, cannot be imported.

use plantroom_base::table::NumberError;

use super::numbering::Numbering;
use crate::encoding::NumberType;

/// The text is no register list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no row has the heading `Address` or `Register` beside others")]
pub struct MissingHeader;

/// What is wrong with one row. The other rows can still be imported.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum RowError {
    #[error(
        "the row has more cells than the header; put quotes around a cell that holds the delimiter"
    )]
    TooManyCells,
    #[error("`{0}` is not an address; write it like 100, 0x64 or 40101")]
    NotAnAddress(String),
    #[error("{listed} is not a {} address", numbering.into_str())]
    AddressOutOfRange { listed: String, numbering: Numbering },
    #[error("`{0}` is not a table; write holding, input, coil or discrete")]
    UnknownTable(String),
    #[error("the address {listed} is not in the table `{table}`")]
    AddressInOtherTable { listed: String, table: String },
    #[error("`{0}` is not a type of number; write one like int16, uint32 or float32")]
    UnknownType(String),
    #[error("the length {length} does not fit the type `{}`; write the type like int32", number.into_str())]
    WrongLength { length: usize, number: NumberType },
    #[error("a scale cannot be 0")]
    ZeroScale,
    #[error(transparent)]
    Number(#[from] NumberError),
}
