//! What a project may say of a bus whose protocol the host speaks: its keys and its addresses.
//!
//! Each protocol's folder has its own rules, in its own words. The compiler knows only this trait.

use plantroom_base::suggest::{UnknownChoice, choice_named};

/// Why a key or an address is refused, as one of a protocol's own errors.
pub type RuleError = Box<dyn std::error::Error + Send + Sync>;

/// Whatever a protocol does not restrict is allowed.
pub trait LinkRules {
    /// For a value that the gateway offers on the bus.
    fn check_served_key(&self, _key: &str) -> Result<(), RuleError> {
        Ok(())
    }

    /// For a bus that serves any value, with the `instance` that the project gives it.
    fn check_serving_bus(&self, _instance: Option<u32>) -> Result<(), RuleError> {
        Ok(())
    }

    /// For a point that the gateway fetches from a device.
    fn check_remote_key(&self, _key: &str) -> Result<(), RuleError> {
        Ok(())
    }

    fn check_address(&self, _address: &str) -> Result<(), RuleError> {
        Ok(())
    }

    /// Whether a device's point may have `access = "write"`. An input may not.
    fn is_writable(&self, key: &str) -> bool {
        !key.starts_with("analog-input") && !key.starts_with("binary-input")
    }

    /// Whether a point that may be written is an input all the same, which its device will hardly let be written.
    fn is_input(&self, _key: &str) -> bool {
        false
    }
}

/// Why a key is not like `analog-value 3`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NumberedKeyError {
    #[error("`{key}` is not a kind and a number up to {highest}, like `{example} 3`")]
    Shape { key: String, highest: u32, example: &'static str },
    #[error(transparent)]
    UnknownKind(#[from] UnknownChoice),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the address is the unit's number on the line, 0 to 255")]
struct NotAUnitNumber;

/// Reads a key that is one of the `kinds` and a number, with a blank, a comma or a colon between.
pub(crate) fn numbered_key<T: Copy>(
    key: &str,
    kinds: &[(&'static str, T)],
    highest: u32,
) -> Result<(T, u32), NumberedKeyError> {
    let (name, digits) = key.split_once([' ', ',', ':']).unwrap_or((key, ""));
    let number = match digits.trim().parse() {
        Ok(number) if number <= highest => number,
        _ => {
            let (example, _) = kinds[0];
            return Err(NumberedKeyError::Shape { key: key.to_owned(), highest, example });
        }
    };
    Ok((choice_named(kinds, name)?, number))
}

/// For a device on a serial line.
pub(crate) fn check_unit_number(address: &str) -> Result<(), RuleError> {
    address.parse::<u8>().map_err(|_| NotAUnitNumber)?;
    Ok(())
}
