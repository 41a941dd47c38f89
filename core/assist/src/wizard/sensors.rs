//! The types of sensor that an analog input can have: the scale that each reads in, and what it reads when it fails.

/// By `AI_CONFIGURATION`'s number.
pub const SENSORS: [&str; 14] = [
    "12-bit count",
    "Nickel 1000, °C",
    "Silicon 1000, °C",
    "A99, °C",
    "0–10 V",
    "4–20 mA",
    "Nickel 1000, °F",
    "Silicon 1000, °F",
    "A99, °F",
    "Ratiometric",
    "Thermocouple J",
    "Thermocouple K",
    "NTC 10k",
    "Current transformer",
];

/// In °C, the ends of the scale of a temperature input.
const THERMOMETER_SCALE: (f64, f64) = (-60.0, 250.0);

/// How a sensor tells its value, which decides what a fault in its cable looks like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    /// A broken lead reads high. That holds for a resistance that rises with heat, and for a thermocouple.
    Rising,
    /// A resistance that falls with heat, so a broken lead reads low.
    Falling,
    /// A transmitter whose least signal is 4 mA, so a broken lead reads below its range.
    LiveZero,
    /// A transmitter whose least signal is none, so a broken lead looks like a true zero.
    DeadZero,
}

/// What an input reads with a fault in its cable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FailedReadings {
    pub open: f64,
    pub shorted: f64,
}

/// The unit of a temperature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Celsius,
    Fahrenheit,
}

impl Signal {
    /// `sensor` is a place in [`SENSORS`].
    pub fn of(sensor: usize) -> Self {
        match sensor {
            1..=3 | 6..=8 | 10 | 11 => Self::Rising,
            12 => Self::Falling,
            5 => Self::LiveZero,
            _ => Self::DeadZero,
        }
    }

    /// Whether it has to be scaled to what it measures.
    pub fn is_from_transmitter(self) -> bool {
        matches!(self, Self::LiveZero | Self::DeadZero)
    }

    /// In °C.
    pub fn failed_temperatures(self) -> FailedReadings {
        let (bottom, top) = THERMOMETER_SCALE;
        self.failed_at(bottom, top)
    }

    /// For a quantity that is measured from 0 to `most`. A current of 0 or 24 mA is a quarter of that beyond it.
    pub fn failed_readings(self, most: f64) -> FailedReadings {
        let beyond = most / 4.0;
        let bottom = if self == Self::DeadZero { 0.0 } else { -beyond };
        self.failed_at(bottom, most + beyond)
    }

    fn failed_at(self, bottom: f64, top: f64) -> FailedReadings {
        match self {
            Self::Rising => FailedReadings { open: top, shorted: bottom },
            _ => FailedReadings { open: bottom, shorted: top },
        }
    }
}

impl Scale {
    /// `sensor` is a place in [`SENSORS`].
    pub fn of(sensor: usize) -> Self {
        if matches!(sensor, 6..=8) { Self::Fahrenheit } else { Self::Celsius }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Celsius => "°C",
            Self::Fahrenheit => "°F",
        }
    }

    /// A temperature in this scale.
    pub fn temperature(self, celsius: f64) -> f64 {
        match self {
            Self::Celsius => celsius,
            Self::Fahrenheit => self.difference(celsius) + 32.0,
        }
    }

    /// A difference of two temperatures in this scale.
    pub fn difference(self, kelvin: f64) -> f64 {
        match self {
            Self::Celsius => kelvin,
            Self::Fahrenheit => kelvin * 1.8,
        }
    }

    /// A scenario's expression for the temperature `name`, which is in this scale, in °C.
    pub fn expression_in_celsius(self, name: &str) -> String {
        match self {
            Self::Celsius => name.to_owned(),
            Self::Fahrenheit => format!("({name} - 32) / 1.8"),
        }
    }
}

/// A converted number, with no trace of its rounding errors.
pub fn written(number: f64) -> String {
    ((number * 1000.0).round() / 1000.0).to_string()
}
