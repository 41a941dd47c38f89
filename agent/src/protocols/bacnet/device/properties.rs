//! One object's properties at one moment, and reading them as the services do.

use bacnet_types::enums::{ErrorClass, ErrorCode, PropertyIdentifier as Id};
use bacnet_types::primitives::PropertyValue;
use bytes::BytesMut;

use super::catalog::Object;
use super::refusal::ErrorReply;
use crate::protocols::bacnet::messages::encoded;
use crate::protocols::bacnet::present_value;

/// A `List` among the values is an array. What BACnet calls a list is [`constructed`], as a whole.
pub type PropertyList = Vec<(Id, PropertyValue)>;

pub struct Properties(PropertyList);

impl Properties {
    /// Puts the four that every object has before its `own`.
    pub fn new(object: &Object, own: PropertyList) -> Self {
        let listed = own.iter().map(|(id, _)| PropertyValue::Enumerated(id.to_raw())).collect();
        let mut all = vec![
            (Id::OBJECT_IDENTIFIER, PropertyValue::ObjectIdentifier(object.id)),
            (Id::OBJECT_NAME, text(&object.name)),
            (Id::OBJECT_TYPE, PropertyValue::Enumerated(object.id.object_type().to_raw())),
            (Id::PROPERTY_LIST, PropertyValue::List(listed)),
        ];
        all.extend(own);
        Self(all)
    }

    pub fn get(&self, id: Id) -> Result<&PropertyValue, ErrorReply> {
        let found = self.0.iter().find(|(known, _)| *known == id);
        found.map(|(_, value)| value).ok_or((ErrorClass::PROPERTY, ErrorCode::UNKNOWN_PROPERTY))
    }

    /// The encoded value. An array's elements count from 1, and its element 0 is its length.
    pub fn read(&self, id: Id, index: Option<u32>) -> Result<Vec<u8>, ErrorReply> {
        let value = self.get(id)?;
        let Some(index) = index else { return Ok(present_value::encode(value)) };
        let PropertyValue::List(elements) = value else {
            return Err((ErrorClass::PROPERTY, ErrorCode::PROPERTY_IS_NOT_AN_ARRAY));
        };
        if index == 0 {
            return Ok(present_value::encode(&PropertyValue::Unsigned(elements.len() as u64)));
        }
        match elements.get(index as usize - 1) {
            Some(element) => Ok(present_value::encode(element)),
            None => Err((ErrorClass::PROPERTY, ErrorCode::INVALID_ARRAY_INDEX)),
        }
    }

    /// The properties that `asked` stands for: a group of them, or only itself.
    pub fn meant_by(&self, asked: Id) -> Vec<Id> {
        let is_meant: fn(&Id) -> bool = match asked {
            Id::ALL => |_| true,
            // The description is the only one that is counted as optional.
            Id::REQUIRED => |id| *id != Id::DESCRIPTION,
            Id::OPTIONAL => |id| *id == Id::DESCRIPTION,
            _ => return vec![asked],
        };
        // The list of properties belongs to no group.
        let ids = self.0.iter().map(|(id, _)| *id).filter(|id| *id != Id::PROPERTY_LIST);
        ids.filter(is_meant).collect()
    }
}

/// A value as one of the library's encoders writes it.
pub fn constructed<T>(encode: impl FnOnce(&mut BytesMut) -> T) -> PropertyValue {
    PropertyValue::ApplicationData(encoded(encode).to_vec())
}

pub fn empty_list() -> PropertyValue {
    PropertyValue::ApplicationData(Vec::new())
}

pub fn text(text: &str) -> PropertyValue {
    PropertyValue::CharacterString(text.to_owned())
}

/// Bit 0 is the highest of the first byte.
pub fn bits(bits: &[bool]) -> PropertyValue {
    let mut data = vec![0; bits.len().div_ceil(8)];
    for (place, &is_set) in bits.iter().enumerate() {
        data[place / 8] |= u8::from(is_set) << (7 - place % 8);
    }
    PropertyValue::BitString { unused_bits: (data.len() * 8 - bits.len()) as u8, data }
}
