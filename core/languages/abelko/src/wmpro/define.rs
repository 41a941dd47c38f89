//! Applies a WMPro application script's `DEFINE`s to the app. Each kind of setting that needs more than a line has a
//! module of its own.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{AlarmId, ChannelId, Curve, Log, Piece, Presentation, Role, Service};
use plantroom_vm::Slot;

use super::connections::{self, Leds};
use super::databases::Databases;
use super::edits::{self, Use};
use super::objects::{Class, Object};
use super::setting::{Setting, SettingError};
use super::syntax::{Definition, Initiator, Property};
use super::{alarms, flags, maths};
use crate::script::lower::instance::InstanceLowering;
use crate::script::scope::symbol::{Scope, Symbol};

/// What the `DEFINE`s leave for the program's main function to do.
#[derive(Default)]
pub struct Chores {
    /// The values that `:=` gives at every start.
    pub at_boot: Vec<(Slot, f64)>,
    /// The alarms that each action channel counts.
    pub actions: BTreeMap<ChannelId, Vec<Slot>>,
    pub leds: Leds,
}

/// Sets up what each of `all` names, and adds its name to `scope`.
pub fn apply<'d, 'a: 'd>(
    all: impl Iterator<Item = &'d Definition<'a>>,
    instance: &mut InstanceLowering,
    scope: &mut Scope<'a>,
) -> Chores {
    let databases = Databases::of_project(instance.path, instance.builder);
    let mut definitions = Definitions { databases, ..Definitions::default() };
    for definition in all {
        let symbol = match definition.object {
            None => constant(instance.builder, definition, scope),
            Some(Object { class: Class::LogEntry, .. }) => log_entry(instance, definition, scope),
            Some(object) => definitions.resource(instance, object, definition, scope),
        };
        instance.declare(scope, definition.name, symbol);
    }
    report_unconfigured(instance, scope);
    definitions.finish(instance, scope)
}

/// What the `DEFINE`s so far have said.
#[derive(Default)]
struct Definitions {
    chores: Chores,
    databases: Databases,
    defined: BTreeSet<Object>,
    /// Where each channel's `MATH` stands, whether or not the project file replaces it.
    maths: BTreeMap<ChannelId, Span>,
    /// Where each alarm's `ACTION` stands.
    alarm_actions: BTreeMap<AlarmId, Span>,
}

