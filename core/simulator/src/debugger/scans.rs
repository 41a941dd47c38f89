//! What a program's statements saw in a scan of the past, which is run again to find out.

use plantroom_api::target::{ScanRecorder, TargetError};
use plantroom_model::app::Scan;
use plantroom_vm::{FunctionId, Observer};

use super::observation::observe_second;
use crate::simulation::Simulation;

/// Shows a recorder the first instructions of a second, which it counts as a halt does.
#[derive(Debug)]
struct FirstSteps {
    recorder: ScanRecorder,
    steps_left: u64,
}

/// The program's last scan in the next second of `simulation`, or in the first `steps` instructions of that second.
///
/// None where it has no scan there.
pub fn last_scan(
    mut simulation: Simulation,
    program: &str,
    steps: Option<u64>,
) -> Result<Option<Scan>, TargetError> {
    let image = simulation.target.image.clone();
    let mut recorder = ScanRecorder::new(image.clone());
    recorder.watch(program)?;
    let observer = FirstSteps { recorder, steps_left: steps.unwrap_or(u64::MAX) };
    let scan =
        observe_second(&mut simulation, observer, |observer| observer.recorder.latest(program));
    // A recording has gone over to another app, whose code the recorder does not know.
    if simulation.target.image.fingerprint() != image.fingerprint() {
        return Ok(None);
    }
    Ok(scan)
}

impl Observer for FirstSteps {
    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]) {
        if self.steps_left == 0 {
            self.recorder.after(slots);
            return;
        }
        self.steps_left -= 1;
        self.recorder.before(function, index, slots);
    }

    fn after(&mut self, slots: &[f64]) {
        self.recorder.after(slots);
    }
}
