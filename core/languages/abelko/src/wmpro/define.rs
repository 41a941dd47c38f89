//! Applies a WMPro application script's `DEFINE`s to the app. A key in the project file counts as a user's edit.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{
    Alarm, AlarmId, AlarmSettings, App, ChannelId, ChannelSettings, Log, Piece, Presentation,
    Reset, Role, Service,
};
use plantroom_model::manifest::{Manifest, Wire};
use plantroom_vm::Slot;

use super::objects::{Class, Object};
use super::setting::{ChannelSource, Setting, SettingError};
use super::syntax::{Definition, Initiator, Property};
use crate::script::lower::instance::InstanceLowering;
use crate::script::scope::symbol::{Scope, Symbol};

/// What the `DEFINE`s so far have left for the program's main function to do.
#[derive(Default)]
pub struct Definitions {
    /// The values that `:=` gives at every start.
    pub at_boot: Vec<(Slot, f64)>,
    /// The alarms that each action channel counts.
    pub actions: BTreeMap<ChannelId, Vec<Slot>>,
    defined: BTreeSet<Object>,
}

impl Definitions {
    /// Sets up what `definition` names, and adds its name to `scope`.
    pub fn apply<'a>(
        &mut self,
        instance: &mut InstanceLowering,
        scope: &mut Scope<'a>,
        definition: &Definition<'a>,
    ) {
        let symbol = match definition.object {
            None => constant(instance, definition, scope),
            Some(Object { class: Class::LogEntry, .. }) => log_entry(instance, definition, scope),
            Some(Object { class: Class::Database, .. }) => database(instance, definition, scope),
            Some(object) => self.resource(instance, object, definition, scope),
        };
        instance.declare(scope, definition.name, symbol);
    }

    /// A channel, a parameter, an alarm, a curve or a calendar. It exists already, since the script names it.
    fn resource<'a>(
        &mut self,
        instance: &mut InstanceLowering,
        object: Object,
        definition: &Definition,
        scope: &Scope<'a>,
    ) -> Symbol<'a> {
        let symbol = scope.get(object.name()).map_or(Symbol::Broken, |(symbol, _)| symbol.clone());
        let name = instance.qualify(&[object.name()]);
        let manifest = instance.builder.manifest;
        let is_first = self.defined.insert(object);
        for property in &definition.properties {
            let applies = match property.initiator {
                Initiator::Always => true,
                Initiator::UnlessEdited => !is_edited(manifest, &name, property),
                Initiator::UnlessUsed => is_first && !is_edited(manifest, &name, property),
            };
            if !applies {
                continue;
            }
            let setting = Setting::of(property, scope);
            if let Err(error) = self.set(instance.builder, &symbol, property, &setting) {
                let wrong = Diagnostic::new(Code::WrongValue, property.span(), error.to_string());
                instance.builder.report(wrong);
            }
        }
        let alias = instance.qualify(&[definition.name.text]);
        instance.builder.app.aliases.push((alias, name));
        symbol
    }

    fn set(
        &mut self,
        builder: &mut Builder,
        symbol: &Symbol,
        property: &Property,
        setting: &Setting,
    ) -> Result<(), SettingError> {
        match (symbol, property.key.text) {
            // Roles decide who may read and write.
            (_, "FLAGS") => {}
            (Symbol::Broken, _) | (Symbol::Curve(_), "NAME" | "XLABEL" | "YLABEL") => {}
            (Symbol::Curve(id), "VALUEPAIRS") => {
                builder.app.curves[id.index()].points = setting.points()?
            }
            (Symbol::Channel { id, .. }, "SOURCE") => {
                connect(builder, *id, setting, property.span())?
            }
            (
                Symbol::Channel { id, .. },
                key @ ("NAME" | "UNIT" | "DECIMALS" | "SCALE" | "OFFSET" | "VALUE" | "MATH"),
            ) => set_channel(&mut builder.app, *id, key, setting)?,
            (Symbol::Parameter(slot), "NAME" | "UNIT" | "DECIMALS" | "VALUE") => {
                self.set_parameter(&mut builder.app, *slot, property, setting)?
            }
            (Symbol::Alarm(id), _) => self.set_alarm(builder, *id, property, setting)?,
            (_, key) => {
                return Err(SettingError::NoSuchSetting {
                    owner: symbol.describe(),
                    key: key.to_owned(),
                });
            }
        }
        Ok(())
    }

    fn set_parameter(
        &mut self,
        app: &mut App,
        slot: Slot,
        property: &Property,
        setting: &Setting,
    ) -> Result<(), SettingError> {
        let Some(parameter) = app.parameters.iter_mut().find(|parameter| parameter.slot == slot)
        else {
            return Ok(());
        };
        if property.key.text != "VALUE" {
            return present(&mut parameter.settings.presentation, property.key.text, setting);
        }
        let value = setting.number()?;
        parameter.settings.value = value;
        app.code.slots[slot.index()] = value;
        if property.initiator == Initiator::Always {
            self.at_boot.push((slot, value));
        }
        Ok(())
    }

    fn set_alarm(
        &mut self,
        builder: &mut Builder,
        id: AlarmId,
        property: &Property,
        setting: &Setting,
    ) -> Result<(), SettingError> {
        let alarm = &mut builder.app.alarms[id.index()];
        let settings = &mut alarm.settings;
        match property.key.text {
            // The name is shown only by an alarm that has no message.
            "NAME" if !settings.message.is_empty() => {}
            "NAME" | "MESSAGE" => settings.message = setting.quoted()?,
            "HYSTERESIS" => settings.hysteresis = setting.number()?.abs(),
            "FILTER" => set_delays(settings, setting),
            "RESETFUNCTION" if setting.words.contains(&"AUTOMATIC") => {
                settings.reset = Reset::Automatic
            }
            "RESETFUNCTION" => settings.reset = Reset::Acknowledge,
            "CONDITION" => set_condition(alarm, setting)?,
            "ACTIONCHANNEL" => {
                let channel = setting.channel()?;
                self.actions.entry(channel).or_default().push(alarm.slot);
                builder.app.channels[channel.index()].role = Role::Output;
            }
            "ACTION" if setting.words.iter().all(|word| *word == "NONE") => {}
            "ACTION" => {
                let idle = Diagnostic::new(Code::NoEffect, property.key.span, "this sends nothing");
                let help = "a script names no recipient; add them under `[notifications]` in plantroom.toml";
                builder.report(idle.help(help));
            }
            key => {
                return Err(SettingError::NoSuchSetting { owner: "an alarm", key: key.to_owned() });
            }
        }
        Ok(())
    }
}