impl Definitions {
    /// Any object but a log entry. All but a database exist already, since the script names them.
    fn resource<'a>(
        &mut self,
        instance: &mut InstanceLowering,
        object: Object,
        definition: &Definition,
        scope: &Scope<'a>,
    ) -> Symbol<'a> {
        let name = instance.qualify(&[object.name()]);
        let symbol = if object.class == Class::Database {
            self.databases.add(object, instance.path, instance.builder);
            Symbol::Private("a database saves by itself, and the history holds its values")
        } else {
            let alias = instance.qualify(&[definition.name.text]);
            instance.builder.app.aliases.push((alias, name.clone()));
            scope.get(object.name()).map_or(Symbol::Broken, |(symbol, _)| symbol.clone())
        };
        let builder = &mut *instance.builder;
        let usage = if self.defined.insert(object) { Use::First } else { Use::Later };
        for property in &definition.properties {
            if let (Symbol::Channel { id, .. }, "MATH") = (&symbol, property.key.text) {
                self.maths.insert(*id, property.span());
            }
            if !edits::applies(property, &name, usage, builder.manifest) {
                continue;
            }
            edits::note_if_fixed(property, &name, builder);
            let Some(setting) = read(property, scope, builder) else { continue };
            let outcome = self.set(builder, object, &symbol, property, &setting);
            reported(outcome, property, builder);
        }
        symbol
    }

    fn set(
        &mut self,
        builder: &mut Builder,
        object: Object,
        symbol: &Symbol,
        property: &Property,
        setting: &Setting,
    ) -> Result<(), SettingError> {
        let key = property.key.text;
        match *symbol {
            Symbol::Channel { id, .. } => self.set_channel(builder, id, property, setting),
            Symbol::Parameter(slot) => self.set_parameter(builder, slot, property, setting),
            _ if key == "FLAGS" => {
                let help =
                    "a WMPro also takes flags only from a channel's or a parameter's `DEFINE`";
                builder.report(setting.no_effect("these flags have no effect", help));
                Ok(())
            }
            Symbol::Alarm(id) => self.set_alarm(builder, id, key, setting),
            Symbol::Curve(_) | Symbol::Private(_) if is_label(key) && setting.quoted().is_err() => {
                builder.report(setting.no_effect("this has no effect", "put the text in quotes"));
                Ok(())
            }
            Symbol::Curve(id) => set_curve(&mut builder.app.curves[id.index()], key, setting),
            Symbol::Private(_) => self.databases.set(object, key, setting, builder),
            Symbol::Broken => Ok(()),
            _ => Err(no_such_setting(symbol.describe(), key)),
        }
    }

    fn set_channel(
        &mut self,
        builder: &mut Builder,
        id: ChannelId,
        property: &Property,
        setting: &Setting,
    ) -> Result<(), SettingError> {
        let channel = &mut builder.app.channels[id.index()];
        let settings = &mut channel.settings;
        match property.key.text {
            key @ ("NAME" | "UNIT" | "DECIMALS") => {
                present(&mut settings.presentation, key, setting)?
            }
            "SCALE" if setting.number()? == 0.0 => return Err(SettingError::ZeroScale),
            "SCALE" => settings.scale = setting.number()?,
            "OFFSET" => settings.offset = setting.number()?,
            "VALUE" => {
                settings.initial = setting.number()?;
                plantroom_vm::put(&mut builder.app.code.slots, channel.latch, settings.initial);
            }
            "MATH" => maths::set(builder, id, property, setting)?,
            "SOURCE" => {
                connections::connect(builder, id, property, setting, &mut self.chores.leds)?
            }
            "FLAGS" => {
                let name = channel.name.clone();
                if !edits::yields(property, &name, "persistent", builder.manifest) {
                    settings.persistent |= flags::asks_for_backup(setting);
                }
                let before = settings.presentation.flags;
                let after = flags::apply(before, &name, property, setting, builder);
                builder.app.channels[id.index()].settings.presentation.flags = after;
            }
            key => return Err(no_such_setting("a channel", key)),
        }
        Ok(())
    }

    fn set_parameter(
        &mut self,
        builder: &mut Builder,
        slot: Slot,
        property: &Property,
        setting: &Setting,
    ) -> Result<(), SettingError> {
        let parameters = &mut builder.app.parameters;
        let Some(index) = parameters.iter().position(|parameter| parameter.slot == slot) else {
            return Ok(());
        };
        let parameter = &mut parameters[index];
        let settings = &mut parameter.settings;
        match property.key.text {
            key @ ("NAME" | "UNIT" | "DECIMALS") => {
                present(&mut settings.presentation, key, setting)?
            }
            "VALUE" => {
                settings.value = setting.number()?;
                builder.app.code.slots[slot.index()] = settings.value;
                if property.initiator == Initiator::Always {
                    self.chores.at_boot.push((slot, settings.value));
                }
            }
            "FLAGS" => {
                let name = parameter.name.clone();
                let before = settings.presentation.flags;
                let after = flags::apply(before, &name, property, setting, builder);
                builder.app.parameters[index].settings.presentation.flags = after;
            }
            key => return Err(no_such_setting("a parameter", key)),
        }
        Ok(())
    }

    fn set_alarm(
        &mut self,
        builder: &mut Builder,
        id: AlarmId,
        key: &str,
        setting: &Setting,
    ) -> Result<(), SettingError> {
        if key == "ACTIONCHANNEL" {
            let channel = setting.channel()?;
            self.chores
                .actions
                .entry(channel)
                .or_default()
                .push(builder.app.alarms[id.index()].slot);
            builder.app.channels[channel.index()].role = Role::Output;
            return Ok(());
        }
        if key == "ACTION" {
            self.alarm_actions.insert(id, setting.span);
        }
        alarms::set(builder, id, key, setting)
    }

    /// Does what depends on several `DEFINE`s.
    fn finish(mut self, instance: &mut InstanceLowering, scope: &Scope) -> Chores {
        let builder = &mut *instance.builder;
        for &id in self.maths.keys() {
            maths::keep_over_restarts(builder, id);
        }
        for (index, channel) in builder.app.channels.iter().enumerate() {
            if channel.owner == builder.owner
                && let Some(entry) = builder.manifest.channels.get(&channel.name)
            {
                self.maths.entry(ChannelId::at(index)).or_insert(entry.span);
            }
        }
        self.databases.finish(instance.path, scope, &self.maths, builder);
        for (id, span) in self.alarm_actions {
            alarms::check_recipients(builder, id, span);
        }
        self.chores
    }
}

