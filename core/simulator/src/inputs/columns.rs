//! Finds which columns of a table hold the time, and which value each of the others sets.

use plantroom_base::heading::{self, is_among, keyword};
use plantroom_base::table::{Row, Table};
use plantroom_base::{number, suggest};
use plantroom_model::app::{Point, Points};

use super::choices::{ColumnUse, InputChoices};
use super::stamp::Stamp;

/// The headings of a column of dates or times, in English, German, French, Swedish, Spanish and Polish.
const TIME_HEADINGS: &str = "time timestamp date datetime dateandtime datum zeit uhrzeit zeitstempel \
    zeitpunkt datumzeit datumuhrzeit messdatum heure horodatage dateheure tid tidpunkt tidsstampel \
    klockslag fecha hora fechahora fechayhora data czas godzina yyyymmdd unixtime epoch";

/// The headings of a time that has a column for each of its parts, from the year to the second.
const PART_HEADINGS: [&str; 6] = [
    "year jahr annee ar ano rok yyyy",
    "month monat mois manad mes miesiac",
    "day tag jour dag dia dzien",
    "hour stunde heure timme hora godzina hh",
    "minute minut minuto minuta",
    "second sekunde seconde sekund segundo sekunda",
];

/// How far below the header the first reading is looked for. Units and the like stand between them.
const MOST_ROWS_OF_UNITS: usize = 8;

/// One column of a table, and what becomes of it.
#[derive(Clone, Debug, PartialEq)]
pub struct InputColumn {
    /// Its number stands in where it has none.
    pub heading: String,
    /// One of its first cells.
    pub sample: String,
    pub usage: ColumnUse,
    /// For an unused column, the value that its heading may stand for.
    pub nearest: Option<String>,
}

/// Whether the row has a heading that no title is likely to have.
pub(super) fn is_plain_header(row: &Row) -> bool {
    let is_of_time = |cell: &String| is_among(&cell.to_lowercase(), "t time timestamp");
    row.cells.iter().any(is_of_time) && !has_stamp(row)
}

/// Whether the row has any heading for the time. A line like `Date;2026-01-05` above the header has a date too.
pub(super) fn is_header(row: &Row) -> bool {
    let has_part = |part| row.cells.iter().any(|cell| part_of(cell) == Some(part));
    let has_time = row.cells.iter().any(|cell| is_time_heading(cell)) || (0..3).all(has_part);
    has_time && row.cells.len() > 1 && !has_stamp(row)
}

/// Whether the row has a time and a number.
pub(super) fn is_reading(row: &Row) -> bool {
    has_stamp(row) && row.cells.iter().any(|cell| number::parse(cell).is_some())
}

fn has_stamp(row: &Row) -> bool {
    row.cells.iter().any(|cell| Stamp::read_somehow(cell).is_some())
}

/// The columns that hold the time, in the order in which their cells are joined.
pub(super) fn of_time(table: &Table, choices: &InputChoices) -> Vec<usize> {
    let mut columns = recognise_time(table);
    columns
        .retain(|column| choices.columns.get(column).is_none_or(|usage| *usage == ColumnUse::Time));
    for (&column, usage) in &choices.columns {
        if *usage == ColumnUse::Time && !columns.contains(&column) {
            columns.push(column);
        }
    }
    // The date goes before the time of day.
    let first = first_reading(table);
    columns.sort_by_key(|&column| {
        matches!(Stamp::read_somehow(first.cell(column)), Some(Stamp::Clock(_)))
    });
    columns
}

pub(super) fn describe(table: &Table, choices: &InputChoices, points: &Points) -> Vec<InputColumn> {
    let of_time = of_time(table, choices);
    let first = first_reading(table);
    let is_chosen_elsewhere = |point: &&Point| {
        choices.columns.values().any(|usage| *usage == ColumnUse::Value(point.name.clone()))
    };
    let mut columns = Vec::new();
    for column in 0..table.width() {
        let heading = table.header.cell(column);
        let named = point_named(points, heading).filter(|point| !is_chosen_elsewhere(point));
        let usage = match (choices.columns.get(&column), named) {
            (Some(usage), _) => usage.clone(),
            _ if of_time.contains(&column) => ColumnUse::Time,
            (None, Some(point)) => ColumnUse::Value(point.name.clone()),
            (None, None) => ColumnUse::Unused,
        };
        let nearest = if usage == ColumnUse::Unused { nearest_name(points, heading) } else { None };
        columns.push(InputColumn {
            heading: heading::label(&table.header, column),
            sample: first.cell(column).to_owned(),
            usage,
            nearest,
        });
    }
    columns
}

