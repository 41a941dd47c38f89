//! From the devices' values that are not good, forwards to every channel that has been worked out from them.

use plantroom_model::app::{ChannelId, NodeId, Owner, Passage, Quality, Role};

use crate::context::RunContext;
use crate::flow_search::Progress;
use crate::state::doubt::Doubt;

impl RunContext<'_> {
    /// Brings the channels' doubts up to date, at the end of a tick.
    pub fn spread_doubts(&mut self, slots: &[f64]) {
        let app = self.app;
        let is_doubted =
            |&(id, _): &(ChannelId, NodeId)| self.own_quality(id, slots) != Quality::Good;
        if app.flow_starts().iter().any(is_doubted) {
            self.search.begin(app);
            // The worst goes first, since a node keeps the first doubt that reaches it.
            for quality in [Quality::Failed, Quality::Unknown, Quality::Stale] {
                for &(origin, node) in app.flow_starts() {
                    if self.own_quality(origin, slots) == quality {
                        self.spread_from(node, Doubt { quality, origin }, slots);
                    }
                }
            }
            self.note_doubts();
        } else if self.state.doubts.iter().any(Option::is_some) {
            self.search.begin(app);
            self.note_doubts();
        }
        self.search.end_tick();
    }

    /// That of a device's value, which an override makes good.
    pub(super) fn own_quality(&self, channel: ChannelId, slots: &[f64]) -> Quality {
        if self.is_held(channel, slots) {
            return Quality::Good;
        }
        self.state.fieldbus.quality(self.app, channel, self.state.now)
    }

    /// Whether the node, as things stand, takes on `quality` from its sources.
    pub(super) fn passes(&self, node: NodeId, quality: Quality, slots: &[f64]) -> bool {
        let flow = &self.app.flow;
        match flow.nodes[node.index()].passage {
            Passage::Always => true,
            Passage::Device(channel) | Passage::UnlessOverridden(channel) => {
                !self.is_held(channel, slots)
            }
            Passage::While(guard) => flow.holds(guard, slots),
            Passage::OnlyStale => quality == Quality::Stale,
        }
    }

    fn spread_from(&mut self, start: NodeId, doubt: Doubt, slots: &[f64]) {
        let app = self.app;
        self.search.reach(start, Some(doubt));
        while let Some(node) = self.search.next_node() {
            for &reader in app.readers_of(node) {
                if self.passes(reader, doubt.quality, slots) {
                    self.search.reach(reader, Some(doubt));
                }
            }
        }
    }

    /// A channel gets worse at once, but better only once it has been worked out again.
    fn note_doubts(&mut self) {
        let app = self.app;
        let severity = |doubt: Option<Doubt>| doubt.map_or(0, |doubt| doubt.quality.severity());
        for &(id, node) in &app.flow.channels {
            let channel = &app.channels[id.index()];
            let found = self.search.doubt_at(node);
            let Owner::Program(program) = channel.owner else {
                // A device's value has its own quality besides.
                self.state.doubts[id.index()] = found.filter(|doubt| doubt.origin != id);
                continue;
            };
            let is_new = match self.search.progress(program) {
                Progress::None => false,
                Progress::InputsCopied => channel.role == Role::Input,
                Progress::Ran => true,
            };
            let noted = &mut self.state.doubts[id.index()];
            if is_new || severity(found) > severity(*noted) {
                *noted = found;
            }
        }
    }
}
