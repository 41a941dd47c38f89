//! Checks devices, telegrams and what the gateway serves, and finds the load of their code.

use plantroom_base::time::Micros;
use plantroom_fieldbus::MAX_FRAME;
use plantroom_fieldbus::modbus::master;
use plantroom_vm::Flaw;

use super::references::{entry, require, steps_of};
use crate::app::devices::{Content, Device, Driver, Telegram};
use crate::app::points::Points;
use crate::app::tables::App;
use crate::app::twin::{Twin, TwinValue};

/// The load of a second in which every scheduler runs and every telegram is exchanged.
pub fn load(app: &App, points: &Points, steps: &[u64]) -> Result<u64, Flaw> {
    let mut load = 0u64;
    for device in &app.devices {
        load = load.saturating_add(device_load(app, device, steps)?);
        check_twin(app, points, &device.twin)?;
    }
    for telegram in &app.telegrams {
        load = load.saturating_add(telegram_load(app, telegram, steps)?);
    }
    check_served(app, points)?;
    check_scripts(app)?;
    Ok(load)
}

fn check_scripts(app: &App) -> Result<(), Flaw> {
    for carrier in &app.scripts.carriers {
        entry(&app.telegrams, carrier.telegram.index())?;
        for channel in &carrier.parameters {
            entry(&app.channels, channel.index())?;
        }
    }
    for value in &app.scripts.derived {
        for channel in value.parameters.iter().chain([&value.channel]) {
            entry(&app.channels, channel.index())?;
        }
        for telegram in value.rests_on.iter().chain(&value.brought_by) {
            entry(&app.telegrams, telegram.index())?;
        }
    }
    Ok(())
}

fn device_load(app: &App, device: &Device, steps: &[u64]) -> Result<u64, Flaw> {
    let bus = entry(&app.buses, device.bus.index())?;
    // The gateway cannot both ask and answer on one bus.
    require(bus.slaves.is_empty(), "bus")?;
    app.code.check_slots([device.figures.plus(Device::FIGURES.len() as u32 - 1)])?;
    let mut load = steps_of(steps, device.inputs, 1)?;
    for channel in &device.values {
        entry(&app.channels, channel.index())?;
    }
    for register in device.registers() {
        entry(&app.channels, register.channel.index())?;
    }
    for point in device.remote_points() {
        entry(&app.channels, point.channel.index())?;
    }
    if let Some(stand_in) = &device.stand_in {
        for real in &stand_in.devices {
            entry(&app.devices, real.index())?;
        }
        for channel in &stand_in.unwired {
            entry(&app.channels, channel.index())?;
        }
    }
    if let Driver::Script { scheduler, memory: (first, end) } = device.driver {
        require(first <= end && end.index() <= app.code.slots.len(), "device")?;
        if let Some(scheduler) = scheduler {
            load = load.saturating_add(steps_of(steps, scheduler, 1)?);
        }
    }
    Ok(load)
}

fn check_twin(app: &App, points: &Points, twin: &Twin) -> Result<(), Flaw> {
    let check_value = |value: &TwinValue| match value {
        TwinValue::Fixed(_) => Ok(()),
        TwinValue::Live(point) => require(point.index() < points.all().len(), "virtual device"),
    };
    for (channel, value) in &twin.readings {
        entry(&app.channels, channel.index())?;
        check_value(value)?;
    }
    for (_, value) in &twin.values {
        check_value(value)?;
    }
    Ok(())
}

fn telegram_load(app: &App, telegram: &Telegram, steps: &[u64]) -> Result<u64, Flaw> {
    entry(&app.devices, telegram.device.index())?;
    if let Some(demand) = telegram.demand {
        entry(&app.handlers, demand.handler.index())?;
        require((1..=100).contains(&demand.load_percent), "load")?;
    }
    require(telegram.timeout >= Micros::millis(1), "timeout")?;
    match telegram.content {
        Content::Script { question: builder, answer: parser, sizes: (_, longest) }
        | Content::Slot { acknowledge: builder, message: parser, sizes: (_, longest) } => {
            require(usize::from(longest) <= MAX_FRAME, "answer size")?;
            let building = steps_of(steps, builder, 1)?;
            // The parser may be offered several frames before it accepts one.
            let parsing = steps_of(steps, parser, master::MAX_OFFERS as u64)?;
            return Ok(building.saturating_add(parsing));
        }
        Content::Read(block) => require(block.is_readable(), "register")?,
        Content::Send { block, data } => {
            require(block.is_readable() && block.table.is_writable(), "register")?;
            require(block.count <= block.table.most_written(), "register")?;
            app.code.check_slots([data.plus(u32::from(block.count) - 1)])?;
        }
        Content::Write => {}
    }
    Ok(0)
}

/// What the gateway offers to others: on its buses, and in reports.
fn check_served(app: &App, points: &Points) -> Result<(), Flaw> {
    for bus in &app.buses {
        for exposed in bus.slaves.iter().flat_map(|slave| &slave.exposed) {
            entry(points.all(), exposed.point.index())?;
        }
        for served in &bus.link.served {
            entry(points.all(), served.point.index())?;
        }
    }
    require(app.reports.iter().all(|report| report.every >= 60), "report")
}
