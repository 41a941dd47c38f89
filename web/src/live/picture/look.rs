//! The words of a symbol. Every state that a fill or a colour shows is also said here.

use leptos::prelude::*;
use plantroom_core::picture::{
    AlarmStage, Attention, Doubt, Symbol, SymbolKind, SymbolPoints, SymbolState,
};

use crate::feed::Feed;
use crate::live::text::{point_label, value_text};
use crate::live::value_cell::cell_text;

const NO_VALUE: &str = "–";

/// All that a frame can change about a symbol.
#[derive(Clone, Default, PartialEq)]
pub struct Look {
    pub state: SymbolState,
    /// As many as [`reading_count`] gives.
    pub readings: Vec<String>,
}

/// A word on a symbol that needs attention.
pub struct Flag {
    /// For the style sheet.
    pub class: &'static str,
    pub word: &'static str,
}

impl Look {
    pub fn of(feed: Feed, symbol: &Symbol, points: &SymbolPoints) -> Self {
        let state = points.state(&feed.frame.read());
        let mut readings = Vec::new();
        if symbol.run.is_some() && !symbol.kind.is_line() {
            readings.push(run_text(feed, symbol.kind, points.run, state.is_running));
        }
        if symbol.position.is_some() {
            readings.push(number_text(feed, points.position));
        }
        if symbol.value.is_some() {
            readings.push(number_text(feed, points.value));
        }
        if shows_only_its_alarm(symbol) {
            let word = if state.attention.alarm.is_some() { "Active" } else { "OK" };
            let is_known = state.attention.alarm.is_some() || state.attention.doubt.is_none();
            readings.push(if is_known { word } else { NO_VALUE }.to_owned());
        }
        Self { state, readings }
    }

    /// What a screen reader says, like `Pump, Running, Hand`.
    pub fn describe(&self, name: &str) -> String {
        let mut parts = vec![name];
        parts.extend(self.readings.iter().map(String::as_str));
        parts.extend(flags(self.state.attention).iter().map(|flag| flag.word));
        parts.join(", ")
    }
}

/// How many lines of readings the symbol has, whatever its values are.
pub fn reading_count(symbol: &Symbol) -> usize {
    let bound = [&symbol.run, &symbol.position, &symbol.value].into_iter().flatten().count();
    bound + usize::from(shows_only_its_alarm(symbol))
}

/// Its label. With none, a tile goes by its value, a link by its page, and any other symbol by its kind.
pub fn name_of(feed: Feed, symbol: &Symbol, points: &SymbolPoints) -> String {
    if !symbol.label.is_empty() {
        return symbol.label.clone();
    }
    if let Some(link) = &symbol.link {
        return link.page().to_owned();
    }
    let alarm = symbol.alarm.as_ref().and_then(|name| feed.index_of(name));
    if symbol.kind == SymbolKind::Value
        && let Some(index) = points.value.or(points.run).or(points.position).or(alarm)
        && let Some(point) = feed.point(index)
    {
        return point_label(&point.info);
    }
    symbol.kind.title()
}

/// The most urgent first.
pub fn flags(attention: Attention) -> Vec<Flag> {
    let mut flags = Vec::new();
    match attention.alarm {
        Some(AlarmStage::Raised) => flags.push(Flag { class: "alarm", word: "Alarm" }),
        Some(AlarmStage::Acknowledged) => {
            flags.push(Flag { class: "acknowledged", word: "Alarm, seen" });
        }
        None => {}
    }
    if let Some(doubt) = attention.doubt {
        let word = match doubt {
            Doubt::Substituted => "Default",
            Doubt::Unread => "Unread",
            Doubt::Stale => "Stale",
            Doubt::Failed => "Bad value",
            Doubt::Missing => "Missing",
        };
        flags.push(Flag { class: "doubted", word });
    }
    if attention.is_overridden {
        flags.push(Flag { class: "overridden", word: "Hand" });
    }
    flags
}

/// A tile has no drawing, so it would otherwise be empty while all is well.
fn shows_only_its_alarm(symbol: &Symbol) -> bool {
    let has_reading = symbol.run.is_some() || symbol.position.is_some() || symbol.value.is_some();
    symbol.kind == SymbolKind::Value && symbol.alarm.is_some() && !has_reading
}

/// The value's own words go before those of the kind.
fn run_text(feed: Feed, kind: SymbolKind, run: Option<usize>, is_running: Option<bool>) -> String {
    let (Some(index), Some(is_running)) = (run, is_running) else { return NO_VALUE.to_owned() };
    if let Some(info) = feed.catalog.read().points.get(index)
        && !info.presentation.labels.is_empty()
    {
        return value_text(info, feed.value(index).unwrap_or_default());
    }
    let (on, off) = match kind {
        SymbolKind::Boiler | SymbolKind::HeatPump | SymbolKind::Pump | SymbolKind::Fan => {
            ("Running", "Stopped")
        }
        SymbolKind::Valve | SymbolKind::MixingValve | SymbolKind::Damper => ("Open", "Closed"),
        _ => ("On", "Off"),
    };
    if is_running { on } else { off }.to_owned()
}

fn number_text(feed: Feed, index: Option<usize>) -> String {
    let catalog = feed.catalog.read();
    let Some(index) = index else { return NO_VALUE.to_owned() };
    let Some(info) = catalog.points.get(index) else { return NO_VALUE.to_owned() };
    let mut text = cell_text(feed, index, info);
    if !info.presentation.unit.is_empty() {
        text.push(' ');
        text.push_str(&info.presentation.unit);
    }
    text
}
