//! The fourteen types of `AI_CONFIGURATION`: what each reads in, and how it gets there from its sensor's signal.
//!
//! The manual names the resistive sensors and gives no curves for them. `tests/suite/sensor_curves.rs` holds those here
//! against published values, and a curve that those do not cover carries a doubt.

use plantroom_frontend::ir::{Conversion, Term};
use plantroom_vm::{Binary, Unary};

/// In °C. A broken or a shorted lead reads as one of these.
const COLDEST: f64 = -60.0;
const HOTTEST: f64 = 250.0;
/// The converter's highest count, and the volts that give it.
const FULL_COUNT: f64 = 4095.0;
const FULL_VOLTS: f64 = 5.0;
/// Across the 250 Ω of a current input.
const VOLTS_PER_MILLIAMPERE: f64 = 0.25;
/// The manual gives one slope for each thermocouple, and no curve.
const MILLIVOLTS_PER_KELVIN_OF_J: f64 = 0.0517;
const MILLIVOLTS_PER_KELVIN_OF_K: f64 = 0.0406;

/// Fitted to Johnson Controls' table, which has 1000 Ω at 70 °F.
const NICKEL: Resistor = Resistor { ohms: 1000.0, celsius: 21.11, slope: 5.31e-3, bend: 6.35e-6 };
const SILICON: Resistor = Resistor { ohms: 1000.0, celsius: 21.0, slope: 7.46e-3, bend: 1.74e-5 };
const A99: Resistor = Resistor { ohms: 1035.0, celsius: 25.0, slope: 7.37e-3, bend: 1.69e-5 };

const SILICON_DOUBT: &str = "no published table confirms it for a silicon sensor";
const A99_DOUBT: &str = "published values confirm it for an A99 only from 0 to 25 °C";

/// An input in one scale takes a temperature in the other.
const FROM_FAHRENHEIT: Conversion = from("°F", |fahrenheit| (fahrenheit - 32.0) / 1.8);
const FROM_CELSIUS: Conversion = from("°C", in_fahrenheit);

/// By `AI_CONFIGURATION`'s number.
pub static SENSOR_TYPES: [SensorType; 14] = [
    SensorType { unit: "", conversions: &[from("V", count)] },
    SensorType {
        unit: "°C",
        conversions: &[from("Ω", |ohms| NICKEL.celsius_at(ohms)), FROM_FAHRENHEIT],
    },
    SensorType {
        unit: "°C",
        conversions: &[estimated(|ohms| SILICON.celsius_at(ohms), SILICON_DOUBT), FROM_FAHRENHEIT],
    },
    SensorType {
        unit: "°C",
        conversions: &[estimated(|ohms| A99.celsius_at(ohms), A99_DOUBT), FROM_FAHRENHEIT],
    },
    SensorType {
        unit: "V",
        conversions: &[
            from("mA", |milliamperes| milliamperes * VOLTS_PER_MILLIAMPERE),
            from("mV", |millivolts| millivolts / 1000.0),
        ],
    },
    SensorType { unit: "mA", conversions: &[from("V", |volts| volts / VOLTS_PER_MILLIAMPERE)] },
    SensorType {
        unit: "°F",
        conversions: &[from("Ω", |ohms| NICKEL.fahrenheit_at(ohms)), FROM_CELSIUS],
    },
    SensorType {
        unit: "°F",
        conversions: &[estimated(|ohms| SILICON.fahrenheit_at(ohms), SILICON_DOUBT), FROM_CELSIUS],
    },
    SensorType {
        unit: "°F",
        conversions: &[estimated(|ohms| A99.fahrenheit_at(ohms), A99_DOUBT), FROM_CELSIUS],
    },
    // From 0.5 V to 4.5 V.
    SensorType { unit: "%", conversions: &[from("V", |volts| (volts - 0.5) * 25.0)] },
    SensorType {
        unit: "°C",
        conversions: &[from("mV", |signal| signal / MILLIVOLTS_PER_KELVIN_OF_J), FROM_FAHRENHEIT],
    },
    SensorType {
        unit: "°C",
        conversions: &[from("mV", |signal| signal / MILLIVOLTS_PER_KELVIN_OF_K), FROM_FAHRENHEIT],
    },
    SensorType {
        unit: "°C",
        conversions: &[
            from("Ω", celsius_of_thermistor),
            from("kΩ", |kilohms| celsius_of_thermistor(kilohms * 1000.0)),
            FROM_FAHRENHEIT,
        ],
    },
    // The transformer gives a thousandth of the current.
    SensorType { unit: "A", conversions: &[from("mA", |milliamperes| milliamperes)] },
];

pub struct SensorType {
    /// What the script reads the input in. A bare count has none.
    pub unit: &'static str,
    pub conversions: &'static [Conversion],
}

/// It has `ohms` at `celsius`, and d kelvin above that, `ohms` × (1 + `slope` × d + `bend` × d²).
struct Resistor {
    ohms: f64,
    celsius: f64,
    slope: f64,
    bend: f64,
}

impl SensorType {
    pub fn is_temperature(&self) -> bool {
        self.unit.starts_with('°')
    }

    pub fn has_estimated_curve(&self) -> bool {
        self.conversions.iter().any(|conversion| conversion.doubt.is_some())
    }
}

impl Resistor {
    fn celsius_at(&self, ohms: Term) -> Term {
        let gain = ohms / self.ohms - 1.0;
        let square = gain * (4.0 * self.bend) + self.slope * self.slope;
        let root = square.with(Binary::Max, 0.0).map(Unary::Sqrt);
        ((root - self.slope) / (2.0 * self.bend) + self.celsius).clamp(COLDEST, HOTTEST)
    }

    fn fahrenheit_at(&self, ohms: Term) -> Term {
        in_fahrenheit(self.celsius_at(ohms))
    }
}

const fn from(signal_unit: &'static str, formula: fn(Term) -> Term) -> Conversion {
    Conversion { signal_unit, formula, doubt: None }
}

const fn estimated(of_ohms: fn(Term) -> Term, doubt: &'static str) -> Conversion {
    Conversion { signal_unit: "Ω", formula: of_ohms, doubt: Some(doubt) }
}

fn count(volts: Term) -> Term {
    (volts * FULL_COUNT / FULL_VOLTS).map(Unary::Round).clamp(0.0, FULL_COUNT)
}

fn in_fahrenheit(celsius: Term) -> Term {
    celsius * 1.8 + 32.0
}

/// An NTC of 10 kΩ at 25 °C and of type III, by the Steinhart–Hart equation.
fn celsius_of_thermistor(ohms: Term) -> Term {
    let logarithm = ohms.with(Binary::Max, 1.0).map(Unary::Ln);
    let cube = logarithm.clone().with(Binary::Power, 3.0);
    let per_kelvin = logarithm * 2.392e-4 + cube * 1.562e-7 + 1.0289e-3;
    (Term::from(1.0) / per_kelvin - 273.15).clamp(COLDEST, HOTTEST)
}
