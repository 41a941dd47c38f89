//! The directives that define something, and that may only stand outside actions.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};

use super::constants::Constant;
use super::cursor::{Cursor, Parsed};
use crate::syntax::{Action, NumberedText, TunableValue};

/// What a line asks of the parser. It is done only if the whole line is sound.
pub enum Effect {
    None,
    Include(Spanned<String>),
    AddValue(TunableValue),
    AddText(NumberedText),
    AddAction(Action),
}

/// `directive` is a known one, in capitals. `file_text` is the whole of the file that the line is in.
pub fn definition(directive: &str, cursor: &mut Cursor, file_text: &str) -> Parsed<Effect> {
    match directive {
        "#CONST" => constants(cursor),
        "#INCLUDE" => include(cursor, file_text),
        "#VALUE" => tunable_value(cursor),
        "#SHORTSTRING" => numbered_text(cursor, 8),
        _ => numbered_text(cursor, 64),
    }
}

fn constants(cursor: &mut Cursor) -> Parsed<Effect> {
    loop {
        let name = cursor.name()?;
        cursor.expect("=")?;
        match cursor.expression() {
            Ok(constant) => cursor.define(name, constant),
            Err(error) => {
                // It is defined all the same, so that its uses get no errors of their own.
                cursor.define(name, Constant::Whole(0));
                return Err(error);
            }
        }
        if !cursor.eat(",") {
            return Ok(Effect::None);
        }
    }
}

/// A path is no token, so it is taken from the file's text, between `<` and `>`.
fn include(cursor: &mut Cursor, file_text: &str) -> Parsed<Effect> {
    cursor.expect("<")?;
    let start = cursor.last.end;
    while cursor.token("`>`")?.text != ">" {}
    let span = Span { start, end: cursor.last.start, ..cursor.last };
    Ok(Effect::Include(Spanned { value: file_text[span.range()].trim().to_owned(), span }))
}

fn tunable_value(cursor: &mut Cursor) -> Parsed<Effect> {
    let id = cursor.whole(u32::MAX)?;
    cursor.expect(",")?;
    let name = cursor.name()?;
    cursor.expect("=")?;
    let value_type = cursor.expect_type()?;
    let first_value = value_type.conversion().apply(cursor.number()?);
    cursor.define(name.clone(), Constant::Tunable);
    Ok(Effect::AddValue(TunableValue { id, name, first_value }))
}

fn numbered_text(cursor: &mut Cursor, max_length: usize) -> Parsed<Effect> {
    let directive = cursor.last;
    let id = cursor.whole(u32::MAX)?;
    cursor.expect(",")?;
    if let Constant::Text(text) = cursor.expression()?
        && text.chars().count() <= max_length
    {
        let text = Spanned { value: text, span: directive.to(cursor.last) };
        return Ok(Effect::AddText(NumberedText { id, text }));
    }
    let message = format!("this must be text of at most {max_length} characters");
    Err(Diagnostic::new(Code::OutOfRange, cursor.last, message).into())
}
