//! A program's databases: their `DEFINE`s, their entries in the project file, and the maths that follows their saves.

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::app::{ChannelId, Database, Function, Saves};

use super::objects::{Class, Object};
use super::setting::{Item, Setting, SettingError, numbers_in};
use crate::script::scope::symbol::{Scope, Symbol};

/// The last of the sectors that a WMPro's databases share.
const LAST_SECTOR: f64 = 15.0;

/// A program's databases, until all its `DEFINE`s have been read.
#[derive(Default)]
pub struct Databases(BTreeMap<Object, Draft>);

struct Draft {
    database: Database,
    /// Whether its script has said when it saves.
    has_update: bool,
    /// Whether its script has said which channels it holds.
    has_channels: bool,
}

impl Databases {
    /// Those that the project file gives the program `path`.
    pub fn of_project(path: &str, builder: &Builder) -> Self {
        let mut databases = Self::default();
        for object in Class::Database.objects() {
            if builder.manifest.databases.contains_key(&qualify(path, object.name())) {
                databases.add(object, path, builder);
            }
        }
        databases
    }

    /// One that is there already stays as it is.
    pub fn add(&mut self, object: Object, path: &str, builder: &Builder) {
        let name = qualify(path, object.name());
        let entry = builder.manifest.databases.get(&name);
        let settings = entry.map(|entry| entry.value.settings.clone()).unwrap_or_default();
        let database = Database { name, ..settings };
        self.0.entry(object).or_insert(Draft { database, has_update: false, has_channels: false });
    }

    /// One setting of a database that has been added.
    pub fn set(
        &mut self,
        object: Object,
        key: &str,
        setting: &Setting,
        builder: &mut Builder,
    ) -> Result<(), SettingError> {
        let Some(draft) = self.0.get_mut(&object) else { return Ok(()) };
        let database = &mut draft.database;
        match key {
            "NAME" => database.description = setting.quoted()?,
            "STARTSECTOR" => database.sectors.0 = setting.number()?.clamp(0.0, LAST_SECTOR) as u8,
            "ENDSECTOR" => database.sectors.1 = setting.number()?.clamp(0.0, LAST_SECTOR) as u8,
            "TIMESTAMPS" => set_stamps(database, setting, builder),
            "UPDATE" => draft.has_update = set_update(database, setting, builder)?,
            "CHANNELS" => {
                database.channels.extend(listed_channels(setting, builder));
                draft.has_channels = true;
            }
            _ => {
                let help =
                    "a database takes `NAME`, `UPDATE`, `CHANNELS`, `TIMESTAMPS` and its sectors";
                builder.report(setting.no_effect(format!("`{key}` has no effect here"), help));
            }
        }
        Ok(())
    }

    /// Puts them in the app, and tells each channel when it is saved.
    ///
    /// `maths` has the program's channels with a maths function, each with where it gets that.
    pub fn finish(
        self,
        path: &str,
        scope: &Scope,
        maths: &BTreeMap<ChannelId, Span>,
        builder: &mut Builder,
    ) {
        let has_databases = !self.0.is_empty();
        let mut held = Vec::new();
        for Draft { mut database, has_update, has_channels } in self.0.into_values() {
            if !has_channels {
                database.channels = channels_in_project(&database.name, path, scope, builder);
            }
            let is_timed = has_update || database.every.is_some();
            for &id in &database.channels {
                held.push(id);
                let channel = &mut builder.app.channels[id.index()];
                channel.settings.history = true;
                channel.saves.extend(database.saves());
                if !is_timed && let Some(&span) = maths.get(&id) {
                    start_over_hourly(id, span, "its database has no `UPDATE`", builder);
                }
            }
            builder.app.databases.push(database);
        }
        for (&id, &span) in maths {
            let function = builder.app.channels[id.index()].settings.maths;
            if function.is_some_and(|maths| maths.follows_database && maths.length.is_none()) {
                builder.note_topic("database-maths", span);
            }
            if !has_databases {
                start_over_hourly(id, span, "the program has no database", builder);
            } else if !held.contains(&id) {
                check_unsaved(id, span, builder);
            }
        }
    }
}

