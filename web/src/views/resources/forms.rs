//! The forms for channels, parameters and alarms.

use plantroom_core::app::{Condition, Priority, Reset};
use plantroom_core::manifest::FUNCTIONS;

use crate::ide::Ide;
use crate::views::settings_form::{Setting, SettingsForm};

pub fn channel(ide: Ide, name: &str) {
    let mut settings = presentation();
    settings.extend([
        Setting::number("value", "First value", "0"),
        Setting::number("scale", "Scale, on its wires", "1"),
        Setting::number("offset", "Offset, on its wires", "0"),
        Setting::number("safe", "Safe state", "holds its value"),
        Setting::flag("manual_override", "May be overridden", "no"),
        Setting::flag("persistent", "Kept over a restart", "no"),
        Setting::flag("history", "History", "no"),
        Setting::flag("trend", "On the trend chart", "no"),
        Setting::choice("function", "Maths function", &FUNCTIONS, "none").within("maths"),
    ]);
    let users = |key| {
        FUNCTIONS
            .iter()
            .filter(|(_, keys)| keys.iter().any(|(known, _)| *known == key))
            .map(|(name, _)| *name)
            .collect()
    };
    let keys = [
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
    settings.extend(keys.map(|(key, label)| {
        Setting::number(key, label, "default").within("maths").only_for("function", users(key))
    }));
    settings.push(
        Setting::text("period", "Starts over every", "never")
            .within("maths")
            .only_for("function", FUNCTIONS.map(|(name, _)| name).into()),
    );
    SettingsForm::new(name, &["channels"], Some(name), settings).open(ide);
}

pub fn parameter(ide: Ide, name: &str) {
    let mut settings = presentation();
    settings.extend([
        Setting::number("value", "Value", "0"),
        Setting::number("min", "Least", "no limit"),
        Setting::number("max", "Greatest", "no limit"),
    ]);
    SettingsForm::new(name, &["parameters"], Some(name), settings).open(ide);
}

pub fn alarm(ide: Ide, name: &str) {
    let settings = vec![
        Setting::choice("condition", "Condition", &Condition::NAMES, "choose one"),
        Setting::number("limit", "Limit", ""),
        Setting::number("limit2", "Upper limit", "")
            .only_for("condition", vec!["between", "outside"]),
        Setting::number("hysteresis", "Hysteresis", "0"),
        Setting::text("on_delay", "On delay", "0s"),
        Setting::text("off_delay", "Off delay", "0s"),
        Setting::choice("priority", "Priority", &Priority::NAMES, "medium"),
        Setting::choice("reset", "Reset", &Reset::NAMES, "automatic"),
        Setting::text("channel", "Channel, in WMPro and OpenBAS", ""),
        Setting::text("action", "Action channel", ""),
        Setting::text("message", "Message", ""),
    ];
    SettingsForm::new(name, &["alarms"], Some(name), settings).open(ide);
}

fn presentation() -> Vec<Setting> {
    vec![
        Setting::text("description", "Description", ""),
        Setting::text("unit", "Unit", ""),
        Setting::number("decimals", "Decimals", "up to 4"),
    ]
}
