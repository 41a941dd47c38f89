//! Checks that each resource has its slots and its owner, and stays within the runtime's limits.

use plantroom_vm::Flaw;

use super::references::{entry, require};
use crate::app::alarms::Alarm;
use crate::app::calendars::Calendar;
use crate::app::channels::Channel;
use crate::app::day_text::SECONDS_PER_DAY;
use crate::app::failures::Failure;
use crate::app::ids::Owner;
use crate::app::programs::Buffer;
use crate::app::tables::{App, MAX_RECORDED};

pub fn check(app: &App) -> Result<(), Flaw> {
    for channel in &app.channels {
        check_channel(app, channel)?;
    }
    let recorded = app.channels.iter().filter(|channel| channel.is_recorded()).count();
    require(recorded <= MAX_RECORDED, "number of recorded values")?;
    app.code.check_slots(app.memory.iter().map(|memory| memory.slot))?;
    for parameter in &app.parameters {
        app.code.check_slots([parameter.slot])?;
        require(parameter.settings.value.is_finite(), "number")?;
    }
    for alarm in &app.alarms {
        check_alarm(app, alarm)?;
    }
    for calendar in &app.calendars {
        check_calendar(app, calendar)?;
    }
    for variable in &app.variables {
        app.code.check_slots([variable.slot])?;
        check_owner(app, variable.owner)?;
    }
    for channel in app.databases.iter().flat_map(|database| &database.channels) {
        entry(&app.channels, channel.index())?;
    }
    for device in app.reports.iter().flat_map(|report| &report.devices) {
        entry(&app.devices, device.index())?;
    }
    check_buffers(app)
}

fn check_channel(app: &App, channel: &Channel) -> Result<(), Flaw> {
    app.code.check_slots(channel.adjusted.into_iter().flatten())?;
    // The last of the latch's three slots proves the others.
    app.code.check_slots([channel.latch.held()])?;
    check_owner(app, channel.owner)?;
    if let Some(source) = channel.device_source {
        entry(&app.channels, source.index())?;
    }
    require(channel.saves.iter().all(|saves| saves.every > 0), "database")?;
    require(channel.settings.initial.is_finite(), "number")?;
    require(channel.settings.override_value.is_none_or(f64::is_finite), "number")?;
    require(channel.settings.safe.is_none_or(f64::is_finite), "number")
}

fn check_alarm(app: &App, alarm: &Alarm) -> Result<(), Flaw> {
    app.code.check_slots(alarm.adjusted.into_iter().flatten())?;
    app.code.check_slots([alarm.slot])?;
    match alarm.failure {
        None => check_owner(app, Owner::Program(alarm.program))?,
        Some(Failure::Program(id)) => check_owner(app, Owner::Program(id))?,
        Some(Failure::Device(id) | Failure::Write(id)) => check_owner(app, Owner::Device(id))?,
        Some(Failure::Bus(id)) => entry(&app.buses, id.index()).map(drop)?,
    }
    if let Some(channel) = alarm.channel {
        entry(&app.channels, channel.index())?;
    }
    Ok(())
}

fn check_calendar(app: &App, calendar: &Calendar) -> Result<(), Flaw> {
    app.code.check_slots([calendar.slot])?;
    for period in &calendar.settings.week {
        require(period.from.max(period.to) <= SECONDS_PER_DAY, "calendar")?;
    }
    require(!calendar.settings.is_too_long(), "calendar")
}

fn check_buffers(app: &App) -> Result<(), Flaw> {
    let mut buffered = 0;
    for buffer in &app.buffers {
        check_owner(app, buffer.owner)?;
        require(Buffer::CAPACITIES.contains(&buffer.capacity), "buffer size")?;
        buffered += u64::from(buffer.capacity);
    }
    require(buffered <= App::MAX_BUFFERED, "buffer size")
}

fn check_owner(app: &App, owner: Owner) -> Result<(), Flaw> {
    match owner {
        Owner::Program(id) => entry(&app.programs, id.index()).map(drop),
        Owner::Device(id) => entry(&app.devices, id.index()).map(drop),
    }
}
