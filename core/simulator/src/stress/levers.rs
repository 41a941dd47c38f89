//! The values that a search may change, and how it picks a new value for one.

use plantroom_base::number;
use plantroom_compiler::Manifest;
use plantroom_formats::image::Image;
use plantroom_model::app::{
    App, Channel, Owner, Point, Range, Resource, VerifiedApp, measured, start_of,
};
use plantroom_scenario::parser::{Declarations, Values};
use plantroom_vm::{Binary, Instruction};

use super::dice::Dice;
use crate::error::SimulationError;
use crate::simulation::Simulation;

/// An input or a parameter with a range.
#[derive(Clone, Debug)]
pub struct Lever {
    pub point: Point,
    pub values: Values,
    /// Where it stands unless it is moved. That is always one of its values.
    pub rest: f64,
    /// Whether a scenario has to set it to `rest`, since the project's own first value may be another.
    pub must_be_set: bool,
    /// Whether it stands for the plant or the weather, and is not a setting of the controller.
    pub is_circumstance: bool,
    /// The numbers in its range that the code, an alarm or a rule compares something with. They are sorted.
    thresholds: Vec<f64>,
}

/// How a value is picked from a range.
#[derive(Clone, Copy)]
enum Pick {
    End,
    Threshold,
    Anywhere,
    Nudge,
}

/// Each `vary` line's value, and each other parameter and free input whose range the project file gives.
pub fn of(
    image: &Image,
    declarations: &Declarations,
    manifest: &Manifest,
) -> Result<Vec<Lever>, SimulationError> {
    let app = image.app();
    let mut thresholds = thresholds_of(app);
    thresholds.extend(declarations.rules.iter().flat_map(|rule| rule.breach.numbers()));
    thresholds.sort_by(f64::total_cmp);
    thresholds.dedup();

    let fresh = Simulation::starting_at(image.clone(), start_of(app))?;
    // What a device measures shows only once it has been read.
    let mut running = fresh.clone();
    running.step();

    let mut levers = Vec::new();
    for point in app.points().all() {
        let declared = declarations.variations.iter().rfind(|variation| variation.point == *point);
        let values = declared.map(|variation| variation.values.clone());
        let Some(values) = values.or_else(|| own_range(app, point, manifest)) else { continue };
        let is_measured = measured(app, point).is_some();
        let first = if is_measured { &running } else { &fresh }.target.runtime.value(point);
        let rest = values.nearest(first);
        levers.push(Lever {
            point: point.clone(),
            rest,
            must_be_set: is_measured || rest != first,
            is_circumstance: !is_setting(app, point),
            thresholds: thresholds.iter().copied().filter(|&at| values.nearest(at) == at).collect(),
            values,
        });
    }
    Ok(levers)
}

/// The inputs that nothing writes, and that no search will change either.
pub fn free_inputs_without(levers: &[Lever], app: &VerifiedApp) -> Vec<String> {
    let mut names = Vec::new();
    for point in app.points().all() {
        let Resource::Channel(id) = point.resource else { continue };
        // An unwired pin of a block inside a program is a constant.
        let channel = &app.channels[id.index()];
        if is_free_input_of_program(channel)
            && !channel.is_nested()
            && levers.iter().all(|lever| lever.point != *point)
        {
            names.push(point.name.clone());
        }
    }
    names
}

impl Lever {
    /// Like `Outdoor from -30 to 40`.
    pub fn describe(&self) -> String {
        let name = &self.point.name;
        match &self.values {
            Values::Between { least, most } => {
                format!("{name} from {} to {}", number::exact(*least), number::exact(*most))
            }
            Values::Among(choices) => {
                let choices: Vec<_> = choices.iter().map(|&choice| number::exact(choice)).collect();
                format!("{name} among {}", choices.join(", "))
            }
        }
    }

    /// The ends of its range, or all its choices.
    pub fn extremes(&self) -> Vec<f64> {
        match &self.values {
            Values::Between { least, most } => vec![*least, *most],
            Values::Among(choices) => choices.clone(),
        }
    }

    /// A value to follow `present`.
    pub fn next_value(&self, present: f64, dice: &mut Dice) -> f64 {
        match self.values {
            Values::Among(ref choices) => {
                let others: Vec<_> = choices.iter().filter(|&&choice| choice != present).collect();
                dice.pick(&others).map_or(present, |&&choice| choice)
            }
            Values::Between { least, most } => {
                self.values.nearest(self.next_in_range(present, least, most, dice))
            }
        }
    }

