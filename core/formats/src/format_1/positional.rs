//! Reads postcard, which stores values by position alone, into JSON, which has their names.

use serde::Deserialize;
use serde_json::{Map, Value};

/// Bounds the memory that a crafted file can ask for. The largest app that a gateway runs in earnest has far fewer.
const MAX_VALUES: usize = 8_000_000;

/// How one type lies in postcard. A type with a single unnamed field lies as that field does.
#[derive(Clone, Copy)]
pub enum Layout {
    /// What a variant with no data holds.
    Nothing,
    Flag,
    Byte,
    SignedByte,
    /// An unsigned integer of 16 bits or more.
    Whole,
    /// A signed one.
    Signed,
    Number,
    Text,
    Optional(&'static Layout),
    /// A map is a list of pairs.
    List(&'static Layout),
    Tuple(&'static [Layout]),
    Fields(&'static [(&'static str, Layout)]),
    OneOf(&'static [(&'static str, Layout)]),
}

struct Reader<'b> {
    rest: &'b [u8],
    values: usize,
}

/// The JSON is what serde makes of the same type. None unless `bytes` are exactly one such value.
pub fn read(bytes: &[u8], layout: Layout) -> Option<Value> {
    let mut reader = Reader { rest: bytes, values: 0 };
    let value = reader.value(layout)?;
    if reader.rest.is_empty() { Some(value) } else { None }
}

impl<'b> Reader<'b> {
    fn value(&mut self, layout: Layout) -> Option<Value> {
        self.values += 1;
        if self.values > MAX_VALUES {
            return None;
        }
        Some(match layout {
            Layout::Nothing => Value::Null,
            Layout::Flag => self.take::<bool>()?.into(),
            Layout::Byte => self.take::<u8>()?.into(),
            Layout::SignedByte => self.take::<i8>()?.into(),
            Layout::Whole => self.take::<u64>()?.into(),
            Layout::Signed => self.take::<i64>()?.into(),
            Layout::Number => self.take::<f64>()?.into(),
            Layout::Text => self.take::<&str>()?.into(),
            Layout::Optional(inner) => {
                let is_present = self.take::<bool>()?;
                if is_present { self.value(*inner)? } else { Value::Null }
            }
            Layout::List(entry) => {
                let length = self.take::<u64>()?;
                (0..length).map(|_| self.value(*entry)).collect::<Option<_>>()?
            }
            Layout::Tuple(parts) => {
                parts.iter().map(|part| self.value(*part)).collect::<Option<_>>()?
            }
            Layout::Fields(fields) => self.object(fields)?,
            Layout::OneOf(variants) => match variants.get(self.take::<usize>()?)? {
                (name, Layout::Nothing) => (*name).into(),
                variant => self.object(&[*variant])?,
            },
        })
    }

    fn object(&mut self, fields: &[(&str, Layout)]) -> Option<Value> {
        let mut object = Map::new();
        for &(name, layout) in fields {
            object.insert(name.to_owned(), self.value(layout)?);
        }
        Some(object.into())
    }

    fn take<T: Deserialize<'b>>(&mut self) -> Option<T> {
        let (value, rest) = postcard::take_from_bytes(self.rest).ok()?;
        self.rest = rest;
        Some(value)
    }
}
