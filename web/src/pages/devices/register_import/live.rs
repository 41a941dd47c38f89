//! Readings of the real device, both ways, from which the user can tell what a factor does and which byte order it has.
//!
//! They are probes, which only read. A virtual device has no registers before the import, so only a gateway is asked.

use std::collections::BTreeMap;

use leptos::prelude::*;
use leptos::task::spawn_local;
use plantroom_core::bus::Order;
use plantroom_core::bus::import::Entry;
use plantroom_core::bus::modbus::Block;
use plantroom_core::manifest::edit::Edit;
use plantroom_core::protocol::Command;

use super::state::Import;
use crate::forms::text_of;
use crate::ide::{Ide, Target};

/// How many registers show the question about factors.
const FACTOR_EXAMPLES: usize = 3;

/// The examples of one import, and what the device has answered for each.
#[derive(Clone, Copy)]
pub struct Readings {
    ide: Ide,
    bus: StoredValue<String>,
    unit: u8,
    examples: Memo<Vec<Example>>,
    /// The registers, or the words of the refusal.
    answers: RwSignal<BTreeMap<Block, Result<Vec<u16>, String>>>,
}

/// One register, with each way of reading it.
#[derive(Clone, PartialEq)]
struct Example {
    name: String,
    block: Block,
    ways: Vec<Way>,
}

#[derive(Clone, PartialEq)]
struct Way {
    label: &'static str,
    entry: Entry,
    order: Order,
}

impl Readings {
    /// While the gateway is on show, the examples are read as soon as their addresses are known.
    pub fn new(ide: Ide, import: Import, manifest: &Edit, device: &str) -> Self {
        let setting = |key| text_of(manifest, &["devices", device, key]);
        let readings = Self {
            ide,
            bus: StoredValue::new(setting("bus")),
            unit: setting("unit").parse().unwrap_or_default(),
            examples: Memo::new(move |_| examples(import)),
            answers: RwSignal::default(),
        };
        Effect::new(move || {
            readings.examples.track();
            if ide.target.get() == Target::Gateway {
                untrack(|| readings.read());
            }
        });
        readings
    }

    pub fn view(self) -> impl IntoView {
        let has_bus = Memo::new(move |_| {
            let catalog = self.ide.gateway.feed.catalog.read();
            catalog.buses.iter().any(|bus| bus.name == *self.bus.read_value())
        });
        let rows =
            move || self.examples.get().into_iter().map(|example| self.row(example)).collect_view();
        let is_hidden = move || !has_bus.get() || self.examples.read().is_empty();
        view! {
            <section class="live-readings" aria-label="Live readings" hidden=is_hidden>
                <header>
                    <b>{format!("Live, from unit {} on the gateway's bus {}", self.unit, self.bus.get_value())}</b>
                    <button type="button" class="small" on:click=move |_| self.read()>
                        "Read the device"
                    </button>
                </header>
                <table>
                    <tbody>{rows}</tbody>
                </table>
            </section>
        }
    }

    fn read(self) {
        let blocks: Vec<_> = self.examples.read().iter().map(|example| example.block).collect();
        let bus = self.bus.get_value();
        self.answers.set(BTreeMap::new());
        spawn_local(async move {
            for block in blocks {
                let probe = Command::Probe { bus: bus.clone(), unit: self.unit, block };
                let registers = match self.ide.gateway.feed.ask(probe).await {
                    Ok(answer) => {
                        Ok(answer.values.into_iter().flatten().map(|value| value as u16).collect())
                    }
                    Err(refusal) => Err(refusal.to_string()),
                };
                // The dialog may have been closed meanwhile.
                self.answers.try_update(|answers| answers.insert(block, registers));
            }
        });
    }

    fn row(self, example: Example) -> impl IntoView {
        let cells = match self.answers.read().get(&example.block) {
            None => vec![cell("", "Not read".to_owned())],
            Some(Err(refusal)) => vec![cell("", format!("Not read: {refusal}"))],
            Some(Ok(registers)) => {
                let reading = |way: &Way| cell(way.label, way.entry.reading(registers, way.order));
                example.ways.iter().map(reading).collect()
            }
        };
        view! {
            <tr>
                <th scope="row">{example.name}</th>
                {cells}
            </tr>
        }
    }
}

fn cell(label: &'static str, text: String) -> AnyView {
    view! {
        <td>
            <span class="muted">{label}</span>
            " "
            {text}
        </td>
    }
    .into_any()
}

/// The first few registers with an open factor, and the first wide value. None before the numbering is chosen.
fn examples(import: Import) -> Vec<Example> {
    let mut examples = Vec::new();
    if import.numbering.get().is_none() {
        return examples;
    }
    for both in import.open_factors.read().iter().take(FACTOR_EXAMPLES) {
        let entries = [("multiplied", &both.multiplied), ("divided", &both.divided)];
        let way =
            |(label, entry): (_, &Entry)| Way { label, entry: entry.clone(), order: entry.order };
        examples.push(Example::of(&both.multiplied, entries.map(way).to_vec()));
    }
    if let Some(entry) = import.preview.read().entries().find(|entry| entry.is_wide()) {
        let way = |(label, order)| Way { label, entry: entry.clone(), order };
        examples.push(Example::of(entry, Order::NAMES.map(way).to_vec()));
    }
    examples
}

impl Example {
    fn of(entry: &Entry, ways: Vec<Way>) -> Self {
        Self { name: entry.name.clone(), block: entry.block(), ways }
    }
}
