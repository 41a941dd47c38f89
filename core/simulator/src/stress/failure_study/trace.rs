//! What a plant's outputs and alarms did while it was watched.

use plantroom_base::number::{larger, smaller};
use plantroom_model::app::ChannelId;

use crate::stress::experiment::Experiment;
use crate::stress::script::Step;
use crate::stress::subject::Subject;

#[derive(Debug)]
pub struct Trace {
    /// For each half of the watch, by output.
    pub halves: [Vec<Course>; 2],
    /// By alarm: after how many seconds it was first tripped.
    pub tripped_after: Vec<Option<u64>>,
}

/// How one output went, once it had had time to react.
#[derive(Clone, Copy, Debug)]
pub struct Course {
    pub least: f64,
    pub most: f64,
    pub mean: f64,
    pub last: f64,
    pub was_off: bool,
}

impl Trace {
    /// Watches the plant for `seconds`, and makes `change` halfway.
    pub fn of(
        mut plant: Experiment,
        change: &[Step],
        subject: &Subject,
        outputs: &[ChannelId],
        seconds: u64,
    ) -> Self {
        let mut trace = Self {
            halves: Default::default(),
            tripped_after: vec![None; subject.app().alarms.len()],
        };
        let length = seconds / 2;
        trace.halves[0] = trace.watch(&mut plant, outputs, 0, length);
        for &step in change {
            plant.take(step, subject);
        }
        trace.halves[1] = trace.watch(&mut plant, outputs, length, length);
        trace
    }

    fn watch(
        &mut self,
        plant: &mut Experiment,
        outputs: &[ChannelId],
        elapsed: u64,
        length: u64,
    ) -> Vec<Course> {
        let time_to_react = length / 2;
        let weight = 1.0 / (length - time_to_react) as f64;
        let mut courses = vec![Course::EMPTY; outputs.len()];
        for second in 1..=length {
            plant.run_second();
            let runtime = plant.runtime();
            for (after, alarm) in self.tripped_after.iter_mut().zip(runtime.alarms()) {
                if alarm.is_tripped {
                    after.get_or_insert(elapsed + second);
                }
            }
            if second > time_to_react {
                for (course, id) in courses.iter_mut().zip(outputs) {
                    course.add(runtime.slot(runtime.app().channels[id.index()].latch), weight);
                }
            }
        }
        courses
    }
}

impl Course {
    const EMPTY: Self =
        Self { least: f64::MAX, most: f64::MIN, mean: 0.0, last: 0.0, was_off: false };

    fn add(&mut self, value: f64, weight: f64) {
        self.least = smaller(self.least, value);
        self.most = larger(self.most, value);
        self.mean += value * weight;
        self.last = value;
        self.was_off |= value == 0.0;
    }
}
