//! What each program does on a bad input: which values its plan watches, and a warning where it has no plan.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, BadInputPlan, ChannelId, Owner, ProgramId};

use super::scan::Uses;
use crate::wires::Connection;

/// `asked` has the channels whose quality their program asks for, at once or further on.
pub fn settle(
    builder: &mut Builder,
    connections: &[Connection],
    uses: &BTreeMap<ProgramId, Uses>,
    asked: &BTreeSet<ChannelId>,
) {
    let mut wires = BTreeMap::<Owner, Vec<&Connection>>::new();
    for connection in connections {
        let owner = builder.app.channels[connection.sink.index()].owner;
        wires.entry(owner).or_default().push(connection);
    }
    let manifest = builder.manifest;
    for (id, uses) in uses {
        let name = &builder.app.programs[id.index()].name;
        // A lone script has no project file to state a plan in.
        let Some(entry) = manifest.programs.iter().find(|entry| entry.name.value == *name) else {
            continue;
        };
        let wires = wires.remove(&Owner::Program(*id)).unwrap_or_default();
        // A program that polls must run on, or its values would never be read again.
        let read: Vec<_> =
            if uses.is_polling { Vec::new() } else { uses.read.iter().copied().collect() };
        match entry.settings.on_bad_input {
            Some(BadInputPlan::Run) => {}
            Some(plan) => {
                let app = &mut builder.app;
                let inputs = wires.iter().map(|wire| wire.sink).chain(read);
                let program = &mut app.programs[id.index()];
                program.on_bad_input = plan;
                program.watched = inputs.filter(|&id| app.flow.node_of(id).is_some()).collect();
            }
            None => {
                let app = &builder.app;
                let warnings =
                    Unplanned { app, name: &entry.name, uses, asked }.warnings(&wires, &read);
                for warning in warnings {
                    builder.report(warning);
                }
            }
        }
    }
}

/// A program whose entry in the project file states no plan.
struct Unplanned<'u> {
    app: &'u App,
    name: &'u Spanned<String>,
    uses: &'u Uses,
    asked: &'u BTreeSet<ChannelId>,
}

impl Unplanned<'_> {
    /// One for each wire from a device, and one for all the values that the program reads with no wire.
    fn warnings(&self, wires: &[&Connection], read: &[ChannelId]) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for wire in wires {
            let sink = &self.app.channels[wire.sink.index()];
            if let Some(value) = sink.device_source
                && !sink.has_default
                && !self.is_handled(wire.sink, value)
            {
                warnings.push(self.warning(value, wire.span, "give the wire a `default`"));
            }
        }
        if let Some(&value) = read.iter().find(|&&value| !self.is_handled(value, value)) {
            warnings.push(self.warning(
                value,
                self.name.span,
                "let the script ask for its quality",
            ));
        }
        warnings
    }

    /// `input` is the channel in which the program finds the device's `value`.
    fn is_handled(&self, input: ChannelId, value: ChannelId) -> bool {
        if self.app.is_delivered_by_wires(value) && self.app.channels[value.index()].has_default {
            return true;
        }
        let is_supervised = match self.app.channels[value.index()].owner {
            Owner::Device(device) => self.uses.supervised.contains(&device),
            Owner::Program(_) => false,
        };
        is_supervised || self.asked.contains(&input)
    }

    fn warning(&self, value: ChannelId, span: Span, remedy: &str) -> Diagnostic {
        let program = &self.name.value;
        let value = &self.app.channels[value.index()].name;
        let message = format!("if `{value}` fails, `{program}` runs on with its last value");
        let choices = "\"run\", \"hold\" or \"safe\"";
        let help =
            format!("{remedy}, or set `on_bad_input` to {choices} under `[programs.{program}]`");
        Diagnostic::new(Code::NoPlan, span, message).help(help)
    }
}
