//! Gives a scene's wires their corners. On the top level, those between the same two nodes run as one bundle.

use std::collections::BTreeMap;

use plantroom_model::manifest::drawing::Point;

use super::Scene;
use super::node::{Bundle, Node, Shape};
use crate::canvas::rectangle::Rectangle;
use crate::canvas::route::Router;
use crate::canvas::trunk::Trunk;

/// Fewer wires than this are easier to follow one by one.
const SMALLEST_BUNDLE: usize = 2;

/// The wires from one node to another, by their numbers in the scene.
type Groups = BTreeMap<(usize, usize), Vec<usize>>;

/// Whether wires may be bundled. A diagram's are few to a block, and each shows a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bundling {
    Off,
    On,
}

impl Scene {
    /// Wires may cross comments, and keep off all else.
    pub(super) fn route_wires(&mut self, bundling: Bundling) {
        let obstacles = self.nodes.iter().filter(|node| node.shape != Shape::Comment);
        let mut router = Router::around(obstacles.map(Node::bounds).collect());
        for wire in 0..self.wires.len() {
            let (from, to) = self.ends(wire);
            router.reserve(from, to);
        }
        if bundling == Bundling::On {
            for wires in self.groups().into_values() {
                self.bundle(&wires, &mut router);
            }
        }
        for wire in 0..self.wires.len() {
            if !self.wires[wire].is_bundled {
                let (from, to) = self.ends(wire);
                self.wires[wire].corners = router.route(from, to);
            }
        }
    }

    fn ends(&self, wire: usize) -> (Point, Point) {
        let (source, output) = self.wires[wire].from;
        let (sink, input) = self.wires[wire].to;
        (self.nodes[source].output_at(output), self.nodes[sink].input_at(input))
    }

    fn groups(&self) -> Groups {
        let mut groups = Groups::new();
        for (number, wire) in self.wires.iter().enumerate() {
            groups.entry((wire.from.0, wire.to.0)).or_default().push(number);
        }
        groups.retain(|_, wires| wires.len() >= SMALLEST_BUNDLE);
        groups
    }

    /// Leaves the wires alone where they run straight anyway, or where a bundle has no room.
    fn bundle(&mut self, wires: &[usize], router: &mut Router) {
        let ends: Vec<_> = wires.iter().map(|&wire| self.ends(wire)).collect();
        let is_straight = |&(from, to): &(Point, Point)| {
            from.0 < to.0 && from.1 == to.1 && !router.hits_block(Rectangle::between(from, to))
        };
        if ends.iter().all(is_straight) {
            return;
        }
        let Some(trunk) = Trunk::find(&ends, router) else { return };
        trunk.take(&ends, router);
        for (&wire, &(from, to)) in wires.iter().zip(&ends) {
            self.wires[wire].corners = trunk.corners_of_wire(from, to);
            self.wires[wire].is_bundled = true;
        }
        let first = &self.wires[wires[0]];
        self.bundles.push(Bundle {
            from: first.from.0,
            to: first.to.0,
            count: wires.len(),
            stretches: trunk.stretches(),
        });
    }
}
