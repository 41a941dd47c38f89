//! The forms for channels, parameters, alarms and programs. The canvas and the resources page both open them.

use leptos::prelude::*;
use plantroom_core::app::{BadInputPlan, Condition, Failure, Priority, Reset};
use plantroom_core::manifest::FUNCTIONS;

use super::setting::Setting;
use super::settings_form::SettingsForm;
use crate::ide::Ide;

/// The key and the label of each number that some maths function takes.
const MATHS_NUMBERS: [(&str, &str); 9] = [
    ("factor", "Factor"),
    ("limit", "Limit"),
    ("r0", "R0, in Ω"),
    ("t0", "T0, in °C"),
    ("alpha", "Alpha"),
    ("beta", "Beta"),
    ("a", "a"),
    ("b", "b · x"),
    ("c", "c · x²"),
];

/// `name` is the full name. The project file gets an entry for it if it has none.
pub fn edit_channel(ide: Ide, name: &str) {
    let mut settings = presentation_settings();
    settings.extend([
        Setting::number("value", "First value", "0"),
        Setting::number("scale", "Scale, on its wires", "1"),
        Setting::number("offset", "Offset, on its wires", "0"),
        Setting::number("safe", "Safe state", "holds its value"),
        Setting::flag("manual_override", "May be overridden", usual_override(ide, name)),
        Setting::number("min", "Least that users may give it", "no limit"),
        Setting::number("max", "Greatest that users may give it", "no limit"),
        Setting::flag("persistent", "Kept over a restart", "no"),
        Setting::flag("history", "History", "no"),
        Setting::flag("trend", "On the trend chart", "no"),
    ]);
    settings.extend([
        Setting::number("open", "As a sensor, reads when open", "no sensor").within("sensor"),
        Setting::number("shorted", "As a sensor, reads when shorted", "no sensor").within("sensor"),
    ]);
    settings.extend(maths_settings().into_iter().map(|setting| setting.within("maths")));
    SettingsForm::new(name, &["channels"], Some(name), settings).open(ide);
}

pub fn edit_parameter(ide: Ide, name: &str) {
    let mut settings = presentation_settings();
    settings.extend([
        Setting::number("value", "Value", "0"),
        Setting::number("min", "Least", "no limit"),
        Setting::number("max", "Greatest", "no limit"),
    ]);
    SettingsForm::new(name, &["parameters"], Some(name), settings).open(ide);
}

pub fn edit_alarm(ide: Ide, name: &str) {
    let failure = watched_failure(ide, name);
    let mut settings = Vec::new();
    if failure.is_none() {
        settings.extend([
            Setting::choice("condition", "Condition", &Condition::NAMES, "choose one"),
            Setting::number("limit", "Limit", ""),
            Setting::number("limit2", "Upper limit", "")
                .only_for("condition", &["between", "outside"]),
            Setting::number("hysteresis", "Hysteresis", "0"),
        ]);
    }
    let usual_delay = if matches!(failure, Some(Failure::Bus(_))) { "5s" } else { "0s" };
    settings.extend([
        Setting::text("on_delay", "On delay", usual_delay),
        Setting::text("off_delay", "Off delay", "0s"),
        Setting::choice("priority", "Priority", &Priority::NAMES, "medium"),
        Setting::choice("reset", "Reset", &Reset::NAMES, "automatic"),
    ]);
    if failure.is_none() {
        settings.push(Setting::text("channel", "Channel, in WMPro and OpenBAS", ""));
    }
    settings.push(Setting::text("action", "Action channel", ""));
    settings.push(Setting::text("message", "Message", ""));
    settings.push(Setting::paragraph("note", "What to do", "a note for whoever gets the alarm"));
    SettingsForm::new(name, &["alarms"], Some(name), settings).open(ide);
}

pub fn edit_program(ide: Ide, name: &str) {
    let settings = vec![
        Setting::choice("on_bad_input", "On a bad input", &BadInputPlan::NAMES, "not chosen"),
        Setting::flag("resume", "Resumes after a short outage", "only a diagram"),
        Setting::flag("model", "A plant model, for the simulator alone", "no"),
    ];
    SettingsForm::new(name, &["programs"], Some(name), settings).open(ide);
}

/// What applies where the project file does not say whether a channel may be overridden.
///
/// Diagrams and OpenBAS allow it by themselves. While the file says, the compiled app cannot tell what they would do.
fn usual_override(ide: Ide, name: &str) -> &'static str {
    let manifest = untrack(|| ide.workspace.manifest());
    if manifest.get(&["channels", name, "manual_override"]).is_some() {
        return "as its language has it";
    }
    let checked = ide.workspace.checked.read_untracked();
    let mut channels = checked.simulated.iter().flat_map(|image| &image.app().channels);
    let is_allowed =
        channels.any(|channel| channel.name == name && channel.settings.manual_override);
    if is_allowed { "yes" } else { "no" }
}

/// What the alarm `name` watches, if it is an automatic one.
fn watched_failure(ide: Ide, name: &str) -> Option<Failure> {
    let checked = ide.workspace.checked.read_untracked();
    checked.simulated.as_ref()?.app().alarms.iter().find(|alarm| alarm.name == name)?.failure
}

fn presentation_settings() -> Vec<Setting> {
    vec![
        Setting::text("description", "Description", ""),
        Setting::text("unit", "Unit", ""),
        Setting::number("decimals", "Decimals", "up to 4"),
    ]
}

/// The choice of a function, and what each function takes, which shows only while that is chosen.
fn maths_settings() -> Vec<Setting> {
    let mut settings = vec![Setting::choice("function", "Maths function", &FUNCTIONS, "none")];
    for (key, label) in MATHS_NUMBERS {
        let functions = functions_that_take(key);
        settings.push(Setting::number(key, label, "default").only_for("function", &functions));
    }
    let every_function = FUNCTIONS.map(|(name, _)| name);
    let period = Setting::text("period", "Starts over every", "never");
    settings.push(period.only_for("function", &every_function));
    settings
}

fn functions_that_take(key: &str) -> Vec<&'static str> {
    let mut names = Vec::new();
    for (name, keys) in FUNCTIONS {
        if keys.iter().any(|(known, _)| *known == key) {
            names.push(name);
        }
    }
    names
}
