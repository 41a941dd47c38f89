//! The gate between an app, which may have come over a network, and the runtime, which trusts it.

use std::ops::Deref;

use jiff::tz::TimeZone;
use plantroom_base::time::Micros;
use plantroom_fieldbus::MAX_FRAME;
use plantroom_fieldbus::modbus::master;
use plantroom_vm as vm;
use plantroom_vm::{Flaw, FunctionId, Fused, Runnable, sorting_cost};

use super::*;
use crate::app::MAX_RECORDED;

/// The most work that an app may ask for in one second, in VM steps.
pub const MAX_STEPS_PER_SECOND: u64 = 20_000_000;

/// An app that cannot make the runtime panic, hang or run out of memory.
#[derive(Debug)]
pub struct VerifiedApp {
    app: App,
    points: Points,
    time_zone: TimeZone,
    /// The longest way through each function.
    steps: Vec<u64>,
    fused: Fused,
}

impl VerifiedApp {
    pub fn new(app: App) -> Result<Self, Flaw> {
        check_resources(&app)?;
        let costs = app.services.iter().map(|service| check_service(&app, service));
        let steps = vm::verify(&app.code, &costs.collect::<Result<Vec<_>, _>>()?)?;
        let points = Points::of(&app);
        let mut load = check_devices(&app, &points, &steps)?;
        for program in &app.programs {
            if !(Micros::millis(1)..=Micros::seconds(86_400)).contains(&program.period) {
                return Err(Flaw::Wrong("period"));
            }
            for function in [program.inputs, program.main] {
                let once = steps.get(function.index()).ok_or(Flaw::Dangling("function"))?;
                let runs = Micros::SECOND.0.div_ceil(program.period.0);
                load = load.saturating_add(once.saturating_add(1).saturating_mul(runs));
            }
        }
        let load = load.saturating_add(check_handlers(&app, &steps)?);
        if load > MAX_STEPS_PER_SECOND {
            return Err(Flaw::TooSlow(load));
        }
        let time_zone = app.zone.zone().ok_or(Flaw::Wrong("time zone"))?;
        Ok(Self { points, time_zone, steps, fused: Fused::new(&app.code), app })
    }

    pub fn steps(&self, function: FunctionId) -> u64 {
        self.steps[function.index()]
    }

    pub fn runnable(&self) -> Runnable<'_> {
        Runnable { code: &self.app.code, fused: &self.fused }
    }

    pub fn points(&self) -> &Points {
        &self.points
    }

    pub fn time_zone(&self) -> &TimeZone {
        &self.time_zone
    }
}

impl Deref for VerifiedApp {
    type Target = App;
    fn deref(&self) -> &App {
        &self.app
    }
}

impl App {
    /// The most values that all buffers together may hold.
    pub const MAX_BUFFERED: u64 = 4_000_000;
}

fn check_resources(app: &App) -> Result<(), Flaw> {
    let code = &app.code;
    for channel in &app.channels {
        code.check_slots(channel.adjusted.into_iter().flatten().chain([channel.latch.held()]))?;
        check_owner(app, channel.owner)?;
        channel
            .device_source
            .iter()
            .try_for_each(|source| entry(&app.channels, source.index()).map(drop))?;
        require(
            channel.settings.initial.is_finite()
                && channel.settings.safe.is_none_or(f64::is_finite),
            "number",
        )?;
    }
    require(
        app.channels.iter().filter(|channel| channel.is_recorded()).count() <= MAX_RECORDED,
        "number of recorded values",
    )?;
    for parameter in &app.parameters {
        code.check_slots([parameter.slot])?;
        require(parameter.settings.value.is_finite(), "number")?;
    }
    for alarm in &app.alarms {
        code.check_slots(alarm.adjusted.into_iter().flatten().chain([alarm.slot]))?;
        entry(&app.programs, alarm.program.index())?;
        alarm.channel.map(|id| entry(&app.channels, id.index())).transpose()?;
    }
    for calendar in &app.calendars {
        code.check_slots([calendar.slot])?;
        let CalendarSettings { week, cycles, dates, .. } = &calendar.settings;
        let in_a_day = week.iter().all(|period| period.from.max(period.to) <= 86_400);
        require(
            in_a_day
                && week.len().max(cycles.len()).max(dates.len()) <= CalendarSettings::MAX_PERIODS,
            "calendar",
        )?;
    }
    for variable in &app.variables {
        code.check_slots([variable.slot])?;
        check_owner(app, variable.owner)?;
    }
    for buffer in &app.buffers {
        check_owner(app, buffer.owner)?;
        require(Buffer::CAPACITIES.contains(&buffer.capacity), "buffer size")?;
    }
    let buffered: u64 = app.buffers.iter().map(|buffer| u64::from(buffer.capacity)).sum();
    require(buffered <= App::MAX_BUFFERED, "buffer size")
}

