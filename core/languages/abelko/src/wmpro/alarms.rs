//! The settings of an alarm's `DEFINE`.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{Alarm, AlarmId, AlarmSettings, App, Condition, Reset};
use plantroom_model::manifest::NotificationEntry;

use super::constant::ConstantError;
use super::setting::{Item, Setting, SettingError};

/// Each way to write a condition, without its channel and its limits.
const CONDITIONS: [(&[&str], Condition); 19] = [
    (&[">"], Condition::Over),
    (&["OVER"], Condition::Over),
    (&["<"], Condition::Under),
    (&["UNDER"], Condition::Under),
    (&["BIGGER"], Condition::Bigger),
    (&["ABS", ">"], Condition::Bigger),
    (&["ABS", "BIGGER"], Condition::Bigger),
    (&["ABS", "SMALLER"], Condition::Smaller),
    (&["SMALLER"], Condition::Smaller),
    (&["ABS", "<"], Condition::Smaller),
    (&["BETWEEN"], Condition::Between),
    (&["BETWEEN", "AND"], Condition::Between),
    (&[">", "AND", "<"], Condition::Between),
    (&["OUTSIDE"], Condition::Outside),
    (&["OUTSIDE", "AND"], Condition::Outside),
    (&["OUTSIDE", "OR"], Condition::Outside),
    (&["<", "OR", ">"], Condition::Outside),
    (&["="], Condition::Equals),
    (&["EQUALS"], Condition::Equals),
];

/// Words that may stand in a condition and add nothing, as in `BIGGER THAN 2`.
const FILLERS: &[&str] = &["IS", "THAN", "TO"];

/// The manual's spelling of the second is hard to read, so several are taken.
const RESETS: [(&str, Reset); 6] = [
    ("AUTOMATIC", Reset::Automatic),
    ("ACKNOWLAGABE", Reset::Acknowledge),
    ("ACKNOWLAGABLE", Reset::Acknowledge),
    ("ACKNOWLEDGEABLE", Reset::Acknowledge),
    ("ACKNOWLEDGE", Reset::Acknowledge),
    ("MANUAL", Reset::Acknowledge),
];

/// Any setting but `ACTIONCHANNEL`, which needs code.
pub fn set(
    builder: &mut Builder,
    id: AlarmId,
    key: &str,
    setting: &Setting,
) -> Result<(), SettingError> {
    let alarm = &mut builder.app.alarms[id.index()];
    let settings = &mut alarm.settings;
    match key {
        "NAME" => {
            settings.description = setting.quoted()?;
            if settings.message.is_empty() {
                settings.message.clone_from(&settings.description);
            }
        }
        "MESSAGE" => settings.message = setting.quoted()?,
        "HYSTERESIS" => settings.hysteresis = setting.number()?.abs(),
        "FILTER" => set_delays(settings, setting)?,
        "CONDITION" => set_condition(alarm, setting)?,
        "RESETFUNCTION" => set_reset(builder, id, setting),
        "ACTION" => set_actions(builder, id, setting),
        _ => return Err(SettingError::NoSuchSetting { owner: "an alarm", key: key.to_owned() }),
    }
    Ok(())
}

/// Warns where an alarm asks for mail, at `span`, and the project file names nobody who would get it.
pub fn check_recipients(builder: &mut Builder, id: AlarmId, span: Span) {
    let alarm = &builder.app.alarms[id.index()];
    let notifications = &builder.manifest.notifications;
    let is_mailed = notifications.iter().any(|entry| mails(entry, alarm, &builder.app));
    if !alarm.settings.asks_for_mail || is_mailed || !builder.manifest.is_readable {
        return;
    }
    let idle =
        Diagnostic::new(Code::NoEffect, span, "this sends nothing, since nobody is to get it");
    let help = "add `[notifications.Alarms]` to plantroom.toml, with `mail = \"name@example.com\"` and `marked = true`";
    builder.report(idle.help(help));
}

