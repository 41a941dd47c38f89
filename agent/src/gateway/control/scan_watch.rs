//! Notes the scans of the programs whose ladder somebody is looking at, and stops when nobody asks any more.

use std::sync::{Arc, Mutex, PoisonError};

use plantroom_core::app::{ProgramId, Scan};
use plantroom_core::target::{ScanRecorder, Target, TargetError};
use plantroom_core::time::Micros;

/// How long after the last question the scans are still noted. An open ladder asks at every frame.
const PATIENCE: Micros = Micros::seconds(10);

#[derive(Default)]
pub struct ScanWatch {
    /// It is the runtime's observer, while there is one.
    recorder: Option<Arc<Mutex<ScanRecorder>>>,
    asked_at: Micros,
}

impl ScanWatch {
    /// None at the first question, which starts the watch, and while the program does not run.
    pub fn ask(&mut self, target: &mut Target, program: &str) -> Result<Option<Scan>, TargetError> {
        self.asked_at = target.runtime.now();
        let new_recorder = || Arc::new(Mutex::new(ScanRecorder::new(target.image.clone())));
        let shared = self.recorder.get_or_insert_with(new_recorder);
        target.runtime.observe(Some(shared.clone()));
        let mut recorder = shared.lock().unwrap_or_else(PoisonError::into_inner);
        recorder.watch(program)?;
        if is_at_rest(target, program) {
            return Ok(None);
        }
        Ok(recorder.latest(program))
    }

    pub fn end_if_forgotten(&mut self, target: &mut Target) {
        if self.recorder.is_some() && target.runtime.now() - self.asked_at > PATIENCE {
            self.end(target);
        }
    }

    /// A recorder knows the code of one app, so a push must end it.
    pub fn end(&mut self, target: &mut Target) {
        self.recorder = None;
        target.runtime.observe(None);
    }
}

/// The last scan of a program that is stopped or paused says nothing of the present.
fn is_at_rest(target: &Target, program: &str) -> bool {
    let programs = &target.image.app().programs;
    // An empty name stands for the only program.
    let id = ProgramId::at(programs.iter().position(|known| known.name == program).unwrap_or(0));
    target.runtime.is_stopped(id) || target.runtime.is_paused(id)
}
