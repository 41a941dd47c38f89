//! What the history is made of: a minute of samples, and the figures that sum up a longer time.

use std::sync::Arc;

/// One value's samples, by the second of the minute. NaN stands for no sample.
pub type Samples = [f64; 60];

/// One minute of every recorded value. Times are in seconds since 1970.
#[derive(Clone)]
pub struct Minute {
    pub time: i64,
    /// When its local hour began.
    pub hour: i64,
    /// When its local day began.
    pub day: i64,
    pub names: Arc<[String]>,
    /// In the order of `names`.
    pub samples: Vec<Samples>,
    /// In the same order: the interval of each value that has a trend.
    pub trend_minutes: Arc<[Option<u8>]>,
}

/// A summary of one sample or more. It holds the sum and not the mean, so that two can be merged.
#[derive(Clone, Copy)]
pub struct Figures {
    pub least: f64,
    pub sum: f64,
    pub greatest: f64,
    pub count: u32,
}

impl Minute {
    pub fn samples_of(&self, name: &str) -> Option<&Samples> {
        let place = self.names.iter().position(|known| known == name)?;
        self.samples.get(place)
    }

    /// The minute's first sample, if the local clock stands at a multiple of the value's interval.
    pub fn trend_sample_of(&self, name: &str) -> Option<f64> {
        let place = self.names.iter().position(|known| known == name)?;
        let interval = (*self.trend_minutes.get(place)?)?;
        let minute_of_hour = (self.time - self.hour) / 60;
        if minute_of_hour.checked_rem(interval.into()) != Some(0) {
            return None;
        }
        self.samples.get(place)?.iter().copied().find(|sample| !sample.is_nan())
    }
}

impl Figures {
    /// None where there is no sample.
    pub fn of(samples: &[f64]) -> Option<Self> {
        samples
            .iter()
            .filter(|sample| !sample.is_nan())
            .map(|&sample| Self { least: sample, sum: sample, greatest: sample, count: 1 })
            .reduce(Self::merged_with)
    }

    pub fn merged_with(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            sum: self.sum + other.sum,
            greatest: self.greatest.max(other.greatest),
            count: self.count + other.count,
        }
    }

    pub fn least_mean_and_greatest(self) -> [f64; 3] {
        // Rounding in the sum could put the mean of a steady value beside it.
        let mean = (self.sum / f64::from(self.count)).clamp(self.least, self.greatest);
        [self.least, mean, self.greatest]
    }
}

/// A minute as the first release stored it: sixty little-endian floats, or one that stands for all.
pub fn decode(bytes: &[u8]) -> Samples {
    let (stored, _) = bytes.as_chunks();
    std::array::from_fn(|second| match stored.get(second).or(stored.first()) {
        Some(&sample) => f64::from_le_bytes(sample),
        None => f64::NAN,
    })
}
