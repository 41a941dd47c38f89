//! The flow while it is being built. It holds every dependency until it is cut down to what devices can reach.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_model::app::{
    App, BufferId, ChannelId, Flow, Guard, GuardId, Node, NodeId, Owner, Passage, TelegramId,
};
use plantroom_vm::{FunctionId, Slot};

pub struct Graph {
    flow: Flow,
    shared: BTreeMap<Shared, NodeId>,
}

/// What has one node for the whole app.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shared {
    /// All that is ever written to it.
    Slot(Slot),
    Buffer(BufferId),
    /// What decides whether it runs.
    Function(FunctionId),
    /// Its count of failures.
    Failures(TelegramId),
}

impl Graph {
    /// With a node for each channel, in the app's order.
    pub fn new(app: &App) -> Self {
        let mut graph = Self { flow: Flow::default(), shared: BTreeMap::new() };
        for (index, channel) in app.channels.iter().enumerate() {
            let id = ChannelId::at(index);
            let passage = match channel.owner {
                Owner::Device(_) if channel.is_read => Passage::Device(id),
                _ => Passage::UnlessOverridden(id),
            };
            let node = graph.node(passage, []);
            graph.shared.insert(Shared::Slot(channel.latch), node);
            graph.flow.channels.push((id, node));
        }
        graph
    }

    pub fn node(&mut self, passage: Passage, sources: impl IntoIterator<Item = NodeId>) -> NodeId {
        let node = Node { passage, sources: sources.into_iter().collect() };
        NodeId::push(&mut self.flow.nodes, node)
    }

    /// A node that is as bad as the worse of two. None stands for what is always good.
    pub fn either(&mut self, first: Option<NodeId>, second: Option<NodeId>) -> Option<NodeId> {
        match (first, second) {
            (Some(first), Some(second)) if first != second => {
                Some(self.node(Passage::Always, [first, second]))
            }
            _ => first.or(second),
        }
    }

    /// A node that is as bad as `source` while the guard holds, and good otherwise.
    pub fn guarded(&mut self, source: Option<NodeId>, guard: Option<GuardId>) -> Option<NodeId> {
        let Some(guard) = guard else { return source };
        Some(self.node(Passage::While(guard), [source?]))
    }

    pub fn guard(&mut self, guard: Guard) -> GuardId {
        GuardId::push(&mut self.flow.guards, guard)
    }

    pub fn connect(&mut self, source: NodeId, sink: NodeId) {
        self.flow.nodes[sink.index()].sources.push(source);
    }

    pub fn slot(&mut self, slot: Slot) -> NodeId {
        self.shared(Shared::Slot(slot))
    }

    pub fn buffer(&mut self, buffer: BufferId) -> NodeId {
        self.shared(Shared::Buffer(buffer))
    }

    pub fn function(&mut self, function: FunctionId) -> NodeId {
        self.shared(Shared::Function(function))
    }

    pub fn failures(&mut self, telegram: TelegramId) -> NodeId {
        self.shared(Shared::Failures(telegram))
    }

    /// The nodes from which a way leads to `end`, and that itself.
    pub fn upstream_of(&self, end: NodeId) -> BTreeSet<NodeId> {
        self.flow.upstream_of([end])
    }

    /// The channels from which a way leads to any of `ends`, and those themselves.
    pub fn channels_leading_to<'c>(
        &self,
        ends: impl Iterator<Item = &'c ChannelId>,
    ) -> BTreeSet<ChannelId> {
        let channels = &self.flow.channels;
        let upstream = self.flow.upstream_of(ends.map(|id| channels[id.index()].1));
        channels.iter().filter(|(_, node)| upstream.contains(node)).map(|&(id, _)| id).collect()
    }

    /// Keeps the nodes that a device's value can reach.
    pub fn finish(self) -> Flow {
        let readers = self.flow.readers();
        let Flow { nodes, guards, channels } = self.flow;
        let is_of_device = |id: &NodeId| matches!(nodes[id.index()].passage, Passage::Device(_));
        let starts = channels.iter().map(|&(_, node)| node).filter(is_of_device).collect();
        let is_kept = reached(nodes.len(), starts, |node| &readers[node.index()]);

        let mut flow = Flow { guards, ..Flow::default() };
        let mut new_ids = vec![None; nodes.len()];
        for (index, node) in nodes.into_iter().enumerate() {
            if is_kept[index] {
                new_ids[index] = Some(NodeId::push(&mut flow.nodes, node));
            }
        }
        for node in &mut flow.nodes {
            node.sources = node.sources.iter().filter_map(|old| new_ids[old.index()]).collect();
        }
        for (channel, old) in channels {
            if let Some(node) = new_ids[old.index()] {
                flow.channels.push((channel, node));
            }
        }
        flow
    }

    fn shared(&mut self, key: Shared) -> NodeId {
        if let Some(&node) = self.shared.get(&key) {
            return node;
        }
        let node = self.node(Passage::Always, []);
        self.shared.insert(key, node);
        node
    }
}

/// For each of `count` nodes, whether steps to `neighbours` lead to it from `starts`.
fn reached<'n>(
    count: usize,
    starts: Vec<NodeId>,
    neighbours: impl Fn(NodeId) -> &'n Vec<NodeId>,
) -> Vec<bool> {
    let mut is_reached = vec![false; count];
    let mut to_visit = starts;
    while let Some(node) = to_visit.pop() {
        if !is_reached[node.index()] {
            is_reached[node.index()] = true;
            to_visit.extend(neighbours(node));
        }
    }
    is_reached
}
