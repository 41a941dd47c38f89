//! Notes what each statement of a program sees, for the power flow of a ladder.
//!
//! It only looks on, so the app's code, state and results are the same without it. A host attaches it while somebody
//! asks, and only the programs that were asked for then run in the slower evaluator.

use std::collections::{BTreeMap, BTreeSet};

use plantroom_formats::image::Image;
use plantroom_model::app::{App, ChannelId, Scan, ScannedStatement, ScannedValue, Service};
use plantroom_vm::{FunctionId, Instruction, Observer, Slot};

use super::error::TargetError;

/// Holds the latest scan of each program that it watches. Noting one allocates nothing.
#[derive(Debug)]
pub struct ScanRecorder {
    image: Image,
    programs: Vec<WatchedProgram>,
    /// The place in `programs` of the one that is in the middle of a scan.
    running: Option<usize>,
}

#[derive(Debug)]
struct WatchedProgram {
    name: String,
    main: FunctionId,
    /// For each instruction of each function that it can run, the place of its statement.
    statement_of: BTreeMap<FunctionId, Vec<Option<usize>>>,
    statements: Vec<WatchedStatement>,
    has_scanned: bool,
    /// The statement of the latest instruction.
    current: Option<usize>,
    /// Where that instruction asked for a quality: the channel, and the slot that gets the answer.
    question: Option<(ChannelId, Slot)>,
}

#[derive(Debug)]
struct WatchedStatement {
    first_instruction: (FunctionId, usize),
    /// All but the qualities, which are kept by id until they are asked for.
    seen: ScannedStatement,
    /// One for each of `seen.values`.
    slots: Vec<Slot>,
    qualities: BTreeMap<ChannelId, Option<bool>>,
}

impl ScanRecorder {
    /// It watches no program yet.
    pub fn new(image: Image) -> Self {
        Self { image, programs: Vec::new(), running: None }
    }

    /// Notes the program's scans from now on. An empty name stands for an app's only program.
    pub fn watch(&mut self, program: &str) -> Result<(), TargetError> {
        if self.programs.iter().any(|watched| watched.name == program) {
            return Ok(());
        }
        let app = self.image.app();
        let found = match &app.programs[..] {
            [only] if program.is_empty() => Some(only),
            all => all.iter().find(|known| known.name == program),
        };
        let main = found.ok_or_else(|| TargetError::NoSuchProgram(program.to_owned()))?.main;
        self.programs.push(WatchedProgram::new(&self.image, program, main));
        Ok(())
    }

    /// None until the program has run while it was watched.
    pub fn latest(&self, program: &str) -> Option<Scan> {
        let main = self.programs.iter().find(|watched| watched.name == program)?.main;
        // Of two names for one program, the first has the scans.
        let watched = self.programs.iter().find(|watched| watched.main == main)?;
        if !watched.has_scanned {
            return None;
        }
        let app = self.image.app();
        let statements = watched.statements.iter().map(|statement| statement.report(app));
        Some(Scan { statements: statements.collect() })
    }
}

impl Observer for ScanRecorder {
    fn wants(&self, function: FunctionId) -> bool {
        self.programs.iter().any(|program| program.main == function)
    }

    fn before(&mut self, function: FunctionId, index: usize, slots: &[f64]) {
        if self.running.is_none()
            && let Some(place) = self.programs.iter().position(|program| program.main == function)
        {
            self.programs[place].begin_scan();
            self.running = Some(place);
        }
        if let Some(place) = self.running {
            self.programs[place].note(self.image.app(), function, index, slots);
        }
    }

    fn after(&mut self, slots: &[f64]) {
        if let Some(place) = self.running.take() {
            self.programs[place].leave_statement(slots);
        }
    }
}

impl WatchedProgram {
    fn new(image: &Image, name: &str, main: FunctionId) -> Self {
        let app = image.app();
        let project = image.project();
        let texts: Vec<&str> = project.iter().map(|file| file.text).collect();
        let names: BTreeMap<Slot, &str> =
            app.points().all().iter().map(|point| (point.slot, point.name.as_str())).collect();
        let mut statements = Vec::new();
        let mut places_by_span = BTreeMap::new();
        let mut statement_of = BTreeMap::new();
        for function in functions_under(app, main) {
            let code = &app.code.functions[function.index()];
            let Some(spans) = app.source_map.get(function.index()) else { continue };
            let mut places = Vec::new();
            for (index, (&instruction, &span)) in code.iter().zip(spans).enumerate() {
                let text = texts.get(span.file.index()).and_then(|text| text.get(span.range()));
                let Some(text) = text.filter(|text| !text.is_empty()) else {
                    places.push(None);
                    continue;
                };
                let place = *places_by_span.entry(span).or_insert(statements.len());
                if place == statements.len() {
                    statements.push(WatchedStatement::new(text, (function, index)));
                }
                statements[place].include(app, instruction, &names);
                places.push(Some(place));
            }
            statement_of.insert(function, places);
        }
        Self {
            name: name.to_owned(),
            main,
            statement_of,
            statements,
            has_scanned: false,
            current: None,
            question: None,
        }
    }

