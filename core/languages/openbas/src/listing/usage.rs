//! How much of each kind a program takes, against what the vendor's controllers have.

use std::collections::BTreeMap;

use strum::VariantArray;

use super::objects::Use;
use super::table::{Cell, Table};
use crate::keywords::KeywordLanguage;
use crate::objects::{Class, Object};
use crate::syntax::{Program, StatementKind};

/// How many of something a controller has.
#[derive(Clone, Copy)]
struct Room {
    standard: usize,
    dual_core: usize,
}

/// It has a row for each kind that the program uses, and always one for the instructions.
pub fn table(program: &Program, used: &BTreeMap<Object, Use>) -> Table {
    let plcs = instructions_by_plc(program);
    let mut rows = vec![row("Instructions, at least", &plcs[0], Room::of(400))];
    for (plc, numbers) in (1..).zip(&plcs).skip(1) {
        rows.push(row(&format!("Instructions of PLC {plc}, at least"), numbers, Room::of(400)));
    }
    if plcs.len() > 1 {
        let numbers: Vec<_> = (1..=plcs.len()).collect();
        rows.push(row("PLCs", &numbers, Room { standard: 1, dual_core: 3 }));
    }

    let mut add = |what: &str, numbers: Vec<usize>, room| {
        if !numbers.is_empty() {
            rows.push(row(what, &numbers, room));
        }
    };
    for &class in Class::VARIANTS {
        let objects = used.keys().filter(|object| object.class == class);
        let numbers = objects.map(|object| usize::from(object.number)).collect();
        add(class.prefix(KeywordLanguage::English), numbers, room_for(class));
    }
    let ports = program.ports().map(|(port, _)| usize::from(port.number)).collect();
    add("Ports", ports, Room { standard: 2, dual_core: 3 });
    add("Names", (1..=program.definitions.len()).collect(), Room::of(200));
    let numbered = |is_of_kind: fn(&StatementKind) -> bool| {
        let count = program.statements.iter().filter(|known| is_of_kind(&known.kind)).count();
        (1..=count).collect()
    };
    add("Schedules", numbered(|kind| matches!(kind, StatementKind::Schedule(..))), Room::of(400));
    add("Trends", numbered(|kind| matches!(kind, StatementKind::Trend(..))), Room::of(16));
    add("Mails", numbered(|kind| matches!(kind, StatementKind::Mail(..))), Room::of(4));
    add("Texts", numbered(|kind| matches!(kind, StatementKind::Sms(..))), Room::of(20));

    let headings = &["What", "Used", "Highest", "Standard", "Dual core", "Fits"];
    Table { title: "Room in the vendor's controller", headings, rows }
}

impl Room {
    /// Where a second core adds none.
    fn of(count: usize) -> Self {
        Self { standard: count, dual_core: count }
    }
}

/// The numbers of each PLC's instructions. There is always a first PLC.
fn instructions_by_plc(program: &Program) -> Vec<Vec<usize>> {
    let mut plcs = Vec::new();
    let mut numbers = Vec::new();
    for statement in &program.statements {
        if matches!(statement.kind, StatementKind::Plc) && !numbers.is_empty() {
            plcs.push(std::mem::take(&mut numbers));
        }
        numbers.extend(program.instruction_numbers.get(&statement.span));
    }
    plcs.push(numbers);
    plcs
}

/// It is the highest of `numbers` that must fit, not how many they are.
fn row(what: &str, numbers: &[usize], room: Room) -> Vec<Cell> {
    let highest = numbers.iter().copied().max().unwrap_or_default();
    let verdict = if highest > room.dual_core {
        Cell::Warning("no")
    } else if highest > room.standard {
        Cell::Warning("only with a dual core")
    } else {
        Cell::Text("yes".to_owned())
    };
    let mut cells = vec![Cell::Text(what.to_owned())];
    for figure in [numbers.len(), highest, room.standard, room.dual_core] {
        cells.push(Cell::Text(figure.to_string()));
    }
    cells.push(verdict);
    cells
}

fn room_for(class: Class) -> Room {
    let dual_core = (1..).map_while(|number| class.object(number)).count();
    let standard = match class {
        Class::Float => 40,
        Class::Timer => 16,
        Class::Remote => 50,
        Class::RemoteResult => 0,
        _ => dual_core,
    };
    Room { standard, dual_core }
}
