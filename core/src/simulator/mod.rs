//! A target on simulated time.

mod inputs;

use jiff::civil::{DateTime, date};

pub use inputs::Inputs;

use crate::image::Image;
use crate::protocol::{Answer, Command, Frame, Notice, Request};
use crate::target::{NO_APP, Target};
use crate::time::{Micros, WallTime};

/// Where a simulation starts unless told otherwise, in local time: a Monday in winter.
pub const DEFAULT_START: DateTime = date(2026, 1, 5).at(0, 0, 0, 0);

const USER: &str = "you";

/// A run from the start, second by second.
#[derive(Clone, Debug)]
pub struct Simulation {
    pub target: Target,
    seconds: u64,
}

/// Answers the protocol for the IDE. Its host paces it.
#[derive(Debug, Default)]
pub struct Simulator {
    simulation: Option<Simulation>,
    speed: f64,
    /// Simulated seconds that real time has earned and that have not run yet.
    owed: f64,
}

impl Simulation {
    pub fn new(image: Image, start: DateTime) -> Result<Self, String> {
        let start = WallTime::of(start, image.app().time_zone())
            .ok_or_else(|| format!("{start} is out of range"))?;
        Ok(Self { target: Target::new(image, start), seconds: 0 })
    }

    /// Runs everything that is due in the next second.
    pub fn step(&mut self) {
        self.seconds += 1;
        self.target.runtime.run_until(Micros::seconds(self.seconds));
    }
}

impl Simulator {
    /// The answer comes last, after the news that the request caused.
    pub fn handle(&mut self, request: &Request) -> Vec<Notice> {
        let result = self.perform(&request.command);
        let mut notices = Vec::new();
        if result.is_ok() && matches!(request.command, Command::Push { .. } | Command::Reset) {
            notices.push(self.catalog());
        }
        notices.extend(self.news());
        notices.push(Notice::answering(request.id, result));
        notices
    }

    pub fn catalog(&self) -> Notice {
        Notice::Catalog {
            app: self.simulation.as_ref().map(|simulation| simulation.target.catalog()),
        }
    }

    /// Runs the seconds that `elapsed` real time is worth, while the host `has_time` for them.
    pub fn advance(&mut self, elapsed: Micros, mut has_time: impl FnMut() -> bool) -> Vec<Notice> {
        self.owed += elapsed.as_seconds() * self.speed;
        let Some(simulation) = self.simulation.as_mut().filter(|_| self.owed >= 1.0) else {
            return Vec::new();
        };
        while self.owed >= 1.0 {
            simulation.step();
            self.owed -= 1.0;
            if simulation.seconds % 16 == 0 && !has_time() {
                self.owed = 0.0;
            }
        }
        self.news()
    }

    fn perform(&mut self, command: &Command) -> Result<Answer, String> {
        match (command, &mut self.simulation) {
            (Command::Push { image }, running) => {
                let image = Image::open(&image.0).map_err(|error| error.to_string())?;
                match running {
                    Some(simulation) if simulation.seconds > 0 => simulation.target.replace(image),
                    _ => {
                        let kept =
                            running.as_ref().map(|simulation| simulation.target.runtime.kept());
                        let mut fresh = Simulation::new(image, DEFAULT_START)?;
                        let tuned = kept
                            .into_iter()
                            .flatten()
                            .filter(|fact| !matches!(fact, crate::runtime::Kept::Value { .. }));
                        fresh.target.runtime.restore(&tuned.collect::<Vec<_>>());
                        *running = Some(fresh);
                    }
                }
            }
            (_, None) => return Err(NO_APP.to_owned()),
            (Command::Run { speed }, _) if *speed > 0.0 => self.speed = *speed,
            (Command::Run { .. }, _) => return Err("the speed must be more than 0".to_owned()),
            (Command::Pause, _) => self.pause(),
            (Command::Step, Some(simulation)) => {
                simulation.step();
                self.pause();
            }
            (Command::Reset, Some(simulation)) => {
                *simulation = Simulation::new(simulation.target.image.clone(), DEFAULT_START)?;
                self.pause();
            }
            (_, Some(simulation)) => return simulation.target.perform(command, USER),
        }
        Ok(Answer::default())
    }

    fn pause(&mut self) {
        (self.speed, self.owed) = (0.0, 0.0);
    }

    fn news(&mut self) -> Vec<Notice> {
        let Some(Simulation { target, .. }) = &mut self.simulation else { return Vec::new() };
        let events = target.runtime.take_events();
        let frame = Notice::Frame(Frame { speed: Some(self.speed), ..target.frame() });
        if events.is_empty() { vec![frame] } else { vec![frame, Notice::Events { events }] }
    }
}
