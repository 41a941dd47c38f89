//! What each line of one file is: a directive, a label or an instruction. The modes that directives set last to the
//! end of their file, and do not pass into an included one.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_base::suggest;

use super::cursor::{Cursor, Parsed};
use super::definitions::{Effect, definition};
use super::instructions::instruction;
use crate::lexer::{Kind, Token};
use crate::syntax::{Action, Event, Instruction, Line, Type};
use crate::vocabulary;

/// What `#PARAM` can set.
const LOG_SETTINGS: [&str; 3] = ["LogDestination", "LogNumber", "LogSize"];

pub struct LineParser<'a> {
    file_text: &'a str,
    /// The type of the instructions that name none.
    default_type: Type,
    /// From `#DEBUG ON` to `#DEBUG OFF`.
    traces_all: bool,
    /// After `#DEBUG BREAK`.
    traces_next: bool,
    open_action: Option<Action>,
}

impl<'a> LineParser<'a> {
    pub fn new(file_text: &'a str) -> Self {
        Self {
            file_text,
            default_type: Type::Float,
            traces_all: false,
            traces_next: false,
            open_action: None,
        }
    }

    pub fn whole_line(&mut self, cursor: &mut Cursor) -> Parsed<Effect> {
        let effect = self.line(cursor)?;
        cursor.end()?;
        Ok(effect)
    }

    /// Checks that the file does not end in an action.
    pub fn finish(self) -> Parsed<()> {
        check_closed(self.open_action)
    }

    fn line(&mut self, cursor: &mut Cursor) -> Parsed<Effect> {
        // Any number of labels may come first.
        while let Some(first) = cursor.advance() {
            if first.is_directive() {
                return self.directive(first, cursor);
            }
            if self.open_action.is_none() {
                let outside = Diagnostic::new(
                    Code::Unexpected,
                    first.span,
                    "an instruction must stand in an action",
                );
                return Err(outside.help("put it between `#ACTION` and `#END`").into());
            }
            let is_label = first.kind == Kind::Word && cursor.eat(":");
            if !is_label {
                self.instruction(first, cursor)?;
                break;
            }
            let name = Spanned { value: first.text.to_owned(), span: first.span };
            self.add(Line { instruction: Instruction::Label(name), span: first.span, trace: None });
        }
        Ok(Effect::None)
    }

    /// A wrong instruction still takes its place in the action.
    fn instruction(&mut self, first: Token, cursor: &mut Cursor) -> Parsed<()> {
        let (instruction, result) = match instruction(first, cursor, self.default_type) {
            Ok(instruction) => (instruction, Ok(())),
            // A wrong comparison still opens its condition, so that its ELSE is not blamed too.
            Err(error) if vocabulary::comparison(first.text).is_some() => {
                (Instruction::ALWAYS, Err(error))
            }
            Err(error) => (Instruction::Nothing, Err(error)),
        };
        let span = first.span.to(cursor.last);
        let is_traced = self.traces_next || self.traces_all;
        self.traces_next = false;
        let trace = if is_traced { Some(self.file_text[span.range()].to_owned()) } else { None };
        self.add(Line { instruction, span, trace });
        result
    }

    fn add(&mut self, line: Line) {
        if let Some(action) = &mut self.open_action {
            action.lines.push(line);
        }
    }

    fn directive(&mut self, first: Token, cursor: &mut Cursor) -> Parsed<Effect> {
        match &*first.text.to_uppercase() {
            "#ACTION" => self.begin_action(first, cursor)?,
            "#END" => return Ok(self.open_action.take().map_or(Effect::None, Effect::AddAction)),
            "#RESULT" => self.default_type = cursor.expect_type()?,
            "#DEBUG" => self.debug(cursor),
            "#PARAM" => log_setting(cursor)?,
            word if vocabulary::help(word).is_none() => {
                let message = format!("there is no directive `{}`", first.text);
                let unknown = Diagnostic::new(Code::Unexpected, first.span, message);
                return Err(unknown.suggest(first.text, vocabulary::all_words()).into());
            }
            word if self.open_action.is_some() => {
                let misplaced = Diagnostic::new(
                    Code::Unexpected,
                    first.span,
                    format!("`{word}` cannot stand in an action"),
                );
                return Err(misplaced.help("move it above `#ACTION`").into());
            }
            word => return definition(word, cursor, self.file_text),
        }
        Ok(Effect::None)
    }

    /// The action opens even where its heading is wrong, so that its instructions are not blamed too.
    fn begin_action(&mut self, directive: Token, cursor: &mut Cursor) -> Parsed<()> {
        let previous = self.open_action.take();
        let action = self.open_action.insert(Action {
            name: Spanned { value: String::new(), span: directive.span },
            event: Event::default(),
            lines: Vec::new(),
        });
        action.name = cursor.name()?;
        action.event =
            Event { kind: cursor.single_whole(u32::MAX)?, index: cursor.single_whole(u32::MAX)? };
        check_closed(previous)
    }

    fn debug(&mut self, cursor: &mut Cursor) {
        if cursor.eat("ON") {
            self.traces_all = true;
        } else if cursor.eat("OFF") {
            self.traces_all = false;
        }
        if cursor.eat("BREAK") {
            self.traces_next = true;
        }
    }
}

/// It is about the device's own log files, so it is only checked.
fn log_setting(cursor: &mut Cursor) -> Parsed<()> {
    let name = cursor.name()?;
    if !LOG_SETTINGS.iter().any(|known| known.eq_ignore_ascii_case(&name.value)) {
        let message = format!("there is no parameter `{}`", name.value);
        let unknown = Diagnostic::new(Code::UnknownName, name.span, message);
        return Err(unknown.help(format!("write {}", suggest::list(LOG_SETTINGS))).into());
    }
    cursor.whole(u32::MAX)?;
    Ok(())
}

fn check_closed(open_action: Option<Action>) -> Parsed<()> {
    let Some(action) = open_action else { return Ok(()) };
    let unclosed =
        Diagnostic::new(Code::UnclosedBlock, action.name.span, "this action has no `#END`");
    Err(unclosed.help("close it with `#END`").into())
}
