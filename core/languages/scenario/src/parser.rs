//! A scenario file's lines, checked against an app.

use jiff::civil::DateTime;
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Project, Span};
use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_model::app::{Misbehaviour, Point, Resource, VerifiedApp, measured, start_of};

use super::condition::{self, Condition};

#[derive(Debug)]
pub struct Scenario {
    pub name: String,
    pub span: Span,
    pub start: DateTime,
    pub lines: Vec<(Span, Line)>,
    pub mistakes: Vec<Diagnostic>,
}

/// Times are in seconds.
#[derive(Debug)]
pub enum Line {
    Set(Vec<(Point, f64)>),
    Ramp(Point, f64, u64),
    /// The table's path.
    Inputs(String),
    Hold(Vec<(Point, f64)>),
    Release(Point),
    Fault(String, Misbehaviour),
    Acknowledge(Option<String>),
    Wait(u64),
    Expect(Condition),
    Within(Condition, u64),
    For(Condition, u64),
    /// With what the condition must be.
    Guard(Condition, bool),
}

pub fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default()
}

/// A path that a file names starts from that file's folder.
pub fn beside(file: &str, path: &str) -> String {
    let mut parts: Vec<_> = file.split('/').collect();
    parts.pop();
    for part in path.trim().trim_matches('"').split(['/', '\\']).filter(|part| *part != ".") {
        if part != ".." || parts.pop().is_none() {
            parts.push(part);
        }
    }
    parts.join("/")
}

/// Lines above the first `scenario` make one that is named after the file.
pub fn parse<L>(project: &Project<L>, file: File, app: &VerifiedApp) -> Vec<Scenario> {
    let new = |name: &str, span| Scenario {
        name: name.to_owned(),
        span,
        start: start_of(app),
        lines: Vec::new(),
        mistakes: Vec::new(),
    };
    let (mut scenarios, mut offset) = (Vec::new(), 0);
    for whole in file.text.split_inclusive('\n') {
        let (text, start) =
            (without_comment(whole).trim(), offset + whole.len() - whole.trim_start().len());
        offset += whole.len();
        let (span, (word, rest)) = (
            Span::new(file.id, start..start + text.len()),
            text.split_once(char::is_whitespace).unwrap_or((text, "")),
        );
        let (word, rest) = (word.to_lowercase(), rest.trim());
        if word == "scenario" || (scenarios.is_empty() && !text.is_empty()) {
            scenarios.push(new(
                if word == "scenario" && !rest.is_empty() { rest } else { file.path },
                span,
            ));
        }
        let Some(scenario) =
            scenarios.last_mut().filter(|_| !text.is_empty() && word != "scenario")
        else {
            continue;
        };
        let read = match &*word {
            "start" if scenario.lines.is_empty() => rest
                .parse()
                .map(|start| scenario.start = start)
                .map_err(|_| "write the start like `2026-01-05 07:00`".to_owned()),
            "start" => Err("`start` comes first in its scenario".to_owned()),
            "inputs" => {
                let path = beside(file.path, rest);
                let known = project
                    .files
                    .contains_key(&path)
                    .then(|| scenario.lines.push((span, Line::Inputs(path.clone()))));
                known.ok_or_else(|| format!("the project has no file `{path}`"))
            }
            _ => line(&word, &rest.split_whitespace().collect::<Vec<_>>().join(" "), app)
                .map(|line| scenario.lines.push((span, line))),
        };
        scenario
            .mistakes
            .extend(read.err().map(|message| Diagnostic::new(Code::WrongScenario, span, message)));
    }
    for scenario in scenarios.iter_mut().filter(|scenario| scenario.mistakes.is_empty()) {
        let last = scenario
            .lines
            .iter()
            .rposition(|(_, line)| matches!(line, Line::Wait(_) | Line::Within(..) | Line::For(..)))
            .unwrap_or_default();
        let idle = scenario.lines[last..]
            .iter()
            .find(|(_, line)| matches!(line, Line::Guard(..)))
            .map(|(span, _)| (*span, "no time passes after this line, so it checks nothing"));
        let checks = scenario.lines.iter().any(|(_, line)| {
            matches!(line, Line::Expect(_) | Line::Within(..) | Line::For(..) | Line::Guard(..))
        });
        let empty = (!checks).then_some((scenario.span, "this scenario expects nothing"));
        scenario.mistakes.extend(
            idle.or(empty)
                .map(|(span, message)| Diagnostic::new(Code::WrongScenario, span, message)),
        );
    }
    scenarios
}

