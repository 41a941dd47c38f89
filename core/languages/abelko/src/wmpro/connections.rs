//! `SOURCE`: what a channel is connected to. A gateway has no terminals, so wires take their place. It does have
//! copies of other channels, lamps and some of the system inputs.

use std::collections::BTreeMap;

use plantroom_base::project::{Span, Spanned};
use plantroom_base::suggest;
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_model::app::{
    BrokerPart, ChannelId, ClockPart, Connection, ConnectionKind, Role, Service, Summary,
};
use plantroom_model::manifest::Wire;
use plantroom_vm::Binary;

use super::constant::ConstantError;
use super::objects::Object;
use super::setting::{Item, Setting, SettingError, numbers_in};
use super::syntax::{Initiator, Property};

/// The lamps on a WMPro's front are numbered up to this.
const LAST_LED: u16 = 32;

/// What a channel says of its lamp, from 0 up.
const LED_STATES: [&str; 3] = ["off", "on", "blinking"];

/// The lamps that a program's channels drive.
#[derive(Default)]
pub struct Leds {
    /// By the lamp's number.
    drivers: BTreeMap<u16, ChannelId>,
}

impl Leds {
    /// Gives each lamp a channel that is 1 while it is lit, for a wire to a real one, and a row on a summary page.
    pub fn light(&self, path: &str, script: &mut Script) {
        let mut values = Vec::new();
        for (number, &driver) in &self.drivers {
            let channel = &script.builder.app.channels[driver.index()];
            values.push(channel.name.clone());
            let state =
                (Term::from(channel.latch) - channel.settings.offset) / channel.settings.scale;
            let second = Term::from(Service::Clock(ClockPart::Second));
            let is_even_second = !second.with(Binary::Modulo, 2.0);
            let is_lit = state.clone().above(0.0) & (state.below(2.0) | is_even_second);
            let lamp =
                script.builder.channel(qualify(path, &format!("LED[{number}]")), Role::Output);
            script.put(lamp, is_lit);
        }
        if values.is_empty() {
            return;
        }
        script.builder.app.summaries.push(Summary {
            title: format!("{path} LEDs").trim_start().to_owned(),
            values,
            plot: Vec::new(),
            shows_alarms: false,
            rows: Vec::new(),
        });
    }

    fn add(&mut self, number: u16, id: ChannelId, setting: &Setting, builder: &mut Builder) {
        if !(1..=LAST_LED).contains(&number) {
            let help = format!("they are numbered from 1 to {LAST_LED}");
            builder.report(setting.no_effect("there is no such LED, so this lights none", help));
            return;
        }
        self.drivers.insert(number, id);
        builder.app.channels[id.index()].settings.presentation.labels =
            LED_STATES.map(str::to_owned).into();
    }
}

pub fn connect(
    builder: &mut Builder,
    id: ChannelId,
    property: &Property,
    setting: &Setting,
    leds: &mut Leds,
) -> Result<(), SettingError> {
    let is_wired = is_wired(builder, id);
    if let Some(&Item::Channel(source, _)) = setting.items.first() {
        if setting.items.len() > 1 {
            return Err(ConstantError::Incomplete.into());
        }
        if !is_wired || property.initiator == Initiator::Always {
            copy(builder, id, source, setting.span);
        }
        return Ok(());
    }
    let Some(connection) = terminal(setting)? else { return Ok(()) };
    let is_replaced = is_wired && property.initiator != Initiator::Always;
    if is_replaced && connection.kind.is_output() {
        return Ok(());
    }
    let channel = &mut builder.app.channels[id.index()];
    channel.connection = Some(connection);
    if connection.kind.is_output() {
        channel.role = Role::Output;
    }
    note_for_porting(builder, id, connection, setting.span);
    match connection.kind {
        ConnectionKind::Led => leds.add(connection.number, id, setting, builder),
        ConnectionKind::System if !is_wired => feed(builder, id, connection.number, setting),
        _ => {}
    }
    Ok(())
}