/// Warns of the curves and alarms that neither a `DEFINE` nor the project file has set up.
pub fn report_unconfigured(instance: &mut InstanceLowering, scope: &Scope) {
    for (name, (symbol, span)) in scope {
        // A `DEFINE`'s name is a second one for its object.
        if Object::named(name).is_none() {
            continue;
        }
        let app = &instance.builder.app;
        let (table, lack) = match *symbol {
            Symbol::Curve(id) if app.curves[id.index()].points.is_empty() => {
                ("curves", "has no points, so it gives 0")
            }
            Symbol::Alarm(id) if app.alarms[id.index()].settings.condition.is_none() => {
                ("alarms", "has no channel and condition, so it never becomes active")
            }
            _ => continue,
        };
        let full_name = instance.qualify(&[name]);
        if let Some(entry) = instance.builder.manifest.alarms.get(&full_name) {
            let message = "this alarm watches no channel of its program";
            let help = format!("add `channel = \"{}\"`", instance.qualify(&["CHANNEL[1]"]));
            instance
                .builder
                .report(Diagnostic::new(Code::MissingKey, entry.span, message).help(help));
        } else {
            instance.builder.report_unconfigured(table, &full_name, lack, *span);
        }
    }
}

/// Each setting, with a key of the project file that gives the same.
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

/// Whether the project file gives this setting of the object `name`.
fn is_edited(manifest: &Manifest, name: &str, property: &Property) -> bool {
    match property.key.text {
        "SOURCE" => manifest.wires.iter().any(|wire| wire.sink.value == name),
        word => KEYS.iter().any(|&(known, key)| known == word && manifest.states(name, key)),
    }
}

/// The first of a definition's settings with this key.
fn find_setting<'a>(definition: &Definition<'a>, key: &str, scope: &Scope) -> Option<Setting<'a>> {
    let property = definition.properties.iter().find(|property| property.key.text == key)?;
    Some(Setting::of(property, scope))
}

fn constant<'a>(
    instance: &mut InstanceLowering,
    definition: &Definition,
    scope: &Scope,
) -> Symbol<'a> {
    if let Some(setting) = find_setting(definition, "CONSTANT", scope)
        && let Ok(number) = setting.number()
    {
        return Symbol::constant(number);
    }
    let message = "this constant has no number";
    instance.builder.report(Diagnostic::new(Code::WrongValue, definition.name.span, message));
    Symbol::Broken
}

