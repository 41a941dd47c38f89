//! The ways by which a device's value reaches other values, and so the ways by which its quality does.
//!
//! The compiler works this graph out from the code. It holds only what a device's value can reach, so an app with no
//! devices has none. Nothing is stored in its nodes: a node is as bad as the worst device's value from which an open
//! way leads to it. That is why a loop, like a controller's integral, cannot keep itself bad.

use std::collections::BTreeSet;

use plantroom_base::id;
use plantroom_vm::{Binary, Slot};
use serde::{Deserialize, Serialize};

use super::ids::ChannelId;

id!(NodeId);
id!(GuardId);

/// What depends on what, among the values that come from devices.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    pub nodes: Vec<Node>,
    pub guards: Vec<Guard>,
    /// Each channel that has a node, sorted by channel.
    pub channels: Vec<(ChannelId, NodeId)>,
}

/// A channel, a variable, or a step on the way from one to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub passage: Passage,
    /// What it is worked out from.
    pub sources: Vec<NodeId>,
}

/// When a node takes on the quality of its sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Passage {
    Always,
    /// A device's value, with a quality of its own. It has sources only where a script works it out from parameters.
    Device(ChannelId),
    UnlessOverridden(ChannelId),
    While(GuardId),
    /// An unknown or failed value has been dealt with here, by a wire's default or by code that asks for quality.
    OnlyStale,
}

/// The condition under which one side of a choice is the one that counts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Guard {
    pub operator: Binary,
    pub left: Slot,
    pub right: Slot,
    /// What the comparison must give.
    pub outcome: bool,
    /// That of the choice which this one stands in. It comes earlier in the table.
    pub outer: Option<GuardId>,
}

impl Flow {
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// None for a channel that no device's value can reach.
    pub fn node_of(&self, channel: ChannelId) -> Option<NodeId> {
        let place = self.channels.binary_search_by_key(&channel, |&(id, _)| id).ok()?;
        Some(self.channels[place].1)
    }

    /// Whether the guard and all around it hold.
    pub fn holds(&self, id: GuardId, slots: &[f64]) -> bool {
        let mut next = Some(id);
        while let Some(id) = next {
            let Guard { operator, left, right, outcome, outer } = self.guards[id.index()];
            let is_true = operator.apply(slots[left.index()], slots[right.index()]) != 0.0;
            if is_true != outcome {
                return false;
            }
            next = outer;
        }
        true
    }

    /// The nodes from which a way leads to any of `ends`, and those themselves.
    pub fn upstream_of(&self, ends: impl IntoIterator<Item = NodeId>) -> BTreeSet<NodeId> {
        let mut found = BTreeSet::new();
        let mut to_visit = Vec::from_iter(ends);
        while let Some(node) = to_visit.pop() {
            if found.insert(node) {
                to_visit.extend(&self.nodes[node.index()].sources);
            }
        }
        found
    }

    /// For each node, those that are worked out from it.
    pub fn readers(&self) -> Vec<Vec<NodeId>> {
        let mut readers = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            for source in &node.sources {
                readers[source.index()].push(NodeId::at(index));
            }
        }
        readers
    }
}
