//! Statements to IR. A scan counts the timers down, follows the schedules, runs the program, and then
//! looks for messages to send.

mod alternate;
mod control;
mod counters;
mod database;
mod logic;
mod messages;
mod ports;
mod schedule;
mod timers;

use std::collections::BTreeMap;

use database::Database;
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Span, Spanned};
use plantroom_base::time::Micros;
use plantroom_frontend::Compiled;
use plantroom_frontend::index::{CURSOR, Candidate, Meaning};
use plantroom_frontend::ir::{Builder, Label, Script, Term, qualify};
use plantroom_vm::{FunctionId, Slot};

use super::objects::Object;
use super::syntax::*;
use super::{parser, wrong};

const SCANS_PER_SECOND: f64 = 10.0;

/// What all of a program's code shares.
struct Unit<'p> {
    database: Database<'p>,
    timers: BTreeMap<Object, timers::Timer>,
    /// Minutes since 2000 on the local clock, in this scan and the one before. Made when first needed.
    clock: Option<schedule::Clock>,
    /// By name in capitals.
    subroutines: BTreeMap<String, (FunctionId, Span)>,
    /// The labels of the function in hand that are still to come.
    labels: BTreeMap<String, (Label, Span)>,
    is_in_subroutine: bool,
    /// How often each variable's name has been given out.
    states: BTreeMap<String, u32>,
}

/// `path` is the program's name, if it has one.
pub fn compile(builder: &mut Builder, files: &[File], path: &str) -> Option<Compiled> {
    for file in files {
        builder.charge(file.text.len() / 8, Span::new(file.id, 0..0))?;
        builder.used_files.insert(file.id);
        builder.index.iter_mut().for_each(|index| index.enter(path, Span::new(file.id, 0..0)));
    }
    let program = parser::parse(files, &mut builder.diagnostics);
    let mut unit = Unit {
        database: Database::new(path, &program, files),
        timers: BTreeMap::new(),
        clock: None,
        subroutines: BTreeMap::new(),
        labels: BTreeMap::new(),
        is_in_subroutine: false,
        states: BTreeMap::new(),
    };
    unit.add_remote_points(builder, &program);
    unit.give_first_values(builder, &program);
    unit.declare_timers(builder, &program);

    let is_start = |statement: &Statement| matches!(statement.kind, StatementKind::Subroutine(_));
    let first = program.statements.iter().position(is_start).unwrap_or(program.statements.len());
    let (own, subroutines) = program.statements.split_at(first);
    let (logic, mut parts) = (builder.function(), Vec::new());
    for part in subroutines.chunk_by(|_, next| !is_start(next)) {
        let (StatementKind::Subroutine(name), function) = (&part[0].kind, builder.function())
        else {
            continue;
        };
        declare(builder, &mut unit.subroutines, name, function, "a subroutine");
        parts.push((function, part));
    }
    for (function, statements) in [(logic, own)].into_iter().chain(parts) {
        unit.is_in_subroutine = function != logic;
        unit.function(Script::new(builder), function, statements);
    }

    let (main, mut script) = (builder.function(), Script::new(builder));
    unit.count_down(&mut script);
    unit.follow_schedules(&mut script, &program);
    script.body.span = Span::default();
    script.body.call(logic);
    unit.send_messages(&mut script, &program);
    script.finish(main);

    unit.database.finish(builder, &program);
    unit.serve(builder, &program);
    offer(builder, files, &program);
    Some(Compiled {
        name: "Script".to_owned(),
        main,
        period: Micros::millis(100),
        has_alarms_last: false,
    })
}

fn declare<T>(
    builder: &mut Builder,
    known: &mut BTreeMap<String, (T, Span)>,
    name: &Spanned<String>,
    value: T,
    what: &'static str,
) {
    note(builder, name.span, name.span, what);
    if let Some((_, first)) = known.insert(name.value.to_uppercase(), (value, name.span)) {
        builder.report(
            wrong(
                Code::DuplicateName,
                name.span,
                format!("there are two labels `{}`", name.value),
                87,
            )
            .related(first, "the first"),
        );
    }
}

fn note(builder: &mut Builder, span: Span, declaration: Span, what: &'static str) {
    builder.index.iter_mut().for_each(|index| {
        index.mention(span, Meaning { what, declaration: Some(declaration), slot: None })
    });
}

