//! What a symbol of a picture shows at one moment. It follows from a frame alone, so it is the same on every target.

use plantroom_model::app::{Quality, Symbol};

use crate::protocol::{Frame, Reading};

/// A symbol's values, as positions in the catalog. They are found once for each push.
#[derive(Clone, Debug, PartialEq)]
pub struct SymbolPoints {
    pub run: Option<usize>,
    pub position: Option<usize>,
    pub value: Option<usize>,
    range: (i32, i32),
    alarms: Vec<usize>,
    /// Every value that it is bound to.
    bound: Vec<usize>,
    lacks_a_value: bool,
}

/// What there is to see of a symbol, apart from its numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SymbolState {
    /// None where it has no `run`, or that has no value to go by.
    pub is_running: Option<bool>,
    /// Its position within its range, from 0 to 100.
    pub percent: Option<u8>,
    pub attention: Attention,
}

/// All that is not normal about a symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attention {
    pub alarm: Option<AlarmStage>,
    pub is_overridden: bool,
    /// The worst among its values.
    pub doubt: Option<Doubt>,
}

/// How far an alarm has been dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlarmStage {
    Acknowledged,
    Raised,
}

/// Why a value cannot be trusted. The worst is last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Substituted,
    Unread,
    Stale,
    Failed,
    /// The app has no value of that name.
    Missing,
}

impl SymbolPoints {
    /// `index_of` finds a name in the catalog.
    pub fn of(symbol: &Symbol, index_of: &dyn Fn(&str) -> Option<usize>) -> Self {
        let bound: Vec<_> = symbol.values().filter_map(|name| index_of(name)).collect();
        Self {
            run: symbol.run.as_deref().and_then(index_of),
            position: symbol.position.as_deref().and_then(index_of),
            value: symbol.value.as_deref().and_then(index_of),
            range: symbol.range,
            alarms: symbol.alarms.iter().filter_map(|name| index_of(name)).collect(),
            lacks_a_value: bound.len() < symbol.values().count(),
            bound,
        }
    }

    pub fn state(&self, frame: &Frame) -> SymbolState {
        let run = self.run.and_then(|point| known_value(frame, point));
        let position = self.position.and_then(|point| known_value(frame, point));
        SymbolState {
            is_running: run.map(|value| value != 0.0),
            percent: position.map(|value| self.percent_of(value)),
            attention: Attention {
                alarm: self.alarm_stage(frame),
                is_overridden: self.bound.iter().any(|point| frame.overridden.contains(point)),
                doubt: self.worst_doubt(frame),
            },
        }
    }

    /// Those of its alarms that are active.
    pub fn active_alarms<'s>(&'s self, frame: &'s Frame) -> impl Iterator<Item = usize> + 's {
        let is_active = |point: &usize| frame.values.get(*point).is_some_and(|value| *value != 0.0);
        self.alarms.iter().copied().filter(is_active)
    }

    fn percent_of(&self, value: f64) -> u8 {
        let shut = f64::from(self.range.0);
        let open = f64::from(self.range.1);
        ((value - shut) / (open - shut) * 100.0 + 0.5).clamp(0.0, 100.0) as u8
    }

    /// A plain fault value cannot be acknowledged, so it goes by the alarms beside it, if there are any.
    fn alarm_stage(&self, frame: &Frame) -> Option<AlarmStage> {
        let mut stage = None;
        for point in self.active_alarms(frame) {
            match frame.alarms.iter().find(|status| status.point == point) {
                Some(status) if status.unacknowledged && status.shelf.is_none() => {
                    return Some(AlarmStage::Raised);
                }
                Some(_) => stage = Some(AlarmStage::Acknowledged),
                None => stage = stage.or(Some(AlarmStage::Raised)),
            }
        }
        stage
    }

    fn worst_doubt(&self, frame: &Frame) -> Option<Doubt> {
        if self.lacks_a_value {
            return Some(Doubt::Missing);
        }
        self.bound.iter().filter_map(|&point| doubt_of(reading(frame, point)?)).max()
    }
}

fn reading(frame: &Frame, point: usize) -> Option<&Reading> {
    let position = frame.readings.binary_search_by_key(&point, |reading| reading.point).ok()?;
    frame.readings.get(position)
}

fn doubt_of(reading: &Reading) -> Option<Doubt> {
    match reading.quality {
        Quality::Good if reading.substituted => Some(Doubt::Substituted),
        Quality::Good => None,
        Quality::Unknown => Some(Doubt::Unread),
        Quality::Stale => Some(Doubt::Stale),
        Quality::Failed => Some(Doubt::Failed),
    }
}

/// None for a device's value that was never read, since its 0 would look like a pump that stands still.
fn known_value(frame: &Frame, point: usize) -> Option<f64> {
    if let Some(reading) = reading(frame, point)
        && reading.quality != Quality::Good
        && reading.age.is_none()
        && reading.origin.is_none()
    {
        return None;
    }
    frame.values.get(point).copied()
}
