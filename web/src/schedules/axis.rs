//! One axis of a curve's drawing: its round numbers, and the way between values and places.

use plantroom_core::schedules::curve::tidied;

/// The room around the plot, in the drawing's units.
pub const MARGIN: f64 = 34.0;

/// Round numbers around the points, with room to drag them further.
#[derive(Clone, Copy, PartialEq)]
pub struct Axis {
    first: f64,
    last: f64,
    /// From one grid line to the next: 1, 2 or 5 times a power of ten.
    tick: f64,
    /// The drawing's size along this axis, with its margins.
    length: f64,
}

impl Axis {
    /// With no values, it is around 0 and 100.
    pub fn around(values: &[f64], length: f64) -> Self {
        let least = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let greatest = values.iter().copied().reduce(f64::max).unwrap_or(100.0);
        let spread = if greatest > least { greatest - least } else { greatest.abs().max(10.0) };
        let tick = tick_for(spread);
        let first = (least / tick - 0.5).floor() * tick;
        let last = (greatest / tick + 0.5).ceil() * tick;
        Self { first, last, tick, length }
    }

    /// The values of the grid lines. Their number is bounded, whatever the arithmetic gives.
    pub fn ticks(self) -> impl Iterator<Item = f64> {
        (0..20)
            .map(move |index| self.snap(self.first + f64::from(index) * self.tick))
            .take_while(move |&tick| tick <= self.last + self.step())
    }

    /// The value that lies so many of the finest moves away.
    pub fn nudge(self, value: f64, steps: f64) -> f64 {
        self.snap(value + steps * self.step())
    }

    /// Where a value is drawn, from the drawing's edge on the low side.
    pub fn place_of(self, value: f64) -> f64 {
        MARGIN + (value - self.first) / (self.last - self.first) * (self.length - 2.0 * MARGIN)
    }

    /// The nearest round value to a place, within the axis.
    pub fn value_at(self, place: f64) -> f64 {
        let share = ((place - MARGIN) / (self.length - 2.0 * MARGIN)).clamp(0.0, 1.0);
        self.snap(self.first + share * (self.last - self.first))
    }

    /// The finest move.
    fn step(self) -> f64 {
        10f64.powf(self.tick.log10().floor() - 1.0)
    }

    fn snap(self, value: f64) -> f64 {
        tidied((value / self.step()).round() * self.step())
    }
}

/// The smallest round tick that cuts the spread into at most six.
fn tick_for(spread: f64) -> f64 {
    let power = 10f64.powf((spread / 5.0).log10().floor());
    let round_ticks = [power, 2.0 * power, 5.0 * power];
    round_ticks.into_iter().find(|tick| spread / tick <= 6.0).unwrap_or(10.0 * power)
}
