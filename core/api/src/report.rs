//! What a run of scenarios has found, for the IDE, a terminal and a CI server.

use std::fmt;

use plantroom_base::number;
use plantroom_base::time::Micros;
use plantroom_compiler::places::Place;
use serde::{Deserialize, Serialize};

/// The outcome of each scenario, and how much of the programs they ran.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub outcomes: Vec<Outcome>,
    /// The lines of programs that no scenario reached, by path.
    pub unreached: Vec<(String, Vec<u32>)>,
    /// How many lines have code.
    pub lines: u32,
}

/// How one scenario ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub name: String,
    pub place: Place,
    /// How many seconds it ran.
    pub seconds: u64,
    pub failure: Option<Failure>,
    /// What was passed over in its tables of inputs.
    #[serde(default)]
    pub warnings: Vec<String>,
}

/// The line at which a scenario failed, and how things stood then.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub place: Place,
    pub reason: String,
    /// The local time.
    pub time: String,
    pub values: Vec<(String, f64)>,
    /// That time's offset from UTC, like `+01:00`.
    #[serde(default)]
    pub offset: String,
}

impl Report {
    /// How many scenarios have failed.
    pub fn failures(&self) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.failure.is_some()).count()
    }

    /// As a JUnit XML file, with one test suite called `name`.
    pub fn to_junit(&self, name: &str) -> String {
        let name = escaped(name);
        let tests = self.outcomes.len();
        let failures = self.failures();
        let mut lines = vec![
            r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
            format!(
                r#"<testsuite name="{name}" tests="{tests}" failures="{failures}" errors="0">"#
            ),
        ];
        lines.extend(self.outcomes.iter().map(junit_case));
        lines.push("</testsuite>\n".to_owned());
        lines.join("\n")
    }
}

/// One line for a scenario that passed, and the place, the reason and the values for one that failed.
impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Some(Failure { place, reason, time, values, offset }) = &self.failure else {
            return write!(formatter, "ok      {}", self.name);
        };
        writeln!(formatter, "FAILED  {}", self.name)?;
        writeln!(formatter, "  {}:{}: {}", place.path, place.line, place.text)?;
        write!(formatter, "  {reason}, after {} ({time} {offset})", Micros::seconds(self.seconds))?;
        for (name, value) in values {
            write!(formatter, "\n  {name} = {}", number::exact(*value))?;
        }
        Ok(())
    }
}

fn junit_case(outcome: &Outcome) -> String {
    let name = escaped(&outcome.name);
    let path = escaped(&outcome.place.path);
    let line = outcome.place.line;
    let content = match &outcome.failure {
        Some(failure) => {
            let reason = escaped(&failure.reason);
            let details = escaped(&outcome.to_string());
            format!(r#"<failure message="{reason}">{details}</failure>"#)
        }
        None => String::new(),
    };
    format!(
        r#"  <testcase name="{name}" classname="{path}" file="{path}" line="{line}">{content}</testcase>"#
    )
}

/// XML has no way to write most control characters, so they become spaces.
pub(crate) fn escaped(text: &str) -> String {
    let text = text.replace(|character: char| character.is_control() && character != '\n', " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