    fn begin_scan(&mut self) {
        self.has_scanned = true;
        for statement in &mut self.statements {
            statement.seen.ran = false;
        }
    }

    /// A replay may go over to another app in the middle of a second, so no index is trusted.
    fn note(&mut self, app: &App, function: FunctionId, index: usize, slots: &[f64]) {
        if let Some((channel, answer)) = self.question.take()
            && let Some(current) = self.current
            && let Some(is_good) = self.statements[current].qualities.get_mut(&channel)
        {
            *is_good = Some(value_in(slots, answer) != 0.0);
        }
        let place = self.statement_of.get(&function).and_then(|places| *places.get(index)?);
        if place != self.current {
            self.leave_statement(slots);
            self.current = place;
        }
        let Some(place) = place else { return };
        let statement = &mut self.statements[place];
        if statement.first_instruction == (function, index) {
            statement.begin(slots);
        }
        self.question = quality_question(app, app.code.functions[function.index()][index]);
    }

    fn leave_statement(&mut self, slots: &[f64]) {
        let Some(place) = self.current.take() else { return };
        let statement = &mut self.statements[place];
        for (value, &slot) in statement.seen.values.iter_mut().zip(&statement.slots) {
            value.after = value_in(slots, slot);
        }
    }
}

impl WatchedStatement {
    fn new(text: &str, first_instruction: (FunctionId, usize)) -> Self {
        let seen = ScannedStatement { text: text.to_owned(), ..ScannedStatement::default() };
        Self { first_instruction, seen, slots: Vec::new(), qualities: BTreeMap::new() }
    }

    /// Makes room for what one of its instructions can see.
    fn include(&mut self, app: &App, instruction: Instruction, names: &BTreeMap<Slot, &str>) {
        let (written, read) = instruction.slots();
        for slot in read.into_iter().chain([written]).flatten() {
            if let Some(&name) = names.get(&slot)
                && !self.slots.contains(&slot)
            {
                self.slots.push(slot);
                self.seen.values.push(ScannedValue { name: name.to_owned(), ..Default::default() });
            }
        }
        if let Some((channel, _)) = quality_question(app, instruction) {
            self.qualities.insert(channel, None);
        }
    }

    /// All values are taken at its start, since a condition that fails early never reads its later operands.
    fn begin(&mut self, slots: &[f64]) {
        self.seen.ran = true;
        for (value, &slot) in self.seen.values.iter_mut().zip(&self.slots) {
            value.before = value_in(slots, slot);
        }
        for is_good in self.qualities.values_mut() {
            *is_good = None;
        }
    }

    fn report(&self, app: &App) -> ScannedStatement {
        let mut statement = self.seen.clone();
        for (channel, is_good) in &self.qualities {
            if let Some(is_good) = *is_good {
                statement.qualities.push((app.channels[channel.index()].name.clone(), is_good));
            }
        }
        statement
    }
}

/// `main`, and all that it calls.
fn functions_under(app: &App, main: FunctionId) -> BTreeSet<FunctionId> {
    let mut found = BTreeSet::new();
    let mut waiting = vec![main];
    while let Some(function) = waiting.pop() {
        if !found.insert(function) {
            continue;
        }
        for instruction in &app.code.functions[function.index()] {
            match *instruction {
                Instruction::Call { function } => waiting.push(function),
                Instruction::Iterate { iteration } => {
                    let members = &app.code.iterations[iteration.index()].members;
                    waiting.extend(members.iter().map(|member| member.body));
                }
                _ => {}
            }
        }
    }
    found
}

/// Where the instruction asks whether a channel is good: that channel, and the slot that gets the answer.
fn quality_question(app: &App, instruction: Instruction) -> Option<(ChannelId, Slot)> {
    let Instruction::Serve { service, to, .. } = instruction else { return None };
    let Service::IsUsable(channel) = app.services[service.index()] else { return None };
    Some((channel, to))
}

fn value_in(slots: &[f64], slot: Slot) -> f64 {
    // Adding 0 turns a negative zero into a plain one.
    slots.get(slot.index()).map_or(0.0, |value| value + 0.0)
}