/// Returns whether the setting could be understood.
fn set_update(
    database: &mut Database,
    setting: &Setting,
    builder: &mut Builder,
) -> Result<bool, SettingError> {
    builder.note_topic("database-times", setting.span);
    let items = setting.in_seconds();
    let numbers = match items[..] {
        [Item::Word("SCRIPTED")] => {
            database.every = None;
            let message = "this database never saves, so no maths starts over by it";
            builder.report(
                setting.no_effect(message, "a WMPro has no statement that saves it either"),
            );
            return Ok(true);
        }
        // An unknown method or unit stands in no number's place, so it is only warned of.
        [Item::Word(_)] | [.., Item::Number(_), Item::Word(_)] => Vec::new(),
        [Item::Word("INTERVALL" | "INTERVAL" | "TIME"), ref rest @ ..] => numbers_in(rest)?,
        _ => numbers_in(&items)?,
    };
    let longest = f64::from(Database::LONGEST_INTERVAL);
    let Some((&every, offsets)) =
        numbers.split_first().filter(|(every, _)| (0.5..=longest).contains(*every))
    else {
        let message = "this is no interval from a second to a year, so it has no effect";
        let help = "write it like `INTERVALL 10 MINUTES` or `TIME 1 HOURS + 20 MINUTES`";
        builder.report(setting.no_effect(message, help));
        return Ok(false);
    };
    let every = (every + 0.5) as u32;
    let offset = plantroom_vm::Unary::Round.apply(offsets.iter().sum()) as i64;
    database.every = Some(every);
    database.at = offset.rem_euclid(every.into()) as u32;
    Ok(true)
}

fn set_stamps(database: &mut Database, setting: &Setting, builder: &mut Builder) {
    match setting.items[..] {
        [Item::Word("PREPERIODAL")] => database.stamps_start = true,
        [Item::Word("POSTPERIODAL")] => database.stamps_start = false,
        _ => {
            let help = "write `PREPERIODAL` or `POSTPERIODAL`";
            builder.report(
                setting.no_effect("this is no kind of time stamp, so it has no effect", help),
            );
        }
    }
}

fn listed_channels(setting: &Setting, builder: &mut Builder) -> Vec<ChannelId> {
    let mut channels = Vec::new();
    for &item in &setting.items {
        let written = match item {
            Item::Channel(id, _) => {
                channels.push(id);
                continue;
            }
            Item::Word("NONE") => continue,
            Item::Word(text) | Item::Text(text) => text.to_owned(),
            Item::Number(number) => number.to_string(),
        };
        let message =
            format!("`{written}` is no channel that is already defined, so it is not saved");
        let help = "define the channel before its database, or write it like `CHANNEL[1]`";
        builder.report(setting.no_effect(message, help));
    }
    channels
}

fn channels_in_project(
    name: &str,
    path: &str,
    scope: &Scope,
    builder: &mut Builder,
) -> Vec<ChannelId> {
    let Some(entry) = builder.manifest.databases.get(name) else { return Vec::new() };
    let mut channels = Vec::new();
    for listed in &entry.value.channels {
        let own_name = listed.value.strip_prefix(path).and_then(|rest| rest.strip_prefix('.'));
        if let Some((Symbol::Channel { id, .. }, _)) = own_name.and_then(|name| scope.get(name)) {
            channels.push(*id);
            continue;
        }
        let message = format!("`{}` is no channel of the database's program", listed.value);
        let help = format!("write it like `{}`", qualify(path, "CHANNEL[1]"));
        builder.report(Diagnostic::new(Code::WrongValue, listed.span, message).help(help));
    }
    channels
}

/// A snippet may rely on databases that only the controller's own application script defines.
fn start_over_hourly(id: ChannelId, span: Span, reason: &str, builder: &mut Builder) {
    let channel = &mut builder.app.channels[id.index()];
    let Some(maths) = channel.settings.maths.filter(|maths| maths.follows_database) else { return };
    channel.saves.push(Saves::HOURLY);
    if maths.length.is_some() {
        return;
    }
    let message = format!("this starts over each hour, since {reason}");
    let help = "put the channel in a `DATABASE` with an `UPDATE`, or under `[databases]` in plantroom.toml";
    builder.report(Diagnostic::new(Code::Unconfigured, span, message).help(help));
}

/// A statistic may be meant to run until a `RESET`, but a word that ends or starts with `DB` is not.
fn check_unsaved(id: ChannelId, span: Span, builder: &mut Builder) {
    let Some(maths) = builder.app.channels[id.index()].settings.maths else { return };
    let counts = maths.function.accumulates() || matches!(maths.function, Function::Change { .. });
    if maths.follows_database && counts && maths.length.is_none() {
        let message = "no database holds this channel, so only `RESET` makes it start over";
        let help = "add it to a database's `CHANNELS`";
        builder.report(Diagnostic::new(Code::Unconfigured, span, message).help(help));
    }
}
