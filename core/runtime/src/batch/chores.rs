//! Answers the code of a batch: the app's own services, and the scheduler's chores.

use plantroom_base::time::Micros;
use plantroom_model::app::{AlarmId, Service};
use plantroom_vm::{ServiceId, Services};

use super::layout::{Chore, Layout};
use crate::alarms;
use crate::context::RunContext;
use crate::runtime::ScheduledProgram;

/// Is shown the slots and the time after each tick, and returns whether the run should end with that second.
pub type Watch<'a> = &'a mut dyn FnMut(&[f64], Micros) -> bool;

pub struct BatchServices<'a, 'w> {
    pub context: RunContext<'a>,
    pub schedule: &'a [ScheduledProgram],
    pub layout: Layout,
    pub start: Micros,
    pub watch: Option<Watch<'w>>,
}

impl Services for BatchServices<'_, '_> {
    #[inline]
    fn serve(&mut self, service: ServiceId, argument: f64, slots: &mut [f64]) -> f64 {
        // By way of a signed number, which a processor converts more quickly.
        let elapsed = Micros(slots[self.layout.clock.index()] as i64 as u64);
        self.context.state.now = self.start + elapsed;
        let mut result = 0.0;
        match self.layout.chore_of(service) {
            Some(chore) => self.do_chore(chore, slots),
            None => result = self.serve_app(service, argument, slots),
        }
        if !self.context.events.is_empty() {
            self.end_with_this_second(slots);
        }
        result
    }
}

impl BatchServices<'_, '_> {
    #[inline]
    fn serve_app(&mut self, service: ServiceId, argument: f64, slots: &mut [f64]) -> f64 {
        if let Service::BlockAlarm(id) = self.context.app.services[service.index()]
            && self.context.state.alarms[id.index()].is_blocked_by_program != (argument != 0.0)
        {
            self.set_quiet_span(id, None, slots);
        }
        self.context.serve(service, argument, slots)
    }

    #[inline(never)]
    fn do_chore(&mut self, chore: Chore, slots: &mut [f64]) {
        let context = &mut self.context;
        match chore {
            Chore::Watch => {
                if let Some(watch) = &mut self.watch
                    && watch(slots, context.state.now)
                {
                    self.end_with_this_second(slots);
                }
            }
            Chore::Escalate => context.escalate_alarms(),
            Chore::MathsBefore(place) => {
                context.apply_maths(&self.schedule[place].maths_before, slots)
            }
            Chore::MathsAfter(place) => {
                context.apply_maths(&self.schedule[place].maths_after, slots)
            }
            Chore::Judge(id) => self.judge(id, slots),
        }
    }

    fn judge(&mut self, id: AlarmId, slots: &mut [f64]) {
        self.context.update_alarms(&[id], slots);
        let app = self.context.app;
        let alarm = &app.alarms[id.index()];
        let state = &self.context.state.alarms[id.index()];
        let mut span = None;
        // While a delay runs, it is judged at every tick.
        if let Some(channel) = alarm.channel
            && state.pending_since.is_none()
            && self.context.events.is_empty()
        {
            let value = slots[app.channels[channel.index()].latch.index()];
            span = Some(alarms::span_of_same_verdict(&alarm.settings, value));
        }
        self.set_quiet_span(id, span, slots);
    }

    /// With none, the alarm is judged at its next tick.
    fn set_quiet_span(&self, id: AlarmId, span: Option<[f64; 2]>, slots: &mut [f64]) {
        let [low, high] = span.unwrap_or([1.0, 0.0]);
        let places = self.layout.quiet_span(id);
        slots[places.low.index()] = low;
        slots[places.high.index()] = high;
    }

    #[cold]
    fn end_with_this_second(&self, slots: &mut [f64]) {
        let elapsed = self.context.state.now - self.start;
        slots[self.layout.end.index()] = elapsed.next_multiple(Micros::SECOND).0 as f64;
    }
}