    fn next_in_range(&self, present: f64, least: f64, most: f64, dice: &mut Dice) -> f64 {
        let width = number::smaller(most - least, f64::MAX);
        if width == 0.0 {
            return least;
        }
        let thresholds = if self.thresholds.is_empty() { 0 } else { 5 };
        let picks =
            [(5, Pick::End), (thresholds, Pick::Threshold), (5, Pick::Anywhere), (5, Pick::Nudge)];
        match dice.weighted(&picks).unwrap_or(Pick::Anywhere) {
            Pick::End if dice.chance(0.5) => least,
            Pick::End => most,
            Pick::Threshold => self.near_threshold(width, dice),
            Pick::Anywhere => rounded_to(least + width * dice.share(), width / 50.0),
            Pick::Nudge => {
                // From the whole range down to a ten-thousandth of it, so that a narrow target can be closed in on.
                let reach = width * libm::pow(10.0, -4.0 * dice.share());
                rounded_to(present + reach * (2.0 * dice.share() - 1.0), reach / 4.0)
            }
        }
    }

    /// On a threshold, just beside it, or halfway to the next.
    fn near_threshold(&self, width: f64, dice: &mut Dice) -> f64 {
        let index = dice.below(self.thresholds.len());
        let threshold = self.thresholds[index];
        let beside = libm::pow(10.0, libm::floor(libm::log10(width)) - 2.0);
        let next = self.thresholds.get(index + 1).copied().unwrap_or(threshold);
        let value = match dice.below(4) {
            0 => return threshold,
            1 => threshold - beside,
            2 => threshold + beside,
            _ => threshold.midpoint(next),
        };
        rounded_to(value, beside / 1000.0)
    }
}

/// With as few decimals as tell values apart that differ by `step`, so that a finding reads well.
pub fn rounded_to(value: f64, step: f64) -> f64 {
    let decimals = (-libm::floor(libm::log10(step))).clamp(0.0, 12.0);
    let factor = libm::pow(10.0, decimals);
    let rounded = libm::round(value * factor) / factor;
    if rounded.is_finite() { rounded } else { value }
}

/// A range that only comes from a value's type, like 0 to 65535 for a timer, says nothing of what is sensible.
fn own_range(app: &App, point: &Point, manifest: &Manifest) -> Option<Values> {
    if !manifest.states(&point.name, "max") {
        return None;
    }
    let Range { min, max } = match point.resource {
        Resource::Parameter(id) => app.parameters[id.index()].settings.range,
        Resource::Channel(id) if is_free_input_of_program(&app.channels[id.index()]) => {
            app.channels[id.index()].settings.range
        }
        _ => return None,
    };
    Some(Values::Between { least: min?, most: max? })
}

fn is_free_input_of_program(channel: &Channel) -> bool {
    matches!(channel.owner, Owner::Program(_)) && channel.is_free_input()
}

/// A parameter that no model has. A parameter knows its program only by its name.
fn is_setting(app: &App, point: &Point) -> bool {
    let (program, _) = point.name.split_once('.').unwrap_or_default();
    let is_of_model = app.programs.iter().any(|model| model.is_model && model.name == program);
    matches!(point.resource, Resource::Parameter(_)) && !is_of_model
}

/// The first value of whatever the code compares, which for a constant or a parameter is a threshold.
fn thresholds_of(app: &App) -> Vec<f64> {
    let mut thresholds = Vec::new();
    for instruction in app.code.functions.iter().flatten() {
        if let Instruction::Binary { operator, left, right, .. }
        | Instruction::JumpUnless { operator, left, right, .. } = *instruction
            && is_comparison(operator)
        {
            thresholds.extend([left, right].map(|slot| app.code.slots[slot.index()]));
        }
    }
    for alarm in &app.alarms {
        thresholds.extend([alarm.settings.limit, alarm.settings.limit2]);
    }
    thresholds
}

pub fn is_comparison(operator: Binary) -> bool {
    matches!(
        operator,
        Binary::Equal
            | Binary::NotEqual
            | Binary::Less
            | Binary::LessOrEqual
            | Binary::Greater
            | Binary::GreaterOrEqual
    )
}
