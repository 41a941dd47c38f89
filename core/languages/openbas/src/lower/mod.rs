//! Statements to IR. A scan counts the timers down, follows the schedules, runs the program, and then
//! looks for messages to send.
//!
//! `database` decides what each object is in the app. The other files each lower one family of statements.

mod alternator;
mod controller_name;
mod counters;
mod database;
mod editor;
mod home;
mod logic;
mod messages;
mod porting;
mod ports;
mod proportional;
mod remote;
mod scan;
mod schedule;
mod schedule_calendar;
mod second_writers;
mod sensor_types;
mod serve;
mod stage;
mod stored_settings;
mod timer;
mod timer_statements;

use std::collections::BTreeMap;

use database::Database;
use plantroom_base::diagnostic::Code;
use plantroom_base::project::{File, Span, Spanned};
use plantroom_frontend::Compiled;
use plantroom_frontend::ir::{Builder, Label, Script, Term, qualify};
use plantroom_vm::{FunctionId, Slot};
use timer::Timer;

use crate::objects::Object;
use crate::parser;
use crate::syntax::{
    Block, BlockKind, Operand, Program, Settings, Statement, StatementKind, Value,
};
use crate::vendor_error::VendorError;

/// What a statement counts for against the limit on an app's size.
const SIZE_OF_STATEMENT: usize = 20;

/// `files` are in their order, and `path` is the program's name, if it has one. None where the app is too large.
pub fn compile(builder: &mut Builder, files: &[File], path: &str) -> Option<Compiled> {
    for file in files {
        let start = Span::new(file.id, 0..0);
        builder.charge(file.text.len() / 8, start)?;
        builder.used_files.insert(file.id);
        if let Some(index) = &mut builder.index {
            index.enter(path, start);
        }
    }
    let program = parser::parse(files, &mut builder.diagnostics);
    let mut lowerer = Lowerer {
        database: Database::new(path, &program, files),
        timers: BTreeMap::new(),
        clock_minute: None,
        subroutines: BTreeMap::new(),
        labels: BTreeMap::new(),
        end: None,
        is_in_subroutine: false,
        state_name_uses: BTreeMap::new(),
    };
    // An object is made at its first use, so whatever decides how it is made comes first.
    ports::set_up_buses(builder, &program);
    remote::add_devices(builder, &mut lowerer.database, &program);
    stored_settings::give_first_values(builder, &mut lowerer.database, &program);
    lowerer.declare_timers(builder, &program);

    let logic = lowerer.logic(builder, &program);
    let main = lowerer.scan(builder, &program, logic);

    lowerer.database.finish(builder, &program);
    serve::offer_objects(builder, &lowerer.database, &program);
    controller_name::name_app(builder, &program);
    second_writers::warn_of_second_writers(builder, files, &program);
    porting::note_readings(builder, &lowerer.database, files, &program);
    editor::mention_constants(builder, &program);
    editor::offer_completions(builder, files, &program);
    Some(Compiled { name: "Script".to_owned(), main, period: scan::PERIOD, has_alarms_last: false })
}

/// What all of a program's code shares.
struct Lowerer<'p> {
    database: Database<'p>,
    /// Those that count down.
    timers: BTreeMap<Object, Timer>,
    /// Minutes since 2000 on the local clock. It is made when first needed, since reading the clock takes time.
    clock_minute: Option<Slot>,
    subroutines: Declared<FunctionId>,
    /// The labels of the function in hand that are still to come, so that no jump can go backwards.
    labels: Declared<Label>,
    /// Where an `END` leads: to the next PLC, or else out of the function in hand.
    end: Option<Label>,
    is_in_subroutine: bool,
    /// How often each variable's name has been given out.
    state_name_uses: BTreeMap<String, u32>,
}

/// By name in capitals, each with the place where it is declared.
type Declared<T> = BTreeMap<String, (T, Span)>;

