//! Sorts nodes into columns, so that values flow from left to right.

use plantroom_abelko::diagram::order::Flow;

use super::node::{Node, Shape, Wire};

/// For each node, its column from 0.
pub fn columns(nodes: &[Node], wires: &[Wire]) -> Vec<usize> {
    // A wire that lags runs backwards in time already. Any other loop goes through a device, and is cut at the
    // command to it, so that readings stand on the left.
    let mut wires: Vec<_> = wires.iter().filter(|wire| !wire.is_delayed).collect();
    wires.sort_by_key(|wire| nodes[wire.to.0].shape == Shape::Device);
    let mut flow = Flow::new(nodes.len());
    let mut readers = vec![Vec::new(); nodes.len()];
    let mut source_counts = vec![0; nodes.len()];
    for wire in wires {
        let closes_loop = flow.connect(wire.from.0, wire.to.0);
        if !closes_loop {
            readers[wire.from.0].push(wire.to.0);
            source_counts[wire.to.0] += 1;
        }
    }

    let mut columns = flow.depths();
    // A node that feeds more than it is fed moves up to its first reader, which shortens the wires.
    for node in flow.order().into_iter().rev() {
        let nearest_reader = readers[node].iter().map(|&reader| columns[reader]).min();
        if let Some(reader) = nearest_reader
            && readers[node].len() > source_counts[node]
        {
            columns[node] = reader - 1;
        }
    }
    columns
}
