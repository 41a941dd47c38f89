//! Calendars, whose arrays are the project file's lists of periods.
//!
//! A WMPro has a fixed number of periods, and one with no days or no length is not in use. Those are left out.

use plantroom_assist::edit::{Array, InlineTable};
use plantroom_base::time::local_time;
use plantroom_model::app::{CalendarSettings, Resource, SiteSetting, SiteSettingKind};

use crate::wmpro_http::cells::{Cells, numbers, one_number};
use crate::wmpro_http::draft::Draft;
use crate::wmpro_http::error::WriteError;
use crate::wmpro_http::item::Item;
use crate::wmpro_http::numbers::calendar;
use crate::wmpro_http::parameters::{Manner, Parameters, read_number};
use crate::wmpro_http::view::{View, title};

/// In the order of their bits, from the lowest.
const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// For each value of [`calendar::KIND`] from 0, the arrays that its periods stand in.
const ARRAYS: [&[u16]; 3] = [
    &[calendar::CYCLE_STARTS, calendar::CYCLE_LENGTHS],
    &[calendar::DATE_STARTS, calendar::DATE_ENDS],
    &[calendar::WEEK_STARTS, calendar::WEEK_ENDS, calendar::WEEK_DAYS],
];

impl<'t> View<'t> {
    pub(in crate::wmpro_http) fn calendar_values(&self, number: u16, item: Item) -> Option<Cells> {
        if number == calendar::NAME {
            return Some(self.kept(number, item).unwrap_or_else(|| title(item, "")));
        }
        values(number, self.calendar(item).unwrap_or(&CalendarSettings::default()))
    }

    fn calendar(&self, item: Item) -> Option<&'t CalendarSettings> {
        let Resource::Calendar(id) = self.point(item)?.resource else { return None };
        Some(self.target.runtime.calendar_settings(id))
    }
}

/// Leaves only the periods that are in use, and of the calendar's kind where that is written.
pub fn tidy(parameters: &mut Parameters) -> Result<(), WriteError> {
    if parameters.is_written(calendar::NAME) {
        return Ok(());
    }
    let kind = usize::from(parameters.code(calendar::KIND)?);
    if kind >= ARRAYS.len() {
        return Err(WriteError::MustBe("0, 1 or 2"));
    }
    let marks = parameters.written.values.remove(&calendar::PERIODS_IN_USE);
    for (own_kind, arrays) in ARRAYS.into_iter().enumerate() {
        for &number in arrays {
            if own_kind != kind && parameters.is_written(calendar::KIND) {
                parameters.put(number, Vec::new());
            } else if let Some(marks) = &marks {
                parameters.put(number, marked(parameters.array(number), marks));
            }
        }
    }
    let SiteSetting::Calendar(settings) = setting(parameters)? else { return Ok(()) };
    let is_holiday_rule_mixed =
        holiday_rules(parameters)?.windows(2).any(|pair| pair[0] != pair[1]);
    if is_holiday_rule_mixed {
        return Err(WriteError::MixedHolidays);
    }
    let has_no_periods = ARRAYS[kind]
        .iter()
        .all(|&number| values(number, &settings).is_some_and(|cells| cells.is_empty()));
    let marks_in_use = marks.unwrap_or_default().iter().filter(|&mark| mark != "0").count();
    if parameters.manner == Manner::Request && marks_in_use > period_count(&settings) {
        return Err(WriteError::Incomplete("its times"));
    }
    for &number in ARRAYS.into_iter().flatten() {
        if parameters.is_written(number) {
            parameters.put(number, values(number, &settings).unwrap_or_default());
        }
    }
    if settings.cycles.is_empty() {
        parameters.forgive(calendar::CYCLE);
    }
    if has_no_periods {
        parameters.forgive(calendar::KIND);
    }
    Ok(())
}

pub fn state(draft: &mut Draft, parameters: &Parameters) -> Result<(), WriteError> {
    if parameters.is_written(calendar::NAME) {
        draft.keep(parameters, calendar::NAME);
    } else {
        draft.edit.set_site_setting(&parameters.name(), &setting(parameters)?);
    }
    Ok(())
}

/// A list whose arrays are not changed stays as it is, with all that the arrays cannot say.
pub fn setting(parameters: &Parameters) -> Result<SiteSetting, WriteError> {
    let blank = CalendarSettings { keeps_holidays: true, ..CalendarSettings::default() };
    let present = parameters.view.calendar(parameters.item).cloned().unwrap_or(blank);
    let mut keys = SiteSetting::Calendar(present).to_keys();
    let [has_cycles, has_dates, has_week] =
        ARRAYS.map(|arrays| arrays.iter().any(|&number| parameters.is_changed(number)));
    if has_cycles || parameters.is_changed(calendar::CYCLE) {
        keys.insert("periodic", Array::from_iter(cycles(parameters)?).into());
    }
    if has_dates {
        keys.insert("dates", Array::from_iter(dated_periods(parameters)?).into());
    }
    if has_week {
        keys.insert("week", Array::from_iter(weekly_periods(parameters)?).into());
        if let Some(&keeps_holidays) = holiday_rules(parameters)?.first() {
            keys.insert("holidays", keeps_holidays.into());
        }
    }
    Ok(SiteSetting::from_keys(SiteSettingKind::Calendar, &keys)?)
}

