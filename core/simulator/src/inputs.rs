//! A CSV file of values to set while a simulation runs.

use std::sync::Arc;

use jiff::Timestamp;
use jiff::civil::DateTime;
use plantroom_base::table::{LineError, Row, Table};
use plantroom_base::time::{Micros, WallTime};
use plantroom_model::app::{Point, Points};

use super::Simulation;

#[derive(Clone, Debug, Default)]
pub struct Inputs {
    columns: Vec<Point>,
    /// Each change's second, column and value, in order.
    changes: Arc<[(u64, usize, f64)]>,
    next: usize,
}

impl Inputs {
    /// Checks the whole file against the app of a simulation. Its times count from that simulation's present.
    pub fn read(text: &str, simulation: &Simulation) -> Result<Self, LineError> {
        let runtime = &simulation.target.runtime;
        let table =
            Table::read(text, |row| time_column(row).is_some()).ok_or_else(|| LineError {
                line: 1,
                message: "there is no header with a column `t`; start with a line like `t,Outdoor`"
                    .to_owned(),
            })?;
        let header = &table.header;
        let time_column = time_column(header).unwrap_or_default();
        let mut inputs = Self::default();
        let mut sources = Vec::new();
        for (column, name) in header
            .cells
            .iter()
            .enumerate()
            .filter(|&(c, name)| c != time_column && !name.is_empty())
        {
            let point =
                find(runtime.app().points(), name).map_err(|message| header.error(message))?;
            if inputs.columns.contains(point) {
                return Err(header.error(format!("`{name}` has two columns")));
            }
            inputs.columns.push(point.clone());
            sources.push(column);
        }
        let (mut latest, mut changes) = (0, Vec::new());
        for row in &table.rows {
            if let Some(column) =
                (0..row.cells.len()).find(|&c| header.cell(c).is_empty() && !row.cell(c).is_empty())
            {
                let cause = "has no name in the header; with commas between cells, write decimals with a point";
                return Err(row.error(format!("column {} {cause}", column + 1)));
            }
            let second = second(&table, row.cell(time_column), simulation)
                .map_err(|message| row.error(message))?;
            if second < latest {
                return Err(row.error(format!(
                    "second {second} comes after second {latest}; sort the rows by time"
                )));
            }
            latest = second;
            for (index, (point, &column)) in inputs.columns.iter().zip(&sources).enumerate() {
                if !row.cell(column).is_empty() {
                    let value = table
                        .parse_number(row.cell(column))
                        .map_err(|cause| row.error(format!("{}: {cause}", point.name)))?;
                    simulation.check_value(point, value).map_err(|message| row.error(message))?;
                    changes.push((simulation.seconds + second, index, value));
                }
            }
        }
        Ok(Self { changes: changes.into(), ..inputs })
    }

    /// Sets what is due at the start of the simulation's next second.
    pub fn apply(&mut self, simulation: &mut Simulation) {
        let now = simulation.seconds;
        while let Some(&(_, column, value)) =
            self.changes.get(self.next).filter(|(second, ..)| *second <= now)
        {
            self.next += 1;
            simulation.write(&self.columns[column], value);
        }
    }
}

fn time_column(row: &Row) -> Option<usize> {
    let position = |name: &str| row.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
    row.cells
        .iter()
        .position(|cell| cell == "t")
        .or_else(|| ["t", "time", "timestamp"].into_iter().find_map(position))
}

/// Takes a name in another letter case where only one value can be meant.
fn find<'a>(points: &'a Points, name: &str) -> Result<&'a Point, String> {
    let lower = name.to_lowercase();
    let alike: Vec<_> =
        points.all().iter().filter(|point| point.name.to_lowercase() == lower).collect();
    match alike[..] {
        [only] => Ok(only),
        _ => points.require(name),
    }
}

/// Seconds, a duration like `90m`, or a date and time.
fn second(table: &Table, cell: &str, simulation: &Simulation) -> Result<u64, String> {
    let runtime = &simulation.target.runtime;
    let (start, zone) = (
        runtime.wall_time() - runtime.now() + Micros::seconds(simulation.seconds),
        runtime.app().time_zone(),
    );
    let absolute = cell.parse::<Timestamp>().ok().map(|time| WallTime(time.as_millisecond()));
    let moment = absolute.or_else(|| {
        WallTime::of(cell.contains('-').then(|| cell.parse::<DateTime>().ok())??, zone)
    });
    let seconds = match (moment, cell.parse::<Micros>()) {
        (Some(moment), _) if moment < start => {
            return Err(format!(
                "{cell} is before the simulation's start, {}; give an earlier start",
                start.local(zone)
            ));
        }
        (Some(moment), _) => (moment.0 - start.0) as f64 / 1000.0,
        (None, Ok(duration)) => duration.as_seconds(),
        (None, Err(_)) if plantroom_base::number::parse(cell).is_some() => {
            table.parse_number(cell)?
        }
        (None, Err(_)) => {
            return Err(format!(
                "`{cell}` is not a time; write seconds like `90`, or `2026-01-05 07:30:00`"
            ));
        }
    };
    if seconds < 0.0 || seconds.fract() != 0.0 {
        return Err(format!("the time `{cell}` is not a whole number of seconds from 0"));
    }
    Ok(seconds as u64)
}
