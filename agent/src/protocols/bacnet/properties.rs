//! One object's properties at one moment, and reading them as the services do.

use bacnet_types::enums::{ErrorClass, ErrorCode, PropertyIdentifier as Id};
use bacnet_types::primitives::{ObjectIdentifier, PropertyValue};

use super::present_value;

/// A refusal as BACnet sends it.
pub type ErrorReply = (ErrorClass, ErrorCode);

/// A `List` among the values is an array.
pub struct Properties(Vec<(Id, PropertyValue)>);

pub fn property_error(code: ErrorCode) -> ErrorReply {
    (ErrorClass::PROPERTY, code)
}

impl Properties {
    /// Puts the four that every object has before its `own`.
    pub fn new(object: ObjectIdentifier, name: &str, own: Vec<(Id, PropertyValue)>) -> Self {
        let listed = own.iter().map(|(id, _)| PropertyValue::Enumerated(id.to_raw())).collect();
        let mut all = vec![
            (Id::OBJECT_IDENTIFIER, PropertyValue::ObjectIdentifier(object)),
            (Id::OBJECT_NAME, PropertyValue::CharacterString(name.to_owned())),
            (Id::OBJECT_TYPE, PropertyValue::Enumerated(object.object_type().to_raw())),
            (Id::PROPERTY_LIST, PropertyValue::List(listed)),
        ];
        all.extend(own);
        Self(all)
    }

    /// The encoded value. An array's elements count from 1, and its element 0 is its length.
    pub fn read(&self, id: Id, index: Option<u32>) -> Result<Vec<u8>, ErrorReply> {
        let Some((_, value)) = self.0.iter().find(|(known, _)| *known == id) else {
            return Err(property_error(ErrorCode::UNKNOWN_PROPERTY));
        };
        let Some(index) = index else { return Ok(present_value::encode(value)) };
        let PropertyValue::List(elements) = value else {
            return Err(property_error(ErrorCode::PROPERTY_IS_NOT_AN_ARRAY));
        };
        if index == 0 {
            return Ok(present_value::encode(&PropertyValue::Unsigned(elements.len() as u64)));
        }
        match elements.get(index as usize - 1) {
            Some(element) => Ok(present_value::encode(element)),
            None => Err(property_error(ErrorCode::INVALID_ARRAY_INDEX)),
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