/// Returns the most that handlers can take in a second: each program's share, and one more that starts within it.
fn check_handlers(app: &App, steps: &[u64]) -> Result<u64, Flaw> {
    let mut longest = vec![None; app.programs.len()];
    for handler in &app.handlers {
        entry(&app.programs, handler.program.index())?;
        app.code.check_slots([handler.argument, handler.resume])?;
        let own = &mut longest[handler.program.index()];
        *own = (*own).max(Some(*entry(steps, handler.function.index())?));
    }
    Ok(longest
        .into_iter()
        .flatten()
        .fold(0, |sum, steps| steps.saturating_add(sum).saturating_add(Handler::STEPS_PER_SECOND)))
}

fn check_owner(app: &App, owner: Owner) -> Result<(), Flaw> {
    match owner {
        Owner::Program(id) => entry(&app.programs, id.index()).map(drop),
        Owner::Device(id) => entry(&app.devices, id.index()).map(drop),
    }
}

/// Returns the steps of a second in which every scheduler runs and every telegram is exchanged.
fn check_devices(app: &App, points: &Points, steps: &[u64]) -> Result<u64, Flaw> {
    let mut load = 0u64;
    let mut charge = |function: FunctionId, runs: usize| {
        let once = steps.get(function.index()).ok_or(Flaw::Dangling("function"))?;
        load = load.saturating_add(once.saturating_mul(runs as u64));
        Ok(())
    };
    for device in &app.devices {
        require(entry(&app.buses, device.bus.index())?.slaves.is_empty(), "bus")?;
        app.code.check_slots([device.figures.plus(Device::FIGURES.len() as u32 - 1)])?;
        charge(device.inputs, 1)?;
        let registers = device.registers().iter().map(|register| &register.channel);
        let registers = registers
            .chain(device.remote_points().iter().map(|point| &point.channel))
            .chain(device.twin.readings.iter().map(|(channel, _)| channel));
        device
            .values
            .iter()
            .chain(registers)
            .try_for_each(|id| entry(&app.channels, id.index()).map(drop))?;
        if let Driver::Script { scheduler, memory: (first, end) } = device.driver {
            require(first <= end && end.index() <= app.code.slots.len(), "device")?;
            scheduler.into_iter().try_for_each(|function| charge(function, 1))?;
        }
        for value in device
            .twin
            .values
            .iter()
            .map(|(_, value)| value)
            .chain(device.twin.readings.iter().map(|(_, value)| value))
        {
            require(
                !matches!(value, TwinValue::Live(point) if point.index() >= points.all().len()),
                "virtual device",
            )?;
        }
    }
    for telegram in &app.telegrams {
        entry(&app.devices, telegram.device.index())?;
        if let Some(demand) = telegram.demand {
            entry(&app.handlers, demand.handler.index())?;
            require((1..=100).contains(&demand.load_percent), "load")?;
        }
        require(telegram.timeout >= Micros::millis(1), "timeout")?;
        match telegram.content {
            Content::Script { question: out, answer: back, sizes }
            | Content::Slot { acknowledge: out, message: back, sizes } => {
                require(usize::from(sizes.1) <= MAX_FRAME, "answer size")?;
                charge(out, 1)?;
                charge(back, master::MAX_OFFERS)?;
            }
            Content::Read(block) => require(block.is_readable(), "register")?,
            Content::Send { block, data } => {
                require(
                    block.is_readable()
                        && block.table.is_writable()
                        && block.count <= block.table.most_written(),
                    "register",
                )?;
                app.code.check_slots([data.plus(u32::from(block.count) - 1)])?;
            }
            Content::Write => {}
        }
    }
    let exposed = app.buses.iter().flat_map(|bus| &bus.slaves).flat_map(|slave| &slave.exposed);
    exposed
        .into_iter()
        .try_for_each(|exposed| entry(points.all(), exposed.point.index()).map(drop))?;
    app.buses
        .iter()
        .flat_map(|bus| &bus.link.served)
        .try_for_each(|served| entry(points.all(), served.point.index()).map(drop))?;
    require(app.reports.iter().all(|report| report.every >= 60), "report")?;
    Ok(load)
}

