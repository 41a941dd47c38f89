//! "Why is this value so?" The past is run again to find the statement that last wrote it, and its operands then.

mod causes;
mod deciders;
mod writes;

use plantroom_api::protocol::{Moment, Operand, Why};
use plantroom_model::app::{
    ChannelId, Owner, Point, Quality, Resource, SensorFault, Service, UnknownPoint, VerifiedApp,
};
use plantroom_runtime::{Runtime, describe_alarm};
use writes::LastWrite;

use super::timeline::Timeline;

/// Explains the value that `name` had just before a moment.
pub fn explain(timeline: &Timeline, name: &str, before: Moment) -> Result<Why, UnknownPoint> {
    let present = timeline.at(before.second);
    let app = present.target.image.app();
    let runtime = &present.target.runtime;
    let point = app.points().lookup(name)?;
    let mut why = Why { name: point.name.clone(), ..Why::default() };
    why.operands.extend(watched_channel(runtime, point, before));
    let mut notes = Vec::new();
    notes.extend(peculiarity(runtime, point));
    if is_written_by_code(app, point) {
        match writes::last_write(timeline, name, before) {
            LastWrite::At(moment) => {
                let mut simulation = timeline.at(moment.second);
                (why.causes, why.block) = causes::of_write(&mut simulation, name, moment);
                why.time = simulation.target.runtime.wall_time();
            }
            LastWrite::NotWithin { seconds } if seconds >= before.second => {
                notes.push("No statement has written it yet.".to_owned());
            }
            LastWrite::NotWithin { seconds } => {
                notes.push(format!("No statement wrote it in the last {seconds} seconds."));
            }
        }
    } else if let Some(origin) = origin(app, point) {
        notes.push(origin.to_owned());
    }
    notes.extend(quality_note(runtime, point));
    why.note = notes.join(" ");
    Ok(why)
}

/// For an alarm, the channel that it judges.
fn watched_channel(runtime: &Runtime, point: &Point, before: Moment) -> Option<Operand> {
    let Resource::Alarm(id) = point.resource else { return None };
    let app = runtime.app();
    let channel = &app.channels[app.alarms[id.index()].channel?.index()];
    Some(Operand { name: channel.name.clone(), value: runtime.slot(channel.latch), before })
}

/// What decides the value besides the statements that write it.
fn peculiarity(runtime: &Runtime, point: &Point) -> Option<String> {
    let app = runtime.app();
    match point.resource {
        Resource::Channel(id) if let Some(fault) = sensor_fault(runtime, id) => {
            Some(format!("Its sensor has failed, and is {fault}."))
        }
        Resource::Channel(id) if runtime.is_overridden(id) => {
            Some("It is overridden, so it does not show what is written to it.".to_owned())
        }
        Resource::Channel(id) if app.channels[id.index()].settings.maths.is_some() => {
            Some("It shows a maths function of what is written to it.".to_owned())
        }
        Resource::Alarm(id) if let Some(failure) = app.alarms[id.index()].failure => {
            Some(format!("It is an alarm for when {}.", failure.describe()))
        }
        Resource::Alarm(id) => {
            let condition = describe_alarm(&app.alarms[id.index()].settings);
            Some(format!("It is an alarm for when its channel is {condition}."))
        }
        _ => None,
    }
}

/// The word for it, where a scenario holds a sensor's channel at what it reads when it is open or shorted.
fn sensor_fault(runtime: &Runtime, id: ChannelId) -> Option<&'static str> {
    let sensor = runtime.app().channels[id.index()].settings.sensor?;
    let value = runtime.forced_value(id)?;
    let (word, _) =
        SensorFault::WORDS.into_iter().find(|&(_, fault)| sensor.reading(fault) == value)?;
    Some(word)
}

fn is_written_by_code(app: &VerifiedApp, point: &Point) -> bool {
    if let Resource::Channel(id) = point.resource
        && app.services.contains(&Service::Feed(id))
    {
        return true;
    }
    app.code.functions.iter().flatten().any(|instruction| {
        let (written, _) = instruction.slots();
        written == Some(point.slot)
    })
}

/// Names the device's value that a bad value or a substitute goes back to, and what is wrong with its device.
fn quality_note(runtime: &Runtime, point: &Point) -> Option<String> {
    let Resource::Channel(id) = point.resource else { return None };
    let trust = runtime.trust(id)?;
    let app = runtime.app();
    let origin = &app.channels[trust.origin.index()];
    let quality = trust.quality.word();
    let mut note = if trust.is_substitute {
        format!("It holds its wire's default, since {} is not good.", origin.name)
    } else if trust.quality == Quality::Good {
        return None;
    } else if trust.origin == id {
        format!("Its quality is {quality}.")
    } else {
        format!("Its quality is {quality}, since it comes from {}.", origin.name)
    };
    if let Some(reason) = runtime.flaw(trust.origin) {
        note += &format!(" {}: {reason}.", origin.name);
    } else if let Owner::Device(device) = origin.owner
        && let Some((telegram, outcome)) = &runtime.devices()[device.index()].trouble
    {
        let device = &app.devices[device.index()].name;
        note += &format!(" The device {device} has trouble with {telegram}: {outcome}.");
    }
    Some(note)
}

/// Where a value comes from that no statement writes.
fn origin(app: &VerifiedApp, point: &Point) -> Option<&'static str> {
    Some(match point.resource {
        Resource::Channel(id) if app.channels[id.index()].is_read => "It is read from its device.",
        Resource::Channel(_) | Resource::Variable => {
            "No program writes it. It has its first value, or what a user or a scenario has set."
        }
        Resource::Parameter(_) => {
            "It is a parameter. The project file gives it, unless a user has set it."
        }
        Resource::Calendar(_) => "It is a calendar, and follows the clock.",
        Resource::Figure(_) => "It follows its device's answers.",
        Resource::Alarm(_) => return None,
    })
}
