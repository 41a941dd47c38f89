//! Plays the lines of one scenario, and judges what they expect.

use std::sync::Arc;

use plantroom_base::project::Span;
use plantroom_model::app::Point;
use plantroom_runtime::CommandError;
use plantroom_scenario::Condition;
use plantroom_scenario::parser::{Line, Rule, Scenario};

use super::rules::RuleWatch;
use crate::error::SimulationError;
use crate::inputs::{InputError, InputWarning, Inputs};
use crate::site::{self, Site};

/// Who the log says made a scenario's changes.
const USER: &str = "the scenario";

/// Where a scenario stands, and what its earlier lines have left in force.
#[derive(Clone, Debug)]
pub struct Player {
    scenario: Arc<Scenario>,
    /// The line in hand.
    line: usize,
    /// The second at which that line began.
    line_began: u64,
    /// The lines of the `always` and `never` that are in force.
    guards: Vec<usize>,
    rules: RuleWatch,
    ramps: Vec<Ramp>,
    tables: Vec<Inputs>,
    /// What was passed over in those tables.
    warnings: Vec<String>,
    failed_line: Option<FailedLine>,
}

/// The line that ended a scenario.
#[derive(Clone, Debug)]
pub struct FailedLine {
    pub span: Span,
    pub reason: String,
    /// What the names in its condition stood at.
    pub values: Vec<(String, f64)>,
}

