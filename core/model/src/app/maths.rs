//! A channel's maths function: what it shows is computed, once a second, from what is written to it.

use plantroom_base::time::Micros;
use plantroom_vm::{Binary, finite, truth};
use serde::{Deserialize, Serialize};

/// A channel's maths function, and how often it starts over.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Maths {
    pub function: Function,
    /// It starts over whenever the local clock passes a multiple of this.
    pub period: Option<Micros>,
    /// Whether it starts over after each of its channel's `saves`, as in a WMPro.
    #[serde(default)]
    pub follows_database: bool,
    /// It starts over once it has run for so long, and then follows neither the clock nor a database.
    #[serde(default)]
    pub length: Option<Micros>,
    /// For [`Function::Change`]. With none, the change is counted from the first input.
    #[serde(default)]
    pub change_start: Option<ChangeStart>,
}

/// What a change is worked out from until it first starts over.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChangeStart {
    pub base: f64,
    pub last_change: f64,
}

/// What is computed from the input, once a second.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Function {
    /// A low-pass filter, which keeps `factor` of its last result.
    Filter {
        factor: f64,
    },
    /// Counts the seconds in which the input is over the limit.
    CountOver {
        limit: f64,
    },
    CountUnder {
        limit: f64,
    },
    /// Counts the times that the input rises past the limit.
    CountPulses {
        limit: f64,
    },
    /// The hours in which the input has been over the limit.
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
    /// The change since the second before, times the factor.
    Difference {
        factor: f64,
    },
    /// Since the period began; or, held, over the last whole period.
    Change {
        is_held: bool,
    },
    /// °C from the ohms of a resistance thermometer that has `r0` at `t0`.
    Rtd {
        r0: f64,
        alpha: f64,
        t0: f64,
    },
    /// °C from the ohms of a thermistor that has `r0` at `t0`.
    Thermistor {
        r0: f64,
        beta: f64,
        t0: f64,
    },
    /// a + bx + cx².
    Polynomial {
        a: f64,
        b: f64,
        c: f64,
    },
    /// A thermistor whose `t0` and result are in kelvin.
    ThermistorInKelvin {
        r0: f64,
        beta: f64,
        t0: f64,
    },
}

/// What a function remembers between seconds. A gateway stores this as JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tally {
    /// What is written to the channel.
    pub input: f64,
    /// Which period it belongs to.
    pub period: i64,
    /// The seconds since it last started over.
    samples: f64,
    /// Its last result; for a variance or a deviation, the mean.
    total: f64,
    /// The sum of the squared distances from the mean.
    spread: f64,
    /// The input of the second before.
    previous: Option<f64>,
    /// The input as the period began, and how it changed over the one before.
    base: Option<f64>,
    last_change: f64,
}

const ZERO_CELSIUS: f64 = 273.15;

/// One of the numbers that a [`Tally`] remembers.
#[derive(Clone, Copy)]
enum TallyPart {
    Total,
    /// The total of a mean, times its samples.
    Sum,
    Samples,
    Spread,
    Previous,
    Base,
    LastChange,
}

impl Maths {
    /// A function that never starts over by itself.
    pub fn endless(function: Function) -> Self {
        Self { function, period: None, follows_database: false, length: None, change_start: None }
    }
}

impl Tally {
    /// For a counter that takes over from another.
    pub fn starting_at(total: f64) -> Self {
        Self { total, ..Self::default() }
    }

    /// For a change that takes over from another.
    pub fn changing_from(start: ChangeStart) -> Self {
        Self { base: Some(start.base), last_change: start.last_change, ..Self::default() }
    }

    /// The seconds since it last started over.
    pub fn samples(&self) -> f64 {
        self.samples
    }

    /// What `function` remembers in one of the places of [`Function::numbered`]. None where it remembers nothing.
    pub fn state(&self, function: Function, place: usize) -> Option<f64> {
        let value = match function.remembered(place)? {
            TallyPart::Total => self.total,
            TallyPart::Sum => finite(self.total * at_least_one(self.samples)),
            TallyPart::Samples => self.samples,
            TallyPart::Spread => self.spread,
            TallyPart::Previous => self.previous.unwrap_or_default(),
            TallyPart::Base => self.base.unwrap_or_default(),
            TallyPart::LastChange => self.last_change,
        };
        Some(value)
    }

    /// Changes what [`Self::state`] reads. Where that is none, it does nothing.
    pub fn set_state(&mut self, function: Function, place: usize, value: f64) {
        let Some(part) = function.remembered(place) else { return };
        match part {
            TallyPart::Total => self.total = value,
            TallyPart::Sum => self.total = value / at_least_one(self.samples),
            TallyPart::Samples => {
                let samples = Binary::Max.apply(libm::floor(value), 0.0);
                if function == Function::Mean {
                    // Its sum stays as it is.
                    self.total =
                        finite(self.total * at_least_one(self.samples) / at_least_one(samples));
                }
                self.samples = samples;
            }
            TallyPart::Spread => self.spread = value,
            TallyPart::Previous => self.previous = Some(value),
            TallyPart::Base => self.base = Some(value),
            TallyPart::LastChange => self.last_change = value,
        }
        // A filter that has had no sample would start from its next input.
        if matches!(function, Function::Filter { .. }) {
            self.samples = at_least_one(self.samples);
        }
    }

    /// Begins a new period, from the last input.
    pub fn start_over(&mut self) {
        self.last_change = match (self.base, self.previous) {
            (Some(start), Some(end)) => finite(end - start),
            _ => 0.0,
        };
        self.base = self.previous;
        self.samples = 0.0;
        self.total = 0.0;
        self.spread = 0.0;
    }

