//! One read of any unit, shown in every byte order, to find out what a register holds.

use leptos::prelude::*;
use plantroom_core::bus::modbus::{self, Block, Table};
use plantroom_core::bus::{self, Encoding, NumberType, Order};
use plantroom_core::number;
use plantroom_core::protocol::Command;
use plantroom_core::suggest::choose;

use crate::feed::Feed;
use crate::ide::Ide;
use crate::widgets::{Choice, Field, Form};

pub fn open(ide: Ide, feed: Feed, bus: String) {
    ide.dialogs.open(move || {
        let [unit, table, address, count] = ["1", "holding", "0", "2"].map(|text| RwSignal::new(text.to_owned()));
        let result = RwSignal::new(None::<(Block, Vec<u16>)>);
        let (title, bus) = (format!("Probe {bus}"), bus.clone());
        let read = move || {
            result.set(None);
            let request = (|| {
                let block = Block { table: choose(&Table::NAMES, &table.get_untracked())?, address: whole(address)?, count: whole(count)? };
                Ok::<_, String>((block, Command::Probe { bus: bus.clone(), unit: whole(unit)?, block }))
            })();
            async move {
                let (block, command) = request?;
                let values = feed.ask(command).await?.values.unwrap_or_default();
                result.try_set(Some((block, values.into_iter().map(|value| value as u16).collect())));
                Ok(())
            }
        };
        view! {
            <Form title=title action="Read" class="wide" stays_open=true on_submit=read>
                <div class="fields four">
                    <Field label="Unit id" value=unit />
                    <Choice label="Table" value=table options=Table::NAMES.map(|(name, _)| name.to_owned()).into() />
                    <Field label="Address, from 0" value=address />
                    <Field label="Count" value=count />
                </div>
                {move || result.get().map(|(block, registers)| readings(block, &registers))}
            </Form>
        }
    });
}

fn whole<T: TryFrom<u32>>(field: RwSignal<String>) -> Result<T, String> {
    let text = field.get_untracked().trim().to_lowercase();
    let number = text
        .strip_prefix("0x")
        .map_or_else(|| text.parse(), |digits| u32::from_str_radix(digits, 16));
    number
        .ok()
        .and_then(|number| number.try_into().ok())
        .ok_or_else(|| format!("`{text}` is not a whole number in range"))
}

fn readings(block: Block, registers: &[u16]) -> impl IntoView + use<> {
    let bytes = modbus::to_bytes(registers);
    let decoded = |number: NumberType, order| {
        let value = Encoding { number, order }.decode(&bytes)?;
        // A float's own shortest digits, not those of the double that holds it.
        Some(number::exact(if number == NumberType::F32 {
            (value as f32).to_string().parse().unwrap_or(value)
        } else {
            value
        }))
    };
    let row = |(name, number): (&'static str, NumberType)| {
        let cells = Order::NAMES
            .map(|(_, order)| view! { <td class="right">{decoded(number, order)}</td> });
        decoded(number, Order::Abcd).map(|_| view! { <tr><th scope="row">{name}</th>{cells}</tr> })
    };
    let table = (!block.table.holds_bits()).then(|| view! {
        <table class="list" aria-label="Readings">
            <thead><tr><th>{format!("At {}", block.address)}</th>{Order::NAMES.map(|(name, _)| view! { <th class="right">{name}</th> })}</tr></thead>
            <tbody>{NumberType::NAMES.map(row)}</tbody>
        </table>
    });
    let raw = if block.table.holds_bits() {
        registers.iter().map(u16::to_string).collect::<Vec<_>>().join(" ")
    } else {
        bus::hex(&bytes)
    };
    view! { <p>{format!("{block}: ")}<code>{raw}</code></p>{table} }
}
