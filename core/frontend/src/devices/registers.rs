//! A Modbus device's table of registers, as channels and telegrams.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::time::Micros;
use plantroom_fieldbus::Checksum;
use plantroom_fieldbus::modbus::Block;
use plantroom_model::app::{Access, Content, Device, DeviceId, Driver, Register, Role, Telegram};
use plantroom_model::manifest::devices::{DeviceEntry, TableEntry};

use crate::ir::Builder;

const DEFAULT_TIMEOUT: Micros = Micros::millis(500);

/// Gives a device that is about to be added a channel for each register, and the telegrams that serve them.
pub fn add_register_table(
    entry: &DeviceEntry,
    table: &TableEntry,
    device: &mut Device,
    builder: &mut Builder,
) {
    let mut registers = Vec::new();
    for register in &table.registers {
        let role = if register.access == Access::Read { Role::Output } else { Role::Input };
        let name = format!("{}.{}", device.name, register.name.value);
        let channel = builder.device_channel(name, role, register.presentation.clone());
        builder.app.channels[channel.index()].is_read = register.access != Access::WriteOnly;
        builder.app.channels[channel.index()].plausibility = register.plausibility.clone();
        device.values.push(channel);
        let repeat = Some(register.interval.or(entry.interval).unwrap_or(Micros::NEVER));
        registers.push(Register {
            channel,
            layout: register.layout,
            access: register.access,
            repeat,
            continues_value: false,
        });
    }
    registers.sort_by_key(|register| register.layout.block());
    report_overlaps(written_blocks(table), builder);

    add_telegrams(entry, table, builder);
    device.model = format!("Modbus unit {}", table.unit);
    device.checksum = Checksum::MODBUS;
    device.driver = Driver::Registers { unit: table.unit, registers, writes: table.writes };
}

/// Reports each block that shares an address with the one below it.
pub fn report_overlaps(mut blocks: Vec<(Block, Span)>, builder: &mut Builder) {
    blocks.sort();
    for &[(first, first_span), (second, span)] in blocks.array_windows() {
        if first.table == second.table && first.end() > second.address.into() {
            let overlap =
                Diagnostic::new(Code::Overlap, span, format!("{second} is already taken"))
                    .related(first_span, format!("this is {first}"))
                    .help("a 32-bit value takes two registers, and a 64-bit one four");
            builder.report(overlap);
        }
    }
}

/// Different bits of one register do not overlap, so they count as one.
fn written_blocks(table: &TableEntry) -> Vec<(Block, Span)> {
    let mut blocks = Vec::new();
    let mut taken_bits = BTreeMap::<Block, BTreeSet<u8>>::new();
    for register in table.registers.iter().filter(|register| register.access != Access::Read) {
        let block = register.layout.block();
        if let Some(bit) = register.layout.bit {
            let taken = taken_bits.entry(block).or_default();
            if taken.insert(bit) && taken.len() > 1 {
                continue;
            }
        }
        blocks.push((block, register.name.span));
    }
    blocks
}

/// One for each read, and one that carries all the writes.
fn add_telegrams(entry: &DeviceEntry, table: &TableEntry, builder: &mut Builder) {
    let device = DeviceId::at(builder.app.devices.len());
    let timeout = entry.timeout.unwrap_or(DEFAULT_TIMEOUT);
    let telegram = |name, interval, content| Telegram {
        name,
        device,
        interval,
        timeout,
        content,
        demand: None,
    };
    let telegrams = &mut builder.app.telegrams;
    for (interval, block) in merged_reads(table, entry.interval) {
        telegrams.push(telegram(format!("read {block}"), interval, Content::Read(block)));
    }
    if table.registers.iter().any(|register| register.access != Access::Read) {
        // It is due often enough for the write-only register that is repeated most often.
        let repeated =
            table.registers.iter().filter(|register| register.access == Access::WriteOnly);
        let interval =
            repeated.filter_map(|register| register.interval).chain(entry.interval).min();
        telegrams.push(telegram("write".to_owned(), interval, Content::Write));
    }
}

/// As few requests as the device's limits allow, each with its interval. A value is never split between two.
fn merged_reads(table: &TableEntry, interval: Option<Micros>) -> Vec<(Option<Micros>, Block)> {
    let read = table.registers.iter().filter(|register| register.access != Access::WriteOnly);
    let mut wanted: Vec<_> =
        read.map(|register| (register.interval.or(interval), register.layout.block())).collect();
    wanted.sort();
    let mut merged: Vec<(Option<Micros>, Block)> = Vec::new();
    for (interval, block) in wanted {
        let addresses_per_register = if block.table.holds_bits() { 16 } else { 1 };
        let most = u32::from(table.max_registers) * addresses_per_register;
        if let Some((last_interval, last)) = merged.last_mut()
            && *last_interval == interval
            && let Some(both) = last.joined(block, table.max_gap, most)
        {
            *last = both;
        } else {
            merged.push((interval, block));
        }
    }
    merged
}
