//! A table of Modbus registers that several devices share, under `[device_types]`.
//!
//! A type leaves no trace in the app. Each device reads the type's registers as if they were its own, with its own
//! byte order.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::suggest;

use super::registers::{self, TableEntry, TableSettings};
use crate::manifest::reader::{Field, Table};

/// A short file can name a long type for thousands of devices, so what they take in all is bounded.
const MAX_SHARED_REGISTERS: usize = 100_000;

/// The project's types, while its devices are read.
#[derive(Default)]
pub(in crate::manifest) struct DeviceTypes<'a> {
    types: Vec<DeviceType<'a>>,
    /// How many registers the devices so far have taken from types.
    shared_registers: usize,
}

struct DeviceType<'a> {
    name: &'a str,
    settings: TableSettings,
    registers: Vec<Field<'a>>,
}

impl<'a> DeviceTypes<'a> {
    /// Also reports the faults of a type that no device uses yet.
    pub fn read(fields: Vec<Field<'a>>) -> Self {
        let mut types = Vec::new();
        for field in fields {
            field.declared_name();
            types.extend(field.table(|table| {
                let settings = TableSettings::default().overridden_by(table);
                let fields = table.entries("registers");
                registers::read_all(&fields, settings.order);
                Some(DeviceType { name: field.key, settings, registers: fields })
            }));
        }
        Self { types, shared_registers: 0 }
    }

    /// Reads a device that is described by registers: its own, and those of its `type` that it has not replaced.
    pub(super) fn register_table(&mut self, table: &mut Table<'a>) -> Option<TableEntry> {
        let unit = table.require("unit", "1").and_then(|field| field.whole(0..=255));
        let named = table.peek("type").map(|field| self.take(field));
        let device_type = named.flatten();
        let settings = device_type.map(|shared| shared.settings).unwrap_or_default();
        let settings = settings.overridden_by(table);
        let own = table.entries("registers");
        table.get("type");

        let mut fields = device_type.map(|shared| shared.registers.clone()).unwrap_or_default();
        fields.retain(|shared| own.iter().all(|field| field.key != shared.key));
        fields.extend(own);
        let registers = registers::read_all(&fields, settings.order);
        if matches!(named, Some(None)) {
            return None;
        }
        let TableSettings { max_gap, max_registers, writes, .. } = settings;
        Some(TableEntry { unit: unit?, max_gap, max_registers, writes, registers })
    }

    /// The type that `field` names, if there is room for its registers once more.
    fn take(&mut self, field: Field) -> Option<&DeviceType<'a>> {
        let name = field.text()?;
        let Some(found) = self.types.iter().find(|known| known.name == name) else {
            let hint = suggest::hint(name, self.types.iter().map(|known| known.name));
            let message = format!("there is no `[device_types.{name}]`{hint}");
            let unknown = Diagnostic::new(Code::WrongValue, field.span, message);
            field.report(unknown.help("for a type that a script defines, also give its `source`"));
            return None;
        };
        self.shared_registers += found.registers.len();
        if self.shared_registers > MAX_SHARED_REGISTERS {
            let message =
                format!("devices may take at most {MAX_SHARED_REGISTERS} registers from types");
            field.report(Diagnostic::new(Code::TooLarge, field.span, message));
            return None;
        }
        Some(found)
    }
}