    /// Takes the input into the variance, by Welford's method, which does not lose its digits in a long period.
    fn step_variance(&mut self, old_mean: f64) -> f64 {
        self.spread = finite(self.spread + (self.input - old_mean) * (self.input - self.total));
        finite(self.spread / (self.samples - 1.0))
    }
}

impl Function {
    /// Its settings, in the three places through which a program can adjust them.
    ///
    /// A channel's `adjusted` slots go by these places, so each setting keeps its own. Some places are empty.
    pub fn numbered(&mut self) -> [Option<&mut f64>; 3] {
        match self {
            Self::Filter { factor: first }
            | Self::CountOver { limit: first }
            | Self::CountUnder { limit: first }
            | Self::CountPulses { limit: first }
            | Self::HourMeter { limit: first } => [Some(first), None, None],
            Self::Difference { factor } => [None, Some(factor), None],
            Self::Sum { factor, limit } => [None, Some(factor), Some(limit)],
            Self::Rtd { r0, alpha, t0 } => [Some(r0), Some(alpha), Some(t0)],
            Self::Thermistor { r0, t0, beta } | Self::ThermistorInKelvin { r0, t0, beta } => {
                [Some(r0), Some(t0), Some(beta)]
            }
            Self::Polynomial { a, b, c } => [Some(a), Some(b), Some(c)],
            Self::Mean
            | Self::Min
            | Self::Max
            | Self::Variance
            | Self::Deviation
            | Self::Change { .. } => [None, None, None],
        }
    }

    /// Whether one of the places of [`Self::numbered`] holds something that it remembers, and no setting.
    pub fn is_state(self, place: usize) -> bool {
        self.remembered(place).is_some()
    }

    /// Whether the second of those places is the `length` of its [`Maths`].
    pub fn has_numbered_length(self) -> bool {
        matches!(self, Self::Mean | Self::Min | Self::Max)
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

    /// Takes one second's input from the tally, and returns what the channel shows.
    pub fn step(self, tally: &mut Tally) -> f64 {
        let old_total = tally.total;
        tally.samples += 1.0;
        tally.total = finite(self.next_total(tally));
        tally.previous = Some(tally.input);
        tally.base.get_or_insert(tally.input);
        match self {
            Self::Variance => tally.step_variance(old_total),
            Self::Deviation => finite(tally.step_variance(old_total).sqrt()),
            _ => tally.total,
        }
    }

    /// The places are those of a WMPro's three maths parameters.
    fn remembered(self, place: usize) -> Option<TallyPart> {
        let parts = match self {
            Self::Filter { .. } => [None, Some(TallyPart::Total), None],
            Self::CountOver { .. }
            | Self::CountUnder { .. }
            | Self::CountPulses { .. }
            | Self::HourMeter { .. } => [None, None, Some(TallyPart::Total)],
            Self::Mean => [Some(TallyPart::Sum), None, Some(TallyPart::Samples)],
            Self::Min | Self::Max => [Some(TallyPart::Total), None, Some(TallyPart::Samples)],
            Self::Variance | Self::Deviation => {
                [Some(TallyPart::Total), Some(TallyPart::Spread), Some(TallyPart::Samples)]
            }
            Self::Sum { .. } => [Some(TallyPart::Total), None, None],
            Self::Difference { .. } => [Some(TallyPart::Previous), None, None],
            Self::Change { .. } => [Some(TallyPart::Base), Some(TallyPart::LastChange), None],
            Self::Rtd { .. }
            | Self::Thermistor { .. }
            | Self::ThermistorInKelvin { .. }
            | Self::Polynomial { .. } => [None; 3],
        };
        *parts.get(place)?
    }

    /// The tally's `samples` already count this second.
    fn next_total(self, tally: &Tally) -> f64 {
        let Tally { input, total, samples, .. } = *tally;
        let previous = tally.previous.unwrap_or(input);
        match self {
            Self::Filter { .. } | Self::Min | Self::Max if samples == 1.0 => input,
            Self::Filter { factor } => factor * total + (1.0 - factor) * input,
            Self::CountOver { limit } => total + truth(input > limit),
            Self::CountUnder { limit } => total + truth(input < limit),
            Self::CountPulses { limit } => total + truth(input > limit && previous <= limit),
            Self::HourMeter { limit } => total + truth(input > limit) / 3600.0,
            Self::Min => Binary::Min.apply(total, input),
            Self::Max => Binary::Max.apply(total, input),
            Self::Mean | Self::Variance | Self::Deviation => total + (input - total) / samples,
            Self::Sum { factor, limit } if limit > 0.0 => {
                (total + factor * input).clamp(-limit, limit)
            }
            Self::Sum { factor, .. } => total + factor * input,
            Self::Difference { factor } => factor * (input - previous),
            Self::Change { is_held: true } => tally.last_change,
            Self::Change { is_held: false } => input - tally.base.unwrap_or(input),
            Self::Rtd { r0, alpha, t0 } => (input - r0) / (r0 * alpha) + t0,
            Self::Thermistor { r0, beta, t0 } => {
                thermistor_kelvin(input / r0, beta, t0 + ZERO_CELSIUS) - ZERO_CELSIUS
            }
            Self::ThermistorInKelvin { r0, beta, t0 } => thermistor_kelvin(input / r0, beta, t0),
            Self::Polynomial { a, b, c } => a + (b + c * input) * input,
        }
    }
}

fn at_least_one(samples: f64) -> f64 {
    Binary::Max.apply(samples, 1.0)
}

/// The beta equation. `ratio` is the resistance over the one at `t0`, which is in kelvin.
fn thermistor_kelvin(ratio: f64, beta: f64, t0: f64) -> f64 {
    1.0 / (1.0 / t0 + libm::log(ratio) / beta)
}
