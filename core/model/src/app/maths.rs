//! A channel's maths function: what it shows is computed, once a second, from what is written to it.

use plantroom_base::time::Micros;
use plantroom_vm::{finite, truth};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Maths {
    pub function: Function,
    /// It starts over whenever the local clock passes a multiple of this.
    pub period: Option<Micros>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Function {
    Filter {
        factor: f64,
    },
    CountOver {
        limit: f64,
    },
    CountUnder {
        limit: f64,
    },
    CountPulses {
        limit: f64,
    },
    HourMeter {
        limit: f64,
    },
    Mean,
    Min,
    Max,
    Variance,
    Deviation,
    /// A limit of 0 is none.
    Sum {
        factor: f64,
        limit: f64,
    },
    Difference {
        factor: f64,
    },
    /// Since the period began; or, held, over the last whole period.
    Change {
        is_held: bool,
    },
    Rtd {
        r0: f64,
        alpha: f64,
        t0: f64,
    },
    Thermistor {
        r0: f64,
        beta: f64,
        t0: f64,
    },
    Polynomial {
        a: f64,
        b: f64,
        c: f64,
    },
    /// As a WMPro has it: `t0` and the result are in kelvin.
    ThermistorInKelvin {
        r0: f64,
        beta: f64,
        t0: f64,
    },
}

/// What a function remembers between seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tally {
    /// What is written to the channel.
    pub input: f64,
    /// Which period it belongs to.
    pub period: i64,
    samples: f64,
    total: f64,
    spread: f64,
    previous: Option<f64>,
    /// The input as the period began, and how it changed over the one before.
    base: Option<f64>,
    last_change: f64,
}

const ZERO_CELSIUS: f64 = 273.15;

impl Tally {
    /// For a counter that takes over from another.
    pub fn starting_at(total: f64) -> Self {
        Self { total, ..Self::default() }
    }

    pub fn start_over(&mut self) {
        let last_change =
            finite(self.previous.zip(self.base).map_or(0.0, |(end, start)| end - start));
        *self = Self {
            samples: 0.0,
            total: 0.0,
            spread: 0.0,
            base: self.previous,
            last_change,
            ..*self
        };
    }
}

impl Function {
    /// Its settings by a WMPro's numbers. That keeps a function's state in the other places.
    pub fn numbered(&mut self) -> [Option<&mut f64>; 3] {
        match self {
            Self::Filter { factor: first }
            | Self::CountOver { limit: first }
            | Self::CountUnder { limit: first }
            | Self::CountPulses { limit: first }
            | Self::HourMeter { limit: first } => [Some(first), None, None],
            Self::Difference { factor } => [None, Some(factor), None],
            Self::Sum { factor, limit } => [None, Some(factor), Some(limit)],
            Self::Rtd { r0: a, alpha: b, t0: c }
            | Self::Thermistor { r0: a, t0: b, beta: c }
            | Self::ThermistorInKelvin { r0: a, t0: b, beta: c }
            | Self::Polynomial { a, b, c } => [a, b, c].map(Some),
            Self::Mean
            | Self::Min
            | Self::Max
            | Self::Variance
            | Self::Deviation
            | Self::Change { .. } => [None, None, None],
        }
    }

    /// Whether its result is a running total, which the channel's `value` gives a start.
    pub fn accumulates(self) -> bool {
        matches!(
            self,
            Self::CountOver { .. }
                | Self::CountUnder { .. }
                | Self::CountPulses { .. }
                | Self::HourMeter { .. }
                | Self::Sum { .. }
        )
    }

    /// Takes one second's input.
    pub fn step(self, tally: &mut Tally) -> f64 {
        let (x, total) = (tally.input, tally.total);
        let previous = tally.previous.replace(x).unwrap_or(x);
        let base = *tally.base.get_or_insert(x);
        tally.samples += 1.0;
        let is_first = tally.samples == 1.0;
        let kelvin = |r0: f64, beta: f64, t0: f64| 1.0 / (1.0 / t0 + libm::log(x / r0) / beta);
        tally.total = finite(match self {
            Self::Filter { .. } | Self::Min | Self::Max if is_first => x,
            Self::Filter { factor } => factor * total + (1.0 - factor) * x,
            Self::CountOver { limit } => total + truth(x > limit),
            Self::CountUnder { limit } => total + truth(x < limit),
            Self::CountPulses { limit } => total + truth(x > limit && previous <= limit),
            Self::HourMeter { limit } => total + truth(x > limit) / 3600.0,
            Self::Min => {
                if x < total {
                    x
                } else {
                    total
                }
            }
            Self::Max => {
                if x > total {
                    x
                } else {
                    total
                }
            }
            Self::Mean | Self::Variance | Self::Deviation => total + (x - total) / tally.samples,
            Self::Sum { factor, limit } if limit > 0.0 => (total + factor * x).clamp(-limit, limit),
            Self::Sum { factor, .. } => total + factor * x,
            Self::Difference { factor } => factor * (x - previous),
            Self::Change { is_held: true } => tally.last_change,
            Self::Change { is_held: false } => x - base,
            Self::Rtd { r0, alpha, t0 } => (x - r0) / (r0 * alpha) + t0,
            Self::Thermistor { r0, beta, t0 } => kelvin(r0, beta, t0 + ZERO_CELSIUS) - ZERO_CELSIUS,
            Self::ThermistorInKelvin { r0, beta, t0 } => kelvin(r0, beta, t0),
            Self::Polynomial { a, b, c } => a + (b + c * x) * x,
        });
        if !matches!(self, Self::Variance | Self::Deviation) {
            return tally.total;
        }
        // Welford's method, which does not lose its digits in a long period.
        tally.spread = finite(tally.spread + (x - total) * (x - tally.total));
        let variance = finite(tally.spread / (tally.samples - 1.0));
        if self == Self::Variance { variance } else { finite(variance.sqrt()) }
    }
}
