//! Notes which lines of the user's programs the scenarios reach.

use std::collections::BTreeMap;
use std::ops::Range;

use plantroom_compiler::places::Places;
use plantroom_model::app::VerifiedApp;
use plantroom_vm::{FunctionId, Instruction, Observer};

/// Whether each instruction has run, by function and index.
#[derive(Debug)]
pub struct Coverage(Vec<Vec<bool>>);

impl Coverage {
    pub fn new(app: &VerifiedApp) -> Self {
        Self(app.code.functions.iter().map(|function| vec![false; function.len()]).collect())
    }

    /// Notes that these instructions of a function have run.
    pub fn note(&mut self, function: FunctionId, instructions: Range<usize>) {
        self.0[function.index()][instructions].fill(true);
    }

    /// How many lines have code, and those of them in each file that have not run. Models are left out.
    pub fn unreached(&self, app: &VerifiedApp, places: &Places) -> (u32, Vec<(String, Vec<u32>)>) {
        let lines = self.lines(app, places);
        let mut unreached = BTreeMap::<String, Vec<u32>>::new();
        for (&(path, line), &is_reached) in &lines {
            if !is_reached {
                unreached.entry(path.to_owned()).or_default().push(line);
            }
        }
        (lines.len() as u32, unreached.into_iter().collect())
    }

    /// Each line that has code, by path and number, and whether any of that code has run.
    fn lines<'p>(&self, app: &VerifiedApp, places: &'p Places) -> BTreeMap<(&'p str, u32), bool> {
        let belongs_to_model = functions_of_models(app);
        let mut lines = BTreeMap::new();
        for (function, reached) in self.0.iter().enumerate() {
            if belongs_to_model[function] {
                continue;
            }
            let Some(spans) = app.source_map.get(function) else { continue };
            for (&span, &is_reached) in spans.iter().zip(reached) {
                if let Some(line) = places.own_line(span) {
                    *lines.entry(line).or_default() |= is_reached;
                }
            }
        }
        lines
    }
}

impl Observer for Coverage {
    fn before(&mut self, function: FunctionId, index: usize, _slots: &[f64]) {
        self.0[function.index()][index] = true;
    }
}

/// For each function, whether a model runs it, directly or through calls.
fn functions_of_models(app: &VerifiedApp) -> Vec<bool> {
    let mut belongs_to_model = vec![false; app.code.functions.len()];
    let models = app.programs.iter().filter(|program| program.is_model);
    let mut to_visit: Vec<_> = models.map(|model| model.main).collect();
    while let Some(caller) = to_visit.pop() {
        if belongs_to_model[caller.index()] {
            continue;
        }
        belongs_to_model[caller.index()] = true;
        for instruction in app.code.functions[caller.index()].iter() {
            if let Instruction::Call { function } = instruction {
                to_visit.push(*function);
            }
        }
    }
    belongs_to_model
}
