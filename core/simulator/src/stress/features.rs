//! What makes a state worth going on from: it shows a *feature* that no earlier state has shown.
//!
//! A feature is a small fact, like "this branch ran while that sensor was open" or "this counter stands at 5". Each is
//! hashed to one bit of a fixed table, so memory stays bounded however long the search runs.

use std::sync::Arc;

use plantroom_base::number::smaller;
use plantroom_base::time::Micros;
use plantroom_model::app::{Resource, Role, SensorFault, VerifiedApp};
use plantroom_scenario::Fault;
use plantroom_vm::{FunctionId, Instruction, Observer, Slot};

use super::experiment::Experiment;
use super::levers::is_comparison;

const TABLE_BITS: usize = 1 << 19;
/// More values than this cost more to look at than they tell.
const MOST_VALUES: usize = 400;
const MOST_SWITCHES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Feature(u32);

/// The features that have been seen.
#[derive(Clone, Debug)]
pub struct Seen(Vec<u64>);

/// Which of an app's slots tell its states apart.
#[derive(Debug)]
pub struct Gauges {
    /// Channels and variables, whose size counts.
    values: Vec<Slot>,
    /// Outputs, alarms and calendars, which count as on or off.
    switches: Vec<Slot>,
}

/// Notes how near each comparison in the code comes to turning.
#[derive(Debug)]
pub struct ComparisonWatch {
    pub app: Arc<VerifiedApp>,
    pub features: Vec<Feature>,
}

#[derive(Clone, Copy)]
enum Kind {
    Stretch,
    Size,
    Switches,
    Rule,
    Comparison,
}

impl Feature {
    /// A stretch of code has run, with these parts failed.
    pub fn of_stretch(stretch: usize, faults: &[Fault]) -> Self {
        Self::of(Kind::Stretch, [stretch as u64, circumstance(faults), 0])
    }

    fn of(kind: Kind, facts: [u64; 3]) -> Self {
        let mut hash = kind as u64;
        for fact in facts {
            hash =
                (hash.rotate_left(23) ^ fact).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        Self((hash >> 32) as u32 % TABLE_BITS as u32)
    }
}

impl Seen {
    pub fn nothing() -> Self {
        Self(vec![0; TABLE_BITS / 64])
    }

    pub fn contains(&self, Feature(bit): Feature) -> bool {
        self.0[bit as usize / 64] & (1 << (bit % 64)) != 0
    }

    pub fn insert(&mut self, Feature(bit): Feature) {
        self.0[bit as usize / 64] |= 1 << (bit % 64);
    }
}

impl Gauges {
    pub fn of(app: &VerifiedApp) -> Self {
        let mut values = Vec::new();
        let mut switches = Vec::new();
        for point in app.points().all() {
            match point.resource {
                Resource::Channel(id) => {
                    values.push(point.slot);
                    if app.channels[id.index()].role == Role::Output {
                        switches.push(point.slot);
                    }
                }
                Resource::Variable => values.push(point.slot),
                Resource::Alarm(_) | Resource::Calendar(_) => switches.push(point.slot),
                Resource::Parameter(_) | Resource::Figure(_) => {}
            }
        }
        values.truncate(MOST_VALUES);
        switches.truncate(MOST_SWITCHES);
        Self { values, switches }
    }

    /// A bit for each output, alarm and calendar that is on.
    pub fn switches(&self, slots: &[f64]) -> u64 {
        let mut bits = 0;
        for slot in &self.switches {
            bits = (bits << 1) | u64::from(slots[slot.index()] != 0.0);
        }
        bits
    }

    /// Adds those of the experiment's present state.
    pub fn add_features(&self, experiment: &Experiment, features: &mut Vec<Feature>) {
        let slots = experiment.runtime().slots();
        let circumstance = circumstance(&experiment.faults);
        for (index, slot) in self.values.iter().enumerate() {
            features
                .push(Feature::of(Kind::Size, [index as u64, size_class(slots[slot.index()]), 0]));
        }
        features.push(Feature::of(Kind::Switches, [self.switches(slots), circumstance, 0]));
        for (index, rule) in experiment.watch.rules().iter().enumerate() {
            features.push(Feature::of(
                Kind::Rule,
                [index as u64, rule.breach.pattern(slots), circumstance],
            ));
        }
    }
}

impl Observer for ComparisonWatch {
    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]) {
        if let Instruction::Binary { operator, left, right, .. }
        | Instruction::JumpUnless { operator, left, right, .. } =
            self.app.code.functions[function.index()][index]
            && is_comparison(operator)
        {
            let gap = slots[left.index()] - slots[right.index()];
            self.features.push(Feature::of(
                Kind::Comparison,
                [function.index() as u64, index as u64, order_of(gap, 12)],
            ));
        }
    }
}

/// By rule: its condition's distance, or below 0 the share of its time that a breach has lasted.
pub fn nearness(experiment: &Experiment) -> Vec<f64> {
    let slots = experiment.runtime().slots();
    let now = Micros::seconds(experiment.simulation.seconds());
    let mut distances = Vec::new();
    for (index, rule) in experiment.watch.rules().iter().enumerate() {
        distances.push(match experiment.watch.breached_for(index, now) {
            Some(time) => -smaller(1.0, time.as_seconds() / rule.tolerance.as_seconds()),
            None => rule.breach.distance(slots),
        });
    }
    distances
}

/// Tells each single fault from the others. All sets of several count as one, or they would crowd out the rest.
fn circumstance(faults: &[Fault]) -> u64 {
    let [fault] = faults else { return faults.len().min(2) as u64 };
    let (kind, index) = match *fault {
        Fault::Device(id, _) => (3, id.index()),
        Fault::Bus(id) => (4, id.index()),
        Fault::Sensor(id, SensorFault::Open) => (5, id.index()),
        Fault::Sensor(id, SensorFault::Shorted) => (6, id.index()),
    };
    kind + 8 * index as u64
}

/// Small whole numbers each have a class of their own, since they are states and counts.
fn size_class(value: f64) -> u64 {
    if value.fract() == 0.0 && value.abs() <= 16.0 { value.to_bits() } else { order_of(value, 0) }
}

/// Its sign and its power of two, where all below 2 to the power of `-finest` count as one.
fn order_of(value: f64, finest: i32) -> u64 {
    if value == 0.0 {
        return 0;
    }
    let power = libm::ilogb(value).clamp(-finest, 40) + 64;
    2 * power as u64 + u64::from(value < 0.0)
}
