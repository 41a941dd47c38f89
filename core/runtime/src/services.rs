//! The runtime's answers to the code. [`Service`] says what each one means.

use std::fmt::Write;

use jiff::SignedDuration;
use plantroom_base::number;
use plantroom_base::time::local_time;
use plantroom_fieldbus::Framing;
use plantroom_model::app::{
    AlarmId, BrokerPart, BufferAction, BufferId, CalendarId, ClockPart, Curve, CurveId, DayPart,
    Log, Piece, ProgramId, Sample, Service, Statistic,
};
use plantroom_vm::{ServiceId, Services, truth};

use crate::clock::{DAY, HOUR};
use crate::context::RunContext;
use crate::event::EventKind;
use crate::state::fieldbus::LineState;
use crate::{statistics, sun};

/// What a service returns where it only has an effect.
const NO_RESULT: f64 = 0.0;

impl Services for RunContext<'_> {
    /// The small services that programs ask for at every tick go first, and are spared the entry to all the others.
    #[inline]
    fn serve(&mut self, service: ServiceId, argument: f64, slots: &mut [f64]) -> f64 {
        match self.app.services[service.index()] {
            Service::Clock(ClockPart::SecondsSince2000) => self.local_seconds() as f64,
            Service::Curve(id) => self.look_up_curve(id, argument),
            Service::TimeLeft(id) => self.time_left(id),
            Service::BlockAlarm(id) => self.set_blocked(id, argument, slots),
            _ => self.serve_any(service, argument, slots),
        }
    }
}

