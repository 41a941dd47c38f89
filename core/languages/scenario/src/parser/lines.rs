//! The lines that act on the app or check it, each by its first word.

use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_model::app::{Misbehaviour, Point, Resource, Unsettable, VerifiedApp, measured};

use super::mistake::Mistake;
use crate::condition::Condition;
use crate::syntax::Line;
use crate::{lexer, vocabulary};

/// `word` is in lower case, and `rest` is what follows it.
pub fn line(word: &str, rest: &str, app: &VerifiedApp) -> Result<Line, Mistake> {
    // With one space between words, a word like `to` is found by the spaces around it.
    let rest = &rest.split_whitespace().collect::<Vec<_>>().join(" ");
    match word {
        "set" => Ok(Line::Set(assignments(rest, |name| settable(name, app))?)),
        "hold" => Ok(Line::Hold(assignments(rest, |name| channel(name, app))?)),
        "release" => Ok(Line::Release(channel(rest, app)?)),
        "raise" => raise(rest, app),
        "ramp" => ramp(rest, app),
        "fail" => fail(rest, app),
        "mend" => Ok(Line::Fault(device(rest, app)?, Misbehaviour::None)),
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
    let (name, fault) = text.split_once(' ').unwrap_or((text, "silent"));
    // The first word is the one for no fault, and `mend` says that.
    let faults = &Misbehaviour::WORDS[1..];
    Ok(Line::Fault(device(name, app)?, suggest::choice_named(faults, fault)?))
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

/// What a user can set, and also what a device measures, since a scenario stands for the plant.
fn settable(name: &str, app: &VerifiedApp) -> Result<Point, Mistake> {
    let point = app.points().lookup(name)?;
    if measured(app, point).is_some() {
        return Ok(point.clone());
    }
    match app.check_settable(point) {
        Ok(()) => Ok(point.clone()),
        Err(Unsettable::Wired { name, writer }) => Err(Mistake::Wired { name, writer }),
        Err(reason) => Err(Mistake::Unsettable(reason)),
    }
}

fn channel(name: &str, app: &VerifiedApp) -> Result<Point, Mistake> {
    let point = app.points().lookup(name)?;
    match point.resource {
        Resource::Channel(_) => Ok(point.clone()),
        _ => Err(Mistake::NotAChannel(name.to_owned())),
    }
}

fn device(name: &str, app: &VerifiedApp) -> Result<String, Mistake> {
    if app.devices.iter().any(|device| device.name == name) {
        return Ok(name.to_owned());
    }
    let hint = suggest::hint(name, app.devices.iter().map(|device| device.name.as_str()));
    Err(Mistake::UnknownDevice { name: name.to_owned(), hint })
}

fn number(text: &str) -> Result<f64, Mistake> {
    lexer::value(text).ok_or_else(|| Mistake::NotANumber(text.to_owned()))
}

/// A scenario moves a second at a time.
fn seconds(text: &str) -> Result<u64, Mistake> {
    let time = Micros::parse(text)?;
    if time < Micros::SECOND || !time.0.is_multiple_of(Micros::SECOND.0) {
        return Err(Mistake::NotWholeSeconds);
    }
    Ok(time.0 / Micros::SECOND.0)
}