fn values(number: u16, settings: &CalendarSettings) -> Option<Cells> {
    let CalendarSettings { week, cycles, dates, keeps_holidays, .. } = settings;
    let holiday_bit = if *keeps_holidays { calendar::KEEPS_HOLIDAYS } else { 0 };
    let values = match number {
        // A WMPro's calendar is of one kind: weekly, by dates, or periodic.
        calendar::KIND if !week.is_empty() => one_number(2),
        calendar::KIND if !dates.is_empty() => one_number(1),
        calendar::KIND => one_number(0),
        calendar::CYCLE => one_number(cycles.first().map_or(0, |cycle| cycle.every)),
        calendar::CYCLE_STARTS => numbers(cycles.iter().map(|cycle| cycle.start)),
        calendar::CYCLE_LENGTHS => numbers(cycles.iter().map(|cycle| cycle.length)),
        calendar::DATE_STARTS => numbers(dates.iter().map(|&(from, _)| from as f64)),
        calendar::DATE_ENDS => numbers(dates.iter().map(|&(_, to)| to as f64)),
        calendar::WEEK_STARTS => numbers(week.iter().map(|period| period.from)),
        calendar::WEEK_ENDS => numbers(week.iter().map(|period| period.to)),
        calendar::WEEK_DAYS => numbers(
            week.iter().map(|period| (period.days & !calendar::KEEPS_HOLIDAYS) | holiday_bit),
        ),
        calendar::PERIODS_IN_USE => numbers(std::iter::repeat_n(1, period_count(settings))),
        _ => return None,
    };
    Some(values)
}

/// Of the kind that the calendar reads as.
fn period_count(settings: &CalendarSettings) -> usize {
    let counts = [settings.week.len(), settings.dates.len(), settings.cycles.len()];
    counts.into_iter().find(|&count| count > 0).unwrap_or_default()
}

/// The cells whose mark is not 0.
fn marked(cells: Cells, marks: &[String]) -> Cells {
    cells.into_iter().zip(marks).filter(|(_, mark)| *mark != "0").map(|(cell, _)| cell).collect()
}

/// For each weekly period in use, whether it keeps holidays. A project has one rule for the whole calendar.
fn holiday_rules(parameters: &Parameters) -> Result<Vec<bool>, WriteError> {
    let mut rules = Vec::new();
    for [mask] in rows(parameters, [calendar::WEEK_DAYS])? {
        if !day_names(mask).is_empty() {
            rules.push(mask & i64::from(calendar::KEEPS_HOLIDAYS) != 0);
        }
    }
    Ok(rules)
}

fn cycles(parameters: &Parameters) -> Result<Vec<InlineTable>, WriteError> {
    let every = parameters.amount(calendar::CYCLE)?;
    let mut cycles = Vec::new();
    for [start, length] in rows(parameters, [calendar::CYCLE_STARTS, calendar::CYCLE_LENGTHS])? {
        if length > 0 {
            cycles.push(InlineTable::from_iter([
                ("every", format!("{every}s")),
                ("start", format!("{start}s")),
                ("length", format!("{length}s")),
            ]));
        }
    }
    Ok(cycles)
}

fn dated_periods(parameters: &Parameters) -> Result<Vec<InlineTable>, WriteError> {
    let mut periods = Vec::new();
    for [from, to] in rows(parameters, [calendar::DATE_STARTS, calendar::DATE_ENDS])? {
        if from != to {
            periods.push(InlineTable::from_iter([
                ("from", local_time(from).to_string()),
                ("to", local_time(to).to_string()),
            ]));
        }
    }
    Ok(periods)
}

fn weekly_periods(parameters: &Parameters) -> Result<Vec<InlineTable>, WriteError> {
    let columns = [calendar::WEEK_STARTS, calendar::WEEK_ENDS, calendar::WEEK_DAYS];
    let mut periods = Vec::new();
    for [from, to, mask] in rows(parameters, columns)? {
        let days = day_names(mask);
        if !days.is_empty() {
            periods.push(InlineTable::from_iter([
                ("days", days.join(",")),
                ("from", time_of_day(from)),
                ("to", time_of_day(to)),
            ]));
        }
    }
    Ok(periods)
}

/// The arrays of the parameters `numbers`, side by side: a row for each period.
fn rows<const N: usize>(
    parameters: &Parameters,
    numbers: [u16; N],
) -> Result<Vec<[i64; N]>, WriteError> {
    let columns = numbers.map(|number| parameters.array(number));
    let count = columns[0].len();
    if columns.iter().any(|column| column.len() != count) {
        return Err(WriteError::UnevenPeriods);
    }
    let mut rows = vec![[0; N]; count];
    for (index, row) in rows.iter_mut().enumerate() {
        for (cell, column) in row.iter_mut().zip(&columns) {
            *cell = read_number(&column[index])? as i64;
        }
    }
    Ok(rows)
}

fn day_names(mask: i64) -> Vec<&'static str> {
    let mut names = Vec::new();
    for (bit, name) in DAYS.into_iter().enumerate() {
        if mask & (1 << bit) != 0 {
            names.push(name);
        }
    }
    names
}

fn time_of_day(seconds: i64) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
