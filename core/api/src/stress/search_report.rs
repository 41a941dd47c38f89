//! What a search for a broken rule has tried, and what it has found.

use std::fmt;

use plantroom_base::number;
use serde::{Deserialize, Serialize};

use crate::report::Outcome;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SearchReport {
    pub seed: u64,
    pub tried: Tried,
    pub finding: Option<Finding>,
    pub rules: Vec<RuleResult>,
    /// The values that were varied, each with its range in words.
    pub varied: Vec<String>,
    /// The free inputs that were not, for want of a range.
    pub not_varied: Vec<String>,
    /// The names of the devices, buses and sensors that could fail.
    pub parts: Vec<String>,
    /// How many lines have code.
    pub lines: u32,
    /// Those that no run reached, by path.
    pub unreached: Vec<(String, Vec<u32>)>,
}

/// How much was done, in all runs together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tried {
    pub runs: u64,
    /// Of simulated time.
    pub seconds: u64,
    pub changes: u64,
    pub failures: u64,
    pub restarts: u64,
    pub power_cuts: u64,
}

/// A way to break a rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub rule: String,
    /// The text of a scenario file.
    pub scenario: String,
    /// What `plantroom test` makes of that.
    pub outcome: Outcome,
}

/// How near a rule came to breaking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RuleResult {
    pub name: String,
    /// Smaller is nearer. Below 0, it was breached for that share of its time.
    pub distance: f64,
    /// What the names in its condition stood at then.
    pub values: Vec<(String, f64)>,
}

impl SearchReport {
    /// Adds a search of the same project with another seed, which has found nothing either.
    pub fn merge(&mut self, other: Self) {
        self.tried.add(other.tried);
        for (own, theirs) in self.rules.iter_mut().zip(other.rules) {
            if theirs.distance < own.distance {
                *own = theirs;
            }
        }
        for (path, lines) in &mut self.unreached {
            let theirs = other.unreached.iter().find(|(other_path, _)| other_path == path);
            lines.retain(|line| theirs.is_some_and(|(_, unreached)| unreached.contains(line)));
        }
        self.unreached.retain(|(_, lines)| !lines.is_empty());
    }

    /// How many lines some run has reached.
    pub fn reached(&self) -> usize {
        let missed: usize = self.unreached.iter().map(|(_, lines)| lines.len()).sum();
        self.lines as usize - missed
    }

    /// What was tried, as sentences.
    pub fn account(&self) -> Vec<String> {
        let Tried { runs, seconds, changes, failures, restarts, power_cuts } = self.tried;
        let hours = number::rounded(seconds as f64 / 3600.0, Some(1));
        let mut sentences = vec![format!(
            "Tried {} with seed {}, over {hours} simulated hours: {} of a value, {}, {} and {}.",
            counted(runs, "run"),
            self.seed,
            counted(changes, "change"),
            counted(failures, "failure"),
            counted(restarts, "restart"),
            counted(power_cuts, "power cut"),
        )];
        for (lead, names) in [
            ("Varied", &self.varied),
            ("Not varied, for want of a `vary` line", &self.not_varied),
            ("Made to fail", &self.parts),
        ] {
            if !names.is_empty() {
                sentences.push(format!("{lead}: {}.", names.join("; ")));
            }
        }
        sentences
    }
}

impl Tried {
    pub fn add(&mut self, other: Self) {
        self.runs += other.runs;
        self.seconds += other.seconds;
        self.changes += other.changes;
        self.failures += other.failures;
        self.restarts += other.restarts;
        self.power_cuts += other.power_cuts;
    }
}

impl RuleResult {
    /// The nearest that it came, in words.
    pub fn nearest(&self) -> String {
        let mut parts = Vec::new();
        if self.distance < 0.0 {
            parts.push(format!(
                "breached for {:.0} % of its time",
                (-100.0 * self.distance).floor()
            ));
        }
        for (name, value) in &self.values {
            parts.push(format!("{name} = {}", number::rounded(*value, None)));
        }
        parts.join(", ")
    }
}

/// All but a finding's scenario, which is for a file.
impl fmt::Display for SearchReport {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(finding) = &self.finding {
            writeln!(formatter, "{}\n", finding.outcome)?;
        } else {
            for rule in &self.rules {
                writeln!(formatter, "held    {}\n  nearest: {}", rule.name, rule.nearest())?;
            }
            writeln!(formatter, "\nNo rule was broken. That is no proof that none can be.")?;
        }
        for sentence in self.account() {
            writeln!(formatter, "{sentence}")?;
        }
        write!(formatter, "{} of {} lines were reached.", self.reached(), self.lines)?;
        for (path, lines) in &self.unreached {
            let numbers: Vec<_> = lines.iter().map(u32::to_string).collect();
            write!(formatter, "\nnever reached in {path}: {}", numbers.join(", "))?;
        }
        Ok(())
    }
}

fn counted(count: u64, noun: &str) -> String {
    if count == 1 { format!("1 {noun}") } else { format!("{count} {noun}s") }
}
