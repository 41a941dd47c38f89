//! One scenario on a fresh controller of its own.

use std::sync::Arc;

use plantroom_api::target::Target;
use plantroom_formats::image::Image;
use plantroom_model::app::VerifiedApp;
use plantroom_scenario::parser::{Rule, Scenario};

use super::player::Player;
use crate::devices::VirtualDevices;
use crate::error::SimulationError;
use crate::power::Power;
use crate::site::{self, Site};

/// A suite runs this to its end. To watch or rewind a scenario, a simulation takes over its parts.
#[derive(Debug)]
pub struct ScenarioRun {
    pub target: Target,
    pub devices: VirtualDevices,
    pub seconds: u64,
    pub power: Power,
    pub player: Player,
}

impl ScenarioRun {
    /// At second 0, with the lines carried out that come before the first that takes time.
    ///
    /// `app` is the image's own, or a copy of it with markers.
    pub fn begin(
        image: Image,
        app: Arc<VerifiedApp>,
        scenario: &Arc<Scenario>,
        rules: &Arc<[Rule]>,
    ) -> Result<Self, SimulationError> {
        if let Some(mistake) = scenario.mistakes.first() {
            return Err(SimulationError::MistakeInScenario(mistake.message.clone()));
        }
        let (mut target, mut devices) = site::power_up(image, app, scenario.start)?;
        let mut seconds = 0;
        let mut power = Power::default();
        let mut site = Site {
            target: &mut target,
            devices: &mut devices,
            seconds: &mut seconds,
            power: &mut power,
        };
        let player = Player::begin(Arc::clone(scenario), Arc::clone(rules), &mut site);
        Ok(Self { target, devices, seconds, power, player })
    }

    /// Runs a second, or as many as can go in one batch.
    pub fn stride(&mut self) {
        let Self { target, devices, seconds, power, player } = self;
        player.play_seconds(&mut Site { target, devices, seconds, power }, u64::MAX);
        // Nobody reads the log, and it would grow with the run.
        target.runtime.take_events();
    }
}
