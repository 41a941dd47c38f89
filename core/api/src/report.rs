//! What a run of scenarios has found.

use std::fmt::{self, Write};

use plantroom_base::number;
use plantroom_base::time::Micros;
use plantroom_compiler::places::Place;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub outcomes: Vec<Outcome>,
    /// The lines of programs that no scenario reached, by path.
    pub unreached: Vec<(String, Vec<u32>)>,
    /// How many lines have code.
    pub lines: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub name: String,
    pub place: Place,
    /// How many seconds it ran.
    pub seconds: u64,
    pub failure: Option<Failure>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub place: Place,
    pub reason: String,
    /// The local time.
    pub time: String,
    pub values: Vec<(String, f64)>,
}

impl Report {
    pub fn failures(&self) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.failure.is_some()).count()
    }

    pub fn to_junit(&self, name: &str) -> String {
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\">\n",
            escaped(name),
            self.outcomes.len(),
            self.failures()
        );
        for outcome in &self.outcomes {
            let (path, failure) = (escaped(&outcome.place.path), outcome.failure.as_ref());
            let failure = failure.map(|failure| {
                format!(
                    "<failure message=\"{}\">{}</failure>",
                    escaped(&failure.reason),
                    escaped(&outcome.to_string())
                )
            });
            // Writing to a string cannot fail.
            let _ = writeln!(
                xml,
                "  <testcase name=\"{}\" classname=\"{path}\" file=\"{path}\" line=\"{}\">{}</testcase>",
                escaped(&outcome.name),
                outcome.place.line,
                failure.unwrap_or_default()
            );
        }
        xml + "</testsuite>\n"
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some(Failure { place, reason, time, values }) = &self.failure else {
            return write!(f, "ok      {}", self.name);
        };
        write!(
            f,
            "FAILED  {}\n  {}:{}: {}\n  {reason}, after {} ({time})",
            self.name,
            place.path,
            place.line,
            place.text,
            Micros::seconds(self.seconds)
        )?;
        values
            .iter()
            .try_for_each(|(name, value)| write!(f, "\n  {name} = {}", number::exact(*value)))
    }
}

/// XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() && c != '\n', " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
