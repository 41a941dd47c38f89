//! The project under stress: its rules, what may be varied and failed in it, and what a second of it costs.

use std::sync::Arc;

use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::MANIFEST;
use plantroom_base::time::Micros;
use plantroom_compiler::Manifest;
use plantroom_compiler::places::{Place, Places};
use plantroom_formats::image::Image;
use plantroom_model::app::VerifiedApp;
use plantroom_scenario::Part;
use plantroom_scenario::parser::{self, Rule};

use super::levers::{self, Lever};
use crate::error::SimulationError;

/// What a simulated second costs besides its programs, and what each telegram in it does, in steps of the VM.
const COST_OF_A_SECOND: u64 = 150;
const COST_OF_A_TICK: u64 = 60;
const COST_OF_A_DEVICE: u64 = 2000;

/// A project that is ready to be searched and studied. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Stress(pub(super) Arc<Subject>);

/// Why a project cannot be put under stress.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StressError {
    /// To go on without it would be to report success on a rule that was never checked.
    #[error("{}:{}: {message}", place.path, place.line)]
    WrongDeclaration { place: Place, message: String },
    #[error(
        "the project has no rule; write one like `rule Not too warm: never Room > 35` in a .scenario file"
    )]
    NoRules,
    #[error("the app is too large to be searched")]
    TooLarge,
    #[error(transparent)]
    Simulation(#[from] SimulationError),
}

#[derive(Debug)]
pub struct Subject {
    pub image: Image,
    pub places: Places,
    pub rules: Arc<[Rule]>,
    pub levers: Vec<Lever>,
    pub parts: Vec<Part>,
    /// How many parts may have failed at one time.
    pub most_faults: usize,
    cost_of_a_second: u64,
}

impl Stress {
    /// `image` should hold the plant models.
    pub fn new(image: Image) -> Result<Self, StressError> {
        let project = image.project();
        let declarations = parser::parse_project(&project, image.app()).declarations;
        let manifest = match project.find(MANIFEST) {
            Some(file) => Manifest::read(file, &mut Diagnostics::default()),
            None => Manifest::empty(),
        };
        let places = Places::of(project);
        if let Some(mistake) = declarations.mistakes.first() {
            let place = places.of_span(mistake.span);
            return Err(StressError::WrongDeclaration { place, message: mistake.message.clone() });
        }
        Ok(Self(Arc::new(Subject {
            levers: levers::of(&image, &declarations, &manifest)?,
            parts: Part::all(image.app()),
            most_faults: declarations.most_faults.unwrap_or(usize::MAX),
            cost_of_a_second: cost_of_a_second(image.app()),
            rules: declarations.rules.into(),
            places,
            image,
        })))
    }

    /// With none, there is nothing to search for, and only the failure table is left.
    pub fn has_rules(&self) -> bool {
        !self.0.rules.is_empty()
    }
}

impl Subject {
    pub fn app(&self) -> &Arc<VerifiedApp> {
        self.image.app()
    }

    /// How many simulated seconds `work` steps of the VM are roughly worth.
    pub fn seconds_for(&self, work: u64) -> u64 {
        work / self.cost_of_a_second
    }
}

fn cost_of_a_second(app: &VerifiedApp) -> u64 {
    let mut cost = COST_OF_A_SECOND + COST_OF_A_DEVICE * app.devices.len() as u64;
    for program in &app.programs {
        let tick = COST_OF_A_TICK + app.steps(program.inputs) + app.steps(program.main);
        cost += tick * Micros::SECOND.0 / program.period.0.max(1);
    }
    cost
}
