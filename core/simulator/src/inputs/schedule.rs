//! Reads a table into a list of changes, and makes each when its second comes.

use std::sync::Arc;

use plantroom_base::table::{LineError, Row, Table};
use plantroom_base::time::WallTime;
use plantroom_model::app::{Point, Points, UnknownPoint};
use plantroom_runtime::Runtime;

use super::mistake::Mistake;
use super::time;
use crate::site::{self, Site};

/// A checked table of inputs, and how far it has been applied.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    columns: Vec<Column>,
    /// By rising second. They are shared, since each snapshot of a simulation clones its tables.
    changes: Arc<[Change]>,
    next_change: usize,
}

#[derive(Clone, Debug)]
struct Column {
    /// Among the cells of a row.
    position: usize,
    point: Point,
}

#[derive(Debug)]
struct Change {
    /// Of the simulation.
    second: u64,
    /// An index into [`Inputs::columns`].
    column: usize,
    value: f64,
}

impl Inputs {
    /// Checks the whole file against the app. The table's second 0 is the simulation's `first_second`, which begins
    /// at `start` on the controller's clock.
    pub(crate) fn parse(
        text: &str,
        runtime: &Runtime,
        first_second: u64,
        start: WallTime,
    ) -> Result<Self, LineError> {
        let Some(table) = Table::read(text, |row| time::column(row).is_some()) else {
            return Err(LineError { line: 1, message: Mistake::NoHeader.to_string() });
        };
        let time_column = time::column(&table.header).unwrap_or_default();
        let columns = value_columns(&table.header, time_column, runtime.app().points())
            .map_err(|mistake| table.header.error(mistake.to_string()))?;
        let mut reader = RowReader {
            table: &table,
            runtime,
            time_column,
            columns: &columns,
            first_second,
            start,
            latest: 0,
            changes: Vec::new(),
        };
        for row in &table.rows {
            reader.read(row).map_err(|mistake| row.error(mistake.to_string()))?;
        }
        let changes = reader.changes.into();
        Ok(Self { columns, changes, next_change: 0 })
    }

    /// Sets what is due at the start of the next second.
    pub(crate) fn write_due(&mut self, site: &mut Site) {
        while let Some(change) = self.changes.get(self.next_change)
            && change.second <= *site.seconds
        {
            self.next_change += 1;
            site.write(&self.columns[change.column].point, change.value);
        }
    }
}

/// Turns the rows below the header into changes.
struct RowReader<'a> {
    table: &'a Table,
    runtime: &'a Runtime,
    time_column: usize,
    columns: &'a [Column],
    first_second: u64,
    start: WallTime,
    /// The time of the row before, in the table's own seconds.
    latest: u64,
    changes: Vec<Change>,
}

impl RowReader<'_> {
    fn read(&mut self, row: &Row) -> Result<(), Mistake> {
        for (position, cell) in row.cells.iter().enumerate() {
            if !cell.is_empty() && self.table.header.cell(position).is_empty() {
                return Err(Mistake::UnnamedColumn { number: position + 1 });
            }
        }
        let second = self.second_of(row)?;
        if second < self.latest {
            return Err(Mistake::OutOfOrder { second, latest: self.latest });
        }
        self.latest = second;
        for (index, Column { position, point }) in self.columns.iter().enumerate() {
            let cell = row.cell(*position);
            // The value before it holds on.
            if cell.is_empty() {
                continue;
            }
            let value = self
                .table
                .parse_number(cell)
                .map_err(|cause| Mistake::NotANumber { name: point.name.clone(), cause })?;
            site::validate_value(self.runtime, point, value)?;
            let second = self.first_second.saturating_add(second);
            self.changes.push(Change { second, column: index, value });
        }
        Ok(())
    }

    fn second_of(&self, row: &Row) -> Result<u64, Mistake> {
        let zone = self.runtime.app().time_zone();
        time::second(row.cell(self.time_column), self.table, self.start, zone)
    }
}

fn value_columns(
    header: &Row,
    time_column: usize,
    points: &Points,
) -> Result<Vec<Column>, Mistake> {
    let mut columns = Vec::<Column>::new();
    for (position, name) in header.cells.iter().enumerate() {
        if position == time_column || name.is_empty() {
            continue;
        }
        let point = point_named(points, name)?;
        if columns.iter().any(|column| column.point == *point) {
            return Err(Mistake::TwoColumns { name: name.clone() });
        }
        columns.push(Column { position, point: point.clone() });
    }
    Ok(columns)
}

/// Takes a name in another letter case where only one value can be meant.
fn point_named<'a>(points: &'a Points, name: &str) -> Result<&'a Point, UnknownPoint> {
    let lower_case = name.to_lowercase();
    let alike: Vec<_> =
        points.all().iter().filter(|point| point.name.to_lowercase() == lower_case).collect();
    match alike[..] {
        [only] => Ok(only),
        _ => points.lookup(name),
    }
}
