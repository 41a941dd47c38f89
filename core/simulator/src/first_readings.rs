//! Reads the virtual devices before second 0, so that programs need not wait for them.
//!
//! Time has no "before", so a copy of the simulation runs ahead and only its readings are kept. The real run's
//! telegrams, counters and log stay as they would be on a gateway, but a task file does not repeat these reads.

use std::collections::BTreeSet;

use plantroom_base::time::Micros;
use plantroom_model::app::{App, ChannelId, Passage, ProgramId, Quality, Waits};

use crate::power::Power;
use crate::site::Site;

impl Site<'_> {
    /// Ends every program's wait for a device, whether or not that gives a reading.
    #[cold]
    pub fn read_before_second_zero(&mut self) {
        let readings = self.first_readings();
        // This goes first, since what it reports of a model is from before the model has run.
        self.report_remote_points();
        for (channel, reading) in readings {
            self.target.runtime.end_wait(channel, reading);
        }
    }

    /// Each value that a program waits for, with its first reading unless its device gives none.
    fn first_readings(&self) -> Vec<(ChannelId, Option<f64>)> {
        let mut awaited = self.awaited_by_programs();
        if awaited.is_empty() {
            return Vec::new();
        }
        let mut ahead = Site {
            target: &mut self.target.clone(),
            devices: &mut self.devices.clone(),
            seconds: &mut 0,
            power: &mut Power::default(),
        };
        ahead.target.runtime.observe(None);
        // The models go first, since the virtual devices measure them.
        ahead.target.runtime.run_programs_at(Micros::ZERO);
        let mut readings = Vec::new();
        while !awaited.is_empty() && Micros::seconds(*ahead.seconds) < Waits::LONGEST {
            ahead.report_remote_points();
            ahead.run_what_is_due();
            let runtime = &ahead.target.runtime;
            for id in awaited.extract_if(.., |&id| !runtime.is_awaited(id)) {
                let is_read =
                    matches!(runtime.reading(id), Some((Quality::Good | Quality::Stale, _)));
                let value = runtime.slot(runtime.app().channels[id.index()].latch);
                readings.push((id, is_read.then_some(value)));
            }
        }
        readings.extend(awaited.into_iter().map(|id| (id, None)));
        readings
    }

    fn awaited_by_programs(&self) -> BTreeSet<ChannelId> {
        let runtime = &self.target.runtime;
        let app = runtime.app();
        let programs = &app.waits.programs;
        let mut needed: BTreeSet<_> =
            programs.iter().flat_map(|needs| &needs.values).copied().collect();
        needed.extend(values_behind_scripts(app, &needed));
        // A program that makes its own reads is only given them beforehand where another would have to wait for it.
        let feeders: BTreeSet<_> = programs.iter().flat_map(|needs| &needs.feeders).collect();
        for (index, needs) in programs.iter().enumerate() {
            if feeders.contains(&ProgramId::at(index)) {
                needed.extend(&needs.fetched);
            }
        }
        needed.retain(|&id| runtime.is_awaited(id));
        needed
    }
}

/// The devices' values from which a script works any of `values` out.
fn values_behind_scripts(app: &App, values: &BTreeSet<ChannelId>) -> Vec<ChannelId> {
    let ends = values.iter().filter_map(|&id| app.flow.node_of(id));
    let mut found = Vec::new();
    for node in app.flow.upstream_of(ends) {
        if let Passage::Device(id) = app.flow.nodes[node.index()].passage {
            found.push(id);
        }
    }
    found
}
