//! Wires that run at right angles, around blocks and not on top of each other.
//!
//! A scene is routed again at every change, so there is no search. A bounded list of shapes is tried for each wire, and
//! the first that hits nothing is taken, or else the one that hits least.

use std::collections::BTreeMap;

use plantroom_model::manifest::drawing::Point;

use super::rectangle::Rectangle;

/// How far a wire runs straight from a pin.
const STUB: i32 = 20;
/// How far it keeps from blocks and other wires.
const GAP: i32 = 10;
/// The most lanes that are tried for each stretch.
const TRIES: usize = 12;
/// How many lanes above a block, and below it, a detour may take.
const LANES_BESIDE_BLOCK: i32 = 4;
/// How far a detour goes on beyond the stub of its output, and of its input, before it turns.
const DETOUR_MARGINS: [(i32, i32); 6] =
    [(0, 0), (GAP, 0), (0, GAP), (GAP, 2 * GAP), (2 * GAP, 3 * GAP), (4 * GAP, 4 * GAP)];
/// Crossing a block is as bad as running along this many other wires.
const COST_OF_BLOCK: usize = 10;

/// Routes the wires of one scene, and remembers where each went so that the next keeps off it.
#[derive(Default)]
pub struct Router {
    blocks: Vec<Rectangle>,
    /// The stretches that are taken. Each has its wire's start.
    lanes: BTreeMap<Lane, Vec<(Rectangle, Point)>>,
}

/// The endless line that a stretch of wire lies on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Lane {
    Level { y: i32 },
    Upright { x: i32 },
}

impl Router {
    pub fn around(blocks: Vec<Rectangle>) -> Self {
        Self { blocks, lanes: BTreeMap::new() }
    }

    /// Keeps other wires off the ends of one that is still to be routed.
    pub fn reserve(&mut self, from: Point, to: Point) {
        self.take(&[from, (from.0 + STUB, from.1)], from);
        self.take(&[(to.0 - STUB, to.1), to], from);
    }

    /// The corners of a wire from an output to an input, with its ends. Wires from one output may share a lane.
    pub fn route(&mut self, from: Point, to: Point) -> Vec<Point> {
        let area = Rectangle::between(from, to).grown(10 * STUB);
        let near: Vec<_> =
            self.blocks.iter().copied().filter(|block| block.overlaps(area)).collect();

        let mut best = Vec::new();
        let mut least_cost = usize::MAX;
        for corners in direct_routes(from, to).chain(detours(from, to, &near)) {
            let cost = self.cost(&corners, &near);
            if cost < least_cost {
                least_cost = cost;
                best = corners;
            }
            if cost == 0 {
                break;
            }
        }
        best.dedup();
        self.take(&best, from);
        best
    }

    pub(super) fn hits_block(&self, area: Rectangle) -> bool {
        self.blocks.iter().any(|block| block.overlaps(area))
    }

    /// Whether a wire with these corners would touch no block, and run along no other wire.
    pub(super) fn is_clear(&self, corners: &[Point]) -> bool {
        self.cost(corners, &self.blocks) == 0
    }

    /// Keeps the wires from other outputs off these stretches.
    pub(super) fn take(&mut self, corners: &[Point], output: Point) {
        for (lane, stretch) in stretches(corners) {
            self.lanes.entry(lane).or_default().push((stretch, output));
        }
    }

    /// How much a route is in the way; 0 where it is clear.
    fn cost(&self, corners: &[Point], blocks: &[Rectangle]) -> usize {
        let mut cost = 0;
        for (lane, stretch) in stretches(corners) {
            let widened = widened(stretch, lane);
            cost += COST_OF_BLOCK * blocks.iter().filter(|block| block.overlaps(widened)).count();
            let Some(taken) = self.lanes.get(&lane) else { continue };
            for (other, output) in taken {
                if *output != corners[0] && other.grown(1).overlaps(stretch) {
                    cost += 1;
                }
            }
        }
        cost
    }
}

