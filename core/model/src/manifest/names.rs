//! Where the project file declares and uses names.

use plantroom_base::project::{Span, Spanned};

use super::devices::DriverEntry;
use super::{Entries, Manifest};

impl<L> Manifest<L> {
    /// Each full name that it declares, with its place and what it is.
    pub fn declarations(&self) -> Vec<(String, Span, &'static str)> {
        let mut all: Vec<_> = self
            .programs
            .iter()
            .map(|program| (program.name.value.clone(), program.name.span, "a program"))
            .collect();
        for device in &self.devices {
            all.push((device.name.value.clone(), device.name.span, "a device"));
            let names: Vec<_> = match &device.driver {
                DriverEntry::Registers(table) => {
                    table.registers.iter().map(|register| &register.name).collect()
                }
                DriverEntry::Remote(remote) => {
                    remote.points.iter().map(|point| &point.name).collect()
                }
                DriverEntry::Script(_) => continue,
            };
            all.extend(names.into_iter().map(|name| {
                (format!("{}.{}", device.name.value, name.value), name.span, "a register")
            }));
        }
        all
    }

    /// Each full name that it uses. The place may hold only the name's last part.
    pub fn names(&self) -> impl Iterator<Item = Spanned<String>> {
        fn keys<T>(entries: &Entries<T>) -> Vec<Spanned<String>> {
            entries
                .iter()
                .map(|(name, entry)| Spanned { value: name.clone(), span: entry.span })
                .collect()
        }
        let mut all = [
            keys(&self.channels),
            keys(&self.parameters),
            keys(&self.alarms),
            keys(&self.curves),
            keys(&self.calendars),
            keys(&self.subapplications),
            keys(&self.datapoints),
        ]
        .concat();
        all.extend(self.wires.iter().flat_map(|wire| [&wire.sink, &wire.source]).cloned());
        all.extend(
            self.alarms
                .values()
                .flat_map(|alarm| [&alarm.value.action, &alarm.value.channel])
                .flatten()
                .cloned(),
        );
        all.extend(
            self.summaries
                .iter()
                .flat_map(|summary| summary.values.iter().chain(&summary.plot))
                .cloned(),
        );
        all.extend(
            self.slaves
                .iter()
                .flat_map(|slave| &slave.registers)
                .map(|register| register.value.clone()),
        );
        all.extend(self.served.iter().map(|(_, served)| served.value.clone()));
        all.extend(
            self.notifications
                .iter()
                .flat_map(|entry| &entry.alarms)
                .chain(self.reports.iter().flat_map(|entry| &entry.values))
                .cloned(),
        );
        for device in &self.devices {
            let own = |name: &Spanned<String>| Spanned {
                value: format!("{}.{}", device.name.value, name.value),
                span: name.span,
            };
            for (register, source) in
                device.simulation.iter().flat_map(|simulation| &simulation.values)
            {
                all.extend([own(register)].into_iter().chain(source.clone().err()));
            }
            if let DriverEntry::Script(script) = &device.driver {
                all.extend(script.parameters.iter().map(|(name, _)| own(name)));
                all.extend(script.telegrams.iter().map(|(name, _)| own(name)));
            }
        }
        all.into_iter().chain(self.drawing.names())
    }
}
