//! A program's own breaks, for a host that drives a simulation by itself and has no session.

use plantroom_compiler::places::{Place, Places};

use super::stops::Stops;
use crate::simulation::Simulation;

/// Where an app's programs ask the simulator to stop. The default is nowhere.
#[derive(Clone, Debug, Default)]
pub struct Breaks(Stops);

/// A break that has been reached.
#[derive(Clone, Debug)]
pub struct Break {
    pub place: Place,
    /// As they were just before the statement.
    pub slots: Vec<f64>,
}

impl Breaks {
    pub fn of(simulation: &Simulation) -> Self {
        Self(Stops::at_breaks(simulation.target.image.app()))
    }

    /// Runs up to `most` whole seconds, as [`Simulation::stride`] does, and returns the first break in the last.
    #[inline]
    pub fn stride(&self, simulation: &mut Simulation, most: u64) -> Option<Break> {
        if self.0.is_empty() {
            simulation.stride(most);
            return None;
        }
        let halt = self.0.run_second(simulation, 0)?;
        // A halt leaves the second unrun, and so has none of its events.
        simulation.step();
        let place = Places::of(simulation.target.image.project()).of_span(halt.span);
        Some(Break { place, slots: halt.slots })
    }
}
