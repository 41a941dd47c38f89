//! Works out what each value of a scripted device rests on: which telegrams, and which parameters.
//!
//! A variable has no quality that the flow could follow, so the scripts get a graph of their own, and only its
//! findings are kept.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_model::app::{
    App, ChannelId, Content, DerivedValue, DeviceId, Driver, Owner, Role, TelegramId,
};
use plantroom_vm::FunctionId;

use super::graph::Graph;
use super::scan;
use super::slots::Slots;
use crate::footprint::Footprint;

/// A telegram's two functions, and the values that its answer assigns.
struct ScriptTelegram {
    id: TelegramId,
    question: FunctionId,
    answer: FunctionId,
    brings: BTreeSet<ChannelId>,
}

/// In the order of their channels.
pub fn derived_values(app: &App, slots: &Slots) -> Vec<DerivedValue> {
    let mut graph = Graph::new(app);
    let mut telegrams_by_device = script_telegrams(app);
    let mut derived = Vec::new();
    for (index, device) in app.devices.iter().enumerate() {
        let Driver::Script { scheduler, .. } = device.driver else { continue };
        let id = DeviceId::at(index);
        let telegrams = telegrams_by_device.remove(&id).unwrap_or_default();
        let mut functions = Vec::from_iter(scheduler);
        functions.extend(telegrams.iter().flat_map(|own| [own.question, own.answer]));
        scan::functions(app, Owner::Device(id), functions, slots, &mut graph);

        let scheduled = BTreeSet::from_iter(Footprint::of(app, scheduler).delivered);
        let is_parameter = |id: &ChannelId| app.channels[id.index()].role == Role::Input;
        let (parameters, values): (Vec<_>, Vec<_>) =
            device.values.iter().copied().partition(is_parameter);
        for channel in values {
            let value = trace_value(channel, &telegrams, &parameters, app, &mut graph);
            let is_reworked = scheduled.contains(&channel) && !value.brought_by.is_empty();
            if is_reworked || !value.rests_on.is_empty() || !value.parameters.is_empty() {
                derived.push(value);
            }
        }
    }
    derived.sort_by_key(|value| value.channel);
    derived
}

fn script_telegrams(app: &App) -> BTreeMap<DeviceId, Vec<ScriptTelegram>> {
    let mut by_device = BTreeMap::<_, Vec<_>>::new();
    for (index, telegram) in app.telegrams.iter().enumerate() {
        let (Content::Script { question, answer, .. }
        | Content::Slot { acknowledge: question, message: answer, .. }) = telegram.content
        else {
            continue;
        };
        if telegram.interval.is_some() {
            let brings = BTreeSet::from_iter(Footprint::of(app, [answer]).delivered);
            let own = ScriptTelegram { id: TelegramId::at(index), question, answer, brings };
            by_device.entry(telegram.device).or_default().push(own);
        }
    }
    by_device
}

fn trace_value(
    channel: ChannelId,
    telegrams: &[ScriptTelegram],
    parameters: &[ChannelId],
    app: &App,
    graph: &mut Graph,
) -> DerivedValue {
    let node = graph.slot(app.channels[channel.index()].latch);
    let upstream = graph.upstream_of(node);
    let mut value = DerivedValue {
        channel,
        rests_on: Vec::new(),
        brought_by: Vec::new(),
        parameters: parameters.to_vec(),
    };
    value.parameters.retain(|id| upstream.contains(&graph.slot(app.channels[id.index()].latch)));
    for telegram in telegrams {
        // Code that looks at a telegram's failures has taken charge of them.
        if upstream.contains(&graph.failures(telegram.id)) {
            continue;
        }
        if telegram.brings.contains(&channel) {
            value.brought_by.push(telegram.id);
        } else if upstream.contains(&graph.function(telegram.answer)) {
            value.rests_on.push(telegram.id);
        }
    }
    value
}