fn mails(entry: &NotificationEntry, alarm: &Alarm, app: &App) -> bool {
    let is_listed = entry.alarms.iter().any(|listed| app.goes_by(&alarm.name, &listed.value));
    let is_covered = entry.is_for_marked || entry.alarms.is_empty() || is_listed;
    is_covered
        && !entry.settings.mail.is_empty()
        && alarm.settings.priority >= entry.settings.priority
}

fn set_actions(builder: &mut Builder, id: AlarmId, setting: &Setting) {
    builder.app.alarms[id.index()].settings.asks_for_mail =
        setting.words().any(|word| word == "EMAIL");
    for word in setting.words().filter(|word| !matches!(*word, "EMAIL" | "NONE")) {
        let message = format!("the action `{word}` has no effect here");
        let help = "`ACTION` takes `EMAIL` or `NONE`; for texts and webhooks, use `[notifications]` in plantroom.toml";
        builder.report(setting.no_effect(message, help));
    }
}

fn set_reset(builder: &mut Builder, id: AlarmId, setting: &Setting) {
    let known = RESETS.iter().find(|(known, _)| setting.words().any(|word| word == *known));
    builder.app.alarms[id.index()].settings.reset =
        known.map_or(Reset::Acknowledge, |&(_, reset)| reset);
    if known.is_none() {
        let message = "this is no reset function, so the alarm waits to be acknowledged";
        builder.report(setting.no_effect(message, "write `AUTOMATIC` or `MANUAL`"));
    }
}

/// Each `ON` and `OFF` takes the next number, in seconds.
fn set_delays(settings: &mut AlarmSettings, setting: &Setting) -> Result<(), SettingError> {
    let mut words = Vec::new();
    let mut numbers = Vec::new();
    for item in setting.in_seconds() {
        match item {
            Item::Word(word @ ("ON" | "OFF")) => words.push(word),
            Item::Number(number) => numbers.push(number),
            Item::Word(name) | Item::Channel(_, name) => {
                return Err(ConstantError::Unknown(name.to_owned()).into());
            }
            Item::Text(_) => return Err(SettingError::NoNumber),
        }
    }
    if words.is_empty() {
        words = vec!["ON", "OFF"];
    }
    if numbers.len() > words.len() {
        return Err(SettingError::SeveralNumbers);
    }
    for (word, seconds) in words.into_iter().zip(numbers) {
        let delay = Micros::from_seconds(seconds);
        if word == "ON" {
            settings.on_delay = delay;
        } else {
            settings.off_delay = delay;
        }
    }
    Ok(())
}

/// All is read before anything is set, so a wrong condition leaves the alarm as it was.
fn set_condition(alarm: &mut Alarm, setting: &Setting) -> Result<(), SettingError> {
    let channel = setting.channel()?;
    let mut limits = Vec::new();
    let mut words = Vec::new();
    for &item in &setting.items {
        match item {
            Item::Number(number) => limits.push(number),
            Item::Word(word) if FILLERS.contains(&word) => {}
            Item::Word(word) if is_condition_word(word) => words.push(word),
            Item::Word("<=" | ">=" | "<>") | Item::Text(_) => {
                return Err(SettingError::NoCondition);
            }
            Item::Channel(id, _) if id == channel => {}
            Item::Word(name) | Item::Channel(_, name) => {
                return Err(ConstantError::Unknown(name.to_owned()).into());
            }
        }
    }
    let &(_, condition) =
        CONDITIONS.iter().find(|(known, _)| *known == words).ok_or(SettingError::NoCondition)?;
    let (limit, limit2) = match limits[..] {
        [limit, limit2] if condition.has_two_limits() => (limit, limit2),
        [] | [_] if condition.has_two_limits() => return Err(SettingError::NoSecondLimit),
        [] => return Err(SettingError::NoNumber),
        // A second limit that is not in use is 0.
        [limit] | [limit, 0.0] => (limit, 0.0),
        _ => return Err(SettingError::SeveralNumbers),
    };
    alarm.channel = Some(channel);
    alarm.settings.condition = Some(condition);
    alarm.settings.limit = limit;
    alarm.settings.limit2 = limit2;
    Ok(())
}

fn is_condition_word(word: &str) -> bool {
    CONDITIONS.iter().any(|(words, _)| words.contains(&word))
}
