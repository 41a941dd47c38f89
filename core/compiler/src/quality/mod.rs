//! Works out how quality travels from devices through wires and code, and checks that programs have a plan for it.
//!
//! It reads the finished code, so it serves every language alike, and it changes none of that code.

mod choices;
mod graph;
mod plans;
mod scan;
mod scripts;
mod slots;

use std::collections::BTreeMap;

use plantroom_frontend::ir::Builder;
use plantroom_model::app::{Owner, Passage, ProgramId};

use self::graph::Graph;
use self::slots::Slots;
use crate::wires::Connection;

/// Gives the app its flow, and each program the inputs that its plan watches.
pub fn trace(builder: &mut Builder, connections: &[Connection]) {
    // Code with errors may be unfinished.
    if builder.diagnostics.has_errors() || !builder.app.channels.iter().any(|own| own.is_read) {
        return;
    }
    let zero = builder.constant(0.0);
    let app = &builder.app;
    let slots = Slots::of(app, zero);
    let mut graph = Graph::new(app);
    let mut uses = BTreeMap::new();
    for (index, program) in app.programs.iter().enumerate() {
        // A model stands for the plant, which does not care whether the gateway can read it.
        if !program.is_model {
            let id = ProgramId::at(index);
            uses.insert(id, scan::program(app, id, &slots, &mut graph));
        }
    }
    // Before the wires are in, so that one program's question does not count for the program that feeds it.
    let asked = graph.channels_leading_to(uses.values().flat_map(|uses| &uses.asked));

    for connection in connections {
        let sink = &app.channels[connection.sink.index()];
        if sink.is_read && sink.device_source.is_some_and(|point| app.is_read_back(point)) {
            let real = graph.slot(sink.latch);
            let point = graph.slot(connection.source);
            graph.connect(real, point);
        }
        if !scan::takes_on_quality(app, connection.sink)
            && !app.is_delivered_by_wires(connection.sink)
        {
            continue;
        }
        if let Owner::Program(program) = sink.owner {
            let Some(uses) = uses.get_mut(&program) else { continue };
            uses.supervised.extend(slots.facts(connection.source).status_of);
        }
        let mut source = graph.slot(connection.source);
        if sink.has_default {
            source = graph.node(Passage::OnlyStale, [source]);
        }
        let sink = graph.slot(sink.latch);
        graph.connect(source, sink);
    }
    let derived = scripts::derived_values(app, &slots);
    for value in &derived {
        let sink = graph.slot(app.channels[value.channel.index()].latch);
        for parameter in &value.parameters {
            let source = graph.slot(app.channels[parameter.index()].latch);
            graph.connect(source, sink);
        }
    }
    builder.app.scripts.derived = derived;
    builder.app.flow = graph.finish();
    plans::settle(builder, connections, &uses, &asked);
}
