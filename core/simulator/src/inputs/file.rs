//! A table of inputs as it stands in its file, and the reading of its cells.

use plantroom_base::heading::{self, UnknownColumn, is_among};
use plantroom_base::number;
use plantroom_base::table::{Row, Table};
use plantroom_model::app::{Point, Points, VerifiedApp};

use super::choices::{ColumnUse, InputChoices};
use super::columns::{self, InputColumn};
use super::mistake::{InputError, InputWarning, Mistake};
use super::series::{Reading, Series, TimedRow};
use super::time::{TimeReader, When};

/// What loggers write where they have no reading, in lower case.
const GAP_WORDS: &str = "nan na n/a #n/a null none unknown unavailable - -- --- ---- --.- ?";

/// Numbers that are more often a mark for no reading than a reading.
const ODD_READINGS: [f64; 5] = [-999.0, -999.9, -9999.0, -7999.0, -99999.0];

/// A CSV file with a header, or with a column of dates.
#[derive(Clone, Debug, PartialEq)]
pub struct InputFile {
    table: Table,
}

/// A column that sets a value.
struct ValueColumn<'a> {
    position: usize,
    point: &'a Point,
    /// The lines on which it has no reading.
    gaps: Vec<usize>,
    first_odd_reading: Option<(usize, f64)>,
}

impl InputFile {
    pub fn parse(text: &str) -> Result<Self, InputError> {
        let table = Table::read(text, columns::is_plain_header)
            .or_else(|| Table::read(text, columns::is_header))
            .or_else(|| Table::read_by_data(text, columns::is_reading));
        Ok(Self { table: table.ok_or(Mistake::NoHeader.on_line(1))? })
    }

    /// The index of the column that a user names by its heading or its number.
    pub fn column_named(&self, name: &str) -> Result<usize, UnknownColumn> {
        heading::column_named(&self.table.header, self.table.width(), name)
    }

    /// What becomes of each column.
    pub fn columns(&self, choices: &InputChoices, app: &VerifiedApp) -> Vec<InputColumn> {
        columns::describe(&self.table, choices, app.points())
    }

    /// Reads the whole file. It fails at the first mistake, and where it has columns and none sets a value.
    pub fn series(&self, choices: &InputChoices, app: &VerifiedApp) -> Result<Series, InputError> {
        let header_line = self.table.header.line;
        let of_time = columns::of_time(&self.table, choices);
        if of_time.is_empty() {
            return Err(Mistake::NoTime.on_line(header_line));
        }
        let described = self.columns(choices, app);
        let mut values = value_columns(&described, app.points())
            .map_err(|mistake| mistake.on_line(header_line))?;
        let mut warnings = self.unused_columns(described, choices);
        let times = TimeReader {
            table: &self.table,
            columns: &of_time,
            choices,
            project_zone: app.time_zone(),
        };
        let mut rows = Vec::new();
        for (row, when) in times.read(&mut warnings)? {
            let readings = self.readings(row, when, &mut values, choices);
            let readings = readings.map_err(|mistake| mistake.on_line(row.line))?;
            rows.push(TimedRow { line: row.line, when, readings });
        }
        if rows.is_empty() {
            warnings.push(InputWarning::NoRows);
        }
        warnings.extend(values.iter().flat_map(ValueColumn::warnings));
        let points = values.iter().map(|column| column.point.clone()).collect();
        Ok(Series { points, rows, warnings, zone: app.time_zone().clone() })
    }

    /// One that the user has left unused, or that has neither a heading nor a cell, needs no warning.
    fn unused_columns(
        &self,
        described: Vec<InputColumn>,
        choices: &InputChoices,
    ) -> Vec<InputWarning> {
        let mut warnings = Vec::new();
        for (position, InputColumn { heading, usage, nearest, .. }) in
            described.into_iter().enumerate()
        {
            let is_empty = self.table.header.cell(position).is_empty()
                && self.table.filled(position).next().is_none();
            if usage == ColumnUse::Unused && !is_empty && !choices.columns.contains_key(&position) {
                warnings.push(InputWarning::UnusedColumn { heading, nearest });
            }
        }
        warnings
    }

    /// Where a cell is empty or has no reading, the value before it holds on.
    fn readings(
        &self,
        row: &Row,
        when: When,
        columns: &mut [ValueColumn],
        choices: &InputChoices,
    ) -> Result<Vec<Reading>, Mistake> {
        self.check_width(row)?;
        // In a table that counts seconds, and so is no logger's, `NaN` is a slip.
        let is_logged = !matches!(when, When::After(_));
        let mut readings = Vec::new();
        for (index, column) in columns.iter_mut().enumerate() {
            let cell = row.cell(column.position);
            if cell.is_empty() {
                continue;
            }
            let value = match self.table.parse_number(cell) {
                Ok(value) => Some(value).filter(|value| !choices.missing.contains(value)),
                Err(_) if is_logged && is_among(&cell.to_lowercase(), GAP_WORDS) => None,
                Err(cause) => {
                    return Err(Mistake::NotANumber { name: column.point.name.clone(), cause });
                }
            };
            let Some(value) = value else {
                column.gaps.push(row.line);
                continue;
            };
            if is_logged && ODD_READINGS.contains(&value) {
                column.first_odd_reading.get_or_insert((row.line, value));
            }
            readings.push(Reading { column: index, value });
        }
        Ok(readings)
    }

    /// A number past the header's end shows that a decimal comma has split a cell.
    fn check_width(&self, row: &Row) -> Result<(), Mistake> {
        let width = self.table.header.cells.len();
        let is_number = |cell: &String| number::parse(cell).is_some();
        match row.cells.iter().skip(width).position(is_number) {
            Some(beyond) if width > 0 => Err(Mistake::UnnamedColumn { number: width + beyond + 1 }),
            _ => Ok(()),
        }
    }
}

impl ValueColumn<'_> {
    fn warnings(&self) -> Vec<InputWarning> {
        let name = &self.point.name;
        let mut warnings = Vec::new();
        if let Some(&line) = self.gaps.iter().min() {
            warnings.push(InputWarning::Gaps { name: name.clone(), line, count: self.gaps.len() });
        }
        if let Some((line, value)) = self.first_odd_reading {
            warnings.push(InputWarning::OddReading { name: name.clone(), line, value });
        }
        warnings
    }
}

fn value_columns<'a>(
    described: &[InputColumn],
    points: &'a Points,
) -> Result<Vec<ValueColumn<'a>>, Mistake> {
    let mut columns = Vec::<ValueColumn>::new();
    for (position, column) in described.iter().enumerate() {
        let ColumnUse::Value(name) = &column.usage else { continue };
        let point = match columns::point_named(points, name) {
            Some(point) => point,
            None => points.lookup(name)?,
        };
        if columns.iter().any(|earlier| earlier.point == point) {
            let is_headed_so = column.heading.eq_ignore_ascii_case(name);
            let name = if is_headed_so { &column.heading } else { name };
            return Err(Mistake::TwoColumns { name: name.clone() });
        }
        columns.push(ValueColumn { position, point, gaps: Vec::new(), first_odd_reading: None });
    }
    if columns.is_empty() {
        let unused = || described.iter().filter(|column| column.usage == ColumnUse::Unused);
        let telling = unused().find(|column| column.nearest.is_some()).or(unused().next());
        if let Some(InputColumn { heading, nearest, .. }) = telling {
            return Err(Mistake::NothingUsed {
                heading: heading.clone(),
                nearest: nearest.clone(),
            });
        }
    }
    Ok(columns)
}
