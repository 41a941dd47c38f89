//! What programs declare, and the settings that the project file gives it.

use plantroom_base::id;
use plantroom_base::time::Micros;
use plantroom_vm::Slot;
use serde::{Deserialize, Serialize};

use super::{Function, Maths, Owner, ProgramId, Tally};

id!(ChannelId);
id!(ParameterId);
id!(AlarmId);
id!(CurveId);
id!(CalendarId);
id!(BufferId);

/// How a value is shown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Presentation {
    pub unit: String,
    pub decimals: Option<u8>,
    pub description: String,
    /// Whether the trend chart starts with it.
    pub trend: bool,
    /// The description in other languages, by language code.
    pub translations: Vec<(String, String)>,
    /// A word for each value from 0 up.
    pub labels: Vec<String>,
    /// The part of its device that it belongs to.
    pub node: String,
    /// Whether it is one of its device's settings, which are not wired.
    pub menu: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channel {
    pub name: String,
    pub owner: Owner,
    pub role: Role,
    pub latch: Slot,
    /// The name of what writes this input on every tick: a wire's source, or a parent application.
    pub fed_by: Option<String>,
    /// Whether a device delivers it, which gives it a quality and an age.
    pub is_read: bool,
    /// The device's value that it is wired from, whose quality it shares.
    pub device_source: Option<ChannelId>,
    /// The parameters that stand in for the settings in [`Channel::ADJUSTABLE`], where a program sets them.
    pub adjusted: [Option<Slot>; 5],
    pub settings: ChannelSettings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Input,
    Output,
    Internal,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChannelSettings {
    pub presentation: Presentation,
    pub initial: f64,
    pub persistent: bool,
    pub manual_override: bool,
    /// Whether the gateway records it. It also records what is on the trend or a summary's plot.
    pub history: bool,
    /// What it goes to when its program or the agent stops.
    pub safe: Option<f64>,
    /// On its wires: value = wired × scale + offset.
    pub scale: f64,
    pub offset: f64,
    pub maths: Option<Maths>,
}

impl Default for ChannelSettings {
    fn default() -> Self {
        Self {
            presentation: Presentation::default(),
            initial: 0.0,
            persistent: false,
            manual_override: false,
            history: false,
            safe: None,
            scale: 1.0,
            offset: 0.0,
            maths: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    pub slot: Slot,
    pub settings: ParameterSettings,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ParameterSettings {
    pub presentation: Presentation,
    pub value: f64,
    pub range: Range,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alarm {
    pub name: String,
    pub program: ProgramId,
    /// With none, it never becomes active.
    pub channel: Option<ChannelId>,
    /// Holds 1 while the alarm is active.
    pub slot: Slot,
    /// The parameters that stand in for the settings in [`Alarm::ADJUSTABLE`], where a program sets them.
    pub adjusted: [Option<Slot>; 5],
    pub settings: AlarmSettings,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct AlarmSettings {
    /// With none, the alarm never becomes active.
    pub condition: Option<Condition>,
    pub limit: f64,
    pub limit2: f64,
    pub hysteresis: f64,
    pub on_delay: Micros,
    pub off_delay: Micros,
    pub reset: Reset,
    pub message: String,
    pub priority: Priority,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Priority {
    Low,
    #[default]
    Medium,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Condition {
    Over,
    Under,
    Bigger,
    Smaller,
    Between,
    Outside,
    Equals,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reset {
    #[default]
    Automatic,
    /// The alarm stays active until its cause is gone and it has been acknowledged.
    Acknowledge,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    pub name: String,
    /// By strictly rising x.
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calendar {
    pub name: String,
    pub slot: Slot,
    pub settings: CalendarSettings,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CalendarSettings {
    pub week: Vec<WeeklyPeriod>,
    pub cycles: Vec<Cycle>,
    /// From and to, in seconds since 2000 on the local clock.
    pub dates: Vec<(i64, i64)>,
    pub keeps_holidays: bool,
}

/// On for `length` seconds out of `every`, from `start` seconds after a multiple of `every` on the local clock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cycle {
    pub every: u32,
    pub start: u32,
    pub length: u32,
}

/// Sorted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Holidays(pub Vec<Holiday>);

/// A date that counts as another day of the week.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Holiday {
    pub month: i8,
    pub day: i8,
    /// With none, every year.
    pub year: Option<i16>,
    /// From 0 for Monday.
    pub weekday: u8,
}

/// A page for operators.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub title: String,
    pub values: Vec<String>,
    pub plot: Vec<String>,
    pub shows_alarms: bool,
}

/// A period that does not end after it starts runs on into the next day.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WeeklyPeriod {
    /// The days that it starts on: bit 0 is Monday.
    pub days: u8,
    /// Seconds after midnight, local time.
    pub from: u32,
    pub to: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub owner: Owner,
    pub slot: Slot,
    /// Whether setting it raises an event.
    pub is_trigger: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Buffer {
    pub name: String,
    pub owner: Owner,
    pub capacity: u32,
}

impl Presentation {
    /// Takes from `described` whatever the project file has not said.
    pub fn fill_from(&mut self, described: Self) {
        let either = |own: &String, other| if own.is_empty() { other } else { own.clone() };
        *self = Self {
            unit: either(&self.unit, described.unit),
            description: either(&self.description, described.description),
            decimals: self.decimals.or(described.decimals),
            trend: self.trend || described.trend,
            ..described
        };
    }
}

impl Range {
    pub fn contains(self, value: f64) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }
}

impl std::fmt::Display for Range {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match (self.min, self.max) {
            (Some(min), Some(max)) => write!(f, "{min} to {max}"),
            (Some(min), None) => write!(f, "{min} or more"),
            (None, Some(max)) => write!(f, "{max} or less"),
            (None, None) => write!(f, "any number"),
        }
    }
}

impl Condition {
    pub const NAMES: [(&str, Self); 7] = [
        ("over", Self::Over),
        ("under", Self::Under),
        ("bigger", Self::Bigger),
        ("smaller", Self::Smaller),
        ("between", Self::Between),
        ("outside", Self::Outside),
        ("equals", Self::Equals),
    ];

    pub fn has_two_limits(self) -> bool {
        matches!(self, Self::Between | Self::Outside)
    }
}

impl Reset {
    pub const NAMES: [(&str, Self); 3] = [
        ("automatic", Self::Automatic),
        ("acknowledge", Self::Acknowledge),
        ("manual", Self::Acknowledge),
    ];
}

impl Priority {
    pub const NAMES: [(&str, Self); 3] =
        [("high", Self::High), ("medium", Self::Medium), ("low", Self::Low)];
}

impl Holidays {
    /// The weekday that `date` counts as, where it is a holiday. One year's entry goes before every year's.
    pub fn weekday(&self, date: jiff::civil::Date) -> Option<u8> {
        let find = |year| {
            self.0
                .binary_search_by_key(&(date.month(), date.day(), year), |h| {
                    (h.month, h.day, h.year)
                })
                .ok()
        };
        find(Some(date.year())).or_else(|| find(None)).map(|index| self.0[index].weekday)
    }
}

impl Alarm {
    pub const ADJUSTABLE: [&str; 5] = ["LIMIT1", "LIMIT2", "HYSTERESIS", "ONDELAY", "OFFDELAY"];

    /// The settings in [`Self::ADJUSTABLE`] as they stand, with the delays in seconds.
    #[inline]
    pub fn numbers(&self, slot: impl Fn(Slot) -> f64) -> [f64; 5] {
        let AlarmSettings { limit, limit2, hysteresis, on_delay, off_delay, .. } = self.settings;
        let given = [limit, limit2, hysteresis, on_delay.as_seconds(), off_delay.as_seconds()];
        std::array::from_fn(|index| self.adjusted[index].map_or(given[index], &slot))
    }
}

impl Channel {
    pub const ADJUSTABLE: [&str; 5] = ["SCALE", "OFFSET", "MATHPAR1", "MATHPAR2", "MATHPAR3"];

    /// The settings in [`Self::ADJUSTABLE`] as they stand. None where its function has no such setting.
    #[inline]
    pub fn numbers(&self, slot: impl Fn(Slot) -> f64) -> [Option<f64>; 5] {
        let mut function = self.function(&slot);
        let [a, b, c] =
            function.as_mut().map(Function::numbered).unwrap_or_default().map(|x| x.copied());
        let own = |index: usize, given| Some(self.adjusted[index].map_or(given, &slot));
        [own(0, self.settings.scale), own(1, self.settings.offset), a, b, c]
    }

    /// Its maths function as it stands.
    pub fn function(&self, slot: impl Fn(Slot) -> f64) -> Option<Function> {
        let mut function = self.settings.maths?.function;
        for (setting, adjusted) in function.numbered().into_iter().zip(&self.adjusted[2..]) {
            setting
                .zip(*adjusted)
                .into_iter()
                .for_each(|(setting, adjusted)| *setting = slot(adjusted));
        }
        Some(function)
    }

    /// A running total starts at the channel's first value.
    pub fn fresh_tally(&self) -> Tally {
        let accumulates = self.settings.maths.is_some_and(|maths| maths.function.accumulates());
        Tally::starting_at(if accumulates { self.settings.initial } else { 0.0 })
    }

    pub fn is_recorded(&self) -> bool {
        self.settings.history || self.settings.presentation.trend
    }
}

impl Curve {
    pub const MAX_POINTS: usize = 1000;

    /// Interpolates between the points, and holds the end values beyond them.
    pub fn at(&self, x: f64) -> f64 {
        let next = self.points.partition_point(|&(point, _)| point <= x);
        let before = next.checked_sub(1).map(|index| self.points[index]);
        match (before, self.points.get(next).copied()) {
            (Some((x0, y0)), Some((x1, y1))) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
            (Some((_, y)), None) | (None, Some((_, y))) => y,
            (None, None) => 0.0,
        }
    }
}

impl CalendarSettings {
    pub const MAX_PERIODS: usize = 100;
}

impl Buffer {
    pub const CAPACITIES: std::ops::RangeInclusive<u32> = 2..=4000;
}
