//! What each service does with slots, so that batches and generated code know what they may keep across a call.

use plantroom_model::app::{App, ChannelId, Service};
use plantroom_vm::{Annotations, Effect, Reach, Slot, SlotRoles};

/// All that is known of the app's slots and services.
pub fn annotations(app: &App) -> Annotations {
    let effect = |service| of_service(app, service).unwrap_or(Effect::UNKNOWN);
    Annotations::new(&app.code.slots, &slot_roles(app), app.services.iter().map(effect).collect())
}

/// The compiler's, less the temporaries that the runtime reads to follow quality.
pub(crate) fn slot_roles(app: &App) -> SlotRoles {
    let mut watched: Vec<_> =
        app.flow.guards.iter().flat_map(|guard| [guard.left, guard.right]).collect();
    watched.sort_unstable();
    let mut roles = app.slot_roles.clone();
    roles.temporaries.retain(|slot| watched.binary_search(slot).is_err());
    roles
}

/// None for a service that may write any slot, or change what the scheduler has to do. No batch can hold one.
pub(crate) fn of_service(app: &App, service: &Service) -> Option<Effect> {
    let writes = match service {
        Service::Random
        | Service::RandomNormal
        | Service::Clock(_)
        | Service::Day(_)
        | Service::Sun(..)
        | Service::Curve(_)
        | Service::TimeLeft(_)
        | Service::IsCalendarOn(_)
        | Service::CalendarOverScript(_)
        | Service::IsValueDue(_)
        | Service::DueValue(_)
        | Service::Timetable(..)
        | Service::Buffer(..)
        | Service::StartOver(_)
        | Service::MathsState(..)
        | Service::SetMathsState(..)
        | Service::IsHalted(_)
        | Service::IsAlarmBlocked(_)
        | Service::AwaitsAcknowledgement(_)
        | Service::Command(_)
        | Service::Age(_)
        | Service::ErrorCode(_)
        | Service::Broker(_)
        | Service::Mail { .. } => {
            return Some(Effect { reads: Reach::NOTHING, writes: Reach::NOTHING });
        }
        Service::Statistic(_, samples) => {
            let reads = samples.iter().flat_map(|sample| [sample.selected, sample.value]).collect();
            return Some(Effect { reads: Reach::Only(reads), writes: Reach::NOTHING });
        }
        Service::CountOverrides
        | Service::BeforeMaths(_)
        | Service::IsUsable(_)
        | Service::IsUndecided(_)
        | Service::IsUndecidedFor(..)
        | Service::HasNotDecided(_)
        | Service::Write { .. } => Vec::new(),
        Service::Feed(channel) | Service::StepMaths(channel) => latches(app, &[*channel]),
        Service::BlockAlarm(id) => vec![app.alarms[id.index()].slot],
        Service::Acknowledge { alarms, .. } => {
            alarms.iter().map(|id| app.alarms[id.index()].slot).collect()
        }
        _ => return None,
    };
    Some(Effect { reads: Reach::Any, writes: Reach::Only(writes) })
}

/// The slots that change when these channels are written.
pub(crate) fn latches(app: &App, channels: &[ChannelId]) -> Vec<Slot> {
    let latches = channels.iter().map(|id| app.channels[id.index()].latch);
    latches.flat_map(|latch| [latch, latch.written()]).collect()
}
