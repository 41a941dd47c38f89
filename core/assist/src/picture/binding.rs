//! What a value becomes when it is dropped on a symbol. It is a guess, which the properties can put right.

use plantroom_model::app::{App, Points, Resource, Symbol, SymbolKind};

/// A value with one of these in its name is taken to be 1 when something is wrong.
const FAULT_WORDS: [&str; 4] = ["fault", "alarm", "fail", "trip"];

/// One of the ways in which a symbol can show a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Run,
    Position,
    Value,
    Alarm,
    More,
}

/// The symbol with the named value bound to it, and how. None for a symbol that takes no values.
///
/// It replaces a value that is bound in the same way. A second alarm or a setting goes among `more`.
pub fn bind(symbol: &Symbol, name: &str, app: &App) -> Option<(Symbol, Binding)> {
    if !symbol.kind.takes_values() {
        return None;
    }
    let binding = likely_binding(symbol, name, app);
    let mut bound = symbol.clone();
    let name = name.to_owned();
    match binding {
        Binding::Run => bound.run = Some(name),
        Binding::Position => bound.position = Some(name),
        Binding::Value => bound.value = Some(name),
        Binding::Alarm => bound.alarm = Some(name),
        Binding::More if bound.more.contains(&name) => {}
        Binding::More => bound.more.push(name),
    }
    Some((bound, binding))
}

impl Binding {
    /// What the symbol does with the value, to stand between their names in a sentence.
    pub fn verb(self) -> &'static str {
        match self {
            Self::Run => "runs with",
            Self::Position => "takes its position from",
            Self::Value => "shows",
            Self::Alarm => "is in alarm with",
            Self::More => "also opens",
        }
    }
}

fn likely_binding(symbol: &Symbol, name: &str, app: &App) -> Binding {
    use SymbolKind as Kind;
    if symbol.kind.is_line() {
        return Binding::Run;
    }
    let resource = Points::of(app).find(name).map(|point| point.resource);
    let is_tile = symbol.kind == Kind::Value;
    let unit = match resource {
        Some(Resource::Channel(id)) => app.channels[id.index()].settings.presentation.unit.as_str(),
        Some(Resource::Parameter(_)) if !is_tile => return Binding::More,
        _ => "",
    };
    let own_name = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    let is_named_as_fault = FAULT_WORDS.iter().any(|word| own_name.contains(word));
    if matches!(resource, Some(Resource::Alarm(_))) || (unit.is_empty() && is_named_as_fault) {
        return if symbol.alarm.is_none() { Binding::Alarm } else { Binding::More };
    }
    match symbol.kind {
        Kind::Sensor | Kind::Meter | Kind::Room | Kind::Value | Kind::Filter => Binding::Value,
        _ if unit == "%" => Binding::Position,
        Kind::Tank | Kind::MixingValve if unit.is_empty() => Binding::Position,
        _ if unit.is_empty() => Binding::Run,
        _ => Binding::Value,
    }
}
