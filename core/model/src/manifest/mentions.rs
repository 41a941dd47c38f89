//! Where the project file declares and uses names, for the editor's navigation and for renaming.

use plantroom_base::project::{Span, Spanned};

use super::contents::{Entries, Manifest};
use super::devices::{DeviceEntry, DriverEntry};
use crate::app::RowKind;

impl<L> Manifest<L> {
    /// Each full name that it declares, with its place and what it is.
    pub fn declarations(&self) -> Vec<(String, Span, &'static str)> {
        let mut declarations = Vec::new();
        for program in &self.programs {
            declarations.push((program.name.value.clone(), program.name.span, "a program"));
        }
        for device in &self.devices {
            declarations.push((device.name.value.clone(), device.name.span, "a device"));
            for name in declared_by(device) {
                let full = qualified(device, name);
                declarations.push((full.value, full.span, "a register"));
            }
        }
        declarations
    }

    /// Each full name that it uses. The place may hold only the name's last part.
    pub fn names(&self) -> impl Iterator<Item = Spanned<String>> {
        let mut names = self.configured_names();
        names.extend(self.referenced_names().into_iter().cloned());
        for device in &self.devices {
            names.extend(used_by(device));
        }
        names.extend(self.drawing.names());
        names.into_iter()
    }

    /// The names that stand as the heading of a resource's settings.
    fn configured_names(&self) -> Vec<Spanned<String>> {
        let mut names = Vec::new();
        names.extend(keys(&self.channels));
        names.extend(keys(&self.parameters));
        names.extend(keys(&self.alarms));
        names.extend(keys(&self.curves));
        names.extend(keys(&self.calendars));
        names.extend(keys(&self.subapplications));
        names.extend(keys(&self.datapoints));
        names
    }

    /// The names by which one entry points to another.
    fn referenced_names(&self) -> Vec<&Spanned<String>> {
        let mut names = Vec::new();
        for wire in &self.wires {
            names.extend([&wire.sink, &wire.source]);
        }
        for alarm in self.alarms.values() {
            names.extend(&alarm.value.action);
            names.extend(&alarm.value.channel);
        }
        for summary in &self.summaries {
            names.extend(&summary.values);
            names.extend(&summary.plot);
            for row in &summary.rows {
                if matches!(row.kind, RowKind::Value | RowKind::Curve | RowKind::Calendar) {
                    names.push(&row.content);
                }
            }
        }
        for slave in &self.slaves {
            names.extend(slave.registers.iter().map(|register| &register.value));
        }
        for (_, served) in &self.served {
            names.push(&served.value);
        }
        for notification in &self.notifications {
            names.extend(&notification.alarms);
        }
        for report in &self.reports {
            names.extend(&report.values);
        }
        for database in self.databases.values() {
            names.extend(&database.value.channels);
        }
        names
    }
}

fn keys<T>(entries: &Entries<T>) -> impl Iterator<Item = Spanned<String>> {
    entries.iter().map(|(name, entry)| Spanned { value: name.clone(), span: entry.span })
}

/// The device's values that the project file declares. A script declares its own.
fn declared_by(device: &DeviceEntry) -> Vec<&Spanned<String>> {
    match &device.driver {
        DriverEntry::Registers(table) => {
            table.registers.iter().map(|register| &register.name).collect()
        }
        DriverEntry::Remote(remote) => remote.points.iter().map(|point| &point.name).collect(),
        DriverEntry::Script(_) => Vec::new(),
    }
}

/// The full names that a device's entry uses.
fn used_by(device: &DeviceEntry) -> Vec<Spanned<String>> {
    let mut names = Vec::new();
    if let Some(simulation) = &device.simulation {
        for (register, source) in &simulation.values {
            names.push(qualified(device, register));
            if let Err(followed) = source {
                names.push(followed.clone());
            }
        }
    }
    if let DriverEntry::Script(script) = &device.driver {
        names.extend(script.parameters.iter().map(|(name, _)| qualified(device, name)));
        names.extend(script.telegrams.iter().map(|(name, _)| qualified(device, name)));
    }
    names
}

fn qualified(device: &DeviceEntry, name: &Spanned<String>) -> Spanned<String> {
    Spanned { value: format!("{}.{}", device.name.value, name.value), span: name.span }
}
