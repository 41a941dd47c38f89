//! The checks of a value that is served as a BACnet object: its type, its unit, its states and its Trend Log.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_fieldbus::bacnet::{self, ANALOG_VALUE, MULTI_STATE_VALUE, SCHEDULE};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, Bus, BusId, Point, Resource};
use plantroom_model::manifest::links::ServedEntry;

/// Why a value cannot be served as the project says.
#[derive(Debug, thiserror::Error)]
enum Mistake {
    #[error("only a BACnet bus has `states` and `trend_log`")]
    NotBacnet,
    #[error("only a calendar can be served as a `schedule`")]
    NotACalendar,
    #[error(
        "a `multi-state-value` needs a word for each value from 0 up, like `states = [\"Off\", \"Low\"]`"
    )]
    NoStates,
    #[error("only a `multi-state-value` has `states`")]
    StatesOfOtherType,
    #[error("a Trend Log shows a channel's history, so it needs a channel with `history = true`")]
    NotRecorded,
    #[error("the Trend Log {0} is already taken")]
    TrendLogTaken(u32),
}

/// Whether the entry makes its calendar a Schedule object. `writable` then lets others change its times.
pub fn is_schedule(entry: &ServedEntry, bus: &Bus) -> bool {
    matches!(object_type(entry, bus), Some(SCHEDULE))
}

/// For an entry that is not among the bus's served values yet.
pub fn check(entry: &ServedEntry, bus: BusId, point: &Point, builder: &mut Builder) {
    let app = &builder.app;
    let bus = &app.buses[bus.index()];
    if let Err(mistake) = check_object(entry, bus, point, app) {
        builder.report(Diagnostic::new(Code::WrongValue, entry.key.span, mistake.to_string()));
        return;
    }
    if object_type(entry, bus) != Some(ANALOG_VALUE) {
        return;
    }
    let unit = match point.resource {
        Resource::Channel(id) => &app.channels[id.index()].settings.presentation.unit,
        Resource::Parameter(id) => &app.parameters[id.index()].settings.presentation.unit,
        _ => return,
    };
    if let Err(error) = bacnet::unit_number(unit, entry.scale) {
        let message = format!("`{}` is served with no unit: {error}", point.name);
        let lost = Diagnostic::new(Code::NoEffect, entry.key.span, message);
        builder.report(
            lost.help("change its `unit` or its `scale`, or state the unit in its `description`"),
        );
    }
}

fn check_object(entry: &ServedEntry, bus: &Bus, point: &Point, app: &App) -> Result<(), Mistake> {
    let has_states = !entry.states.is_empty();
    if !bus.framing.is_bacnet() && (has_states || entry.trend_log.is_some()) {
        return Err(Mistake::NotBacnet);
    }
    match object_type(entry, bus) {
        // The bus is of another kind, or the key has been refused.
        None => return Ok(()),
        Some(SCHEDULE) if !matches!(point.resource, Resource::Calendar(_)) => {
            return Err(Mistake::NotACalendar);
        }
        Some(MULTI_STATE_VALUE) if !has_states => return Err(Mistake::NoStates),
        Some(other) if other != MULTI_STATE_VALUE && has_states => {
            return Err(Mistake::StatesOfOtherType);
        }
        Some(_) => {}
    }
    let Some(trend_log) = entry.trend_log else { return Ok(()) };
    if !matches!(point.resource, Resource::Channel(id) if app.channels[id.index()].is_recorded()) {
        return Err(Mistake::NotRecorded);
    }
    if bus.link.served.iter().any(|served| served.trend_log == Some(trend_log)) {
        return Err(Mistake::TrendLogTaken(trend_log));
    }
    Ok(())
}

fn object_type(entry: &ServedEntry, bus: &Bus) -> Option<u16> {
    if !bus.framing.is_bacnet() {
        return None;
    }
    let (object_type, _) = bacnet::served_object_of(&entry.key.value)?;
    Some(object_type)
}
