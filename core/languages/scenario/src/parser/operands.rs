//! The names, numbers and times that lines and declarations are made of.

use plantroom_base::time::Micros;
use plantroom_model::app::{Point, Resource, Unsettable, VerifiedApp, measured};

use super::mistake::Mistake;
use crate::lexer;

/// With one space between words, a word like `to` is found by the spaces around it.
pub fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// What a user can set, and also what a device measures, since a scenario stands for the plant.
pub fn settable(name: &str, app: &VerifiedApp) -> Result<Point, Mistake> {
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

pub fn channel(name: &str, app: &VerifiedApp) -> Result<Point, Mistake> {
    let point = app.points().lookup(name)?;
    match point.resource {
        Resource::Channel(_) => Ok(point.clone()),
        _ => Err(Mistake::NotAChannel(name.to_owned())),
    }
}

pub fn number(text: &str) -> Result<f64, Mistake> {
    lexer::value(text).ok_or_else(|| Mistake::NotANumber(text.to_owned()))
}

/// A scenario moves a second at a time.
pub fn seconds(text: &str) -> Result<u64, Mistake> {
    let time = Micros::parse(text)?;
    if time < Micros::SECOND || !time.0.is_multiple_of(Micros::SECOND.0) {
        return Err(Mistake::NotWholeSeconds);
    }
    Ok(time.0 / Micros::SECOND.0)
}