impl Lowerer<'_> {
    /// Lowers the main program, which is all the PLCs in a row, and its subroutines. It returns the former.
    fn logic(&mut self, builder: &mut Builder, program: &Program) -> FunctionId {
        // The main program calls what stands below it, so the subroutines are declared before it is lowered.
        let main = builder.function();
        let mut main_statements = Vec::new();
        let mut subroutines = Vec::new();
        for statements in program.statements.chunk_by(|_, next| !starts_part(next)) {
            let StatementKind::Subroutine(name) = &statements[0].kind else {
                main_statements.extend(statements);
                continue;
            };
            let function = builder.function();
            declare(builder, &mut self.subroutines, name, function, editor::SUBROUTINE);
            subroutines.push((function, Vec::from_iter(statements)));
        }
        self.function(builder, main, &main_statements);
        self.is_in_subroutine = true;
        for (function, statements) in subroutines {
            self.function(builder, function, &statements);
        }
        main
    }

    /// The function that runs at every tick. `logic` is one of its own, so that an `END` leaves no more than that.
    fn scan(&mut self, builder: &mut Builder, program: &Program, logic: FunctionId) -> FunctionId {
        let function = builder.function();
        let mut script = Script::new(builder);
        self.count_timers_down(&mut script);
        self.follow_schedules(&mut script, program);
        script.body.span = Span::default();
        script.body.call(logic);
        self.send_messages(&mut script, program);
        script.finish(function);
        function
    }

    fn function(&mut self, builder: &mut Builder, function: FunctionId, statements: &[&Statement]) {
        let mut script = Script::new(builder);
        self.labels.clear();
        self.end = Some(script.body.label());
        for statement in statements {
            if let StatementKind::Label(name) = &statement.kind {
                declare(script.builder, &mut self.labels, name, script.body.label(), editor::LABEL);
            }
        }
        for statement in statements {
            script.body.span = statement.span;
            if script.builder.charge(SIZE_OF_STATEMENT, statement.span).is_some() {
                self.statement(&mut script, statement);
            }
        }
        script.finish(function);
    }

    fn statement(&mut self, script: &mut Script, statement: &Statement) {
        match &statement.kind {
            StatementKind::Label(name) => {
                if let Some((label, _)) = self.labels.remove(&name.value.to_uppercase()) {
                    script.body.place(label);
                }
            }
            StatementKind::SubroutineEnd if !self.is_in_subroutine => {
                let message = "no subroutine has begun";
                let stray = VendorError(10).diagnostic(Code::Unexpected, statement.span, message);
                script.builder.report(stray);
            }
            StatementKind::Plc => {
                if let Some(end_of_last) = self.end.replace(script.body.label()) {
                    script.body.place(end_of_last);
                }
            }
            StatementKind::Act(action) => self.action(script, action),
            StatementKind::If(conditional) => self.conditional(script, conditional),
            StatementKind::Group(control, outputs) => {
                let state = self.read(script, *control);
                for output in outputs {
                    self.database.write(script, output.object, state.clone());
                }
            }
            StatementKind::Wave(wave) => self.wave(script, wave),
            StatementKind::Block(block) => self.block(script, block),
            // The others do the same wherever they stand, and are dealt with before or after the logic.
            _ => {}
        }
    }

    fn block(&mut self, script: &mut Script, block: &Block) {
        match block.kind {
            BlockKind::Totalizer => self.totalizer(script, block),
            BlockKind::HourCounter => self.hour_counter(script, block),
            BlockKind::Proportional => self.proportional(script, block),
            BlockKind::Stage => self.stage(script, block),
            BlockKind::Alternator => self.alternator(script, block),
        }
    }

    /// The term names the object's slot, so it gives the value at the place where it is used.
    fn read(&mut self, script: &mut Script, operand: impl Into<Operand>) -> Term {
        match operand.into().value {
            Value::Number(number) => number.into(),
            Value::Object(object) => self.database.slot(script.builder, object).into(),
            Value::IsGood(object) => self.database.is_good(script.builder, object),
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
        match settings.get(key) {
            Some(operand) => self.read(script, operand),
            None => default.into(),
        }
    }

    /// What a statement remembers between scans. It is named after `owner`, so that it outlasts a push.
    fn state(&mut self, builder: &mut Builder, owner: Object, part: &str) -> Slot {
        let name = self.state_name(owner, part);
        builder.variable(name)
    }

    /// Like `BO_1.IsOn`. Several statements can have one owner, and from the second on they get a number.
    fn state_name(&mut self, owner: Object, part: &str) -> String {
        let name = qualify(self.database.path, &format!("{owner}.{part}"));
        let uses = self.state_name_uses.entry(name.clone()).or_default();
        *uses += 1;
        if *uses == 1 { name } else { format!("{name}{uses}") }
    }
}

fn starts_part(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Subroutine(_) | StatementKind::Plc)
}

/// `what` is what the editor calls it.
fn declare<T>(
    builder: &mut Builder,
    declared: &mut Declared<T>,
    name: &Spanned<String>,
    value: T,
    what: &'static str,
) {
    editor::mention(builder, name.span, name.span, what);
    if let Some((_, first)) = declared.insert(name.value.to_uppercase(), (value, name.span)) {
        let message = format!("there are two labels `{}`", name.value);
        let twice = VendorError(87).diagnostic(Code::DuplicateName, name.span, message);
        builder.report(twice.related(first, "the first"));
    }
}
