//! Numbers as bytes in a frame, for Modbus registers and for the telegrams that scripts define.

use plantroom_base::named;
use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;

/// How a device writes one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Encoding {
    pub number: NumberType,
    pub order: Order,
}

/// A number's width, and how its bits are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr)]
#[strum(const_into_str)]
pub enum NumberType {
    #[strum(serialize = "uint8")]
    U8,
    #[strum(serialize = "int8")]
    I8,
    #[strum(serialize = "uint16")]
    U16,
    #[strum(serialize = "int16")]
    I16,
    #[strum(serialize = "uint32")]
    U32,
    #[strum(serialize = "int32")]
    I32,
    #[strum(serialize = "uint64")]
    U64,
    #[strum(serialize = "int64")]
    I64,
    #[strum(serialize = "float32")]
    F32,
    #[strum(serialize = "float64")]
    F64,
}

/// The order of a number's bytes, named for a 32-bit number whose most significant byte is A.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr)]
#[strum(serialize_all = "UPPERCASE", const_into_str)]
pub enum Order {
    #[default]
    Abcd,
    Cdab,
    Badc,
    Dcba,
}

impl NumberType {
    /// Those that fill whole Modbus registers.
    pub const NAMES: [(&str, Self); 8] = named![
        Self::U16,
        Self::I16,
        Self::U32,
        Self::I32,
        Self::F32,
        Self::U64,
        Self::I64,
        Self::F64
    ];

    /// In bytes.
    pub fn size(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    /// The value of this type that is closest to `value`.
    pub fn nearest(self, value: f64) -> f64 {
        let whole = libm::round(value);
        match self {
            Self::U8 => (whole as u8).into(),
            Self::I8 => (whole as i8).into(),
            Self::U16 => (whole as u16).into(),
            Self::I16 => (whole as i16).into(),
            Self::U32 => (whole as u32).into(),
            Self::I32 => (whole as i32).into(),
            Self::U64 => whole as u64 as f64,
            Self::I64 => whole as i64 as f64,
            Self::F32 => value.clamp(f32::MIN.into(), f32::MAX.into()),
            Self::F64 => value,
        }
    }
}

impl Order {
    pub const NAMES: [(&str, Self); 4] = named![Self::Abcd, Self::Cdab, Self::Badc, Self::Dcba];

    /// Between this order and most significant first, either way.
    fn arrange(self, bytes: &mut [u8]) {
        if matches!(self, Self::Cdab | Self::Dcba) {
            bytes.reverse();
        }
        if matches!(self, Self::Cdab | Self::Badc) {
            for pair in bytes.chunks_exact_mut(2) {
                pair.reverse();
            }
        }
    }
}

impl Encoding {
    pub const BYTE: Self = Self { number: NumberType::U8, order: Order::Abcd };

    /// The number at the start of `bytes`, if they are enough. A float may be NaN or infinite.
    pub fn decode(self, bytes: &[u8]) -> Option<f64> {
        let size = self.number.size();
        let mut wide = [0; 8];
        wide[8 - size..].copy_from_slice(bytes.get(..size)?);
        self.order.arrange(&mut wide[8 - size..]);
        let bits = u64::from_be_bytes(wide);
        Some(match self.number {
            NumberType::U8 | NumberType::U16 | NumberType::U32 | NumberType::U64 => bits as f64,
            NumberType::I8 => (bits as i8).into(),
            NumberType::I16 => (bits as i16).into(),
            NumberType::I32 => (bits as i32).into(),
            NumberType::I64 => bits as i64 as f64,
            NumberType::F32 => f32::from_bits(bits as u32).into(),
            NumberType::F64 => f64::from_bits(bits),
        })
    }

    /// Casts as C does: a fraction is dropped, and a whole number that does not fit wraps around.
    pub fn encode(self, value: f64) -> impl Iterator<Item = u8> {
        let bits = match self.number {
            NumberType::F32 => (value as f32).to_bits().into(),
            NumberType::F64 => value.to_bits(),
            NumberType::U64 if value > 0.0 => value as u64,
            _ => value as i64 as u64,
        };
        let mut bytes = bits.to_be_bytes();
        let unused = bytes.len() - self.number.size();
        self.order.arrange(&mut bytes[unused..]);
        bytes.into_iter().skip(unused)
    }
}
