//! The changes that a table makes, each when its second comes.

use std::sync::Arc;

use plantroom_base::time::WallTime;
use plantroom_model::app::Point;
use plantroom_runtime::Runtime;

use super::choices::InputChoices;
use super::file::InputFile;
use super::mistake::{InputError, InputWarning, Mistake};
use super::series::{Reading, Series};
use crate::site::{self, Site};

/// A checked table of inputs, and how far it has been applied.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    points: Vec<Point>,
    /// By rising second. They are shared, since each snapshot of a simulation clones its tables.
    changes: Arc<[Change]>,
    next_change: usize,
    warnings: Arc<[InputWarning]>,
    /// A table with dates is a logger's, and one without has been written for the project.
    has_dates: bool,
}

#[derive(Debug)]
struct Change {
    /// Of the simulation.
    second: u64,
    reading: Reading,
}

impl Inputs {
    /// What was passed over in the table.
    pub fn warnings(&self) -> &[InputWarning] {
        &self.warnings
    }

    /// An unused column that nearly names a value, in a table that is no logger's. A test must not pass without it.
    pub(crate) fn misspelt_column(&self) -> Option<&InputWarning> {
        if self.has_dates {
            return None;
        }
        self.warnings
            .iter()
            .find(|warning| matches!(warning, InputWarning::UnusedColumn { nearest: Some(_), .. }))
    }

    /// Reads a file that needs no choices; see [`Self::schedule`].
    pub(crate) fn parse(
        text: &str,
        runtime: &Runtime,
        first_second: u64,
        start: WallTime,
    ) -> Result<Self, InputError> {
        let series = InputFile::parse(text)?.series(&InputChoices::default(), runtime.app())?;
        Self::schedule(&series, runtime, first_second, start)
    }

    /// Checks each value against the app. The table's second 0 is the simulation's `first_second`, which begins
    /// at `start` on the controller's clock.
    pub(crate) fn schedule(
        series: &Series,
        runtime: &Runtime,
        first_second: u64,
        start: WallTime,
    ) -> Result<Self, InputError> {
        let mut changes = Vec::new();
        for (row, second) in series.rows.iter().zip(series.seconds_from(start)?) {
            for &reading in &row.readings {
                site::validate_value(runtime, &series.points[reading.column], reading.value)
                    .map_err(|refusal| Mistake::from(refusal).on_line(row.line))?;
                changes.push(Change { second: first_second.saturating_add(second), reading });
            }
        }
        Ok(Self {
            points: series.points.clone(),
            changes: changes.into(),
            next_change: 0,
            warnings: series.warnings.as_slice().into(),
            has_dates: series.period().is_some(),
        })
    }

    /// How many seconds can run after `second` have, before the table sets anything more.
    pub fn quiet_seconds_after(&self, second: u64) -> u64 {
        self.changes
            .get(self.next_change)
            .map_or(u64::MAX, |next| next.second.saturating_sub(second))
    }

    /// Sets what is due at the start of the next second.
    pub(crate) fn write_due(&mut self, site: &mut Site) {
        while let Some(change) = self.changes.get(self.next_change)
            && change.second <= *site.seconds
        {
            self.next_change += 1;
            site.write(&self.points[change.reading.column], change.reading.value);
        }
    }
}
