//! The project file's buses, devices and slaves.

use plantroom_base::project::{Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_fieldbus::modbus::Table as Memory;
use plantroom_fieldbus::{
    Encoding, Framing, LineSettings, MAX_FRAME, NumberType, Order, Parity, Timing,
};

use super::reader::{Field, Table};
use super::{links, read_name, read_path, resources};
use crate::app::{Access, Bus, Layout, Patience, Presentation, Reply, Writes};

#[derive(Debug)]
pub struct DeviceEntry {
    pub name: Spanned<String>,
    pub bus: Spanned<String>,
    /// For each telegram that has none of its own. None is off.
    pub interval: Option<Micros>,
    pub timeout: Option<Micros>,
    pub line: LineChoices,
    pub patience: Patience,
    pub driver: DriverEntry,
    pub simulation: Option<SimulationEntry>,
}

#[derive(Debug)]
pub enum DriverEntry {
    Script(ScriptEntry),
    Registers(TableEntry),
    Remote(links::RemoteEntry),
}

#[derive(Debug)]
pub struct ScriptEntry {
    pub source: Spanned<String>,
    /// Which of the file's device types.
    pub model: Option<Spanned<String>>,
    pub parameters: Vec<(Spanned<String>, f64)>,
    pub telegrams: Vec<(Spanned<String>, Option<Micros>)>,
}

#[derive(Debug)]
pub struct TableEntry {
    pub unit: u8,
    pub max_gap: u16,
    pub max_registers: u16,
    pub writes: Writes,
    pub registers: Vec<RegisterEntry>,
}

#[derive(Debug)]
pub struct RegisterEntry {
    pub name: Spanned<String>,
    pub layout: Layout,
    pub access: Access,
    /// Where it differs from the device's.
    pub interval: Option<Micros>,
    pub presentation: Presentation,
}

/// Line settings that may each be left to the bus or the script.
#[derive(Clone, Copy, Debug, Default)]
pub struct LineChoices {
    baud: Option<u32>,
    data_bits: Option<u8>,
    parity: Option<Parity>,
    stop_bits: Option<u8>,
}

#[derive(Debug, Default)]
pub struct SimulationEntry {
    pub unit: Option<u8>,
    pub memory: Vec<(Memory, u16, u16)>,
    /// By register name.
    pub values: Vec<(Spanned<String>, Measured)>,
    pub replies: Vec<Reply>,
}

/// A number, or the name of a value to follow.
type Measured = Result<f64, Spanned<String>>;

#[derive(Debug)]
pub struct SlaveEntry {
    pub name: Spanned<String>,
    pub bus: Spanned<String>,
    pub unit: u8,
    pub registers: Vec<ExposedEntry>,
}

#[derive(Debug)]
pub struct ExposedEntry {
    pub value: Spanned<String>,
    pub layout: Layout,
    pub is_writable: bool,
    pub span: Span,
}

impl LineChoices {
    pub fn over(self, line: LineSettings) -> LineSettings {
        LineSettings {
            baud: self.baud.unwrap_or(line.baud),
            data_bits: self.data_bits.unwrap_or(line.data_bits),
            parity: self.parity.unwrap_or(line.parity),
            stop_bits: self.stop_bits.unwrap_or(line.stop_bits),
        }
    }
}

pub fn bus(field: Field, served: &mut Vec<(Spanned<String>, links::ServedEntry)>) -> Bus {
    let read = |table: &mut Table| {
        let timing = Timing {
            echo: table.get("echo").and_then(Field::flag),
            pause: table.duration("pause"),
            guard: table.duration("guard"),
            latency: table.duration("latency").unwrap_or(Timing::default().latency),
        };
        let framing = table.choice("kind", &Framing::NAMES).unwrap_or_default();
        served.extend(
            table
                .entries("serve")
                .into_iter()
                .filter_map(links::served)
                .map(|entry| (field.spanned_key(), entry)),
        );
        Some(Bus {
            link: links::link(table),
            framing,
            line: line(table).over(LineSettings::default()),
            timing,
            ..Bus::default()
        })
    };
    Bus { name: field.key.to_owned(), ..field.table(read).unwrap_or_default() }
}

pub fn device(field: Field) -> Option<DeviceEntry> {
    field.table(|table| {
        let defaults = Patience::default();
        let patience = Patience {
            attempts: table.whole("attempts", 1..=1000).unwrap_or(defaults.attempts),
            retry: table.duration("retry").unwrap_or(defaults.retry),
            pause: table.duration("pause").unwrap_or(defaults.pause),
        };
        let bus = table.require("bus", "\"rs485\"").and_then(Field::spanned_text);
        let interval = table.get("interval").map_or(Some(Micros::SECOND), interval);
        let (timeout, line) = (table.get("timeout").and_then(timeout), line(table));
        let simulation = table.get("simulation").and_then(|field| field.table(simulation));
        let driver = match table.get("source") {
            Some(source) => script(source, table).map(DriverEntry::Script),
            None if table.get("points").is_some() || table.get("address").is_some() => {
                Some(DriverEntry::Remote(links::remote(table)))
            }
            None => register_table(table).map(DriverEntry::Registers),
        };
        Some(DeviceEntry {
            name: read_name(field),
            bus: bus?,
            interval,
            timeout,
            line,
            patience,
            driver: driver?,
            simulation,
        })
    })
}

pub fn slave(field: Field) -> Option<SlaveEntry> {
    let exposed = |entry: Field| {
        let read = |table: &mut Table| {
            let (layout, is_writable) = (layout(table, Order::Abcd), table.flag("writable"));
            let layout = layout?;
            if layout.bit.is_some() {
                return table
                    .get("bit")?
                    .refuse("a slave serves a bit as a coil or a discrete input");
            }
            if is_writable && !layout.table.is_writable() {
                return table
                    .get("writable")?
                    .refuse("Modbus can write only coils and holding registers");
            }
            Some(ExposedEntry { value: entry.spanned_key(), layout, is_writable, span: entry.span })
        };
        entry.table(read)
    };
    field.table(|table| {
        let bus = table.require("bus", "\"bms\"").and_then(Field::spanned_text);
        let unit = table.whole("unit", 1..=247).unwrap_or(1);
        let registers = table.entries("registers").into_iter().filter_map(exposed).collect();
        Some(SlaveEntry { name: field.spanned_key(), bus: bus?, unit, registers })
    })
}

fn line(table: &mut Table) -> LineChoices {
    LineChoices {
        baud: table.whole("baud", LineSettings::BAUD_RATES),
        data_bits: table.whole("data_bits", 7..=8),
        parity: table.choice("parity", &Parity::NAMES),
        stop_bits: table.whole("stop_bits", 1..=2),
    }
}

fn interval(field: Field) -> Option<Micros> {
    if field.as_text() == Some("off") { None } else { field.duration() }
}

fn timeout(field: Field) -> Option<Micros> {
    let timeout = field.duration()?;
    (Micros::millis(1)..=Micros::seconds(60))
        .contains(&timeout)
        .then_some(timeout)
        .or_else(|| field.must_be("from 1ms to 60s"))
}

fn script(source: Field, table: &mut Table) -> Option<ScriptEntry> {
    let model = table.get("type").and_then(Field::spanned_text);
    let parameters = table
        .entries("parameters")
        .into_iter()
        .filter_map(|field| Some((field.spanned_key(), field.number()?)))
        .collect();
    let telegrams = table
        .entries("telegrams")
        .into_iter()
        .map(|field| (field.spanned_key(), interval(field)))
        .collect();
    Some(ScriptEntry { source: read_path(source)?, model, parameters, telegrams })
}

fn register_table(table: &mut Table) -> Option<TableEntry> {
    let unit = table.require("unit", "1").and_then(|field| field.whole(0..=255));
    let order = table.choice("order", &Order::NAMES).unwrap_or_default();
    let register = |field: Field| field.table(|table| register(field, table, order));
    let max_gap = table.whole("max_gap", 0..=100).unwrap_or(0);
    let max_registers = table.whole("max_registers", 4..=125).unwrap_or(125);
    let writes = table.choice("writes", &Writes::NAMES).unwrap_or_default();
    let registers = table.entries("registers").into_iter().filter_map(register).collect();
    Some(TableEntry { unit: unit?, max_gap, max_registers, writes, registers })
}

fn register(field: Field, table: &mut Table, order: Order) -> Option<RegisterEntry> {
    let (layout, access) =
        (layout(table, order), table.choice("access", &Access::NAMES).unwrap_or_default());
    let presentation = Presentation { node: table.text("node"), ..resources::presentation(table) };
    let (interval, layout) = (table.duration("interval"), layout?);
    if access != Access::Read && (!layout.table.is_writable() || layout.bit.is_some()) {
        return table
            .get("access")?
            .refuse("Modbus can write only coils and whole holding registers");
    }
    Some(RegisterEntry { name: read_name(field), layout, access, interval, presentation })
}

fn layout(table: &mut Table, order: Order) -> Option<Layout> {
    let address = table.require("address", "0").and_then(|field| field.whole(0..=u16::MAX));
    let memory = table.choice("table", &Memory::NAMES).unwrap_or_default();
    let number = table.choice("type", &NumberType::NAMES).unwrap_or(NumberType::U16);
    let encoding =
        Encoding { number, order: table.choice("order", &Order::NAMES).unwrap_or(order) };
    let bit = table.whole("bit", 0..=(number.size().min(4) * 8 - 1) as u8);
    let (scale, offset) = (
        table.get("scale").and_then(resources::nonzero).unwrap_or(1.0),
        table.number("offset").unwrap_or_default(),
    );
    let layout = Layout { table: memory, address: address?, encoding, bit, scale, offset };
    if bit.is_some() && !matches!(number, NumberType::U16 | NumberType::U32) {
        return table.get("bit")?.refuse("a bit is taken from a `uint16` or a `uint32`");
    }
    if !layout.block().is_readable() {
        return table.get("address")?.refuse("the value would reach past address 65535");
    }
    Some(layout)
}

fn simulation(table: &mut Table) -> Option<SimulationEntry> {
    let mut entry =
        SimulationEntry { unit: table.whole("unit", 0..=255), ..SimulationEntry::default() };
    for (key, memory) in Memory::NAMES {
        for field in table.entries(key) {
            let address = field.checked(
                field
                    .key
                    .parse()
                    .map_err(|_| format!("`{}` is not an address from 0 to 65535", field.key)),
            );
            let value = field.whole(-32_768..=65_535i32);
            entry
                .memory
                .extend(address.zip(value).map(|(address, value)| (memory, address, value as u16)));
        }
    }
    for field in table.entries("values") {
        let value = if field.as_text().is_some() {
            field.spanned_text().map(Err)
        } else {
            field.number().map(Ok)
        };
        entry.values.extend(value.map(|value| (field.spanned_key(), value)));
    }
    let reply = |table: &mut Table| {
        let question = table.get("question").map_or(Some(Vec::new()), |field| pattern(field, "??"));
        let answer = table.require("answer", "\"E5\"").and_then(|field| pattern(field, "CS"));
        Some(Reply { question: question?, answer: answer? })
    };
    let replies = table.get("replies").and_then(|list| list.list(100)).unwrap_or_default();
    entry.replies = replies.into_iter().filter_map(|field| field.table(reply)).collect();
    Some(entry)
}

/// Bytes in hexadecimal, with none where `placeholder` stands.
fn pattern(field: Field, placeholder: &str) -> Option<Vec<Option<u8>>> {
    let byte = |word: &str| match u8::from_str_radix(word, 16) {
        _ if word == placeholder => Ok(None),
        Ok(byte) => Ok(Some(byte)),
        Err(_) => Err(format!("`{word}` is not a byte; write them like `10 5B {placeholder} 16`")),
    };
    field.checked(
        field.text()?.split_whitespace().take(MAX_FRAME).map(byte).collect::<Result<_, _>>(),
    )
}
