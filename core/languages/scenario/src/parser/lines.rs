//! The lines that act on the app or check it, each by its first word.

use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_model::app::{Misbehaviour, Point, Resource, SensorFault, VerifiedApp};

use super::mistake::Mistake;
use super::operands::{channel, number, seconds, settable, single_spaced};
use crate::condition::Condition;
use crate::faults::{Fault, Part};
use crate::syntax::{ClockChange, Line};
use crate::vocabulary;

/// `word` is in lower case, and `rest` is what follows it.
pub fn line(word: &str, rest: &str, app: &VerifiedApp) -> Result<Line, Mistake> {
    let rest = &single_spaced(rest);
    match word {
        "set" => Ok(Line::Set(assignments(rest, |name| settable(name, app))?)),
        "hold" => Ok(Line::Hold(assignments(rest, |name| channel(name, app))?)),
        "release" => Ok(Line::Release(channel(rest, app)?)),
        "raise" => raise(rest, app),
        "ramp" => ramp(rest, app),
        "fail" => fail(rest, app),
        "mend" => Ok(Line::Mend(part(rest, app)?)),
        "restart" if rest.is_empty() => Ok(Line::Restart),
        "restart" => Err(Mistake::MalformedRestart),
        "power" => power_cut(rest),
        "clock" => Ok(Line::Clock(clock_change(rest)?)),
        "acknowledge" => acknowledge(rest, app),
        "wait" => Ok(Line::Wait(seconds(rest)?)),
        "expect" => expect(rest, app),
        "always" => Ok(Line::Guard(Condition::compile(rest, app.points())?, true)),
        "never" => Ok(Line::Guard(Condition::compile(rest, app.points())?, false)),
        _ => Err(Mistake::UnknownWord {
            word: word.to_owned(),
            hint: suggest::hint(word, vocabulary::keywords()),
        }),
    }
}

/// An action is raised by setting its trigger.
fn raise(action: &str, app: &VerifiedApp) -> Result<Line, Mistake> {
    match app.points().find(&format!("{action}.RAISE")) {
        Some(trigger) => Ok(Line::Set(vec![(trigger.clone(), 1.0)])),
        None => Err(Mistake::NotAnAction(action.to_owned())),
    }
}

fn ramp(text: &str, app: &VerifiedApp) -> Result<Line, Mistake> {
    let (name, rest) = text.split_once(" to ").ok_or(Mistake::MalformedRamp)?;
    let (goal, time) = rest.split_once(" over ").ok_or(Mistake::MalformedRamp)?;
    Ok(Line::Ramp(settable(name, app)?, number(goal)?, seconds(time)?))
}

fn fail(text: &str, app: &VerifiedApp) -> Result<Line, Mistake> {
    let (name, word) = text.split_once(' ').unwrap_or((text, ""));
    let fault = match part(name, app)? {
        Part::Device(id) if word.is_empty() => Fault::Device(id, Misbehaviour::Silent),
        // The first word is the one for no fault, and `mend` says that.
        Part::Device(id) => {
            Fault::Device(id, suggest::choice_named(&Misbehaviour::WORDS[1..], word)?)
        }
        Part::Bus(id) if word.is_empty() => Fault::Bus(id),
        Part::Bus(id) => suggest::choice_named(&[(Fault::BUS_WORD, Fault::Bus(id))], word)?,
        Part::Sensor(id) if word.is_empty() => Fault::Sensor(id, SensorFault::Open),
        Part::Sensor(id) => Fault::Sensor(id, suggest::choice_named(&SensorFault::WORDS, word)?),
    };
    Ok(Line::Fail(fault))
}

fn part(name: &str, app: &VerifiedApp) -> Result<Part, Mistake> {
    let parts = Part::all(app);
    if let Some(&part) = parts.iter().find(|part| part.name(app) == name) {
        return Ok(part);
    }
    if app.devices.iter().any(|device| device.name == name) {
        return Err(Mistake::StandIn(name.to_owned()));
    }
    // A channel may also go by an alias.
    match app.points().find(name).map(|point| point.resource) {
        Some(Resource::Channel(id)) if parts.contains(&Part::Sensor(id)) => Ok(Part::Sensor(id)),
        Some(Resource::Channel(_)) => Err(Mistake::NotASensor(name.to_owned())),
        _ => {
            let hint = suggest::hint(name, parts.iter().map(|part| part.name(app)));
            Err(Mistake::UnknownPart { name: name.to_owned(), hint })
        }
    }
}

fn power_cut(text: &str) -> Result<Line, Mistake> {
    let time = text.strip_prefix("cut for ").ok_or(Mistake::MalformedPowerCut)?;
    Ok(Line::PowerCut(seconds(time)?))
}

fn clock_change(text: &str) -> Result<ClockChange, Mistake> {
    match text.split_once(' ') {
        Some(("forward", time)) => Ok(ClockChange::Forward(Micros::parse(time)?)),
        Some(("back", time)) => Ok(ClockChange::Back(Micros::parse(time)?)),
        Some(("to", time)) => {
            time.parse().map(ClockChange::To).map_err(|_| Mistake::MalformedClock)
        }
        _ => Err(Mistake::MalformedClock),
    }
}

fn acknowledge(name: &str, app: &VerifiedApp) -> Result<Line, Mistake> {
    if name.is_empty() {
        return Ok(Line::Acknowledge(None));
    }
    match app.points().lookup(name)?.resource {
        Resource::Alarm(_) => Ok(Line::Acknowledge(Some(name.to_owned()))),
        _ => Err(Mistake::NotAnAlarm(name.to_owned())),
    }
}

fn expect(text: &str, app: &VerifiedApp) -> Result<Line, Mistake> {
    let points = app.points();
    if let Some((condition, time)) = text.rsplit_once(" within ") {
        return Ok(Line::Within(Condition::compile(condition, points)?, seconds(time)?));
    }
    if let Some((condition, time)) = text.rsplit_once(" for ") {
        return Ok(Line::For(Condition::compile(condition, points)?, seconds(time)?));
    }
    Ok(Line::Expect(Condition::compile(text, points)?))
}

/// Like `A = 1, B = on`. `find` says which values may stand on the left.
fn assignments(
    text: &str,
    find: impl Fn(&str) -> Result<Point, Mistake>,
) -> Result<Vec<(Point, f64)>, Mistake> {
    let mut assignments = Vec::new();
    for assignment in text.split(',') {
        let (name, value) = assignment.split_once('=').ok_or(Mistake::MalformedAssignment)?;
        assignments.push((find(name.trim())?, number(value.trim())?));
    }
    Ok(assignments)
}
