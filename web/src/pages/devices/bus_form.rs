//! The form for a bus. It shows only the settings that the chosen kind of bus has.

use plantroom_core::bus::{Framing, Parity};

use crate::forms::{Setting, SettingsForm};
use crate::ide::Ide;

/// The kinds that run on a serial line. The empty kind is the default, which is `serial`.
const ON_A_LINE: &[&str] = &["", "serial", "optomux", "bacnet-mstp"];
/// The kinds whose frames the runtime itself times.
const FRAMED: &[&str] = &["", "serial", "tcp", "aeacom"];

/// With no name, it adds a bus.
pub fn edit_bus(ide: Ide, name: Option<&str>) {
    let for_kinds = |kinds, setting: Setting| setting.only_for("kind", kinds);
    let settings = vec![
        Setting::choice("kind", "Kind", &Framing::NAMES, "serial"),
        for_kinds(ON_A_LINE, Setting::number("baud", "Speed", "9600")),
        for_kinds(ON_A_LINE, Setting::choice("parity", "Parity", &Parity::NAMES, "none")),
        for_kinds(ON_A_LINE, Setting::number("stop_bits", "Stop bits", "1")),
        for_kinds(FRAMED, Setting::flag("echo", "The adapter echoes", "find out")),
        for_kinds(FRAMED, Setting::text("pause", "Silence before a frame", "3.5 characters")),
        for_kinds(
            FRAMED,
            Setting::text("guard", "Silence after a timeout", "as long as the timeout"),
        ),
        for_kinds(FRAMED, Setting::text("broadcast_pause", "Silence after a broadcast", "100ms")),
        for_kinds(FRAMED, Setting::text("latency", "Longest gap in a frame", "25ms")),
        for_kinds(
            &["optomux", "bacnet-mstp"],
            Setting::number("unit", "The gateway's address", "1"),
        ),
        for_kinds(
            &["bacnet-ip", "bacnet-mstp"],
            Setting::number("instance", "The gateway's device instance", ""),
        ),
        for_kinds(&["mqtt"], Setting::text("prefix", "Its topics start with", "plantroom")),
        for_kinds(&["mqtt"], Setting::flag("discovery", "Home Assistant discovery", "no")),
    ];
    SettingsForm::new(name.unwrap_or("New bus"), &["buses"], name, settings).open(ide);
}