impl RunContext<'_> {
    #[inline(never)]
    fn serve_any(&mut self, service: ServiceId, argument: f64, slots: &mut [f64]) -> f64 {
        let app = self.app;
        match app.services[service.index()] {
            Service::Random => self.state.random.uniform(),
            Service::RandomNormal => self.state.random.normal(),
            Service::Clock(part) => self.clock_part(part),
            Service::Day(part) => self.day_part(part, argument),
            Service::Sun(event, place) => {
                sun::time_of(event, place, self.state.wall_time(), app.time_zone())
            }
            Service::Curve(id) => self.look_up_curve(id, argument),
            Service::IsCalendarOn(id) => truth(self.state.calendars[id.index()].is_on),
            Service::CalendarOverScript(id) => {
                let state = &self.state.calendars[id.index()];
                if state.overrules_script { 1.0 + truth(state.is_on) } else { 0.0 }
            }
            Service::IsValueDue(id) => truth(self.due_value(id, argument).is_some()),
            Service::DueValue(id) => self.due_value(id, argument).unwrap_or_default(),
            Service::Timetable(question, ref entries) => {
                self.serve_timetable(question, entries, argument)
            }
            Service::TimeLeft(id) => self.time_left(id),
            Service::IsHalted(program) => truth(self.is_halted(program)),
            Service::Buffer(id, action) => self.serve_buffer(id, action, argument),
            Service::Statistic(statistic, ref samples) => {
                self.statistic_of_selected(statistic, samples, slots)
            }
            Service::Override(id, action) => self.serve_override(id, action, argument, slots),
            Service::CountOverrides => self.count_overrides(slots),
            Service::IsAlarmBlocked(id) => truth(self.state.alarms[id.index()].is_blocked()),
            Service::AwaitsAcknowledgement(id) => {
                truth(self.state.alarms[id.index()].is_unacknowledged)
            }
            Service::Frame(action) => self.serve_frame(action, argument, slots),
            Service::Telegram(id, action) => self.serve_telegram(id, action, slots),
            Service::IsUsable(id) => truth(self.is_usable(id, slots)),
            Service::IsUndecided(id) => truth(self.waiting(slots).is_undecided(id)),
            Service::HasNotDecided(id) => truth(self.waiting(slots).has_not_decided(id)),
            Service::IsUndecidedFor(id, device) => {
                truth(self.waiting(slots).is_undecided_for(id, device))
            }
            Service::StandIn(action) => self.serve_stand_in(action, slots),
            Service::Age(id) => self.age(id),
            Service::ErrorCode(id) => self.state.fieldbus.values[id.index()].error_code.into(),
            Service::Broker(part) => self.broker_part(part, argument),
            Service::Feed(id) => {
                self.feed(id, argument, slots);
                NO_RESULT
            }
            Service::StartOver(id) => {
                if let Some(tally) = self.state.tallies.get_mut(&id) {
                    tally.start_over();
                }
                NO_RESULT
            }
            Service::StepMaths(id) => {
                self.step_maths(id, slots);
                NO_RESULT
            }
            Service::BeforeMaths(id) => self.before_maths(id, argument, slots),
            Service::MathsState(id, place) => self.maths_state(id, place.into()),
            Service::SetMathsState(id, place) => {
                self.set_maths_state(id, place.into(), argument);
                NO_RESULT
            }
            Service::BlockAlarm(id) => self.set_blocked(id, argument, slots),
            Service::Acknowledge { ref alarms, ref signature } => {
                for &id in alarms {
                    self.acknowledge(id, signature, slots);
                }
                NO_RESULT
            }
            Service::Mail { ref source, ref letter } => {
                self.post(EventKind::Mail, source, letter.clone());
                NO_RESULT
            }
            Service::Raise(handler) => {
                self.raise(handler, argument);
                NO_RESULT
            }
            Service::Deliver(id) => {
                self.deliver(id, slots);
                NO_RESULT
            }
            Service::Command(id) => {
                self.state.fieldbus.command(id);
                NO_RESULT
            }
            Service::Write { log, ref source, ref pieces } => {
                self.write_line(log, source, pieces, slots);
                NO_RESULT
            }
        }
    }

    #[inline]
    fn look_up_curve(&mut self, id: CurveId, input: f64) -> f64 {
        self.state.curve_inputs[id.index()] = Some(input);
        Curve::through(self.state.site.curve(self.app, id), input)
    }

    #[inline]
    fn time_left(&self, id: CalendarId) -> f64 {
        self.state.calendars[id.index()].time_left(self.state.wall_time())
    }

    #[inline]
    fn set_blocked(&mut self, id: AlarmId, argument: f64, slots: &mut [f64]) -> f64 {
        let is_blocked = argument != 0.0;
        let state = &mut self.state.alarms[id.index()];
        if state.is_blocked_by_program != is_blocked {
            state.is_blocked_by_program = is_blocked;
            self.settle_alarm(id, slots);
        }
        NO_RESULT
    }

    fn clock_part(&mut self, part: ClockPart) -> f64 {
        let seconds = self.local_seconds();
        let number = match part {
            ClockPart::SecondsSince2000 => seconds,
            ClockPart::LatestSecondsSince2000 => self.clock_progress().latest,
            ClockPart::Year => local_time(seconds).year().into(),
            ClockPart::Month => local_time(seconds).month().into(),
            ClockPart::Day => local_time(seconds).day().into(),
            ClockPart::Hour => seconds.rem_euclid(DAY) / HOUR,
            ClockPart::Minute => seconds.rem_euclid(HOUR) / 60,
            ClockPart::Second => seconds.rem_euclid(60),
        };
        number as f64
    }

    fn day_part(&mut self, part: DayPart, days_back: f64) -> f64 {
        let distance = SignedDuration::from_hours(24 * i64::from(days_back as i16));
        let date = self.local_time().date().saturating_sub(distance);
        match part {
            DayPart::Weekday => date.weekday().to_monday_zero_offset().into(),
            DayPart::IsHoliday => truth(self.state.site.holidays(self.app).weekday(date).is_some()),
            DayPart::Month => date.month().into(),
            DayPart::DayOfMonth => date.day().into(),
            #[expect(deprecated, reason = "the verifier refuses these")]
            DayPart::Kind | DayPart::Date => NO_RESULT,
        }
    }

    fn broker_part(&self, part: BrokerPart, number: f64) -> f64 {
        let Some(line) = self.broker_line(number as usize) else { return 0.0 };
        match part {
            BrokerPart::Exists => 1.0,
            BrokerPart::IsConnected => truth(line.trouble.is_none()),
            BrokerPart::Failures => line.failures.into(),
            #[expect(deprecated, reason = "the verifier refuses it")]
            BrokerPart::Status => NO_RESULT,
        }
    }

    /// The MQTT buses are numbered from 1, in the app's order.
    fn broker_line(&self, number: usize) -> Option<&LineState> {
        let lines = self.app.buses.iter().zip(&self.state.fieldbus.lines);
        let mut brokers = lines.filter(|(bus, _)| bus.framing == Framing::Mqtt);
        let (_, line) = brokers.nth(number.checked_sub(1)?)?;
        Some(line)
    }

    pub(crate) fn is_halted(&self, program: Option<ProgramId>) -> bool {
        self.state.is_shutting_down
            || program.is_some_and(|id| {
                self.state.programs[id.index()].is_stopped || self.is_kept_safe(id)
            })
    }

    fn statistic_of_selected(
        &mut self,
        statistic: Statistic,
        samples: &[Sample],
        slots: &[f64],
    ) -> f64 {
        let selected = samples.iter().filter(|sample| slots[sample.selected.index()] != 0.0);
        statistics::compute(
            statistic,
            selected.map(|sample| slots[sample.value.index()]),
            self.scratch,
        )
    }

    /// A full buffer drops a value at the far end to make room. An empty one reads as 0.
    fn serve_buffer(&mut self, id: BufferId, action: BufferAction, value: f64) -> f64 {
        let capacity = self.app.buffers[id.index()].capacity as usize;
        let buffer = &mut self.state.buffers[id.index()];
        match action {
            BufferAction::InsertFirst => {
                buffer.truncate(capacity - 1);
                buffer.push_front(value);
            }
            BufferAction::InsertLast => {
                if buffer.len() == capacity {
                    buffer.pop_front();
                }
                buffer.push_back(value);
            }
            BufferAction::RemoveFirst => {
                buffer.pop_front();
            }
            BufferAction::RemoveLast => {
                buffer.pop_back();
            }
            BufferAction::Clear => buffer.clear(),
            BufferAction::Sort => buffer.make_contiguous().sort_unstable_by(f64::total_cmp),
            BufferAction::First => return buffer.front().copied().unwrap_or_default(),
            BufferAction::Last => return buffer.back().copied().unwrap_or_default(),
            BufferAction::Size => return buffer.len() as f64,
            BufferAction::IsFull => return truth(buffer.len() == capacity),
            BufferAction::Statistic(statistic) => {
                self.scratch.clear();
                // All the room at once, so that a buffer that is filling up does not allocate again.
                self.scratch.reserve(capacity);
                return statistics::compute(statistic, buffer.iter().copied(), self.scratch);
            }
        }
        NO_RESULT
    }

    fn write_line(&mut self, log: Log, source: &str, pieces: &[Piece], slots: &[f64]) {
        let mut line = String::new();
        for piece in pieces {
            // Writing to a string cannot fail.
            let _ = match piece {
                Piece::Text(text) => line.write_str(text),
                Piece::Doubtful { is_known, .. } if slots[is_known.index()] == 0.0 => {
                    line.write_str("?")
                }
                Piece::Value(slot) | Piece::Doubtful { value: slot, .. } => {
                    line.write_str(&number::rounded(slots[slot.index()], None))
                }
                Piece::Date => write!(line, "{} ", self.local_time().date()),
                Piece::Time => write!(line, "{:.0} ", self.local_time().time()),
            };
        }
        let kind = match log {
            Log::Print | Log::Break => EventKind::Print,
            Log::Alarm => EventKind::Entry,
            Log::Sms => EventKind::Sms,
        };
        self.log(kind, source, line.trim_end().to_owned());
    }
}
