//! The words that vendors use for the types of values.

use plantroom_base::heading::{is_among, keyword};

use super::words;
use crate::encoding::{NumberType, Order};

/// What a type's name says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number(NumberType),
    /// Like `int`, which may be of any width. It holds the type of one register.
    AnyWidth(NumberType),
    /// Like `uint8`, which is read with the rest of its register.
    Byte,
    Text,
}

/// A signed byte is left out: some devices extend its sign over the register, and some do not.
const NAMES: [(Kind, &str); 12] = [
    (
        Kind::Number(NumberType::U16),
        "uint16 u16 ui16 word ushort unsignedshort unsigned16 int16u unsignedint16 16bitunsigned \
         unsigned16bit 16bitunsignedinteger bool boolean bit binary enum enum16 bitfield16 bitmap16",
    ),
    (
        Kind::Number(NumberType::I16),
        "int16 i16 s16 sint16 short signedshort signed16 int16s signedint16 16bitsigned signed16bit \
         16bitsignedinteger sunssf",
    ),
    (
        Kind::Number(NumberType::U32),
        "uint32 u32 ui32 udint dword ulong unsignedlong unsigned32 int32u unsignedint32 \
         32bitunsigned unsigned32bit 32bitunsignedinteger acc32 enum32 bitfield32 bitmap32",
    ),
    (
        Kind::Number(NumberType::I32),
        "int32 i32 s32 sint32 dint long signedlong signed32 int32s signedint32 32bitsigned \
         signed32bit 32bitsignedinteger",
    ),
    (
        Kind::Number(NumberType::F32),
        "float32 f32 fp32 float real real32 single ieee754 32bitfloat float32bit floatingpoint \
         gleitkomma flottant flyttal flotante",
    ),
    (Kind::Number(NumberType::U64), "uint64 u64 int64u ulint unsigned64 acc64"),
    (Kind::Number(NumberType::I64), "int64 i64 s64 sint64 lint signed64"),
    (Kind::Number(NumberType::F64), "float64 f64 fp64 double lreal"),
    (
        Kind::AnyWidth(NumberType::U16),
        "uint unsigned unsignedint unsignedinteger bitmap bitfield bitmask",
    ),
    (Kind::AnyWidth(NumberType::I16), "int signed signedint signedinteger integer"),
    (Kind::Byte, "uint8 u8 int8u byte uchar usint"),
    (Kind::Text, "string str text ascii utf8 char chr zeichenkette chaine strang cadena tekst"),
];

pub(super) fn is_known(text: &str) -> bool {
    read(text).is_some()
}

/// The type that `text` names, and the byte order if it names that too, like `float32 (CDAB)`.
pub(super) fn read(text: &str) -> Option<(Kind, Option<Order>)> {
    if let Some((number, order)) = packing_code(text) {
        return Some((Kind::Number(number), Some(order)));
    }
    for (at, _) in text.match_indices([' ', '_', '(', '[']) {
        let (name, rest) = text.split_at(at);
        if let Some(order) = words::order(rest.trim_start_matches([' ', '(', '['])) {
            return Some((kind(name)?, Some(order)));
        }
    }
    Some((kind(text)?, None))
}

fn kind(text: &str) -> Option<Kind> {
    // In `int (32)`, the brackets hold a part of the name.
    let whole = keyword(&text.trim_end_matches("_t").replace(['(', '['], " "));
    let without_length = whole.trim_end_matches(|last: char| last.is_ascii_digit());
    if is_among(without_length, "string str ascii char") {
        return Some(Kind::Text);
    }
    words::meaning_of(&whole, &NAMES).or_else(|| words::meaning_of(&keyword(text), &NAMES))
}

/// The codes of Python's `struct`, like `>f`, in which the case of the letter counts.
fn packing_code(text: &str) -> Option<(NumberType, Order)> {
    let (mark, letter) = text.split_at_checked(1)?;
    let number = match letter {
        "H" => NumberType::U16,
        "h" => NumberType::I16,
        "I" | "L" => NumberType::U32,
        "i" | "l" => NumberType::I32,
        "Q" => NumberType::U64,
        "q" => NumberType::I64,
        "f" => NumberType::F32,
        "d" => NumberType::F64,
        _ => return None,
    };
    match mark {
        ">" => Some((number, Order::Abcd)),
        "<" if number.size() > 2 => Some((number, Order::Dcba)),
        _ => None,
    }
}