fn offer(builder: &mut Builder, files: &[File], program: &Program) {
    let Some(index) =
        builder.index.as_mut().filter(|_| files.iter().any(|file| file.text.contains(CURSOR)))
    else {
        return;
    };
    let names = program
        .names
        .iter()
        .map(|(name, object)| Candidate::new(&name.value, object.class.describe()));
    let labels = program.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Label(name) => Some(Candidate::new(&name.value, "a label")),
        StatementKind::Subroutine(name) => Some(Candidate::new(&name.value, "a subroutine")),
        _ => None,
    });
    let objects = program.mentions.iter().map(|(_, object, _)| {
        Candidate::new(
            &format!("{}_{}", object.class.prefix(program.tongue), object.number),
            object.class.describe(),
        )
    });
    index.offer(
        names
            .chain(labels)
            .chain(objects)
            .chain(program.tongue.keywords().map(|word| Candidate::new(word, "a keyword"))),
    );
}

impl Unit<'_> {
    fn function(&mut self, mut script: Script, function: FunctionId, statements: &[Statement]) {
        self.labels.clear();
        for statement in statements {
            if let StatementKind::Label(name) = &statement.kind {
                declare(script.builder, &mut self.labels, name, script.body.label(), "a label");
            }
        }
        for statement in statements {
            script.body.span = statement.span;
            if script.builder.charge(20, statement.span).is_some() {
                self.statement(&mut script, statement);
            }
        }
        script.finish(function);
    }

    fn statement(&mut self, script: &mut Script, statement: &Statement) {
        match &statement.kind {
            StatementKind::Label(name) => self
                .labels
                .remove(&name.value.to_uppercase())
                .into_iter()
                .for_each(|(label, _)| script.body.place(label)),
            StatementKind::SubroutineEnd if !self.is_in_subroutine => script.builder.report(wrong(
                Code::Unexpected,
                statement.span,
                "no subroutine has begun",
                10,
            )),
            StatementKind::Act(action) => self.action(script, action),
            StatementKind::If { tests, then, otherwise } => {
                self.conditional(script, tests, then, otherwise)
            }
            StatementKind::Group(control, outputs) => {
                let state = self.read(script, (*control).into());
                outputs
                    .iter()
                    .for_each(|output| self.database.write(script, output.object, state.clone()));
            }
            &StatementKind::Wave { output, timer, is_frequency, rate } => {
                self.wave(script, output, timer, is_frequency, rate)
            }
            StatementKind::Block("PROP_CTRL", target, settings) => {
                self.proportional(script, *target, settings)
            }
            StatementKind::Block("HVAC_STAGE", target, settings) => {
                self.stage(script, *target, settings)
            }
            StatementKind::Block("ALTERNATE", target, settings) => {
                self.alternate(script, *target, settings)
            }
            StatementKind::Block("HOUR_COUNTER", target, settings) => {
                _ = self.count_hours(script, *target, settings)
            }
            StatementKind::Block(_, target, settings) => {
                _ = self.totalize(script, *target, settings)
            }
            _ => {}
        }
    }

    fn read(&mut self, script: &mut Script, operand: Operand) -> Term {
        match operand.value {
            Value::Number(number) => number.into(),
            Value::Object(object) => self.database.slot(script.builder, object).into(),
        }
    }

    /// A setting's operand, or `default` where it is left out.
    fn setting(
        &mut self,
        script: &mut Script,
        settings: &Settings,
        key: &str,
        default: f64,
    ) -> Term {
        settings.get(key).map_or(default.into(), |operand| self.read(script, operand))
    }

    /// What a statement remembers between scans. It is named after `owner`, so that it outlasts a push.
    fn state(&mut self, builder: &mut Builder, owner: Object, part: &str) -> Slot {
        let name = self.state_name(owner, part);
        builder.variable(name)
    }

    fn state_name(&mut self, owner: Object, part: &str) -> String {
        let name = qualify(self.database.path, &format!("{owner}.{part}"));
        match *self.states.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => name,
            count => format!("{name}{count}"),
        }
    }

    fn report(&self, script: &mut Script, diagnostic: Diagnostic) {
        script.builder.report(diagnostic);
    }
}
