//! The past of a simulation, in bounded memory: some snapshots, from which any second is run again.

use super::Simulation;

/// Roughly what all snapshots may take, in bytes.
const MEMORY: usize = 48 << 20;

#[derive(Debug)]
pub struct Timeline {
    /// By rising second, with whether a user changed something then, which running again would not repeat.
    snapshots: Vec<(Simulation, bool)>,
    /// A power of two: the seconds between the others. It doubles whenever there are too many.
    spacing: u64,
    /// The latest second that has been reached.
    pub last: u64,
}

impl Timeline {
    pub fn new(simulation: &Simulation) -> Self {
        Self { snapshots: vec![(simulation.clone(), true)], spacing: 16, last: simulation.seconds }
    }

    pub fn first(&self) -> u64 {
        self.snapshots[0].0.seconds
    }

    /// Call it after each second. Returns whether that second was new.
    #[inline]
    pub fn passed(&mut self, simulation: &mut Simulation) -> bool {
        let is_new = simulation.seconds > self.last;
        if !is_new {
            self.repeat_change(simulation);
        } else {
            self.last = simulation.seconds;
            if self.last & (self.spacing - 1) == 0 {
                self.keep(simulation, false);
            }
        }
        is_new
    }

    /// Call it after a user's change. What lay ahead is forgotten.
    pub fn changed(&mut self, simulation: &Simulation) {
        self.snapshots.retain(|(kept, _)| kept.seconds < simulation.seconds);
        self.last = simulation.seconds;
        self.keep(simulation, true);
    }

    pub fn at(&self, second: u64) -> Simulation {
        let after = self.snapshots.partition_point(|(kept, _)| kept.seconds <= second);
        let mut simulation = self.snapshots[after.saturating_sub(1)].0.clone();
        (simulation.seconds..second.min(self.last)).for_each(|_| simulation.step());
        simulation.target.runtime.take_events();
        simulation
    }

    /// For a second that is run again.
    pub fn repeat_change(&self, simulation: &mut Simulation) {
        if let Ok(place) =
            self.snapshots.binary_search_by_key(&simulation.seconds, |(kept, _)| kept.seconds)
            && let (kept, true) = &self.snapshots[place]
        {
            simulation.clone_from(kept);
        }
    }

    fn keep(&mut self, simulation: &Simulation, is_change: bool) {
        let app = simulation.target.image.app();
        let buffered: usize = app.buffers.iter().map(|buffer| buffer.capacity as usize).sum();
        // An edit brings an image of its own, and a bus the lines of its monitor.
        let own = if is_change { 4 * simulation.target.image.bytes().len() } else { 0 }
            + if app.buses.is_empty() { 0 } else { 100_000 };
        let most = (MEMORY
            / (own + 16 * (app.code.slots.len() + buffered) + 200 * app.channels.len() + 2000))
            .clamp(8, 1024);
        self.snapshots.push((simulation.clone(), is_change));
        while self.snapshots.len() > most {
            if self.snapshots.iter().filter(|(_, is_change)| *is_change).count() > most / 2 {
                self.snapshots.remove(0);
                self.snapshots[0].1 = true;
            } else {
                self.spacing *= 2;
                self.snapshots
                    .retain(|(kept, is_change)| *is_change || kept.seconds % self.spacing == 0);
            }
        }
    }
}