/// A log entry is the statement that writes it.
fn log_entry<'a>(
    instance: &InstanceLowering,
    definition: &Definition,
    scope: &Scope,
) -> Symbol<'a> {
    let text_of = |key| find_setting(definition, key, scope)?.text;
    let texts: Vec<_> = ["NAME", "MESSAGE"].into_iter().filter_map(text_of).collect();
    Symbol::Action(Service::Write {
        log: Log::Alarm,
        source: instance.qualify(&[definition.name.text]),
        pieces: vec![Piece::Text(texts.join(": "))],
    })
}

/// The gateway's history has its own periods and storage, so only the list of channels counts.
fn database<'a>(
    instance: &mut InstanceLowering,
    definition: &Definition,
    scope: &Scope,
) -> Symbol<'a> {
    if let Some(setting) = find_setting(definition, "CHANNELS", scope) {
        for id in setting.channels {
            instance.builder.app.channels[id.index()].settings.history = true;
        }
    }
    Symbol::Private("a database is only a list of channels to record")
}

fn set_channel(
    app: &mut App,
    id: ChannelId,
    key: &str,
    setting: &Setting,
) -> Result<(), SettingError> {
    let channel = &mut app.channels[id.index()];
    let settings = &mut channel.settings;
    match key {
        "SCALE" => {
            let scale = setting.number()?;
            if scale == 0.0 {
                return Err(SettingError::ZeroScale);
            }
            settings.scale = scale;
        }
        "OFFSET" => settings.offset = setting.number()?,
        "VALUE" => {
            settings.initial = setting.number()?;
            plantroom_vm::put(&mut app.code.slots, channel.latch, settings.initial);
        }
        "MATH" => set_maths(settings, setting)?,
        _ => present(&mut settings.presentation, key, setting)?,
    }
    Ok(())
}

/// `NAME`, `UNIT` or `DECIMALS`.
fn present(shown: &mut Presentation, key: &str, setting: &Setting) -> Result<(), SettingError> {
    match key {
        "NAME" => shown.description = setting.quoted()?,
        "UNIT" => shown.unit = setting.quoted()?,
        _ => shown.decimals = Some(setting.number()?.clamp(0.0, 9.0) as u8),
    }
    Ok(())
}

/// A WMPro counts manual override among its maths functions.
fn set_maths(settings: &mut ChannelSettings, setting: &Setting) -> Result<(), SettingError> {
    if let Some(&word @ ("NONE" | "MANUALOVERRIDE")) = setting.words.first() {
        settings.maths = None;
        settings.manual_override = word == "MANUALOVERRIDE";
        return Ok(());
    }
    let maths = setting.maths()?;
    if maths.function.accumulates() {
        settings.persistent = true;
    }
    settings.maths = Some(maths);
    Ok(())
}

/// A gateway has no terminals of its own, so only another channel is connected here.
fn connect(
    builder: &mut Builder,
    id: ChannelId,
    setting: &Setting,
    span: Span,
) -> Result<(), SettingError> {
    match setting.source()? {
        ChannelSource::Channel(source) => {
            let named = |id: ChannelId| Spanned {
                value: builder.app.channels[id.index()].name.clone(),
                span,
            };
            let wire = Wire { sink: named(id), source: named(source), default: None };
            builder.wires.push(wire);
        }
        ChannelSource::InputTerminal => {}
        ChannelSource::OutputTerminal => builder.app.channels[id.index()].role = Role::Output,
    }
    Ok(())
}

/// Each `ON` and `OFF` takes the next number, in seconds.
fn set_delays(settings: &mut AlarmSettings, setting: &Setting) {
    let words = setting.words.iter().filter(|word| matches!(**word, "ON" | "OFF"));
    for (&word, &seconds) in words.zip(&setting.numbers) {
        let delay = Micros::from_seconds(seconds);
        if word == "ON" {
            settings.on_delay = delay;
        } else {
            settings.off_delay = delay;
        }
    }
}

/// All is read before anything is set, so a wrong condition leaves the alarm as it was.
fn set_condition(alarm: &mut Alarm, setting: &Setting) -> Result<(), SettingError> {
    let condition = setting.condition()?;
    let mut limit2 = 0.0;
    if condition.has_two_limits() {
        limit2 = *setting.numbers.get(1).ok_or(SettingError::NoSecondLimit)?;
    }
    let channel = setting.channel()?;
    let limit = setting.number()?;
    alarm.channel = Some(channel);
    alarm.settings.condition = Some(condition);
    alarm.settings.limit = limit;
    alarm.settings.limit2 = limit2;
    Ok(())
}
