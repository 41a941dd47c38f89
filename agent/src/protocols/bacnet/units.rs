//! BACnet's numbers for the units that a project usually names.

const NO_UNITS: u32 = 95;

const UNITS: [(&str, u32); 32] = [
    ("°C", 62),
    ("K", 63),
    ("°F", 64),
    ("%", 98),
    ("%RH", 29),
    ("Pa", 53),
    ("kPa", 54),
    ("bar", 55),
    ("W", 47),
    ("kW", 48),
    ("MW", 49),
    ("Wh", 18),
    ("kWh", 19),
    ("MWh", 146),
    ("V", 5),
    ("A", 3),
    ("mA", 2),
    ("Hz", 27),
    ("h", 71),
    ("min", 72),
    ("s", 73),
    ("m³/h", 135),
    ("l/s", 87),
    ("l/min", 88),
    ("l/h", 136),
    ("m³", 80),
    ("l", 82),
    ("m", 31),
    ("m/s", 74),
    ("ppm", 96),
    ("lx", 37),
    ("rpm", 104),
];

/// A scaled value is no longer in its channel's unit, so it has none.
pub fn number_of(unit: &str, scale: f64) -> u32 {
    if scale != 1.0 {
        return NO_UNITS;
    }
    UNITS.iter().find(|(name, _)| *name == unit).map_or(NO_UNITS, |(_, number)| *number)
}