fn note_for_porting(builder: &mut Builder, id: ChannelId, connection: Connection, span: Span) {
    let name = builder.app.channels[id.index()].name.clone();
    match connection.kind {
        ConnectionKind::System if system_input(connection.number).is_some() => {
            builder.note_topic("system-inputs", span);
        }
        ConnectionKind::System => builder.note_wire("missing-system-inputs", span, name),
        ConnectionKind::Counter => builder.note_wire("counters", span, name),
        // A lamp needs no wire, and its keyword is noted with all the others.
        ConnectionKind::Led | ConnectionKind::Channel => {}
        _ => builder.note_wire("terminals", span, name),
    }
}

/// Whether a wire of the project file ends at the channel, under any of its names.
fn is_wired(builder: &Builder, id: ChannelId) -> bool {
    let name = &builder.app.channels[id.index()].name;
    builder.manifest.wires.iter().any(|wire| builder.app.goes_by(name, &wire.sink.value))
}

/// None for `NONE`.
fn terminal(setting: &Setting) -> Result<Option<Connection>, SettingError> {
    let kinds =
        ConnectionKind::NAMES.into_iter().filter(|&(_, kind)| kind != ConnectionKind::Channel);
    let unknown = || {
        let names = ["NONE"].into_iter().chain(kinds.clone().map(|(name, _)| name));
        SettingError::UnknownSource { choices: suggest::list(names) }
    };
    let [Item::Word(word), ref rest @ ..] = setting.items[..] else { return Err(unknown()) };
    if word == "NONE" {
        return Ok(None);
    }
    let (_, kind) = kinds.clone().find(|&(name, _)| name == word).ok_or_else(unknown)?;
    let number = numbers_in(rest)?.first().copied().unwrap_or_default();
    Ok(Some(Connection { kind, number: number as u16 }))
}

fn copy(builder: &mut Builder, id: ChannelId, source: ChannelId, span: Span) {
    let channels = &mut builder.app.channels;
    let named = |id: ChannelId| Spanned { value: channels[id.index()].name.clone(), span };
    let wire = Wire { sink: named(id), source: named(source), default: None };
    if let Some(object) = wire.source.value.rsplit('.').next().and_then(Object::named) {
        let connection = Connection { kind: ConnectionKind::Channel, number: object.number };
        channels[id.index()].connection = Some(connection);
    }
    builder.wires.push(wire);
}

/// Gives the channel a system input. One that a gateway lacks stays an input for a wire or a user to fill.
fn feed(builder: &mut Builder, id: ChannelId, number: u16, setting: &Setting) {
    let Some(formula) = system_input(number) else {
        let name = &builder.app.channels[id.index()].name;
        let message = format!("a gateway has no system input {number}, so this has no effect");
        let help = format!(
            "wire `{name}` to a value that takes its place, under `[wires]` in plantroom.toml"
        );
        builder.report(setting.no_effect(message, help));
        return;
    };
    builder.app.channels[id.index()].fed_by = Some(format!("system input {number}"));
    if let Some(update) = builder.channel_updates.get_mut(&builder.owner) {
        update.formulas.insert(id, formula);
    }
}

/// The project's first MQTT bus stands in for the vendor's proxy and portal, as it does in UltraScript.
fn system_input(number: u16) -> Option<Term> {
    const NETWORK_STATUS: u16 = 1;
    const MODEM_POWER: u16 = 2;
    const PROXY_ONLINE: u16 = 21;
    const PORTAL_UPDATED: u16 = 31;
    let broker = |part| Term::Asked(Box::new((Service::Broker(part), Term::from(1.0))));
    let formula = match number {
        // What the system's LED should show: it is on, and blinks while the broker cannot be reached.
        NETWORK_STATUS => broker(BrokerPart::Failures).above(0.0) + 1.0,
        MODEM_POWER => Term::from(1.0),
        PROXY_ONLINE | PORTAL_UPDATED => broker(BrokerPart::IsConnected),
        // The two error counts of each.
        22 | 23 | 32 | 33 => broker(BrokerPart::Failures),
        _ => return None,
    };
    Some(formula)
}