/// Takes a name in another letter case where only one value can be meant.
pub(super) fn point_named<'a>(points: &'a Points, name: &str) -> Option<&'a Point> {
    let lower_case = name.to_lowercase();
    let alike: Vec<_> =
        points.all().iter().filter(|point| point.name.to_lowercase() == lower_case).collect();
    match alike[..] {
        [only] => Some(only),
        _ => points.find(name),
    }
}

/// A unit may follow the name, and the program's name may be missing before it.
fn nearest_name(points: &Points, heading: &str) -> Option<String> {
    let bare =
        heading::without_remark(heading).split(',').next().unwrap_or_default().replace(' ', "");
    if let Some(point) = point_named(points, &bare) {
        return Some(point.name.clone());
    }
    let names = || points.all().iter().map(|point| point.name.as_str());
    if let Some(name) = suggest::nearest(&bare, names()) {
        return Some(name.to_owned());
    }
    let own_name = |name: &'_ str| name.rsplit('.').next().unwrap_or_default().to_owned();
    let own_names: Vec<_> = names().map(own_name).collect();
    let nearest = suggest::nearest(&bare, own_names.iter().map(String::as_str))?;
    names().find(|name| own_name(name) == nearest).map(str::to_owned)
}

fn recognise_time(table: &Table) -> Vec<usize> {
    let header = &table.header;
    let first = first_reading(table);
    let stamp = |column: usize| {
        let cell = first.cell(column);
        let stamp = Stamp::read_somehow(cell);
        if stamp.is_none() && is_time_heading(header.cell(column)) {
            return Stamp::read_digits(cell);
        }
        stamp
    };
    let find =
        |is_wanted: &dyn Fn(usize) -> bool| (0..table.width()).find(|&column| is_wanted(column));
    let clock = find(&|column| matches!(stamp(column), Some(Stamp::Clock(_))));
    let part = |part: usize| find(&|column| part_of(header.cell(column)) == Some(part));

    // An exact `t` wins, since `T` may be a temperature.
    if let Some(exact) = find(&|column| header.cell(column) == "t")
        && Some(exact) != clock
        && stamp(exact).is_none()
    {
        return vec![exact];
    }
    let has_date = |column: usize| stamp(column).is_some_and(Stamp::has_date);
    let headed = |name: &str| find(&|column| header.cell(column).eq_ignore_ascii_case(name));
    let of_seconds =
        headed("time").or(headed("timestamp")).filter(|&column| stamp(column).is_none());
    let mut date = find(&|column| has_date(column) && header.cell(column) == "t")
        .or_else(|| find(&|column| has_date(column) && first.cell(column).contains(':')))
        .or_else(|| find(&|column| has_date(column) && is_time_heading(header.cell(column))));
    // Under another heading, a date may be a version like 1.2.26, so it does not go before a column of seconds.
    if date.is_none() && of_seconds.is_none() {
        date = find(&has_date);
    }
    if let Some(date) = date {
        let is_whole = first.cell(date).contains(':');
        let time_of_day = if is_whole { None } else { clock.or(part(3)) };
        return [date].into_iter().chain(time_of_day).collect();
    }
    let mut parts: Vec<usize> = (0..PART_HEADINGS.len()).map_while(part).collect();
    if parts.len() == 3 {
        parts.extend(clock);
    }
    if parts.len() >= 3 {
        return parts;
    }
    Vec::from_iter(
        of_seconds
            .or(clock)
            .or(headed("t"))
            .or_else(|| find(&|column| is_time_heading(header.cell(column)))),
    )
}

/// The first row that has a date or a time of day, or else the first.
fn first_reading(table: &Table) -> &Row {
    let stamped = table.rows.iter().take(MOST_ROWS_OF_UNITS).find(|row| has_stamp(row));
    stamped.or(table.rows.first()).unwrap_or(&table.header)
}

/// A zone may follow it, as in `Date Time, GMT+01:00`.
fn is_time_heading(heading: &str) -> bool {
    let word = keyword(heading);
    let before_zone = word.split("gmt").flat_map(|part| part.split("utc")).next();
    is_among(before_zone.unwrap_or_default(), TIME_HEADINGS)
}

/// Which of [`PART_HEADINGS`] it is.
fn part_of(heading: &str) -> Option<usize> {
    let word = keyword(heading);
    PART_HEADINGS.iter().position(|words| is_among(&word, words))
}