/// Why a line fails.
#[derive(Debug, thiserror::Error)]
enum Reason {
    #[error("this does not hold")]
    DoesNotHold,
    #[error("this did not come about in time")]
    NotInTime,
    #[error("this did not keep holding")]
    DidNotKeepHolding,
    #[error("this stopped holding")]
    StoppedHolding,
    #[error("this happened")]
    Happened,
    #[error("this rule was broken")]
    RuleBroken,
    #[error("{path}:{}: {}", error.line, error.mistake)]
    WrongTable { path: String, error: Box<InputError> },
    #[error("{path}: {warning}")]
    MisspeltColumn { path: String, warning: InputWarning },
    #[error(transparent)]
    RefusedByRuntime(#[from] CommandError),
    #[error(transparent)]
    RefusedBySimulation(#[from] SimulationError),
}

/// Whether a line that has not failed is over.
enum Progress {
    Done,
    Waiting,
}

/// A value on its way to a goal, in equal steps.
#[derive(Clone, Debug)]
struct Ramp {
    point: Point,
    from: f64,
    to: f64,
    first_second: u64,
    last_second: u64,
}

impl Player {
    /// Whether it has failed, or has come to its end.
    pub fn is_done(&self) -> bool {
        self.failed_line.is_some() || self.line == self.scenario.lines.len()
    }

    /// Sets what changes in the next second, runs that second, and judges it. It goes on for up to `most` seconds,
    /// while there is nothing to set and every judgement is the same.
    pub(crate) fn play_seconds(&mut self, site: &mut Site, most: u64) {
        for table in &mut self.tables {
            table.write_due(site);
        }
        let coming = *site.seconds + 1;
        for ramp in &self.ramps {
            site.write(&ramp.point, ramp.value_at(coming));
        }
        let most = most.min(self.quiet_seconds(*site.seconds));
        self.ramps.retain(|ramp| coming < ramp.last_second);
        let has_power = site.power.cut.is_none();
        let lines = &self.scenario.lines;
        let judged =
            || self.guards.iter().chain([&self.line]).filter_map(|&index| lines.get(index));
        self.rules
            .run_seconds(site, most, |_, slots| judged().any(|(_, line)| is_decided(line, slots)));
        if has_power {
            self.failed_line = self.rule_failure().or_else(|| self.broken_guard(site));
        }
        self.play_lines(site);
    }

    pub(super) fn begin(scenario: Arc<Scenario>, rules: Arc<[Rule]>, site: &mut Site) -> Self {
        let mut player = Self {
            scenario,
            line: 0,
            line_began: 0,
            guards: Vec::new(),
            rules: RuleWatch::new(rules),
            ramps: Vec::new(),
            tables: Vec::new(),
            warnings: Vec::new(),
            failed_line: None,
        };
        player.play_lines(site);
        player
    }

    pub(super) fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(super) fn failed_line(&self) -> Option<&FailedLine> {
        self.failed_line.as_ref()
    }

    /// The rule that has ended the scenario, if one has.
    pub(crate) fn broken_rule(&self) -> Option<&Rule> {
        Some(&self.rules.rules()[self.rules.broken()?.index])
    }

    /// How many seconds can run from `now` before the line in hand is over, or a value has to be set.
    fn quiet_seconds(&self, now: u64) -> u64 {
        let Some((_, line)) = self.scenario.lines.get(self.line) else { return 1 };
        if !self.ramps.is_empty() {
            return 1;
        }
        let left = line.longest_seconds().saturating_sub(now - self.line_began);
        self.tables.iter().map(|table| table.quiet_seconds_after(now)).fold(left, u64::min)
    }

    fn rule_failure(&self) -> Option<FailedLine> {
        Some(FailedLine {
            span: self.broken_rule()?.span,
            reason: Reason::RuleBroken.to_string(),
            values: self.rules.broken()?.values.clone(),
        })
    }

    fn broken_guard(&self, site: &Site) -> Option<FailedLine> {
        for &guard in &self.guards {
            let (span, line) = &self.scenario.lines[guard];
            if let Line::Guard(condition, must_hold) = line
                && condition.holds(site.target.runtime.slots()) != *must_hold
            {
                let reason = if *must_hold { Reason::StoppedHolding } else { Reason::Happened };
                return Some(FailedLine::new(*span, line, &reason, site));
            }
        }
        None
    }

    /// Carries out every line up to the next that needs more time.
    fn play_lines(&mut self, site: &mut Site) {
        let scenario = Arc::clone(&self.scenario);
        while self.failed_line.is_none()
            && let Some((span, line)) = scenario.lines.get(self.line)
        {
            match self.play_line(line, site) {
                Ok(Progress::Waiting) => return,
                Ok(Progress::Done) => {}
                Err(reason) => self.failed_line = Some(FailedLine::new(*span, line, &reason, site)),
            }
            self.line += 1;
            self.line_began = *site.seconds;
        }
    }

    fn play_line(&mut self, line: &Line, site: &mut Site) -> Result<Progress, Reason> {
        let waited = *site.seconds - self.line_began;
        let holds = |condition: &Condition| condition.holds(site.target.runtime.slots());
        // A line that takes time judges only the seconds that ran after it began.
        match line {
            Line::Expect(condition) if !holds(condition) => Err(Reason::DoesNotHold),
            Line::Within(condition, _) if waited > 0 && holds(condition) => Ok(Progress::Done),
            Line::Within(_, seconds) if waited == *seconds => Err(Reason::NotInTime),
            Line::For(condition, _) if waited > 0 && !holds(condition) => {
                Err(Reason::DidNotKeepHolding)
            }
            Line::PowerCut(seconds) if waited == 0 => {
                site.cut_power(*seconds);
                Ok(Progress::Waiting)
            }
            _ if waited < line.longest_seconds() => Ok(Progress::Waiting),
            _ => {
                self.carry_out(line, site)?;
                Ok(Progress::Done)
            }
        }
    }

    fn carry_out(&mut self, line: &Line, site: &mut Site) -> Result<(), Reason> {
        match line {
            Line::Set(values) => {
                for (point, _) in values {
                    self.end_ramp(point);
                }
                let by_name = values.iter().map(|(point, value)| (point.name.as_str(), *value));
                site.set_values(by_name, USER)?;
            }
            Line::Ramp(point, goal, seconds) => {
                site::validate_value(&site.target.runtime, point, *goal)?;
                self.end_ramp(point);
                self.ramps.push(Ramp {
                    point: point.clone(),
                    from: site.target.runtime.value(point),
                    to: *goal,
                    first_second: *site.seconds,
                    last_second: *site.seconds + seconds,
                });
            }
            Line::Inputs(path) => {
                let text = site.target.image.project().files.remove(path).unwrap_or_default();
                let table =
                    Inputs::parse(&text, &site.target.runtime, *site.seconds, site.wall_time())
                        .map_err(|error| Reason::WrongTable {
                            path: path.clone(),
                            error: Box::new(error),
                        })?;
                if let Some(warning) = table.misspelt_column() {
                    return Err(Reason::MisspeltColumn {
                        path: path.clone(),
                        warning: warning.clone(),
                    });
                }
                self.warnings
                    .extend(table.warnings().iter().map(|warning| format!("{path}: {warning}")));
                self.tables.push(table);
            }
            Line::Hold(values) => {
                for (point, value) in values {
                    site.target.runtime.force_channel(&point.name, *value)?;
                }
            }
            Line::Release(point) => site.target.runtime.release_override(&point.name, USER)?,
            Line::Fail(fault) => site.fail(*fault)?,
            Line::Mend(part) => site.mend(*part)?,
            Line::Restart => site.restart(),
            Line::Clock(change) => site.change_clock(*change)?,
            Line::Acknowledge(alarm) => {
                site.target.runtime.acknowledge_alarms(alarm.as_deref(), USER)?
            }
            Line::Guard(..) => self.guards.push(self.line),
            Line::Wait(_)
            | Line::PowerCut(_)
            | Line::Expect(_)
            | Line::Within(..)
            | Line::For(..) => {}
        }
        Ok(())
    }

    fn end_ramp(&mut self, point: &Point) {
        self.ramps.retain(|ramp| ramp.point != *point);
    }
}

impl FailedLine {
    fn new(span: Span, line: &Line, reason: &Reason, site: &Site) -> Self {
        let values = match line {
            Line::Expect(condition)
            | Line::Within(condition, _)
            | Line::For(condition, _)
            | Line::Guard(condition, _) => condition.values(site.target.runtime.slots()),
            _ => Vec::new(),
        };
        Self { span, reason: reason.to_string(), values }
    }
}

impl Ramp {
    fn value_at(&self, second: u64) -> f64 {
        // The goal is given as it was written, with no error from rounding.
        if second >= self.last_second {
            return self.to;
        }
        let elapsed = (second - self.first_second) as f64;
        let duration = (self.last_second - self.first_second) as f64;
        self.from + (self.to - self.from) * elapsed / duration
    }
}

/// Whether a line that is in force would end or fail, if a second left these slots.
fn is_decided(line: &Line, slots: &[f64]) -> bool {
    match line {
        Line::Within(condition, _) => condition.holds(slots),
        Line::For(condition, _) => !condition.holds(slots),
        Line::Guard(condition, must_hold) => condition.holds(slots) != *must_hold,
        _ => false,
    }
}
