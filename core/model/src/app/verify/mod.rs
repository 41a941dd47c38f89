//! The gate between an app, which may have come over a network, and the runtime, which trusts it.
//!
//! A load is the most VM steps that a part of the app can take in one second.

mod devices;
mod flow;
mod programs;
mod references;
mod resources;
mod services;
mod waits;

use std::ops::Deref;
use std::sync::OnceLock;

use jiff::tz::TimeZone;
use plantroom_vm as vm;
use plantroom_vm::{Batch, Flaw, FunctionId, Fused, Runnable};

use super::flow::{NodeId, Passage};
use super::ids::ChannelId;
use super::points::Points;
use super::tables::App;

/// The most work that an app may ask for in one second, in VM steps.
pub const MAX_STEPS_PER_SECOND: u64 = 20_000_000;

/// An app that cannot make the runtime panic, hang or run out of memory.
#[derive(Debug)]
pub struct VerifiedApp {
    app: App,
    points: Points,
    time_zone: TimeZone,
    /// The longest way through each function.
    steps: Vec<u64>,
    fused: Fused,
    /// It is made when a simulation first asks for it, and holds none for an app that cannot run in batches.
    batch: OnceLock<Option<Batch>>,
    load: u64,
    /// By node of the flow.
    readers: Vec<Vec<NodeId>>,
    flow_starts: Vec<(ChannelId, NodeId)>,
}

impl VerifiedApp {
    /// Checks every reference in the app, and that its worst second is short enough.
    pub fn new(app: App) -> Result<Self, Flaw> {
        resources::check(&app)?;
        waits::check(&app)?;
        flow::check(&app)?;
        for slots in [&app.slot_roles.temporaries, &app.slot_roles.constants, &app.markers] {
            app.code.check_slots(slots.iter().copied())?;
        }
        let mut service_costs = Vec::with_capacity(app.services.len());
        for service in &app.services {
            service_costs.push(services::cost(&app, service)?);
        }
        let steps = vm::verify(&app.code, &service_costs)?;
        let points = Points::of(&app);
        let load = devices::load(&app, &points, &steps)?
            .saturating_add(programs::periodic_load(&app, &steps)?)
            .saturating_add(programs::handler_load(&app, &steps)?);
        if load > MAX_STEPS_PER_SECOND {
            return Err(Flaw::TooSlow(load));
        }
        let time_zone = app.zone.zone().ok_or(Flaw::Wrong("time zone"))?;
        let readers = app.flow.readers();
        let mut flow_starts = app.flow.channels.clone();
        flow_starts.retain(|(_, node)| {
            matches!(app.flow.nodes[node.index()].passage, Passage::Device(_))
                && !readers[node.index()].is_empty()
        });
        let fused = Fused::new(&app.code);
        let batch = OnceLock::new();
        Ok(Self { app, points, time_zone, steps, fused, batch, load, readers, flow_starts })
    }

    /// For a copy of `original` with markers: its handlers are charged nothing for those, so it behaves just the same.
    pub fn charged_like(mut self, original: &Self) -> Self {
        self.steps.clone_from(&original.steps);
        self
    }

    /// The most steps that one second can take.
    pub fn load(&self) -> u64 {
        self.load
    }

    /// The batch, if one has been asked for and could be made.
    pub fn planned_batch(&self) -> Option<&Batch> {
        self.batch.get()?.as_ref()
    }

    /// What `plan` has given at the first call.
    #[inline]
    pub fn batch(&self, plan: impl FnOnce(&Self) -> Option<Batch>) -> Option<&Batch> {
        self.batch.get_or_init(|| plan(self)).as_ref()
    }

    /// The devices' values that anything is worked out from, each with its node of the flow.
    pub fn flow_starts(&self) -> &[(ChannelId, NodeId)] {
        &self.flow_starts
    }

    /// The nodes that are worked out from `node`.
    pub fn readers_of(&self, node: NodeId) -> &[NodeId] {
        &self.readers[node.index()]
    }

    /// The most steps that one run of the function can take.
    pub fn steps(&self, function: FunctionId) -> u64 {
        self.steps[function.index()]
    }

    pub fn runnable(&self) -> Runnable<'_> {
        Runnable { code: &self.app.code, fused: &self.fused }
    }

    pub fn points(&self) -> &Points {
        &self.points
    }

    pub fn time_zone(&self) -> &TimeZone {
        &self.time_zone
    }
}

impl Deref for VerifiedApp {
    type Target = App;
    fn deref(&self) -> &App {
        &self.app
    }
}
