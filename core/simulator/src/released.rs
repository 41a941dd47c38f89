//! Released methods that give their errors as text. Each only calls the method that its note names.

use jiff::civil::DateTime;
use plantroom_formats::image::Image;
use plantroom_model::app::Misbehaviour;
use plantroom_runtime::Probe;

use crate::scenarios::Suite;
use crate::simulation::Simulation;

impl Simulation {
    #[deprecated(note = "use `Simulation::starting_at`")]
    pub fn new(image: Image, start: DateTime) -> Result<Self, String> {
        Self::starting_at(image, start).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `Simulation::of_recording`")]
    pub fn replaying(recording: &[u8], edited: Option<Image>) -> Result<Self, String> {
        Self::of_recording(recording, edited).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `Simulation::set_values`")]
    pub fn set<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, f64)>,
        by: &str,
    ) -> Result<(), String> {
        self.set_values(values, by).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `Simulation::set_misbehaviour`")]
    pub fn misbehave(&mut self, device: &str, misbehaviour: Misbehaviour) -> Result<(), String> {
        self.set_misbehaviour(device, misbehaviour).map_err(|error| error.to_string())
    }

    #[deprecated(note = "use `Simulation::run_probe`")]
    pub fn probe(&mut self, bus: &str, probe: Probe) -> Result<Vec<u16>, String> {
        self.run_probe(bus, probe).map_err(|error| error.to_string())
    }
}

impl Suite {
    #[deprecated(note = "use `Simulation::of_scenario`")]
    pub fn start(&self, index: usize) -> Result<Simulation, String> {
        Simulation::of_scenario(self, index).map_err(|error| error.to_string())
    }
}
