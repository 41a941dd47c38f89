//! Why a register list, or one of its rows, cannot be imported, and what the user should know of those that can.

use plantroom_base::table::NumberError;

use super::numbering::Numbering;
use crate::encoding::NumberType;
use crate::modbus::block::Table;

/// The text is no register list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no row has the heading `Address` or `Register` beside others")]
pub struct MissingHeader;

/// What the list leaves open. The rows that it bears on are not imported until the user has answered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Question {
    #[error("no column is known to hold the addresses")]
    Addresses,
    #[error("the addresses under `{heading}` may be decimal or hexadecimal")]
    Radix { heading: String, column: usize },
    #[error("the factors under `{heading}` may multiply or divide")]
    Factor { heading: String },
    #[error("the numbers under `{heading}` may be powers of ten or multipliers")]
    Exponent { heading: String, column: usize },
    #[error("the decimals under `{heading}` may be implied in the register, or only shown")]
    Decimals { heading: String, column: usize },
}

/// What is wrong with one row. The other rows can still be imported.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RowError {
    #[error(transparent)]
    Open(Question),
    #[error(
        "the row has more cells than the header; put quotes around a cell that holds the delimiter"
    )]
    TooManyCells,
    #[error("the header on line {0} has other columns; import that part as a list of its own")]
    OtherHeader(usize),
    #[error("the row has no address")]
    NoAddress,
    #[error("`{0}` is not an address; write it like 100, 0x64 or 40101")]
    NotAnAddress(String),
    #[error("{listed} is not a {} address", numbering.into_str())]
    AddressOutOfRange { listed: String, numbering: Numbering },
    #[error("the value would reach past address 65535")]
    PastTheEnd,
    #[error("`{0}` is not a table; write holding, input, coil or discrete")]
    UnknownTable(String),
    #[error("the address {listed} is not in the table `{table}`")]
    AddressInOtherTable { listed: String, table: String },
    #[error("{0} is a single bit, but the row describes a number; check how the list is numbered")]
    NumberInBits(String),
    #[error("`{0}` is not a type of number; write one like int16, uint32 or float32")]
    UnknownType(String),
    #[error("`{0}` is not a type of number, and a text needs its length in registers, up to 125")]
    NoTextLength(String),
    #[error("the length {length} does not fit the type `{}`; write the type like int32", number.into_str())]
    WrongLength { length: usize, number: NumberType },
    #[error("`{0}` is not a length; write a number of registers")]
    NotALength(String),
    #[error("`{0}` does not say whether the number has a sign; write yes or no")]
    UnknownSign(String),
    #[error("`{0}` is not a clear byte order; choose one for the list")]
    UnknownOrder(String),
    #[error("`{0}` is not a bit of this value")]
    WrongBit(String),
    #[error("`{0}` is not a number of decimals")]
    NotDecimals(String),
    #[error("a scale cannot be 0")]
    ZeroScale,
    #[error("the row has two scales, {0} and {1}; leave one of their columns unused")]
    TwoScales(f64, f64),
    #[error("it is written to the same register as `{0}`")]
    WrittenTwice(String),
    #[error(transparent)]
    Number(#[from] NumberError),
}

/// Something that the import has done and the list does not spell out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Note {
    #[error("rows that name no table are read as holding registers")]
    NoTable,
    #[error("the rows below a heading that names the table `{}` are read from it", table.into_str())]
    TitledTable { table: Table },
    #[error("rows that name no type are read as uint16")]
    NoType,
    #[error("the list does not give the byte order of its wide values, so the device's applies")]
    NoOrder,
    #[error("the addresses look like 4xxxx numbers, where 40001 is the first holding register")]
    LooksModicon,
    #[error("the numbers under `{heading}` are read as function codes: 3 is holding, and 4 input")]
    FunctionCodes { heading: String },
    #[error("`{word}` gives no width, and is read as {}", number.into_str())]
    NoWidth { word: String, number: NumberType },
    #[error("`{word}` is read as the whole of its register")]
    Byte { word: String },
    #[error("bits are counted from 0")]
    Bits,
    #[error("the access `{word}` is not understood, so those registers are only read")]
    UnknownAccess { word: String },
    #[error("a name that is taken gets a number, like `{name}`")]
    Renamed { name: String },
    #[error("`{first}` and `{second}` share a register; check their types and addresses")]
    Overlap { first: String, second: String },
}
