//! One read of any Modbus unit, shown in every byte order, to find out what a register holds.

use leptos::prelude::*;
use plantroom_core::bus::modbus::{self, Block, Table};
use plantroom_core::bus::{self, Encoding, NumberType, Order};
use plantroom_core::number;
use plantroom_core::protocol::Command;
use plantroom_core::suggest::choice_named;

use crate::feed::Feed;
use crate::forms::read_whole_number;
use crate::ide::Ide;
use crate::widgets::{AfterSubmit, ChoiceField, FormDialog, TextField, names_of};

/// What was asked for, and what came. A bit takes a register of its own.
#[derive(Clone)]
struct ProbeResult {
    block: Block,
    registers: Vec<u16>,
}

/// The unit need not be one of the project's devices.
pub fn open_probe(ide: Ide, feed: Feed, bus: String) {
    ide.dialogs.open(move || view! { <ProbeDialog feed bus=bus.clone() /> });
}

#[component]
fn ProbeDialog(feed: Feed, bus: String) -> impl IntoView {
    let title = format!("Probe {bus}");
    let bus = StoredValue::new(bus);
    let unit = RwSignal::new("1".to_owned());
    let table = RwSignal::new("holding".to_owned());
    let address = RwSignal::new("0".to_owned());
    let count = RwSignal::new("2".to_owned());
    let result = RwSignal::new(None::<ProbeResult>);
    let read = move || async move {
        result.set(None);
        let block = Block {
            table: choice_named(&Table::NAMES, &table.get_untracked())?,
            address: read_whole_number(&address.get_untracked())?,
            count: read_whole_number(&count.get_untracked())?,
        };
        let unit = read_whole_number(&unit.get_untracked())?;
        let answer = feed.ask(Command::Probe { bus: bus.get_value(), unit, block }).await?;
        let values = answer.values.unwrap_or_default();
        let registers = values.into_iter().map(|value| value as u16).collect();
        // The dialog may have been closed meanwhile.
        result.try_set(Some(ProbeResult { block, registers }));
        Ok(())
    };
    view! {
        <FormDialog title action="Read" class="wide" after_submit=AfterSubmit::StayOpen on_submit=read>
            <div class="fields four">
                <TextField label="Unit id" value=unit />
                <ChoiceField label="Table" value=table options=names_of(&Table::NAMES) />
                <TextField label="Address, from 0" value=address />
                <TextField label="Count" value=count />
            </div>
            {move || result.get().map(ProbeResult::view)}
        </FormDialog>
    }
}

impl ProbeResult {
    fn view(self) -> impl IntoView {
        let Self { block, registers } = self;
        let (raw, readings) = if block.table.holds_bits() {
            let bits: Vec<_> = registers.iter().map(u16::to_string).collect();
            (bits.join(" "), None)
        } else {
            let bytes = modbus::to_bytes(&registers);
            (bus::hex(&bytes), Some(readings_table(block, &bytes)))
        };
        view! {
            <p>{format!("{block}: ")}<code>{raw}</code></p>
            {readings}
        }
    }
}

/// The first bytes as each type of number that they are enough for, in each order.
fn readings_table(block: Block, bytes: &[u8]) -> impl IntoView + use<> {
    let headings = Order::NAMES.map(|(name, _)| view! { <th class="right">{name}</th> });
    let mut rows = Vec::new();
    for (name, number) in NumberType::NAMES {
        let texts = Order::NAMES.map(|(_, order)| reading(Encoding { number, order }, bytes));
        if texts.iter().any(Option::is_some) {
            let cells = texts.map(|text| view! { <td class="right">{text}</td> });
            rows.push(view! {
                <tr>
                    <th scope="row">{name}</th>
                    {cells}
                </tr>
            });
        }
    }
    view! {
        <table class="list" aria-label="Readings">
            <thead>
                <tr>
                    <th>{format!("At {}", block.address)}</th>
                    {headings}
                </tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    }
}

fn reading(encoding: Encoding, bytes: &[u8]) -> Option<String> {
    let mut value = encoding.decode(bytes)?;
    if encoding.number == NumberType::F32 {
        // A float's own shortest digits, not those of the double that holds it.
        value = (value as f32).to_string().parse().unwrap_or(value);
    }
    Some(number::exact(value))
}
