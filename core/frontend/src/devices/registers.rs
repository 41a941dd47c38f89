//! A Modbus device's table of registers, as channels and telegrams.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_fieldbus::Checksum;
use plantroom_fieldbus::modbus::Block;
use plantroom_model::app::{Access, Content, Device, DeviceId, Driver, Register, Role, Telegram};
use plantroom_model::manifest::devices::{DeviceEntry, RegisterEntry, TableEntry};

use crate::ir::Builder;

const DEFAULT_TIMEOUT: Micros = Micros::millis(500);

pub fn add_register_table(
    entry: &DeviceEntry,
    table: &TableEntry,
    device: &mut Device,
    builder: &mut Builder,
) {
    let id = DeviceId::at(builder.app.devices.len());
    let mut registers = Vec::new();
    for register in &table.registers {
        let role = if register.access == Access::Read { Role::Output } else { Role::Input };
        let name = format!("{}.{}", device.name, register.name.value);
        let channel = builder.device_channel(name, role, register.presentation.clone());
        builder.app.channels[channel.index()].is_read = register.access != Access::WriteOnly;
        device.values.push(channel);
        registers.push(Register { channel, layout: register.layout, access: register.access });
    }
    registers.sort_by_key(|register| register.layout.block());
    let written = table.registers.iter().filter(|register| register.access != Access::Read);
    report_overlaps(
        written.map(|register| (register.layout.block(), register.name.span)).collect(),
        builder,
    );

    let timeout = entry.timeout.unwrap_or(DEFAULT_TIMEOUT);
    let mut add = |name, interval, content| {
        builder.app.telegrams.push(Telegram {
            name,
            device: id,
            interval,
            timeout,
            content,
            demand: None,
        })
    };
    for (interval, block) in merged_reads(&table.registers, table, entry.interval) {
        add(format!("read {block}"), interval, Content::Read(block));
    }
    if registers.iter().any(|register| register.access != Access::Read) {
        add("write".to_owned(), entry.interval, Content::Write);
    }
    device.model = format!("Modbus unit {}", table.unit);
    device.checksum = Checksum::MODBUS;
    device.driver = Driver::Registers { unit: table.unit, registers, writes: table.writes };
}

pub fn report_overlaps(mut blocks: Vec<(Block, Span)>, builder: &mut Builder) {
    blocks.sort();
    for (&(first, first_span), &(second, span)) in blocks.iter().zip(blocks.iter().skip(1)) {
        if first.table == second.table && first.end() > second.address.into() {
            let overlap =
                Diagnostic::new(Code::Overlap, span, format!("{second} is already taken"));
            builder.report(
                overlap
                    .related(first_span, format!("this is {first}"))
                    .help("a 32-bit value takes two registers, and a 64-bit one four"),
            );
        }
    }
}

/// As few requests as the device's limits allow. A value is never split between two.
fn merged_reads(
    registers: &[RegisterEntry],
    table: &TableEntry,
    interval: Option<Micros>,
) -> Vec<(Option<Micros>, Block)> {
    let read = registers.iter().filter(|register| register.access != Access::WriteOnly);
    let mut wanted: Vec<_> =
        read.map(|register| (register.interval.or(interval), register.layout.block())).collect();
    wanted.sort();
    let mut merged: Vec<(Option<Micros>, Block)> = Vec::new();
    for (interval, block) in wanted {
        let most = u32::from(table.max_registers) * if block.table.holds_bits() { 16 } else { 1 };
        match merged.last_mut() {
            Some((same, last))
                if *same == interval
                    && let Some(both) = last.joined(block, table.max_gap, most) =>
            {
                *last = both
            }
            _ => merged.push((interval, block)),
        }
    }
    merged
}
