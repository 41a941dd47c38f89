//! Judges a project's rules after every tick.

use std::sync::Arc;

use plantroom_base::time::Micros;
use plantroom_scenario::parser::Rule;

use crate::site::Site;

/// The rules, and how each has fared so far in one run.
#[derive(Clone, Debug)]
pub struct RuleWatch {
    rules: Arc<[Rule]>,
    /// By rule: since when it has been breached, while it is.
    breached_since: Vec<Option<Micros>>,
    broken: Option<BrokenRule>,
}

/// The first rule to break.
#[derive(Clone, Debug)]
pub struct BrokenRule {
    /// Its place among the rules.
    pub index: usize,
    /// What the names in its condition stood at, after the tick that broke it.
    pub values: Vec<(String, f64)>,
}

impl RuleWatch {
    pub fn new(rules: Arc<[Rule]>) -> Self {
        Self { breached_since: vec![None; rules.len()], rules, broken: None }
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn broken(&self) -> Option<&BrokenRule> {
        self.broken.as_ref()
    }

    pub fn is_any_breached(&self) -> bool {
        self.breached_since.iter().any(Option::is_some)
    }

    /// How long the rule has been breached by `now`, if it is.
    pub fn breached_for(&self, index: usize, now: Micros) -> Option<Micros> {
        self.breached_since[index].map(|since| now - since)
    }

    /// Runs at least one second and at most `most`. It stops after one in which a rule has broken, or `is_enough` has
    /// said so after a tick. A controller with no power can keep no rule, so none is judged then.
    pub fn run_seconds(
        &mut self,
        site: &mut Site,
        most: u64,
        mut is_enough: impl FnMut(&Self, &[f64]) -> bool,
    ) {
        if site.power.cut.is_some() {
            self.breached_since.fill(None);
        }
        site.run_watched_seconds(most, |slots, now| {
            self.judge(slots, now);
            self.broken.is_some() || is_enough(self, slots)
        });
    }

    fn judge(&mut self, slots: &[f64], now: Micros) {
        for (index, rule) in self.rules.iter().enumerate() {
            let since = &mut self.breached_since[index];
            if !rule.breach.holds(slots) {
                *since = None;
            } else if now - *since.get_or_insert(now) >= rule.tolerance && self.broken.is_none() {
                self.broken = Some(BrokenRule { index, values: rule.breach.values(slots) });
            }
        }
    }
}
