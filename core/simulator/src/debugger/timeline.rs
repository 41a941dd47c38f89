//! The past of a simulation, in bounded memory: some snapshots, from which any second is run again.

use crate::simulation::Simulation;

/// Roughly what all snapshots may take, in bytes.
const MEMORY: usize = 48 << 20;
const FEWEST_SNAPSHOTS: usize = 8;
const MOST_SNAPSHOTS: usize = 1024;
const FIRST_SPACING: u64 = 16;
/// Seconds that run in batches are so quick to run again that snapshots this far apart will do.
const SPACING_OF_BATCHES: u64 = 4096;

/// Every second from [`Timeline::first`] to [`Timeline::last`].
#[derive(Debug)]
pub struct Timeline {
    /// By rising second. There is always one, and the first counts as a change.
    snapshots: Vec<Snapshot>,
    /// The seconds between periodic snapshots. It is a power of two, and doubles whenever there are too many.
    spacing: u64,
    last: u64,
}

#[derive(Debug)]
struct Snapshot {
    simulation: Simulation,
    occasion: Occasion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Occasion {
    /// A user changed something, which running again would not repeat.
    Change,
    /// It only saves time, so it may be dropped.
    Periodic,
}

impl Timeline {
    pub fn new(simulation: &Simulation) -> Self {
        let start = Snapshot { simulation: simulation.clone(), occasion: Occasion::Change };
        Self { snapshots: vec![start], spacing: FIRST_SPACING, last: simulation.seconds() }
    }

    /// The earliest second that can still be visited.
    pub fn first(&self) -> u64 {
        self.snapshots[0].second()
    }

    /// The latest second that has been reached.
    pub fn last(&self) -> u64 {
        self.last
    }

    /// How many seconds may run after `second` before [`Self::note_second`] must be called.
    #[inline]
    pub fn longest_stride(&self, second: u64) -> u64 {
        if second >= self.last {
            let spacing = self.spacing.max(SPACING_OF_BATCHES);
            return spacing - (second & (spacing - 1));
        }
        let next = self.snapshots.partition_point(|snapshot| snapshot.second() <= second);
        self.snapshots.get(next).map_or(self.last, Snapshot::second) - second
    }

    /// Call it after each second, or each stride. Returns whether that was new.
    #[inline]
    pub fn note_second(&mut self, simulation: &mut Simulation) -> bool {
        if simulation.seconds() <= self.last {
            self.repeat_change(simulation);
            return false;
        }
        self.last = simulation.seconds();
        // A mask, since a division in each second would slow a small app down.
        if self.last & (self.spacing - 1) == 0 {
            self.keep(simulation, Occasion::Periodic);
        }
        true
    }

    /// Call it after a user's change. What lay ahead is forgotten.
    pub fn note_change(&mut self, simulation: &Simulation) {
        self.snapshots.retain(|snapshot| snapshot.second() < simulation.seconds());
        self.last = simulation.seconds();
        self.keep(simulation, Occasion::Change);
    }

    /// The simulation as it was at `second`, or at the nearest second that there is.
    pub fn at(&self, second: u64) -> Simulation {
        let later = self.snapshots.partition_point(|snapshot| snapshot.second() <= second);
        let mut simulation = self.snapshots[later.saturating_sub(1)].simulation.clone();
        loop {
            // They were reported when these seconds first ran.
            simulation.target.runtime.take_events();
            let before = simulation.seconds();
            if before < second.min(self.last) {
                simulation.stride(second.min(self.last) - before);
            }
            if simulation.seconds() == before {
                return simulation;
            }
        }
    }

    /// For a second that is run again: if a user changed something then, the same change is made.
    pub fn repeat_change(&self, simulation: &mut Simulation) {
        if let Ok(index) =
            self.snapshots.binary_search_by_key(&simulation.seconds(), Snapshot::second)
            && self.snapshots[index].is_change()
        {
            simulation.clone_from(&self.snapshots[index].simulation);
        }
    }

    fn keep(&mut self, simulation: &Simulation, occasion: Occasion) {
        let snapshot = Snapshot { simulation: simulation.clone(), occasion };
        let room = (MEMORY / snapshot.estimated_bytes()).clamp(FEWEST_SNAPSHOTS, MOST_SNAPSHOTS);
        self.snapshots.push(snapshot);
        while self.snapshots.len() > room {
            let changes = self.snapshots.iter().filter(|snapshot| snapshot.is_change()).count();
            if changes > room / 2 {
                // No change can be dropped from the middle, so the past gets shorter.
                self.snapshots.remove(0);
                self.snapshots[0].occasion = Occasion::Change;
            } else {
                self.spacing *= 2;
                self.snapshots.retain(|snapshot| {
                    snapshot.is_change() || snapshot.second() % self.spacing == 0
                });
            }
        }
    }
}

impl Snapshot {
    fn second(&self) -> u64 {
        self.simulation.seconds()
    }

    fn is_change(&self) -> bool {
        self.occasion == Occasion::Change
    }

    fn estimated_bytes(&self) -> usize {
        // An edit brings an image of its own.
        let image =
            if self.is_change() { 4 * self.simulation.target.image.bytes().len() } else { 0 };
        self.simulation.estimated_bytes() + image
    }
}
