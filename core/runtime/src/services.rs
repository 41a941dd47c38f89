//! The runtime's answers to the code.

use std::fmt::Write;

use plantroom_base::number;
use plantroom_model::app::{BufferAction, BufferId, DayPart, Log, Piece, Service, Tally};
use plantroom_vm::{ServiceId, Services, truth};

use super::{EventKind, Plant, statistics};

impl Services for Plant<'_> {
    fn serve(&mut self, service: ServiceId, argument: f64, slots: &mut [f64]) -> f64 {
        let app = self.app;
        match app.services[service.index()] {
            Service::Random => self.state.random.uniform(),
            Service::RandomNormal => self.state.random.normal(),
            Service::Clock(part) => self.clock_part(part),
            Service::Curve(id) => app.curves[id.index()].at(argument),
            Service::TimeLeft(id) => {
                self.state.calendars[id.index()].time_left(self.state.wall_time())
            }
            Service::IsHalted(program) => truth(
                self.state.is_shutting_down
                    || program.is_some_and(|id| self.state.programs[id.index()].is_stopped),
            ),
            Service::Feed(id) => {
                self.feed(id, argument, slots);
                0.0
            }
            Service::StartOver(id) => {
                self.state.tallies.get_mut(&id).into_iter().for_each(Tally::start_over);
                0.0
            }
            Service::Buffer(id, action) => self.buffer(id, action, argument),
            Service::Statistic(statistic, ref samples) => {
                let selected =
                    samples.iter().filter(|sample| slots[sample.selected.index()] != 0.0);
                self.scratch.clear();
                self.scratch.extend(selected.map(|sample| slots[sample.value.index()]));
                statistics::compute(statistic, self.scratch)
            }
            Service::Override(id, action) => self.serve_override(id, action, argument, slots),
            Service::CountOverrides => self.count_overrides(slots),
            Service::IsAlarmBlocked(id) => truth(self.state.alarms[id.index()].is_blocked()),
            Service::AwaitsAcknowledgement(id) => {
                truth(self.state.alarms[id.index()].is_unacknowledged)
            }
            Service::BlockAlarm(id) => {
                let is_blocked = argument != 0.0;
                if std::mem::replace(
                    &mut self.state.alarms[id.index()].is_blocked_by_program,
                    is_blocked,
                ) != is_blocked
                {
                    self.settle_alarm(id, slots);
                }
                0.0
            }
            Service::Acknowledge { ref alarms, ref signature } => {
                alarms.iter().for_each(|&id| self.acknowledge(id, signature, slots));
                0.0
            }
            Service::Frame(action) => self.serve_frame(action, argument, slots),
            Service::Telegram(id, action) => self.serve_telegram(id, action),
            Service::IsUsable(id) => truth(self.is_usable(id, slots)),
            Service::Age(id) => self.age(id),
            Service::Sun(event, place) => {
                super::sun::time_of(event, place, self.state.wall_time(), app.time_zone())
            }
            Service::Day(part) => {
                let date = self.local_time().date().saturating_sub(
                    jiff::SignedDuration::from_hours(24 * i64::from(argument as i16)),
                );
                match part {
                    DayPart::Kind if app.holidays.weekday(date).is_some() => 7.0,
                    DayPart::Kind => date.weekday().to_monday_zero_offset().into(),
                    DayPart::Date => f64::from(date.month()) * 100.0 + f64::from(date.day()),
                }
            }
            Service::Mail { ref source, ref letter } => {
                self.post(source, letter.clone());
                0.0
            }
            Service::Broker(part) => self.broker(part, argument),
            Service::Raise(handler) => {
                self.raise(handler, argument);
                0.0
            }
            Service::Deliver(id) => {
                self.deliver(id);
                0.0
            }
            Service::Command(id) => {
                self.state.field.command(id);
                0.0
            }
            Service::Write { log, ref source, ref pieces } => {
                let kind = match log {
                    Log::Print => EventKind::Print,
                    Log::Alarm => EventKind::Entry,
                    Log::Sms => EventKind::Sms,
                };
                let line = self.compose(pieces, slots);
                self.log(kind, source, line);
                0.0
            }
        }
    }
}

impl Plant<'_> {
    fn buffer(&mut self, id: BufferId, action: BufferAction, value: f64) -> f64 {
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
            BufferAction::RemoveFirst => drop(buffer.pop_front()),
            BufferAction::RemoveLast => drop(buffer.pop_back()),
            BufferAction::Clear => buffer.clear(),
            BufferAction::Sort => buffer.make_contiguous().sort_unstable_by(f64::total_cmp),
            BufferAction::First => return buffer.front().copied().unwrap_or_default(),
            BufferAction::Last => return buffer.back().copied().unwrap_or_default(),
            BufferAction::Size => return buffer.len() as f64,
            BufferAction::IsFull => return truth(buffer.len() == capacity),
            BufferAction::Statistic(statistic) => {
                self.scratch.clear();
                self.scratch.reserve(capacity);
                self.scratch.extend(buffer.iter());
                return statistics::compute(statistic, self.scratch);
            }
        }
        0.0
    }

    fn compose(&mut self, pieces: &[Piece], slots: &[f64]) -> String {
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
        line.trim_end().to_owned()
    }
}
