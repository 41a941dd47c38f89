//! Checks what each service refers to, and says what it costs in VM steps.

use plantroom_vm::{Flaw, sorting_cost};

use super::references::entry;
use crate::app::service::{
    BrokerPart, BufferAction, DayPart, FrameAction, Piece, Service, Statistic,
};
use crate::app::stand_ins::StandInAction;
use crate::app::tables::App;

/// A look-up, or a little arithmetic.
const SMALL: u64 = 10;
/// Working out a date or the sun's place, or writing a number as text.
const MEDIUM: u64 = 100;
/// Making an event, before its text is counted.
const LOG_LINE: u64 = 500;
/// A question about quality searches only what lies behind one channel, so it is charged this part of the flow.
const SEARCHED_SHARE: u64 = 16;

/// The most that one call of the service can cost.
pub fn cost(app: &App, service: &Service) -> Result<u64, Flaw> {
    match service {
        #[expect(deprecated, reason = "compiled code is only a cache, so these need not run")]
        Service::Day(DayPart::Kind | DayPart::Date) | Service::Broker(BrokerPart::Status) => {
            Err(Flaw::Wrong("service"))
        }
        Service::Random | Service::RandomNormal | Service::Clock(_) | Service::IsHalted(None) => {
            Ok(SMALL)
        }
        Service::Sun(..) | Service::Day(_) => Ok(MEDIUM),
        Service::Timetable(_, entries) => Ok(MEDIUM + SMALL * entries.len() as u64),
        Service::Broker(_) => Ok(app.buses.len() as u64),
        Service::CountOverrides => Ok(app.channels.len() as u64),
        Service::Curve(id) => look_up(&app.curves, id.index()),
        Service::TimeLeft(id) | Service::CalendarOverScript(id) | Service::IsCalendarOn(id) => {
            look_up(&app.calendars, id.index())
        }
        Service::IsValueDue(id) | Service::DueValue(id) => {
            Ok(MEDIUM + look_up(&app.calendars, id.index())?)
        }
        Service::IsHalted(Some(id)) | Service::HasNotDecided(id) => {
            look_up(&app.programs, id.index())
        }
        Service::Raise(id) => look_up(&app.handlers, id.index()),
        Service::Telegram(id, _) => look_up(&app.telegrams, id.index()),
        Service::IsAlarmBlocked(id) | Service::AwaitsAcknowledgement(id) => {
            look_up(&app.alarms, id.index())
        }
        Service::Override(id, _)
        | Service::Feed(id)
        | Service::StartOver(id)
        | Service::StepMaths(id)
        | Service::BeforeMaths(id)
        | Service::MathsState(id, _)
        | Service::SetMathsState(id, _)
        | Service::Deliver(id)
        | Service::Command(id)
        | Service::IsUndecided(id)
        | Service::IsUndecidedFor(id, _)
        | Service::StandIn(StandInAction::IsGiven(id) | StandInAction::EndCommand(id))
        | Service::ErrorCode(id)
        | Service::Age(id) => look_up(&app.channels, id.index()),
        Service::StandIn(StandInAction::FollowStatus(id)) => {
            let stand_in = entry(&app.devices, id.index())?.stand_in.as_ref();
            Ok(SMALL + stand_in.map_or(0, |own| own.devices.len() + own.unwired.len()) as u64)
        }
        Service::IsUsable(id) => {
            let is_read =
                entry(&app.channels, id.index())?.is_read && !app.is_delivered_by_wires(*id);
            let is_plain = is_read && app.scripts.derived_value(*id).is_none();
            Ok(if is_plain { SMALL } else { SMALL + app.flow.nodes.len() as u64 / SEARCHED_SHARE })
        }
        Service::Buffer(id, action) => {
            let buffer = entry(&app.buffers, id.index())?;
            Ok(buffer_cost(*action, buffer.capacity as usize))
        }
        Service::Statistic(statistic, samples) => {
            for sample in samples {
                app.code.check_slots([sample.selected, sample.value])?;
            }
            Ok(statistic_cost(*statistic, samples.len()))
        }
        Service::BlockAlarm(id) => {
            entry(&app.alarms, id.index())?;
            Ok(LOG_LINE)
        }
        Service::Acknowledge { alarms, .. } => {
            alarms.iter().map(|id| look_up(&app.alarms, id.index())).sum()
        }
        Service::Frame(action) => {
            if let FrameAction::Put(_, index) | FrameAction::Expect(_, index) = action {
                app.code.check_slots([*index])?;
            }
            Ok(SMALL)
        }
        Service::Mail { source, letter } => Ok(LOG_LINE + (source.len() + letter.size()) as u64),
        Service::Write { pieces, source, .. } => {
            Ok(LOG_LINE + source.len() as u64 + text_cost(app, pieces)?)
        }
    }
}

/// The cost of a small service on one entry of a table, which must exist.
fn look_up<T>(table: &[T], index: usize) -> Result<u64, Flaw> {
    entry(table, index)?;
    Ok(SMALL)
}

fn buffer_cost(action: BufferAction, capacity: usize) -> u64 {
    match action {
        BufferAction::Sort => sorting_cost(capacity),
        BufferAction::Statistic(statistic) => statistic_cost(statistic, capacity),
        _ => SMALL,
    }
}

fn statistic_cost(statistic: Statistic, count: usize) -> u64 {
    if statistic.needs_order() { sorting_cost(count) } else { count as u64 }
}

fn text_cost(app: &App, pieces: &[Piece]) -> Result<u64, Flaw> {
    let mut cost = 0;
    for piece in pieces {
        cost += match piece {
            Piece::Text(text) => text.len() as u64,
            Piece::Value(slot) => {
                app.code.check_slots([*slot])?;
                MEDIUM
            }
            Piece::Doubtful { value, is_known } => {
                app.code.check_slots([*value, *is_known])?;
                MEDIUM
            }
            Piece::Date | Piece::Time => MEDIUM,
        };
    }
    Ok(cost)
}
