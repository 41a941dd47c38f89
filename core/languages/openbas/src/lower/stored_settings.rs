//! The first values of stored registers, and the settings that control blocks keep in them.
//!
//! A block's `EEPROM` is the first of a row of registers. A setting that the script gives as a number is only the first
//! value of its register in that row, and the block reads the register, so that users can tune it.

use plantroom_base::diagnostic::Code;
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::{Builder, Script, Term};

use super::database::Database;
use crate::objects::Object;
use crate::syntax::{Block, BlockKind, Operand, Program, StatementKind, Value};
use crate::vendor_error::VendorError;

/// This comes before any code, since a parameter takes its first value when it is made.
pub fn give_first_values(builder: &mut Builder, database: &mut Database, program: &Program) {
    for statement in &program.statements {
        match &statement.kind {
            StatementKind::Initialize(register, first) => {
                database.initialize(builder, register.object, first.clone(), String::new());
            }
            StatementKind::Timer(setup) => {
                let description = format!("The time of {}", database.label(setup.timer.object));
                database.initialize(
                    builder,
                    setup.time.object,
                    setup.first_time.clone(),
                    description,
                );
            }
            StatementKind::Block(block) => initialize_row(builder, database, block),
            _ => {}
        }
    }
}

/// The term of one of a block's stored settings; 0 where it is left out.
pub fn tunable(script: &mut Script, database: &mut Database, block: &Block, key: &str) -> Term {
    tunable_or(script, database, block, key, 0.0)
}

/// The same, with `default` where it is left out.
pub fn tunable_or(
    script: &mut Script,
    database: &mut Database,
    block: &Block,
    key: &str,
    default: f64,
) -> Term {
    let Some(operand) = given(block, key) else { return default.into() };
    let object = match operand.value {
        Value::Object(object) | Value::IsGood(object) => object,
        Value::Number(number) => match register_of(block, key) {
            Some(register) => register,
            // That the row is too short has been reported.
            None => return number.into(),
        },
    };
    database.slot(script.builder, object).into()
}

fn initialize_row(builder: &mut Builder, database: &mut Database, block: &Block) {
    let Some(first_register) = block.settings.target("EEPROM") else { return };
    let keys = stored_keys(block.kind);
    for key in keys {
        let Some(Operand { value: Value::Number(value), span }) = given(block, key) else {
            continue;
        };
        let Some(register) = register_of(block, key) else {
            let message = format!("this block needs {} registers in a row", keys.len());
            builder.report(VendorError(81).diagnostic(
                Code::OutOfRange,
                first_register.span,
                message,
            ));
            continue;
        };
        let description = format!("{key} of {}", database.label(block.target.object));
        database.initialize(builder, register, Spanned { value, span }, description);
    }
}

/// In the order of their registers.
fn stored_keys(kind: BlockKind) -> &'static [&'static str] {
    match kind {
        BlockKind::Proportional => &["SP", "PB", "MIN", "MAX", "INTEG"],
        BlockKind::Stage => &["SP", "PB", "HEATING"],
        BlockKind::Alternator => &["SP", "PB"],
        BlockKind::Totalizer | BlockKind::HourCounter => &[],
    }
}

/// None where it would be past the last register of its class.
fn register_of(block: &Block, key: &str) -> Option<Object> {
    let place = stored_keys(block.kind).iter().position(|known| *known == key)?;
    block.settings.target("EEPROM")?.object.plus(place as u16)
}

/// A stage that is `COOLING` has 0 for `HEATING`.
fn given(block: &Block, key: &str) -> Option<Operand> {
    if key == "HEATING"
        && let Some(cooling) = block.settings.get("COOLING")
    {
        return Some(Operand { value: Value::Number(0.0), span: cooling.span });
    }
    block.settings.get(key)
}
