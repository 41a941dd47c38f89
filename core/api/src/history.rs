//! Recorded values: their tiers, and their export. The agent does the storing.

use jiff::tz::TimeZone;
use plantroom_base::time::WallTime;
use plantroom_base::{named, number};
use plantroom_runtime::Event;
use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// How long a stretch of time one stored row stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", const_into_str)]
pub enum Tier {
    #[default]
    Second,
    Hour,
    Day,
    /// One sample at each multiple of a channel's own interval, where it has one.
    Trend,
}

/// Which recorded values a client asks for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Query {
    pub names: Vec<String>,
    pub from: WallTime,
    pub to: WallTime,
    /// With none, the gateway picks one to suit a chart, and may merge seconds.
    pub tier: Option<Tier>,
}

/// The answer to a [`Query`]: a table with a row for each time and a series for each name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    pub tier: Tier,
    /// The seconds that a row stands for; a day may have an hour more or less.
    pub step: u32,
    /// When each row begins.
    pub times: Vec<WallTime>,
    /// For each name and row: the least, mean and greatest value. Null where none was recorded.
    pub series: Vec<Vec<Option<[f64; 3]>>>,
}

impl Tier {
    /// Those that every recorded channel has.
    pub const NAMES: [(&str, Self); 3] = named![Self::Second, Self::Hour, Self::Day];
    pub const ALL_NAMES: [(&str, Self); 4] =
        named![Self::Second, Self::Hour, Self::Day, Self::Trend];
}

impl History {
    /// `headings` names each series. Times are local, with their offset.
    pub fn to_csv(&self, headings: &[String], zone: &TimeZone) -> String {
        let rows = self
            .times
            .iter()
            .enumerate()
            .map(|(row, &time)| self.csv_row(row, local_stamp(time, zone)));
        to_csv(self.csv_header(headings), rows)
    }

    fn csv_row(&self, row: usize, time: String) -> Vec<String> {
        let mut cells = vec![time];
        for series in &self.series {
            let figures = series.get(row).copied().flatten();
            if self.has_one_value_per_row() {
                cells.push(figures.map(|[_, mean, _]| number::exact(mean)).unwrap_or_default());
            } else {
                cells.extend(figures.map(|all| all.map(number::exact)).unwrap_or_default());
            }
        }
        cells
    }

    fn csv_header(&self, headings: &[String]) -> Vec<String> {
        let suffixes: &[&str] =
            if self.has_one_value_per_row() { &[""] } else { &[" min", " mean", " max"] };
        let mut header = vec!["time".to_owned()];
        for heading in headings {
            for suffix in suffixes {
                header.push(as_text(&format!("{heading}{suffix}")));
            }
        }
        header
    }

    /// Within one sample, the least, the mean and the greatest are the same.
    fn has_one_value_per_row(&self) -> bool {
        self.step == 1 || self.tier == Tier::Trend
    }
}

/// The event log as CSV. Times are local, with their offset.
pub fn events_to_csv<'e>(events: impl IntoIterator<Item = &'e Event>, zone: &TimeZone) -> String {
    let header = ["time", "kind", "name", "text", "user", "old", "new"];
    let rows = events.into_iter().map(|event| event_row(event, zone));
    to_csv(header.map(str::to_owned).into(), rows)
}

fn event_row(event: &Event, zone: &TimeZone) -> Vec<String> {
    let [old, new] = event.values.map(|values| values.map(number::exact)).unwrap_or_default();
    vec![
        local_stamp(event.time, zone),
        event.kind.label().to_owned(),
        as_text(&event.name),
        as_text(&event.text),
        as_text(&event.user),
        old,
        new,
    ]
}

/// ISO 8601, with the offset.
pub fn local_stamp(time: WallTime, zone: &TimeZone) -> String {
    time.timestamp().to_zoned_datetime(zone.clone()).strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()
}

/// Keeps a spreadsheet from running text as a formula, also one that splits cells at `;` or a tab.
fn as_text(text: &str) -> String {
    let mut safe = String::new();
    let mut starts_cell = true;
    for character in text.chars() {
        if starts_cell && FORMULA_STARTS.contains(&character) {
            safe.push('\'');
        }
        let is_padding = character.is_whitespace() || character == '"';
        starts_cell = matches!(character, ';' | '\t' | '\n' | '\r') || (starts_cell && is_padding);
        safe.push(character);
    }
    safe
}

fn to_csv(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in std::iter::once(header).chain(rows) {
        // Writing to memory cannot fail.
        let _ = writer.write_record(row);
    }
    let bytes = writer.into_inner().unwrap_or_default();
    String::from_utf8(bytes).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn user_text_cannot_become_a_formula_and_numbers_stay_numbers() {
        let history = History {
            tier: Tier::Second,
            step: 1,
            times: vec![WallTime(0)],
            series: vec![vec![Some([-1.5; 3])], vec![None]],
        };
        let csv =
            history.to_csv(&["=1+1".to_owned(), "a; @SUM(A1), -b".to_owned()], &TimeZone::UTC);
        assert_eq!(csv, "time,'=1+1,\"a; '@SUM(A1), -b\"\n1970-01-01T00:00:00+00:00,-1.5,\n");
    }
}
