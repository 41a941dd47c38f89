//! Units and decimals follow wires into the channels that have none, and a wire between two units gets a warning.

use std::collections::{BTreeMap, VecDeque};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::unit;
use plantroom_frontend::ir::{Builder, Passage, PassageKind};
use plantroom_model::app::{App, Channel, Function, Role};
use plantroom_vm::Slot;

use crate::wires::Connection;

/// A channel or a parameter.
#[derive(Clone, Copy)]
enum Holder {
    Channel(usize),
    Parameter(usize),
}

/// One end of a passage.
struct End<'a> {
    name: &'a str,
    unit: &'a str,
    decimals: Option<u8>,
}

/// Follows the project's wires, and the passages that the front ends have noted.
pub fn follow(builder: &mut Builder, connections: &[Connection]) {
    let holders = holders_by_slot(&builder.app);
    let mut passages = std::mem::take(&mut builder.passages);
    for &Connection { sink, source, span, converts_signal } in connections {
        let input = &builder.app.channels[sink.index()];
        if !converts_signal && !is_converted(&builder.app, holders.get(&source), input) {
            passages.push(Passage { source, sink, kind: PassageKind::Wire, span });
        }
    }
    passages.retain(|passage| keeps_its_unit(&builder.app.channels[passage.sink.index()]));

    spread(&mut builder.app, &passages, &holders);
    for passage in &passages {
        if let Some(&holder) = holders.get(&passage.source)
            && let Some(warning) = mismatch(&builder.app, passage, holder)
        {
            builder.report(warning);
        }
    }
}

fn holders_by_slot(app: &App) -> BTreeMap<Slot, Holder> {
    let mut holders = BTreeMap::new();
    for (index, channel) in app.channels.iter().enumerate() {
        holders.insert(channel.latch, Holder::Channel(index));
    }
    for (index, parameter) in app.parameters.iter().enumerate() {
        holders.insert(parameter.slot, Holder::Parameter(index));
    }
    holders
}

/// Whether a scale or an offset applies on a wire of the project file. That is how one unit becomes another.
fn is_converted(app: &App, source: Option<&Holder>, sink: &Channel) -> bool {
    if is_scaled(sink) {
        return true;
    }
    let Some(&Holder::Channel(index)) = source else { return false };
    let source = &app.channels[index];
    source.role != Role::Input && is_scaled(source)
}

fn is_scaled(channel: &Channel) -> bool {
    let [adjusted_scale, adjusted_offset, ..] = channel.adjusted;
    let is_adjusted = adjusted_scale.is_some() || adjusted_offset.is_some();
    is_adjusted || channel.settings.scale != 1.0 || channel.settings.offset != 0.0
}

/// Most maths functions make another quantity of what the channel is given.
fn keeps_its_unit(channel: &Channel) -> bool {
    let Some(maths) = channel.settings.maths else { return true };
    matches!(
        maths.function,
        Function::Filter { .. } | Function::Mean | Function::Min | Function::Max
    )
}

/// A channel gains a unit and decimals once each, so this ends even where the wires make a loop.
fn spread(app: &mut App, passages: &[Passage], holders: &BTreeMap<Slot, Holder>) {
    let mut onward = BTreeMap::<Slot, Vec<&Passage>>::new();
    for passage in passages {
        onward.entry(passage.source).or_default().push(passage);
    }
    let mut waiting: VecDeque<_> = passages.iter().collect();
    while let Some(passage) = waiting.pop_front() {
        let Some(&holder) = holders.get(&passage.source) else { continue };
        if hand_on(app, passage, holder) {
            let latch = app.channels[passage.sink.index()].latch;
            waiting.extend(onward.get(&latch).into_iter().flatten());
        }
    }
}

/// Returns whether the sink has gained anything.
fn hand_on(app: &mut App, passage: &Passage, holder: Holder) -> bool {
    let source = holder.describe(app);
    // The mean of two switches is no whole number, so bare decimals stop at a block.
    if source.unit.is_empty() && passage.kind == PassageKind::Block {
        return false;
    }
    let unit = source.unit.to_owned();
    let decimals = source.decimals;
    let sink = &mut app.channels[passage.sink.index()].settings.presentation;
    let gains_unit = sink.unit.is_empty() && !unit.is_empty();
    let gains_decimals =
        sink.decimals.is_none() && decimals.is_some() && !unit::differ(&unit, &sink.unit);
    if gains_unit {
        sink.unit = unit;
    }
    if gains_decimals {
        sink.decimals = decimals;
    }
    gains_unit || gains_decimals
}

fn mismatch(app: &App, passage: &Passage, holder: Holder) -> Option<Diagnostic> {
    let source = holder.describe(app);
    let sink = Holder::Channel(passage.sink.index()).describe(app);
    if !unit::differ(source.unit, sink.unit) {
        return None;
    }
    let message = format!(
        "`{}` is in {}, but it feeds `{}`, which is in {}",
        source.name, source.unit, sink.name, sink.unit
    );
    let help = match passage.kind {
        PassageKind::Wire => {
            "correct the unit that is wrong, or convert the value: with `scale` and `offset` on a \
             program's input, or with a Scale block in a diagram"
        }
        PassageKind::Block => "this block's inputs must have one unit; convert with a Scale block",
    };
    Some(Diagnostic::new(Code::UnitMismatch, passage.span, message).help(help))
}

impl Holder {
    fn describe(self, app: &App) -> End<'_> {
        let (name, shown) = match self {
            Self::Channel(index) => {
                (&app.channels[index].name, &app.channels[index].settings.presentation)
            }
            Self::Parameter(index) => {
                (&app.parameters[index].name, &app.parameters[index].settings.presentation)
            }
        };
        End { name, unit: &shown.unit, decimals: shown.decimals }
    }
}
