//! A WMPro application script's `DEFINE`s. A key in the project file counts as a user's edit.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_frontend::ir::{Builder, Value};
use plantroom_model::app::*;
use plantroom_model::manifest::Wire;
use plantroom_vm as vm;
use plantroom_vm::Slot;

use super::Unit;
use super::symbol::{Scope, Symbol};
use crate::ultra::lexer::Kind;
use crate::ultra::objects::{Class, Object};
use crate::ultra::syntax::{Definition, Initiator, Property};

const MATHS: &[&str] = &[
    "NONE",
    "ARFILTER",
    "COUNTOVER",
    "COUNTUNDER",
    "COUNTPULSE",
    "MEAN",
    "MIN",
    "MAX",
    "VARIANCE",
    "STD",
    "DIFF",
    "SUM",
    "SUMDB",
    "RTD",
    "THERMISTOR",
    "POLY",
    "HOURMETER",
    "DBDIFF",
    "MANUALOVERRIDE",
];
const INPUTS: &[&str] =
    &["NONE", "DIN", "DIN_F", "AIN_U", "AIN_I", "AIN_R", "COUNTER", "SYS", "SYSTEM"];
const OUTPUTS: &[&str] = &["LED", "DOUT", "DOUT_F", "AOUT_U", "AOUT_I"];
const CONDITIONS: [(&str, Condition); 10] = [
    (">", Condition::Over),
    ("OVER", Condition::Over),
    ("<", Condition::Under),
    ("UNDER", Condition::Under),
    ("BIGGER", Condition::Bigger),
    ("SMALLER", Condition::Smaller),
    ("BETWEEN", Condition::Between),
    ("OUTSIDE", Condition::Outside),
    ("=", Condition::Equals),
    ("EQUALS", Condition::Equals),
];
/// The project file's keys for each setting.
const KEYS: [(&str, &str); 16] = [
    ("NAME", "description"),
    ("NAME", "message"),
    ("UNIT", "unit"),
    ("DECIMALS", "decimals"),
    ("SCALE", "scale"),
    ("OFFSET", "offset"),
    ("VALUE", "value"),
    ("MATH", "maths"),
    ("VALUEPAIRS", "points"),
    ("MESSAGE", "message"),
    ("CONDITION", "condition"),
    ("HYSTERESIS", "hysteresis"),
    ("FILTER", "on_delay"),
    ("FILTER", "off_delay"),
    ("RESETFUNCTION", "reset"),
    ("ACTIONCHANNEL", "action"),
];
/// What a database's storing starts a function over at.
const STORED_EVERY: Option<Micros> = Some(Micros::seconds(3600));

/// Why a line is wrong.
type Outcome = Result<(), String>;

#[derive(Default)]
pub struct Defining {
    used: BTreeSet<Object>,
    /// The values that `:=` gives at every start.
    pub at_boot: Vec<(Slot, f64)>,
    /// The alarms that each action channel counts.
    pub actions: BTreeMap<ChannelId, Vec<Slot>>,
}

/// A line's content, whatever its punctuation.
#[derive(Default)]
struct Content<'a> {
    numbers: Vec<f64>,
    words: Vec<&'a str>,
    text: Option<&'a str>,
    channels: Vec<ChannelId>,
}

