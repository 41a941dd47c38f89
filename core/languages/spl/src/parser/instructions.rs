//! An instruction, and its operands.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;

use super::constants::Constant;
use super::cursor::{Cursor, Parsed, unexpected};
use crate::lexer::Token;
use crate::syntax::{
    Comparison, Computation, DataPointKey, Instruction, Operand, Operation, Register, Type,
    data_point,
};
use crate::vocabulary;

/// Each bank has eight registers.
const LAST_IN_BANK: u32 = 7;
/// Addresses and the numbers of settings have 16 bits.
const MAX_NUMBER: u32 = 65_535;

/// `first` is its mnemonic, which has been taken. `default_type` is what `#RESULT` has named.
pub fn instruction(
    first: Token,
    cursor: &mut Cursor,
    default_type: Option<Type>,
) -> Parsed<Instruction> {
    let mnemonic = first.text.to_uppercase();
    if let Some(operator) = vocabulary::comparison(&mnemonic) {
        let operand_type = cursor.eat_type();
        let left = operand(cursor)?;
        let right = further_operand(cursor)?;
        return Ok(Instruction::Compare(Comparison { operator, operand_type, left, right }));
    }
    if let Some(operation) = vocabulary::operation(&mnemonic) {
        return Ok(Instruction::Compute(computation(operation, cursor, default_type)?));
    }
    Ok(match &*mnemonic {
        "END" => Instruction::End,
        "ENDC" => Instruction::EndIfHolds,
        "NEWIF" | "NEW" => Instruction::NewIf,
        "ENDIF" => Instruction::EndIf,
        "OR" => Instruction::Or,
        "ELSE" => Instruction::Else,
        "NOP" => Instruction::Nothing,
        "TRUE" => Instruction::ALWAYS,
        "JMP" => Instruction::Jump(cursor.name()?),
        "EE" => {
            let action = cursor.name()?;
            let has_value = cursor.eat(",") || !cursor.tokens.is_empty();
            let value = if has_value { operand(cursor)? } else { Operand::ZERO };
            Instruction::Raise { action, value }
        }
        _ => {
            return Err(unexpected(first, "an instruction")
                .suggest(first.text, vocabulary::all_words())
                .into());
        }
    })
}

fn computation(
    mut operation: Operation,
    cursor: &mut Cursor,
    default_type: Option<Type>,
) -> Parsed<Computation> {
    let named_type = cursor.eat_type();
    if let Operation::Compare(_, operand_type) = &mut operation {
        *operand_type = named_type;
    }
    let Operand::Register(target) = operand(cursor)? else {
        let wrong = Diagnostic::new(Code::ReadOnly, cursor.last, "a constant cannot be written");
        return Err(wrong.help("the first operand is where the result goes").into());
    };
    let left = further_operand(cursor)?;
    let right = if operation == Operation::Move { Operand::ZERO } else { further_operand(cursor)? };
    Ok(Computation { operation, result_type: named_type.or(default_type), target, left, right })
}

fn further_operand(cursor: &mut Cursor) -> Parsed<Operand> {
    cursor.expect(",")?;
    operand(cursor)
}

fn operand(cursor: &mut Cursor) -> Parsed<Operand> {
    let start = cursor.tokens.first().map_or(cursor.last, |token| token.span);
    match register(cursor)? {
        Some(register) => {
            Ok(Operand::Register(Spanned { value: register, span: start.to(cursor.last) }))
        }
        None => Ok(Operand::Constant(cursor.number()?)),
    }
}

/// None, with no token taken, where what follows is a constant expression.
fn register(cursor: &mut Cursor) -> Parsed<Option<Register>> {
    let Some(&first) = cursor.tokens.first() else { return Ok(None) };
    let is_indexed = cursor.tokens.get(1).is_some_and(|token| token.text == "[");
    if !is_indexed
        && let Some(definition) = cursor.constants.get(first.text)
        && let Constant::Tunable = definition.constant
    {
        let name = definition.name.clone();
        cursor.advance();
        cursor.mention_constant(first.span, name.span);
        return Ok(Some(Register::Value(name.value)));
    }
    if cursor.eat("NO") {
        return Ok(Some(Register::None));
    }
    if !is_indexed {
        return Ok(None);
    }
    cursor.advance();
    cursor.expect("[")?;
    indexed_register(first, cursor).map(Some)
}

/// What follows `name` and its `[`.
fn indexed_register(name: Token, cursor: &mut Cursor) -> Parsed<Register> {
    if let Ok(bank) = name.text.parse() {
        let number = cursor.whole(LAST_IN_BANK)?;
        cursor.expect("]")?;
        return Ok(Register::Bank(bank, number));
    }
    match &*name.text.to_uppercase() {
        "DP" => data_point_register(cursor),
        "CFG" => {
            let table = cursor.whole(MAX_NUMBER)?;
            Ok(Register::Configuration(three_numbers(table, cursor)?))
        }
        "STS" => {
            let table = cursor.whole(MAX_NUMBER)?;
            if table == 0 && cursor.eat("]") {
                return Ok(Register::Position);
            }
            if cursor.peek() == "]" {
                let message = "the manual describes no `STS` with one index but `STS[0]`";
                let unsupported = Diagnostic::new(Code::Unsupported, name.span, message);
                let help = "give a table, an item and a parameter, like `STS[2, 1, 0]`";
                return Err(unsupported.help(help).into());
            }
            Ok(Register::State(three_numbers(table, cursor)?))
        }
        _ => {
            let help = "write `W`, `CNT`, `CTC`, `ALR`, `DP`, `CFG` or `STS`";
            Err(unexpected(name, "a register").help(help).into())
        }
    }
}

/// Takes the two that follow `first`, and the `]`.
fn three_numbers(first: u32, cursor: &mut Cursor) -> Parsed<[u32; 3]> {
    cursor.expect(",")?;
    let second = cursor.whole(MAX_NUMBER)?;
    cursor.expect(",")?;
    let is_one_word = cursor.tokens.get(1).is_some_and(|token| token.text == "]");
    let third =
        if is_one_word { cursor.system_number(MAX_NUMBER)? } else { cursor.whole(MAX_NUMBER)? };
    cursor.expect("]")?;
    Ok([first, second, third])
}

fn data_point_register(cursor: &mut Cursor) -> Parsed<Register> {
    let key = match cursor.expression()? {
        // A short name becomes a part of a value's full name, and these marks would split that.
        Constant::Text(name) if !name.is_empty() && !name.contains(['.', ',', '=']) => {
            DataPointKey::Name(name)
        }
        Constant::Whole(address @ 0..=65_535) => DataPointKey::Address(address as u32),
        _ => {
            let message = "this is neither a short name nor an address up to 65535";
            return Err(Diagnostic::new(Code::OutOfRange, cursor.last, message).into());
        }
    };
    cursor.expect("]")?;
    let part = if cursor.eat(".") { cursor.system_number(MAX_NUMBER)? } else { data_point::VALUE };
    Ok(Register::DataPoint(key, part))
}
