//! Wires that run at right angles, around blocks and not on top of each other.

use std::collections::BTreeMap;

use plantroom_model::manifest::drawing::Point;

/// How far a wire runs straight from a pin, and how far it keeps from blocks and other wires.
const STUB: i32 = 20;
const GAP: i32 = 10;
/// The most lanes that are tried for each stretch.
const TRIES: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rectangle {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

#[derive(Default)]
pub struct Router {
    blocks: Vec<Rectangle>,
    /// The stretches that are taken, by whether they are upright and by their lane. Each has its wire's start.
    lanes: BTreeMap<(bool, i32), Vec<(Rectangle, Point)>>,
}

impl Rectangle {
    pub fn between(a: Point, b: Point) -> Self {
        Self { left: a.0.min(b.0), top: a.1.min(b.1), right: a.0.max(b.0), bottom: a.1.max(b.1) }
    }

    pub fn grown(self, by: i32) -> Self {
        Self {
            left: self.left - by,
            top: self.top - by,
            right: self.right + by,
            bottom: self.bottom + by,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self::between(
            (self.left.min(other.left), self.top.min(other.top)),
            (self.right.max(other.right), self.bottom.max(other.bottom)),
        )
    }

    /// Touching does not count.
    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

impl Router {
    pub fn around(blocks: Vec<Rectangle>) -> Self {
        Self { blocks, lanes: BTreeMap::new() }
    }

    /// Keeps other wires off the ends of one that is still to be routed.
    pub fn reserve(&mut self, from: Point, to: Point) {
        for (lane, stretch) in
            stretches(&[from, (from.0 + STUB, from.1)]).chain(stretches(&[(to.0 - STUB, to.1), to]))
        {
            self.lanes.entry(lane).or_default().push((stretch, from));
        }
    }

    /// The corners of a wire from an output to an input, with its ends. Wires from one output may share a lane.
    pub fn route(&mut self, from: Point, to: Point) -> Vec<Point> {
        let area = Rectangle::between(from, to).grown(10 * STUB);
        let near: Vec<_> =
            self.blocks.iter().copied().filter(|block| block.overlaps(area)).collect();
        let (first, last) = (from.0 + STUB, to.0 - STUB);
        // The turn comes late, which leaves room for the value beside the output.
        let lanes = (0..TRIES as i32)
            .map(|step| last - step * GAP)
            .chain([first])
            .filter(|x| (first..=last).contains(x));
        let lanes = lanes.chain((from.0 < to.0 && last < first).then_some((from.0 + to.0) / 2));
        let direct = lanes.map(|x| vec![from, (x, from.1), (x, to.1), to]);

        let mut levels: Vec<_> = near
            .iter()
            .flat_map(|block| [block.top - GAP, block.bottom + GAP, block.bottom + 2 * GAP])
            .collect();
        let middle = (from.1 + to.1) / 2 + if from.1 == to.1 { 2 * STUB } else { 0 };
        levels.push(middle);
        levels.sort_by_key(|&y| ((y - from.1).abs() + (y - to.1).abs(), y));
        levels.dedup();
        let is_clear = |&y: &i32| {
            near.iter().all(|block| {
                !block.grown(GAP / 2).overlaps(Rectangle::between((first, y), (last, y)))
            })
        };
        let detours = levels
            .into_iter()
            .take(TRIES * TRIES)
            .filter(is_clear)
            .take(TRIES)
            .chain([middle])
            .flat_map(|y| {
                [(0, 0), (GAP, 0), (0, GAP), (GAP, 2 * GAP), (2 * GAP, 3 * GAP), (4 * GAP, 4 * GAP)]
                    .map(|(out, back)| {
                        vec![
                            from,
                            (first + out, from.1),
                            (first + out, y),
                            (last - back, y),
                            (last - back, to.1),
                            to,
                        ]
                    })
            });

        let mut best = (usize::MAX, Vec::new());
        for corners in direct.chain(detours) {
            let cost = self.cost(&corners, &near);
            if cost < best.0 {
                best = (cost, corners);
            }
            if cost == 0 {
                break;
            }
        }
        best.1.dedup();
        for (lane, stretch) in stretches(&best.1) {
            self.lanes.entry(lane).or_default().push((stretch, from));
        }
        best.1
    }

    fn cost(&self, corners: &[Point], blocks: &[Rectangle]) -> usize {
        let cost = |(lane, stretch): ((bool, i32), Rectangle)| {
            let taken = self.lanes.get(&lane).into_iter().flatten();
            let shared = taken
                .filter(|(other, start)| *start != corners[0] && other.grown(1).overlaps(stretch));
            // A wire along a block's edge would look like part of it.
            let (x, y) = if lane.0 { (GAP / 2, 0) } else { (0, GAP / 2) };
            let wide = Rectangle::between(
                (stretch.left - x, stretch.top - y),
                (stretch.right + x, stretch.bottom + y),
            );
            10 * blocks.iter().filter(|block| block.overlaps(wide)).count() + shared.count()
        };
        stretches(corners).map(cost).sum()
    }
}

fn stretches(corners: &[Point]) -> impl Iterator<Item = ((bool, i32), Rectangle)> {
    corners.windows(2).filter(|pair| pair[0] != pair[1]).map(|pair| {
        let is_upright = pair[0].0 == pair[1].0;
        (
            (is_upright, if is_upright { pair[0].0 } else { pair[0].1 }),
            Rectangle::between(pair[0], pair[1]),
        )
    })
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