impl Defining {
    pub(super) fn apply<'a>(
        &mut self,
        unit: &mut Unit,
        scope: &mut Scope<'a>,
        definition: &Definition<'a>,
    ) {
        let lines: Vec<_> = definition
            .properties
            .iter()
            .map(|property| (property, Content::of(property, scope)))
            .collect();
        let own = |key: &str| {
            lines.iter().find(|(property, _)| property.key.text == key).map(|(_, content)| content)
        };
        let symbol = match definition.object {
            None => match own("CONSTANT").and_then(|content| content.numbers.first()) {
                Some(&number) => Symbol::reading(Value::Constant(number)),
                None => unit
                    .report(Diagnostic::new(
                        Code::WrongValue,
                        definition.name.span,
                        "this constant has no number",
                    ))
                    .unwrap_or(Symbol::Broken),
            },
            Some(Object { class: Class::LogEntry, .. }) => {
                let pieces = ["NAME", "MESSAGE"]
                    .iter()
                    .filter_map(|key| own(key)?.text)
                    .collect::<Vec<_>>()
                    .join(": ");
                Symbol::Action(Service::Write {
                    log: Log::Alarm,
                    source: unit.qualify(&[definition.name.text]),
                    pieces: vec![Piece::Text(pieces)],
                })
            }
            Some(Object { class: Class::Database, .. }) => {
                own("CHANNELS")
                    .into_iter()
                    .flat_map(|content| &content.channels)
                    .for_each(|id| unit.builder.app.channels[id.index()].settings.history = true);
                Symbol::Private("a database is only a list of channels to record")
            }
            Some(object) => {
                let symbol =
                    scope.get(object.name()).map_or(Symbol::Broken, |(symbol, _)| symbol.clone());
                let (name, manifest, is_used) = (
                    unit.qualify(&[object.name()]),
                    unit.builder.manifest,
                    !self.used.insert(object),
                );
                let is_edited = |property: &Property| match property.key.text {
                    "SOURCE" => manifest.wires.iter().any(|wire| wire.sink.value == name),
                    word => KEYS
                        .iter()
                        .any(|&(known, key)| known == word && manifest.states(&name, key)),
                };
                let applies = |property: &Property| {
                    property.initiator == Initiator::Always
                        || !(is_edited(property)
                            || (property.initiator == Initiator::UnlessUsed && is_used))
                };
                for (property, content) in lines.iter().filter(|(property, _)| applies(property)) {
                    let span = property
                        .key
                        .span
                        .to(property.tokens.last().map_or(property.key.span, |last| last.span));
                    if let Err(message) = self.set(unit.builder, &symbol, property, content, span) {
                        unit.builder.report(Diagnostic::new(Code::WrongValue, span, message));
                    }
                }
                let alias = unit.qualify(&[definition.name.text]);
                unit.builder.app.aliases.push((alias, name));
                symbol
            }
        };
        unit.declare(scope, definition.name, symbol);
    }

    /// Warns of the curves and alarms that neither a `DEFINE` nor the project file has set up.
    pub(super) fn finish(&self, unit: &mut Unit, scope: &Scope) {
        for (symbol, span) in
            scope.iter().filter(|(name, _)| Object::named(name).is_some()).map(|(_, entry)| entry)
        {
            let (app, manifest) = (&unit.builder.app, unit.builder.manifest);
            let (name, table, lack) = match *symbol {
                Symbol::Curve(id) if app.curves[id.index()].points.is_empty() => {
                    (&app.curves[id.index()].name, "curves", "has no points, so it gives 0")
                }
                Symbol::Alarm(id) if app.alarms[id.index()].settings.condition.is_none() => (
                    &app.alarms[id.index()].name,
                    "alarms",
                    "has no channel and condition, so it never becomes active",
                ),
                _ => continue,
            };
            if let Some(entry) = manifest.alarms.get(name) {
                let lacking = Diagnostic::new(
                    Code::MissingKey,
                    entry.span,
                    "this alarm watches no channel of its program",
                );
                unit.builder.report(
                    lacking.help(format!("add `channel = \"{}\"`", unit.qualify(&["CHANNEL[1]"]))),
                );
            } else {
                unit.builder.report_unconfigured(table, &name.clone(), lack, *span);
            }
        }
    }

    fn set(
        &mut self,
        builder: &mut Builder,
        symbol: &Symbol,
        property: &Property,
        content: &Content,
        span: Span,
    ) -> Outcome {
        let App { channels, parameters, curves, code, .. } = &mut builder.app;
        match (symbol, property.key.text) {
            // Roles decide who may read and write.
            (_, "FLAGS")
            | (Symbol::Curve(_), "NAME" | "XLABEL" | "YLABEL")
            | (Symbol::Broken, _) => {}
            (Symbol::Channel { id, .. }, "NAME" | "UNIT" | "DECIMALS") => {
                content.present(property, &mut channels[id.index()].settings.presentation)?
            }
            (Symbol::Channel { id, .. }, "SCALE") => {
                channels[id.index()].settings.scale = Some(content.number()?)
                    .filter(|&scale| scale != 0.0)
                    .ok_or("the scale cannot be 0")?
            }
            (Symbol::Channel { id, .. }, "OFFSET") => {
                channels[id.index()].settings.offset = content.number()?
            }
            (Symbol::Channel { id, .. }, "VALUE") => {
                channels[id.index()].settings.initial = content.number()?;
                vm::put(&mut code.slots, channels[id.index()].latch, content.number()?);
            }
            (Symbol::Channel { id, .. }, "MATH") => {
                content.maths(&mut channels[id.index()].settings)?
            }
            (Symbol::Channel { id, .. }, "SOURCE") => content.connect(builder, *id, span)?,
            (Symbol::Parameter(slot), key @ ("NAME" | "UNIT" | "DECIMALS" | "VALUE")) => {
                let Some(parameter) =
                    parameters.iter_mut().find(|parameter| parameter.slot == *slot)
                else {
                    return Ok(());
                };
                if key != "VALUE" {
                    return content.present(property, &mut parameter.settings.presentation);
                }
                (parameter.settings.value, code.slots[slot.index()]) =
                    (content.number()?, content.number()?);
                self.at_boot.extend(
                    (property.initiator == Initiator::Always).then_some((*slot, content.number()?)),
                );
            }
            (Symbol::Curve(id), "VALUEPAIRS") => {
                let mut points: Vec<_> =
                    content.numbers.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                let is_sound = points.len() * 2 == content.numbers.len()
                    && (1..=10).contains(&points.len())
                    && points.windows(2).all(|pair| pair[0].0 < pair[1].0);
                curves[id.index()].points = is_sound
                    .then_some(points)
                    .ok_or("a curve has 1 to 10 pairs of numbers, each with an x of its own")?;
            }
            (Symbol::Alarm(id), _) => self.set_alarm(builder, *id, property, content)?,
            (_, key) => return Err(format!("{} has no `{key}`", symbol.describe())),
        }
        Ok(())
    }

    fn set_alarm(
        &mut self,
        builder: &mut Builder,
        id: AlarmId,
        property: &Property,
        content: &Content,
    ) -> Outcome {
        let alarm = &mut builder.app.alarms[id.index()];
        let (settings, channel) = (
            &mut alarm.settings,
            content.channels.first().copied().ok_or("this needs a channel that is already defined"),
        );
        match property.key.text {
            "NAME" if !settings.message.is_empty() => {}
            "NAME" | "MESSAGE" => {
                settings.message = content.text.ok_or("this needs text in quotes")?.to_owned()
            }
            "HYSTERESIS" => settings.hysteresis = content.number()?.abs(),
            "FILTER" => {
                for (word, &seconds) in content
                    .words
                    .iter()
                    .filter(|word| matches!(**word, "ON" | "OFF"))
                    .zip(&content.numbers)
                {
                    *(if *word == "ON" {
                        &mut settings.on_delay
                    } else {
                        &mut settings.off_delay
                    }) = Micros::from_seconds(seconds);
                }
            }
            "RESETFUNCTION" => {
                settings.reset = if content.words.contains(&"AUTOMATIC") {
                    Reset::Automatic
                } else {
                    Reset::Acknowledge
                }
            }
            "CONDITION" => {
                let condition = content
                    .words
                    .iter()
                    .find_map(|word| CONDITIONS.iter().find(|(known, _)| known == word))
                    .ok_or("write it like `Supply > 80` or `Supply OUTSIDE 20, 80`")?
                    .1;
                let limit2 = if condition.has_two_limits() {
                    *content.numbers.get(1).ok_or("this condition needs two limits")?
                } else {
                    0.0
                };
                (alarm.channel, settings.condition, settings.limit, settings.limit2) =
                    (Some(channel?), Some(condition), content.number()?, limit2);
            }
            "ACTIONCHANNEL" => {
                self.actions.entry(channel?).or_default().push(alarm.slot);
                builder.app.channels[channel?.index()].role = Role::Output;
            }
            "ACTION" if content.words.iter().all(|word| *word == "NONE") => {}
            "ACTION" => builder.report(
                Diagnostic::new(Code::NoEffect, property.key.span, "this sends nothing")
                    .help("a script names no recipient; add them under `[notifications]` in plantroom.toml"),
            ),
            key => return Err(format!("an alarm has no `{key}`")),
        }
        Ok(())
    }
}

