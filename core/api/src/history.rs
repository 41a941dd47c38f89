//! Recorded values: their tiers, and their export. The agent does the storing.

use jiff::tz::TimeZone;
use plantroom_base::number;
use plantroom_base::time::WallTime;
use plantroom_runtime::Event;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tier {
    #[default]
    Second,
    Hour,
    Day,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Query {
    pub names: Vec<String>,
    pub from: WallTime,
    pub to: WallTime,
    /// With none, the gateway picks one to suit a chart, and may merge seconds.
    pub tier: Option<Tier>,
}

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
    pub const NAMES: [(&str, Self); 3] =
        [("second", Self::Second), ("hour", Self::Hour), ("day", Self::Day)];
}

impl History {
    /// `headings` names each series. Times are local, with their offset.
    pub fn to_csv(&self, headings: &[String], zone: &TimeZone) -> String {
        let parts: &[(&str, usize)] =
            if self.step == 1 { &[("", 1)] } else { &[(" min", 0), (" mean", 1), (" max", 2)] };
        let columns = headings.iter().flat_map(|heading| {
            parts.iter().map(move |(suffix, _)| as_text(&format!("{heading}{suffix}")))
        });
        let header = std::iter::once("time".to_owned()).chain(columns).collect();
        let row = |(row, &time): (usize, &WallTime)| {
            let cell = |figures: Option<[f64; 3]>| {
                parts.iter().map(move |&(_, part)| {
                    figures.map(|f| number::exact(f[part])).unwrap_or_default()
                })
            };
            let cells =
                self.series.iter().flat_map(|series| cell(series.get(row).copied().flatten()));
            std::iter::once(stamp(time, zone)).chain(cells).collect()
        };
        write(std::iter::once(header).chain(self.times.iter().enumerate().map(row)))
    }
}

pub fn events_to_csv<'e>(events: impl IntoIterator<Item = &'e Event>, zone: &TimeZone) -> String {
    let header = ["time", "kind", "name", "text", "user", "old", "new"].map(str::to_owned).into();
    let row = |event: &Event| {
        let [old, new] = event.values.map(|values| values.map(number::exact)).unwrap_or_default();
        let [name, text, user] = [&event.name, &event.text, &event.user].map(|text| as_text(text));
        vec![stamp(event.time, zone), event.kind.label().to_owned(), name, text, user, old, new]
    };
    write(std::iter::once(header).chain(events.into_iter().map(row)))
}

fn stamp(time: WallTime, zone: &TimeZone) -> String {
    time.timestamp().to_zoned_datetime(zone.clone()).strftime("%Y-%m-%dT%H:%M:%S%:z").to_string()
}

/// Keeps a spreadsheet from running text as a formula, also one that splits cells at `;` or a tab.
fn as_text(text: &str) -> String {
    let mut safe = String::new();
    let mut starts_cell = true;
    for character in text.chars() {
        if starts_cell && matches!(character, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠')
        {
            safe.push('\'');
        }
        let is_padding = character.is_whitespace() || character == '"';
        starts_cell = matches!(character, ';' | '\t' | '\n' | '\r') || (starts_cell && is_padding);
        safe.push(character);
    }
    safe
}

fn write(rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    // Writing to memory cannot fail.
    rows.for_each(|row| drop(writer.write_record(row)));
    writer.into_inner().ok().and_then(|bytes| String::from_utf8(bytes).ok()).unwrap_or_default()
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