/// Routes with one upright stretch. The turn comes late, which leaves room for the value beside the output.
fn direct_routes(from: Point, to: Point) -> impl Iterator<Item = Vec<Point>> {
    let first = from.0 + STUB;
    let last = to.0 - STUB;
    let mut turns: Vec<_> = (0..TRIES as i32).map(|step| last - step * GAP).collect();
    turns.push(first);
    turns.retain(|x| (first..=last).contains(x));
    let is_too_close_for_stubs = from.0 < to.0 && last < first;
    if is_too_close_for_stubs {
        turns.push((from.0 + to.0) / 2);
    }
    turns.into_iter().map(move |x| vec![from, (x, from.1), (x, to.1), to])
}

/// Routes that pass above or below the blocks, the shortest first.
fn detours(from: Point, to: Point, blocks: &[Rectangle]) -> impl Iterator<Item = Vec<Point>> {
    let first = from.0 + STUB;
    let last = to.0 - STUB;
    // Between pins on one level, halfway would be no detour at all.
    let middle = if from.1 == to.1 { from.1 + 2 * STUB } else { (from.1 + to.1) / 2 };

    let mut levels = vec![middle];
    for block in blocks {
        // On whole lanes, since two wires a few pixels apart would look like one.
        let below = (block.bottom + GAP / 2).div_euclid(GAP) * GAP;
        for lane in 1..=LANES_BESIDE_BLOCK {
            levels.extend([block.top - lane * GAP, below + lane * GAP]);
        }
    }
    levels.sort_by_key(|&y| ((y - from.1).abs() + (y - to.1).abs(), y));
    levels.dedup();
    levels.truncate(TRIES * TRIES);

    let is_clear = move |&y: &i32| {
        let stretch = Rectangle::between((first, y), (last, y));
        blocks.iter().all(|block| !block.grown(GAP / 2).overlaps(stretch))
    };
    let routes_at = move |y| {
        DETOUR_MARGINS.map(|(after_output, before_input)| {
            let out = first + after_output;
            let back = last - before_input;
            vec![from, (out, from.1), (out, y), (back, y), (back, to.1), to]
        })
    };
    // The middle comes last even where it is not clear, so that there is always a route.
    levels.into_iter().filter(is_clear).take(TRIES).chain([middle]).flat_map(routes_at)
}

/// The straight pieces between `corners`.
fn stretches(corners: &[Point]) -> impl Iterator<Item = (Lane, Rectangle)> {
    corners.windows(2).filter(|pair| pair[0] != pair[1]).map(|pair| {
        let (x, y) = pair[0];
        let lane = if x == pair[1].0 { Lane::Upright { x } } else { Lane::Level { y } };
        (lane, Rectangle::between(pair[0], pair[1]))
    })
}

/// With room on both sides, since a wire along a block's edge would look like part of it.
fn widened(stretch: Rectangle, lane: Lane) -> Rectangle {
    let room = GAP / 2;
    match lane {
        Lane::Upright { x } => Rectangle { left: x - room, right: x + room, ..stretch },
        Lane::Level { y } => Rectangle { top: y - room, bottom: y + room, ..stretch },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wire_goes_around_a_block_in_its_way() {
        let block = Rectangle::between((100, -30), (200, 50));
        let corners = Router::around(vec![block]).route((0, 0), (300, 0));
        assert_eq!(corners, [(0, 0), (20, 0), (20, -40), (280, -40), (280, 0), (300, 0)]);
    }

    #[test]
    fn only_wires_from_one_output_share_a_lane() {
        let mut router = Router::default();
        let lanes = [((0, 0), (100, 200)), ((0, 0), (100, 220)), ((0, 20), (100, 240))]
            .map(|(from, to)| router.route(from, to)[1].0);
        assert_eq!(lanes, [80, 80, 70]);
    }
}
