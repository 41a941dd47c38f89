//! How the samples of the finest tier lie on the disk.
//!
//! Most measured values have few decimals and move little in a second. So a minute is stored as whole numbers of its
//! last decimal, each as the step from the one before, which takes one to three bytes where a float takes eight.
//!
//! This is postcard, which goes by position: add variants at the end, and change nothing else.

use serde::{Deserialize, Serialize};

use super::samples::Samples;

/// Every digit of more values than this could take more writing than an SD card should be given.
const MAX_EXACT_VALUES: usize = 200;
/// A rounded sample is off by no more than this share of itself, nor by more than this share of its minute's swing.
const SHARE_OF_SAMPLE: f64 = 1e-4;
const SHARE_OF_SWING: f64 = 1e-5;
const MAX_DECIMALS: u8 = 15;
/// Beyond this, a float does not hold every whole number.
const MAX_UNITS: f64 = (1_u64 << 53) as f64;

#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    Exact,
    Rounded,
}

/// One minute of one series.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub series: i64,
    /// Counted from the start of its quarter of an hour.
    pub minute: u8,
    packed: Packed,
}

#[derive(Serialize, Deserialize)]
enum Packed {
    Steady(f64),
    /// Bit n of `gaps` is set where second n has no sample, and so no step.
    Steps {
        decimals: u8,
        gaps: u64,
        steps: Vec<i64>,
    },
    Floats(Vec<f64>),
}

impl Precision {
    /// For an app that records so many values.
    pub fn for_count(values: usize) -> Self {
        if values <= MAX_EXACT_VALUES { Self::Exact } else { Self::Rounded }
    }
}

impl Record {
    pub fn new(series: i64, minute: u8, samples: &Samples, precision: Precision) -> Self {
        Self { series, minute, packed: pack(samples, precision) }
    }

    /// The records in `bytes`, up to any that cannot be read.
    pub fn all_in(mut bytes: &[u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let (record, rest) = postcard::take_from_bytes(bytes).ok()?;
            bytes = rest;
            Some(record)
        })
    }

    pub fn append_to(&self, bytes: &mut Vec<u8>) {
        // Numbers can always be encoded.
        bytes.extend(postcard::to_allocvec(self).unwrap_or_default());
    }

    pub fn samples(&self) -> Samples {
        match &self.packed {
            Packed::Steady(value) => [*value; 60],
            Packed::Floats(floats) => {
                std::array::from_fn(|second| floats.get(second).copied().unwrap_or(f64::NAN))
            }
            Packed::Steps { decimals, gaps, steps } => {
                let mut samples = [f64::NAN; 60];
                let mut units: i64 = 0;
                let seconds = (0..60).filter(|second| gaps & (1 << second) == 0);
                for (second, &step) in seconds.zip(steps) {
                    units = units.wrapping_add(step);
                    samples[second] = units as f64 / units_in_one(*decimals);
                }
                samples
            }
        }
    }
}

fn pack(samples: &Samples, precision: Precision) -> Packed {
    if samples.iter().all(|&sample| sample == samples[0]) {
        return Packed::Steady(samples[0]);
    }
    let greatest_error = match precision {
        Precision::Exact => 0.0,
        Precision::Rounded => swing(samples) * SHARE_OF_SWING,
    };
    (0..=MAX_DECIMALS)
        .find_map(|decimals| pack_as_steps(samples, decimals, greatest_error))
        .unwrap_or_else(|| Packed::Floats(samples.to_vec()))
}

/// None where so many decimals are too few for a sample.
fn pack_as_steps(samples: &Samples, decimals: u8, greatest_error: f64) -> Option<Packed> {
    let scale = units_in_one(decimals);
    let mut gaps = 0;
    let mut steps = Vec::new();
    let mut previous = 0;
    for (second, &sample) in samples.iter().enumerate() {
        if sample.is_nan() {
            gaps |= 1 << second;
            continue;
        }
        let units = (sample * scale).round();
        let error = (units / scale - sample).abs();
        if units.abs() > MAX_UNITS || error > greatest_error.min(sample.abs() * SHARE_OF_SAMPLE) {
            return None;
        }
        steps.push(units as i64 - previous);
        previous = units as i64;
    }
    Some(Packed::Steps { decimals, gaps, steps })
}

/// From whole numbers, so that it is the same on every machine.
fn units_in_one(decimals: u8) -> f64 {
    10_u64.saturating_pow(decimals.into()) as f64
}

/// `min` and `max` pass over the gaps.
fn swing(samples: &Samples) -> f64 {
    let least = samples.iter().copied().fold(f64::INFINITY, f64::min);
    let greatest = samples.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    greatest - least
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is read back, and the bytes that it took.
    fn stored(samples: &Samples, precision: Precision) -> (Samples, usize) {
        let mut bytes = Vec::new();
        Record::new(1, 0, samples, precision).append_to(&mut bytes);
        (Record::all_in(&bytes).next().unwrap().samples(), bytes.len())
    }

    #[test]
    fn exact_samples_come_back_bit_for_bit() {
        for odd in [f64::NAN, f64::INFINITY, 1e300, 1e-300, 1.0 / 3.0, -21.7] {
            let mut samples: Samples = std::array::from_fn(|second| second as f64 / 10.0);
            samples[7] = odd;
            let (read, _) = stored(&samples, Precision::Exact);
            assert_eq!(read.map(f64::to_bits), samples.map(f64::to_bits), "{odd}");
        }
    }

    #[test]
    fn rounded_noise_takes_less_than_half_the_room_and_stays_within_its_bounds() {
        for offset in [20.0, 12_345_678.0] {
            let samples: Samples =
                std::array::from_fn(|second| offset + (second as f64 * 2.4).sin());
            let (read, size) = stored(&samples, Precision::Rounded);
            assert!(size < 200, "{size}");
            assert!(read.iter().zip(samples).all(|(read, sample)| (read - sample).abs() <= 2e-5));
        }
    }

    #[test]
    fn a_spike_does_not_flatten_the_rest_of_its_minute() {
        let mut samples = [21.5; 60];
        samples[3] = 1e9;
        assert_eq!(stored(&samples, Precision::Rounded).0, samples);
    }
}
