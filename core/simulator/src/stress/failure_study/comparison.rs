//! Turns the traces of a failed plant and its sound twin into a row of the table.

use plantroom_api::stress::{Effect, FailureRow, OutputEffect};
use plantroom_base::number::larger;
use plantroom_model::app::{App, ChannelId};

use super::trace::{Course, Trace};

/// Courses that differ by less than this share of their size count as the same.
const TOLERANCE: f64 = 0.05;

/// A row, with the worst of the situations so far.
pub struct RowDraft<'a> {
    app: &'a App,
    outputs: &'a [ChannelId],
    /// By output.
    effects: Vec<OutputEffect>,
    /// Each alarm's place in the app, after the soonest that it told.
    alarms: Vec<(u64, usize)>,
    /// The longest time to a first alarm.
    told_after: Option<u64>,
    /// Whether the failure has changed an output in some situation, and raised no alarm there.
    has_gone_untold: bool,
}

impl<'a> RowDraft<'a> {
    pub fn new(app: &'a App, outputs: &'a [ChannelId]) -> Self {
        let effects = outputs.iter().map(|&id| told(app, id, Effect::Unaffected)).collect();
        Self { app, outputs, effects, alarms: Vec::new(), told_after: None, has_gone_untold: false }
    }

    /// Adds one situation.
    pub fn add(&mut self, failed: &Trace, sound: &Trace) {
        let mut first_alarm = None;
        for (index, &after) in failed.tripped_after.iter().enumerate() {
            // An alarm that would have come anyway tells nothing of this failure.
            if let Some(after) = after
                && sound.tripped_after[index].is_none_or(|anyway| after < anyway)
            {
                self.alarms.push((after, index));
                first_alarm = Some(first_alarm.map_or(after, |first: u64| first.min(after)));
            }
        }
        self.told_after = self.told_after.max(first_alarm);

        for (failed, sound) in failed.halves.iter().zip(&sound.halves) {
            for (index, worst) in self.effects.iter_mut().enumerate() {
                let safe = self.app.channels[self.outputs[index].index()].settings.safe;
                let effect = effect_of(failed[index], sound[index], safe);
                let found = OutputEffect {
                    name: worst.name.clone(),
                    effect,
                    is_told: first_alarm.is_some(),
                };
                self.has_gone_untold |= effect != Effect::Unaffected && !found.is_told;
                if severity(&found) > severity(worst) {
                    *worst = found;
                }
            }
        }
    }

    /// `cut_off` are the devices' values that the failure puts out of reach.
    pub fn finish(mut self, failure: String, cut_off: &[ChannelId]) -> FailureRow {
        self.alarms.sort_unstable();
        let mut alarms = Vec::new();
        for (_, index) in self.alarms {
            let name = &self.app.alarms[index].name;
            if !alarms.contains(name) {
                alarms.push(name.clone());
            }
        }
        let mut outputs = self.effects;
        for &id in cut_off {
            let out_of_reach = told(self.app, id, Effect::OutOfReach);
            outputs.retain(|output| output.name != out_of_reach.name);
            outputs.push(out_of_reach);
        }
        let told_after = if self.has_gone_untold { None } else { self.told_after };
        FailureRow { failure, alarms, told_after, outputs }
    }
}

fn told(app: &App, id: ChannelId, effect: Effect) -> OutputEffect {
    OutputEffect { name: app.channels[id.index()].name.clone(), effect, is_told: true }
}

fn effect_of(failed: Course, sound: Course, safe: Option<f64>) -> Effect {
    let size = [failed.least, failed.most, sound.least, sound.most]
        .map(f64::abs)
        .into_iter()
        .fold(0.0, larger);
    let is_near = |one: f64, other: f64| (one - other).abs() <= TOLERANCE * size;
    if is_near(failed.mean, sound.mean)
        && is_near(failed.least, sound.least)
        && is_near(failed.most, sound.most)
    {
        return Effect::Unaffected;
    }
    let value = failed.last;
    let is_steady = failed.least == failed.most;
    if is_steady && value == 0.0 {
        Effect::GoesOff
    } else if is_steady && safe == Some(value) {
        Effect::Safe { value }
    } else if !failed.was_off && (is_steady || failed.mean.abs() > sound.mean.abs()) {
        Effect::StaysOn { value }
    } else {
        Effect::Differs
    }
}

fn severity(output: &OutputEffect) -> u8 {
    match output.effect {
        _ if output.stays_on_untold() => 5,
        Effect::StaysOn { .. } | Effect::OutOfReach => 4,
        Effect::Safe { .. } => 3,
        Effect::GoesOff => 2,
        Effect::Differs => 1,
        Effect::Unaffected => 0,
    }
}