impl<'a> Content<'a> {
    fn of(property: &Property<'a>, scope: &Scope) -> Self {
        let (mut content, mut sign) = (Self::default(), 1.0);
        for token in &property.tokens {
            match (token.kind, scope.get(token.text).map(|(symbol, _)| symbol)) {
                (Kind::Number(number), _)
                | (
                    _,
                    Some(&Symbol::Reading {
                        source: super::symbol::Source::Value(Value::Constant(number)),
                        ..
                    }),
                ) => content.numbers.push(sign * number),
                (Kind::Text(text), _) => content.text = Some(text),
                (_, Some(Symbol::Channel { id, .. })) => content.channels.push(*id),
                (Kind::Symbol("<-"), _) => content.words.push("<"),
                (Kind::Word | Kind::Symbol("<" | ">" | "="), _) => content.words.push(token.text),
                _ => {}
            }
            sign = if token.kind == Kind::Symbol("-")
                || (token.kind == Kind::Symbol("<-") && property.key.text == "CONDITION")
            {
                -1.0
            } else {
                1.0
            };
        }
        content
    }

    fn number(&self) -> Result<f64, String> {
        self.numbers.first().copied().ok_or_else(|| "this needs a number".to_owned())
    }

    fn present(&self, property: &Property, shown: &mut Presentation) -> Outcome {
        match (property.key.text, self.text) {
            ("DECIMALS", _) => shown.decimals = Some(self.number()?.clamp(0.0, 9.0) as u8),
            (_, None) => return Err("this needs text in quotes".to_owned()),
            ("NAME", Some(text)) => text.clone_into(&mut shown.description),
            (_, Some(text)) => text.clone_into(&mut shown.unit),
        }
        Ok(())
    }

