//! Notes the lines that rest on a row of `porting.txt`, for the porting report.

use std::collections::BTreeSet;

use plantroom_base::project::File;
use plantroom_fieldbus::Framing;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{ChannelId, Owner};
use plantroom_vm::Binary;

use super::database::Database;
use super::home::Home;
use crate::lexer::{self, TokenKind};
use crate::objects::{Class, ObjectWord};
use crate::syntax::{
    Action, Comparison, Formula, Mention, Operator, Program, Statement, StatementKind,
};

/// This comes last, when every object has its name.
pub fn note_readings(
    builder: &mut Builder,
    database: &Database,
    files: &[File],
    program: &Program,
) {
    if builder.porting.is_none() {
        return;
    }
    for &file in files {
        for token in lexer::statements(file, program.language).into_iter().flatten() {
            match token.kind {
                TokenKind::Word(word) => builder.note_word(word, token.span),
                TokenKind::Object(ObjectWord::Object(object))
                    if object.class == Class::RemoteResult =>
                {
                    builder.note_word("RMT_RES_n", token.span);
                }
                _ => {}
            }
        }
    }
    note_terminals(builder, database, &program.mentions);
    for statement in &program.statements {
        note_statement(builder, database, statement);
    }
}

/// Each is noted where it first stands.
fn note_terminals(builder: &mut Builder, database: &Database, mentions: &[Mention]) {
    let mut noted = BTreeSet::new();
    for &Mention { span, object, .. } in mentions {
        if object.is_terminal() && noted.insert(object) {
            let name = database.full_name(builder, object);
            builder.note_wire("terminals", span, name);
        }
    }
}

fn note_statement(builder: &mut Builder, database: &Database, statement: &Statement) {
    match &statement.kind {
        StatementKind::Remote(remote) => {
            if let Some(&Home::Remote(id)) = database.homes.get(&remote.object)
                && has_no_public_format(builder, id)
            {
                let name = builder.app.channels[id.index()].name.clone();
                builder.note_wire("remote-points", statement.span, name);
            }
        }
        StatementKind::If(conditional) => {
            for (test, &span) in conditional.tests.iter().zip(&conditional.test_spans) {
                if compares_fractions_exactly(test) {
                    builder.note_topic("equality", span);
                }
            }
        }
        StatementKind::ScriptStart => builder.note_word("SCRIPT_n", statement.span),
        _ => {}
    }
    for action in statement.kind.actions() {
        let Action::Assign(target, _, formula) = action else { continue };
        if matches!(formula.operator, Some(Operator::Set | Operator::Start)) {
            builder.note_topic("latches", target.span);
        }
        if formula.operator == Some(Operator::Hysteresis) && formula.is_inverted {
            builder.note_topic("inverted-hysteresis", target.span);
        }
        let is_constant = formula.lone_operand().is_some_and(|operand| operand.number().is_some());
        if target.object.class.greatest_value().is_some() && !is_constant {
            builder.note_topic("whole-numbers", target.span);
        }
    }
}

fn has_no_public_format(builder: &Builder, channel: ChannelId) -> bool {
    let app = &builder.app;
    let Owner::Device(device) = app.channels[channel.index()].owner else { return false };
    app.buses[app.devices[device.index()].bus.index()].framing == Framing::Private
}

fn compares_fractions_exactly(test: &Comparison) -> bool {
    let is_worked_out = |formula: &Formula| {
        let mut objects = formula.operands.iter().filter_map(|operand| operand.target());
        formula.operator.is_some() || objects.any(|target| target.object.class == Class::Float)
    };
    matches!(test.operator, Binary::Equal | Binary::NotEqual)
        && (is_worked_out(&test.left) || is_worked_out(&test.right))
}