fn line(word: &str, rest: &str, app: &VerifiedApp) -> Result<Line, String> {
    let (points, condition) = (app.points(), |text| Condition::parse(text, app.points()));
    let channel = |name: &str| {
        points.require(name).and_then(|point| {
            if matches!(point.resource, Resource::Channel(_)) {
                Ok(point.clone())
            } else {
                Err(format!("`{name}` is not a channel"))
            }
        })
    };
    let settable = |name: &str| {
        let point = points.require(name)?;
        let reason = app.why_unsettable(point).filter(|_| measured(app, point).is_none());
        reason.map_or(Ok(point.clone()), |reason| {
            Err(reason.replace("change that, or override the channel", "use `hold`"))
        })
    };
    let device = |name: &str| {
        let names = || app.devices.iter().map(|device| device.name.as_str());
        names().find(|known| *known == name).map(str::to_owned).ok_or_else(|| {
            format!("there is no device named `{name}`{}", suggest::hint(name, names()))
        })
    };
    Ok(match word {
        "set" => Line::Set(assignments(rest, settable)?),
        "hold" => Line::Hold(assignments(rest, channel)?),
        "release" => Line::Release(channel(rest)?),
        "raise" => Line::Set(vec![(
            points
                .require(&format!("{rest}.RAISE"))
                .map_err(|_| format!("`{rest}` is no action that can be raised"))?
                .clone(),
            1.0,
        )]),
        "ramp" => {
            let parts = rest
                .split_once(" to ")
                .and_then(|(name, rest)| Some((name, rest.split_once(" over ")?)));
            let (name, (goal, time)) = parts.ok_or("write it like `ramp Outdoor to 10 over 2h`")?;
            Line::Ramp(settable(name.trim())?, number(goal)?, seconds(time)?)
        }
        "fail" => {
            let (name, fault) = rest.split_once(' ').unwrap_or((rest, "silent"));
            Line::Fault(
                device(name)?,
                suggest::choice_named(&Misbehaviour::WORDS[1..], fault.trim())?,
            )
        }
        "mend" => Line::Fault(device(rest)?, Misbehaviour::None),
        "acknowledge" if rest.is_empty() => Line::Acknowledge(None),
        "acknowledge" if matches!(points.require(rest)?.resource, Resource::Alarm(_)) => {
            Line::Acknowledge(Some(rest.to_owned()))
        }
        "acknowledge" => return Err(format!("`{rest}` is not an alarm")),
        "wait" => Line::Wait(seconds(rest)?),
        "expect" => match (rest.rsplit_once(" within "), rest.rsplit_once(" for ")) {
            (Some((text, time)), _) => Line::Within(condition(text)?, seconds(time)?),
            (_, Some((text, time))) => Line::For(condition(text)?, seconds(time)?),
            _ => Line::Expect(condition(rest)?),
        },
        "always" | "never" => Line::Guard(condition(rest)?, word == "always"),
        _ => {
            return Err(format!(
                "a line cannot start with `{word}`{}",
                suggest::hint(word, super::keywords().map(|word| -> &str { word }))
            ));
        }
    })
}

fn assignments(
    text: &str,
    find: impl Fn(&str) -> Result<Point, String>,
) -> Result<Vec<(Point, f64)>, String> {
    let one = |part: &str| {
        let (name, value) =
            part.split_once('=').ok_or("write it like `Outdoor = -5.5, Enable = on`")?;
        Ok((find(name.trim())?, number(value)?))
    };
    text.split(',').map(one).collect()
}

fn number(text: &str) -> Result<f64, String> {
    condition::value(text.trim())
        .ok_or_else(|| format!("`{}` is not a number, `on` or `off`", text.trim()))
}

fn seconds(text: &str) -> Result<u64, String> {
    let time: Micros = text.trim().parse()?;
    (time >= Micros::SECOND && time.0.is_multiple_of(Micros::SECOND.0))
        .then_some(time.0 / Micros::SECOND.0)
        .ok_or_else(|| "a time here is a whole number of seconds".to_owned())
}