    /// A gateway has no terminals of its own, so only another channel is connected here.
    fn connect(&self, builder: &mut Builder, id: ChannelId, span: Span) -> Outcome {
        let named =
            |id: ChannelId| Spanned { value: builder.app.channels[id.index()].name.clone(), span };
        match (self.channels.first(), self.words.first()) {
            (Some(&source), _) => {
                builder.wires.push(Wire { sink: named(id), source: named(source), default: None })
            }
            (_, Some(word)) if INPUTS.contains(word) => {}
            (_, Some(word)) if OUTPUTS.contains(word) => {
                builder.app.channels[id.index()].role = Role::Output
            }
            _ => {
                return Err(format!(
                    "the source is a channel, or {}",
                    suggest::list([INPUTS, OUTPUTS].concat())
                ));
            }
        }
        Ok(())
    }

    fn maths(&self, settings: &mut ChannelSettings) -> Outcome {
        let [a, b, c] = [0, 1, 2].map(|index| self.numbers.get(index).copied().unwrap_or_default());
        let interval = if a >= 1.0 { Some(Micros::from_seconds(a)) } else { STORED_EVERY };
        let (function, period) = match self.words.first().copied().unwrap_or_default() {
            word @ ("NONE" | "MANUALOVERRIDE") => {
                (settings.maths, settings.manual_override) = (None, word != "NONE");
                return Ok(());
            }
            "ARFILTER" => (Function::Filter { factor: a.clamp(0.0, 1.0) }, None),
            "COUNTOVER" => (Function::CountOver { limit: a }, None),
            "COUNTUNDER" => (Function::CountUnder { limit: a }, None),
            "COUNTPULSE" => (Function::CountPulses { limit: a }, None),
            "MEAN" => (Function::Mean, interval),
            "MIN" => (Function::Min, interval),
            "MAX" => (Function::Max, interval),
            "VARIANCE" => (Function::Variance, STORED_EVERY),
            "STD" => (Function::Deviation, STORED_EVERY),
            "DIFF" => (Function::Difference { factor: a }, None),
            word @ ("SUM" | "SUMDB") => (
                Function::Sum { factor: a, limit: b.abs() },
                STORED_EVERY.filter(|_| word == "SUMDB"),
            ),
            "RTD" => (Function::Rtd { r0: a, alpha: b, t0: c }, None),
            "THERMISTOR" => (Function::ThermistorInKelvin { r0: a, t0: b, beta: c }, None),
            "POLY" => (Function::Polynomial { a, b, c }, None),
            "HOURMETER" => (Function::HourMeter { limit: a }, None),
            "DBDIFF" => (Function::Change { is_held: c != 0.0 }, STORED_EVERY),
            _ => {
                return Err(format!(
                    "the function is one of {}",
                    suggest::list(MATHS.iter().copied())
                ));
            }
        };
        settings.maths = Some(Maths { function, period });
        settings.persistent |= function.accumulates();
        Ok(())
    }
}
