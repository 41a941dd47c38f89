//! BACnet's numbers for the units that a project names.

/// What BACnet calls `no-units`.
pub const NO_UNITS: u16 = 95;

const TABLE: &str = include_str!("units.txt");
/// The quantity of the units that have no multiples.
const NO_QUANTITY: &str = "-";
/// A scale like 1/60 is written with a few digits only.
const TOLERANCE: f64 = 1e-3;

/// Why a value is served with no unit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum UnitError {
    #[error("BACnet has no unit `{0}`")]
    Unknown(String),
    #[error("BACnet has no unit that is {scale} times `{unit}`")]
    NoMultiple { unit: String, scale: f64 },
}

struct Unit {
    number: u16,
    quantity: &'static str,
    size: f64,
    symbols: &'static str,
}

/// The unit of what is sent, where the value is in `unit` and is what is sent × `scale`.
pub fn unit_number(unit: &str, scale: f64) -> Result<u16, UnitError> {
    let symbol = plain_symbol(unit);
    if symbol.is_empty() {
        return Ok(NO_UNITS);
    }
    let own = units().find(|known| known.symbols.split(' ').any(|known| known == symbol));
    let own = own.ok_or_else(|| UnitError::Unknown(unit.to_owned()))?;
    if scale.abs() == 1.0 {
        return Ok(own.number);
    }
    let size = own.size * scale.abs();
    let is_multiple = |other: &Unit| {
        own.quantity != NO_QUANTITY
            && other.quantity == own.quantity
            && (other.size / size - 1.0).abs() < TOLERANCE
    };
    match units().find(is_multiple) {
        Some(multiple) => Ok(multiple.number),
        None => Err(UnitError::NoMultiple { unit: unit.to_owned(), scale }),
    }
}

/// How a project writes the unit with that number. None for `no-units`, and for one that the table lacks.
pub fn unit_symbol(number: u16) -> Option<&'static str> {
    units().find(|unit| unit.number == number)?.symbols.split(' ').next()
}

fn units() -> impl Iterator<Item = Unit> {
    TABLE.lines().filter_map(|line| {
        let mut columns = line.splitn(4, ' ');
        Some(Unit {
            number: columns.next()?.parse().ok()?,
            quantity: columns.next()?,
            size: columns.next()?.parse().ok()?,
            symbols: columns.next()?,
        })
    })
}

/// Without the differences that come from one keyboard or another.
fn plain_symbol(unit: &str) -> String {
    let mut symbol = String::new();
    for character in unit.chars() {
        match character {
            '²' | '₂' => symbol.push('2'),
            '³' => symbol.push('3'),
            'µ' | 'μ' => symbol.push('u'),
            'º' | '˚' => symbol.push('°'),
            '^' | '·' => {}
            _ if character.is_whitespace() => {}
            _ => symbol.push(character),
        }
    }
    symbol
}