/// Returns the most that the service can cost, in steps.
fn check_service(app: &App, service: &Service) -> Result<u64, Flaw> {
    const SMALL: u64 = 10;
    const LOG_LINE: u64 = 500;
    let statistic_cost = |statistic: Statistic, count: usize| {
        if statistic.needs_order() { sorting_cost(count) } else { count as u64 }
    };
    Ok(match service {
        Service::Random | Service::RandomNormal | Service::Clock(_) => SMALL,
        Service::Curve(curve) => entry(&app.curves, curve.index()).map(|_| SMALL)?,
        Service::TimeLeft(calendar) => entry(&app.calendars, calendar.index()).map(|_| SMALL)?,
        Service::IsHalted(program) => program
            .iter()
            .try_for_each(|id| entry(&app.programs, id.index()).map(drop))
            .map(|()| SMALL)?,
        Service::Buffer(buffer, action) => {
            let capacity = entry(&app.buffers, buffer.index())?.capacity as usize;
            match *action {
                BufferAction::Sort => sorting_cost(capacity),
                BufferAction::Statistic(statistic) => statistic_cost(statistic, capacity),
                _ => SMALL,
            }
        }
        Service::Statistic(statistic, samples) => {
            app.code.check_slots(samples.iter().flat_map(|s| [s.selected, s.value]))?;
            statistic_cost(*statistic, samples.len())
        }
        Service::Override(channel, _) => entry(&app.channels, channel.index()).map(|_| SMALL)?,
        Service::CountOverrides => app.channels.len() as u64,
        Service::IsAlarmBlocked(alarm) | Service::AwaitsAcknowledgement(alarm) => {
            entry(&app.alarms, alarm.index()).map(|_| SMALL)?
        }
        Service::BlockAlarm(alarm) => entry(&app.alarms, alarm.index()).map(|_| LOG_LINE)?,
        Service::Acknowledge { alarms, .. } => {
            alarms.iter().try_for_each(|alarm| entry(&app.alarms, alarm.index()).map(drop))?;
            SMALL * alarms.len() as u64
        }
        Service::Frame(FrameAction::Put(_, index) | FrameAction::Expect(_, index)) => {
            app.code.check_slots([*index]).map(|()| SMALL)?
        }
        Service::Frame(_) => SMALL,
        #[expect(deprecated, reason = "compiled code is only a cache, so these need not run")]
        Service::Day(DayPart::Kind | DayPart::Date) | Service::Broker(BrokerPart::Status) => {
            return Err(Flaw::Wrong("service"));
        }
        Service::Sun(..) | Service::Day(_) => 100,
        Service::Broker(_) => app.buses.len() as u64,
        Service::Mail { source, letter } => LOG_LINE + (source.len() + letter.size()) as u64,
        Service::Raise(handler) => entry(&app.handlers, handler.index()).map(|_| SMALL)?,
        Service::Telegram(telegram, _) => entry(&app.telegrams, telegram.index()).map(|_| SMALL)?,
        Service::Feed(channel)
        | Service::StartOver(channel)
        | Service::Deliver(channel)
        | Service::Command(channel)
        | Service::Age(channel)
        | Service::IsUsable(channel) => entry(&app.channels, channel.index()).map(|_| SMALL)?,
        Service::Write { pieces, source, .. } => {
            let mut cost = LOG_LINE + source.len() as u64;
            for piece in pieces {
                cost += match piece {
                    Piece::Text(text) => text.len() as u64,
                    Piece::Value(slot) => app.code.check_slots([*slot]).map(|()| 100)?,
                    Piece::Doubtful { value, is_known } => {
                        app.code.check_slots([*value, *is_known]).map(|()| 100)?
                    }
                    Piece::Date | Piece::Time => 100,
                };
            }
            cost
        }
    })
}

fn entry<T>(table: &[T], index: usize) -> Result<&T, Flaw> {
    table.get(index).ok_or(Flaw::Dangling("resource"))
}

fn require(holds: bool, what: &'static str) -> Result<(), Flaw> {
    holds.then_some(()).ok_or(Flaw::Wrong(what))
}