/// Warns of the curves and alarms that neither a `DEFINE` nor the project file has set up.
fn report_unconfigured(instance: &mut InstanceLowering, scope: &Scope) {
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

/// None where the setting is wrong, which has then been reported.
fn read<'a>(property: &Property<'a>, scope: &Scope, builder: &mut Builder) -> Option<Setting<'a>> {
    let setting = Setting::read(property, scope, &mut builder.diagnostics);
    reported(setting, property, builder)
}

fn reported<T>(
    outcome: Result<T, SettingError>,
    property: &Property,
    builder: &mut Builder,
) -> Option<T> {
    if let Err(error) = &outcome {
        builder.report(Diagnostic::new(Code::WrongValue, property.span(), error.to_string()));
    }
    outcome.ok()
}

fn no_such_setting(owner: &'static str, key: &str) -> SettingError {
    SettingError::NoSuchSetting { owner, key: key.to_owned() }
}

fn constant<'a>(builder: &mut Builder, definition: &Definition, scope: &Scope) -> Symbol<'a> {
    if let [property] = &definition.properties[..]
        && let Some(setting) = read(property, scope, builder)
        && let Some(number) = reported(setting.number(), property, builder)
    {
        return Symbol::constant(number);
    }
    Symbol::Broken
}

/// A log entry is the statement that writes it.
fn log_entry<'a>(
    instance: &mut InstanceLowering,
    definition: &Definition,
    scope: &Scope,
) -> Symbol<'a> {
    let mut name = None;
    let mut message = None;
    for property in &definition.properties {
        let Some(setting) = read(property, scope, instance.builder) else { continue };
        match (property.key.text, setting.quoted()) {
            ("NAME", Ok(text)) => name = Some(text),
            ("MESSAGE", Ok(text)) => message = Some(text),
            (key, _) => {
                let help = "a log entry takes a `NAME` and a `MESSAGE`, each in quotes";
                instance
                    .builder
                    .report(setting.no_effect(format!("this `{key}` has no effect"), help));
            }
        }
    }
    let texts: Vec<_> = name.into_iter().chain(message).collect();
    Symbol::Action(Service::Write {
        log: Log::Alarm,
        source: instance.qualify(&[definition.name.text]),
        pieces: vec![Piece::Text(texts.join(": "))],
    })
}

fn is_label(key: &str) -> bool {
    matches!(key, "NAME" | "XLABEL" | "YLABEL")
}

fn set_curve(curve: &mut Curve, key: &str, setting: &Setting) -> Result<(), SettingError> {
    match key {
        "NAME" => curve.labels.description = setting.quoted()?,
        "XLABEL" => curve.labels.x = setting.quoted()?,
        "YLABEL" => curve.labels.y = setting.quoted()?,
        "VALUEPAIRS" => curve.points = setting.points()?,
        _ => return Err(no_such_setting("a curve", key)),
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
