//! The data types that a telegram reads and writes, like `RWORD`.

use plantroom_fieldbus::{Encoding, NumberType, Order};

/// Each with its number type, and the order of its bytes, where A is the most significant.
pub const DATA_TYPES: [(&str, NumberType, Order); 18] = [
    ("BYTE", NumberType::U8, Order::Abcd),
    ("SBYTE", NumberType::I8, Order::Abcd),
    ("WORD", NumberType::U16, Order::Dcba),
    ("RWORD", NumberType::U16, Order::Abcd),
    ("INT", NumberType::I16, Order::Dcba),
    ("RINT", NumberType::I16, Order::Abcd),
    ("WORD32", NumberType::U32, Order::Dcba),
    ("RWORD32", NumberType::U32, Order::Abcd),
    ("WSWORD32", NumberType::U32, Order::Cdab),
    ("BSWORD32", NumberType::U32, Order::Badc),
    ("INT32", NumberType::I32, Order::Dcba),
    ("RINT32", NumberType::I32, Order::Abcd),
    // The vendor's WS and BS mean the opposite for floats of what they mean for words.
    ("FLOAT", NumberType::F32, Order::Dcba),
    ("RFLOAT", NumberType::F32, Order::Abcd),
    ("BSFLOAT", NumberType::F32, Order::Cdab),
    ("WSFLOAT", NumberType::F32, Order::Badc),
    ("DOUBLE", NumberType::F64, Order::Dcba),
    ("RDOUBLE", NumberType::F64, Order::Abcd),
];

/// How the data type of this name lies in a frame.
pub fn encoding(name: &str) -> Option<Encoding> {
    let &(_, number, order) = DATA_TYPES.iter().find(|(known, ..)| *known == name)?;
    Some(Encoding { number, order })
}
