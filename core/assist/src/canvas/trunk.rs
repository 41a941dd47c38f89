//! The way of a bundle: an upright that gathers its wires, one level stretch, and an upright that spreads them.

use plantroom_model::manifest::drawing::Point;

use super::rectangle::Rectangle;
use super::route::Router;

/// How far from its outputs a bundle is gathered. Their live values stand in between.
const GATHERING_DISTANCE: i32 = 70;
/// How far before its inputs it is spread. Their sources' names stand in between.
const SPREADING_DISTANCE: i32 = 100;
/// Between two uprights. A level stretch keeps twice that from the next, and so lies between the rows of pins.
const LANE: i32 = 10;
/// How many places are tried for an upright.
const UPRIGHT_TRIES: i32 = 8;
/// How many levels are tried above the pins, and as many below.
const LEVEL_TRIES: i32 = 40;
/// How far the level stretch keeps from blocks.
const CLEARANCE: i32 = 12;

pub(super) struct Trunk {
    gathering: [Point; 2],
    level: i32,
    spreading: [Point; 2],
}

impl Trunk {
    /// The shortest that touches no block and runs along no other wire. Each of `ends` is an output and an input.
    pub(super) fn find(ends: &[(Point, Point)], router: &Router) -> Option<Self> {
        let (outputs, inputs): (Vec<_>, Vec<_>) = ends.iter().copied().unzip();
        let runs_forwards = outputs.first()?.0 < inputs.first()?.0;
        for level in levels(&outputs, &inputs) {
            let gathering = free_upright(&outputs, GATHERING_DISTANCE, level, router);
            let spreading = free_upright(&inputs, -SPREADING_DISTANCE, level, router);
            let Some((gathering, spreading)) = gathering.zip(spreading) else { continue };
            let trunk = Self { gathering, level, spreading };
            let [start, end] = trunk.level_stretch();
            let is_turned_round = runs_forwards && start.0 >= end.0;
            let is_by_block = router.hits_block(Rectangle::between(start, end).grown(CLEARANCE));
            if !is_turned_round && !is_by_block && router.is_clear(&[start, end]) {
                return Some(trunk);
            }
        }
        None
    }

    /// Keeps other wires off it, and off the short ways between it and the pins.
    pub(super) fn take(&self, ends: &[(Point, Point)], router: &mut Router) {
        let [start, end] = self.level_stretch();
        for stretch in self.stretches() {
            router.take(&stretch, start);
        }
        for &(from, to) in ends {
            router.take(&[from, (start.0, from.1)], from);
            router.take(&[(end.0, to.1), to], from);
        }
    }

    pub(super) fn stretches(&self) -> [[Point; 2]; 3] {
        [self.gathering, self.level_stretch(), self.spreading]
    }

    pub(super) fn corners_of_wire(&self, from: Point, to: Point) -> Vec<Point> {
        let [start, end] = self.level_stretch();
        vec![from, (start.0, from.1), start, end, (end.0, to.1), to]
    }

    fn level_stretch(&self) -> [Point; 2] {
        [(self.gathering[0].0, self.level), (self.spreading[0].0, self.level)]
    }
}

/// Those that make the wires shortest come first.
fn levels(outputs: &[Point], inputs: &[Point]) -> Vec<i32> {
    let pins = || outputs.iter().chain(inputs);
    let mut levels = Vec::new();
    for first in [outputs[0].1, inputs[0].1] {
        levels.extend((-LEVEL_TRIES..LEVEL_TRIES).map(|row| first + LANE + row * 2 * LANE));
    }
    levels.sort_by_key(|&level| (pins().map(|pin| (pin.1 - level).abs()).sum::<i32>(), level));
    levels.dedup();
    levels
}

/// The line that joins some pins of one node to `level`, about `distance` to the right of them.
fn free_upright(pins: &[Point], distance: i32, level: i32, router: &Router) -> Option<[Point; 2]> {
    let highest_pin = pins.iter().map(|pin| pin.1).min()?;
    let lowest_pin = pins.iter().map(|pin| pin.1).max()?;
    let top = highest_pin.min(level);
    let bottom = lowest_pin.max(level);
    let edge = pins[0].0;
    let outwards = distance.signum();
    let is_free = |&x: &i32| {
        let approach = Rectangle::between((edge + outwards, highest_pin), (x, lowest_pin));
        // The margin keeps two uprights in one lane from looking like one.
        !router.hits_block(approach)
            && router.is_clear(&[(x, top - 2 * LANE), (x, bottom + 2 * LANE)])
    };
    let x =
        (0..UPRIGHT_TRIES).map(|lane| edge + distance + outwards * lane * LANE).find(is_free)?;
    Some([(x, top), (x, bottom)])
}
