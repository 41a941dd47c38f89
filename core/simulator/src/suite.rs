//! Runs a project's scenarios one after the other, and notes which lines they reach.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use plantroom_api::report::{Failure, Outcome, Report};
use plantroom_compiler::places::Places;
use plantroom_formats::image::Image;
use plantroom_model::app::VerifiedApp;
use plantroom_scenario::parser::{self, Line, Scenario};
use plantroom_vm::{FunctionId, Instruction, Observer};

use crate::Simulation;
use crate::player::Player;

#[derive(Debug)]
pub struct Suite {
    image: Image,
    places: Places,
    scenarios: Vec<Arc<Scenario>>,
    running: Option<Simulation>,
    outcomes: Vec<Outcome>,
    reached: Option<Arc<Mutex<Reached>>>,
}

/// By function and instruction.
#[derive(Debug)]
struct Reached(Vec<Vec<bool>>);

impl Observer for Reached {
    fn before(&mut self, function: FunctionId, index: usize, _: &[f64]) {
        self.0[function.index()][index] = true;
    }
}

impl Suite {
    /// `image` should hold the plant models.
    pub fn new(image: Image) -> Self {
        let project = image.project();
        let scenarios = plantroom_scenario::files(&project)
            .flat_map(|file| parser::parse(&project, file, image.app()))
            .map(Arc::new)
            .collect();
        Self {
            places: Places::of(project),
            image,
            scenarios,
            running: None,
            outcomes: Vec::new(),
            reached: None,
        }
    }

    /// This makes it run several times more slowly.
    pub fn with_coverage(self) -> Self {
        let reached = Reached(
            self.image
                .app()
                .code
                .functions
                .iter()
                .map(|function| vec![false; function.len()])
                .collect(),
        );
        Self { reached: Some(Arc::new(Mutex::new(reached))), ..self }
    }

    /// Keeps those whose name or path holds `text`.
    pub fn only(mut self, text: &str) -> Self {
        let text = text.to_lowercase();
        self.scenarios.retain(|scenario| {
            [&scenario.name, &self.places.of_span(scenario.span).path]
                .iter()
                .any(|own| own.to_lowercase().contains(&text))
        });
        self
    }

    /// The scenario with this place in the report, at its second 0.
    pub fn start(&self, index: usize) -> Result<Simulation, String> {
        let scenario = self.scenarios.get(index).ok_or("there is no such scenario")?;
        if let Some(mistake) = scenario.mistakes.first() {
            return Err(mistake.message.clone());
        }
        Ok(Simulation::new(self.image.clone(), scenario.start)?
            .playing(Player::new(Arc::clone(scenario))))
    }

    /// Runs one second, or starts or ends a scenario. Returns false once all have run.
    pub fn step(&mut self) -> bool {
        let (index, Some(scenario)) =
            (self.outcomes.len(), self.scenarios.get(self.outcomes.len()))
        else {
            return false;
        };
        let (seconds, time, failure) = match &mut self.running {
            Some(simulation) if simulation.player().is_some_and(|player| !player.is_done()) => {
                simulation.step();
                simulation.target.runtime.take_events();
                return true;
            }
            Some(simulation) => {
                let time =
                    simulation.target.runtime.wall_time().local(self.image.app().time_zone());
                (
                    simulation.seconds(),
                    time,
                    simulation.player().and_then(|player| player.failure.clone()),
                )
            }
            None => match self.start(index) {
                Ok(mut simulation) => {
                    simulation
                        .target
                        .runtime
                        .observe(self.reached.clone().map(|reached| reached as _));
                    self.running = Some(simulation);
                    return true;
                }
                Err(reason) => (
                    0,
                    scenario.start,
                    Some((
                        scenario.mistakes.first().map_or(scenario.span, |mistake| mistake.span),
                        reason,
                        Vec::new(),
                    )),
                ),
            },
        };
        let failure = failure.map(|(span, reason, values)| Failure {
            place: self.places.of_span(span),
            reason,
            time: time.strftime("%Y-%m-%d %H:%M:%S").to_string(),
            values,
        });
        self.outcomes.push(Outcome {
            name: scenario.name.clone(),
            place: self.places.of_span(scenario.span),
            seconds,
            failure,
        });
        self.running = None;
        true
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        let longest = |scenario: &Scenario| {
            scenario
                .lines
                .iter()
                .map(|(_, line)| {
                    if let Line::Wait(seconds) | Line::Within(_, seconds) | Line::For(_, seconds) =
                        line
                    {
                        *seconds as f64
                    } else {
                        0.0
                    }
                })
                .sum::<f64>()
        };
        let share = self
            .running
            .as_ref()
            .zip(self.scenarios.get(self.outcomes.len()))
            .map_or(0.0, |(running, scenario)| {
                running.seconds() as f64 / (longest(scenario) + 1.0)
            });
        (self.outcomes.len() as f64 + share) / self.scenarios.len().max(1) as f64
    }

    pub fn report(&self) -> Report {
        let mut lines = BTreeMap::<(&str, u32), bool>::new();
        if let Some(reached) = &self.reached {
            let (app, reached) =
                (self.image.app(), reached.lock().unwrap_or_else(PoisonError::into_inner));
            for function in own_functions(app) {
                for (&span, &is_reached) in
                    app.source_map.get(function).into_iter().flatten().zip(&reached.0[function])
                {
                    self.places
                        .own_line(span)
                        .into_iter()
                        .for_each(|line| *lines.entry(line).or_default() |= is_reached);
                }
            }
        }
        let mut unreached = BTreeMap::<String, Vec<u32>>::new();
        lines.iter().filter(|(_, is_reached)| !**is_reached).for_each(|((path, line), _)| {
            unreached.entry((*path).to_owned()).or_default().push(*line)
        });
        Report {
            outcomes: self.outcomes.clone(),
            unreached: unreached.into_iter().collect(),
            lines: lines.len() as u32,
        }
    }
}

/// All but those that the models run.
fn own_functions(app: &VerifiedApp) -> impl Iterator<Item = usize> {
    let mut is_models = vec![false; app.code.functions.len()];
    let mut open: Vec<_> = app
        .programs
        .iter()
        .filter(|program| program.is_model)
        .map(|program| program.main)
        .collect();
    while let Some(function) = open.pop() {
        if !std::mem::replace(&mut is_models[function.index()], true) {
            open.extend(app.code.functions[function.index()].iter().filter_map(|instruction| {
                if let Instruction::Call { function } = instruction {
                    Some(*function)
                } else {
                    None
                }
            }));
        }
    }
    (0..is_models.len()).filter(move |&function| !is_models[function])
}
