//! What each line of one file is: a directive, a label or an instruction. The modes that directives set last to the
//! end of their file, and do not pass into an included one.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_base::suggest;
use plantroom_model::app::DebugLog;

use super::cursor::{Cursor, Parsed};
use super::definitions::{Effect, definition};
use super::instructions::instruction;
use crate::lexer::{Kind, Token};
use crate::syntax::{Action, Event, Instruction, Line, LogSettings, Type, event_kind};
use crate::vocabulary;

/// What `#PARAM` can set.
const LOG_SETTINGS: [&str; 3] = ["LogDestination", "LogNumber", "LogSize"];

pub struct LineParser<'a> {
    file_text: &'a str,
    /// The type of the instructions that name none.
    default_type: Option<Type>,
    /// From `#DEBUG ON` to `#DEBUG OFF`.
    traces_all: bool,
    /// A `#DEBUG BREAK` that no instruction has followed yet.
    waiting_break: Option<Span>,
    log: LogSettings,
    /// A `#PARAM` that no action has taken yet.
    waiting_setting: Option<Span>,
    open_action: Option<Action>,
    warnings: Vec<Diagnostic>,
}

impl<'a> LineParser<'a> {
    pub fn new(file_text: &'a str) -> Self {
        Self {
            file_text,
            default_type: None,
            traces_all: false,
            waiting_break: None,
            log: LogSettings::default(),
            waiting_setting: None,
            open_action: None,
            warnings: Vec::new(),
        }
    }

    pub fn whole_line(&mut self, cursor: &mut Cursor) -> Parsed<Effect> {
        let effect = self.line(cursor)?;
        cursor.end()?;
        Ok(effect)
    }

    /// The file's warnings, or the error that it ends in an action.
    pub fn finish(mut self) -> Parsed<Vec<Diagnostic>> {
        check_closed(self.open_action)?;
        for (span, what) in [(self.waiting_break, "instruction"), (self.waiting_setting, "action")]
        {
            let Some(span) = span else { continue };
            let message = format!("no {what} follows this in its file, so it has no effect");
            let idle = Diagnostic::new(Code::NoEffect, span, message);
            self.warnings.push(idle.help(format!("put it above the {what} that it is for")));
        }
        Ok(self.warnings)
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
            self.add(Line {
                instruction: Instruction::Label(name),
                span: first.span,
                trace: None,
                has_break: false,
            });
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
        let has_break = self.waiting_break.take().is_some();
        let is_traced = has_break || self.traces_all;
        let trace = if is_traced { Some(self.file_text[span.range()].to_owned()) } else { None };
        self.add(Line { instruction, span, trace, has_break });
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
            "#END" => return Ok(self.end_action()),
            "#RESULT" => self.default_type = Some(cursor.expect_type()?),
            "#DEBUG" => self.debug(cursor),
            "#PARAM" => self.log_setting(cursor)?,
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
            has_named_event: false,
            log: LogSettings::default(),
            lines: Vec::new(),
        });
        action.name = cursor.name()?;
        let has_named_kind = vocabulary::system_number(cursor.peek()).is_some();
        let kind = cursor.system_number(u32::MAX)?;
        let has_named_index = vocabulary::system_number(cursor.peek()).is_some();
        action.event = Event { kind, index: cursor.system_number(u32::MAX)? };
        // The other kinds have the user's own numbers as their indexes.
        let needs_named_index = matches!(kind, event_kind::SYSTEM | event_kind::USER);
        action.has_named_event = has_named_kind && (has_named_index || !needs_named_index);
        check_closed(previous)
    }

    /// A `#PARAM` in an action holds for the whole of it.
    fn end_action(&mut self) -> Effect {
        let Some(action) = self.open_action.take() else { return Effect::None };
        self.waiting_setting = None;
        Effect::AddAction(Action { log: self.log, ..action })
    }

    fn log_setting(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.name()?;
        match &*name.value.to_uppercase() {
            "LOGDESTINATION" => self.log.destination = Some(cursor.whole(u32::MAX)?),
            "LOGNUMBER" => self.log.number = Some(cursor.whole(u32::MAX)?),
            "LOGSIZE" => self.log.size = Some(self.log_size(cursor)?),
            _ => {
                let message = format!("there is no parameter `{}`", name.value);
                let unknown = Diagnostic::new(Code::UnknownName, name.span, message);
                return Err(unknown.help(format!("write {}", suggest::list(LOG_SETTINGS))).into());
            }
        }
        self.waiting_setting = Some(name.span);
        Ok(())
    }

    fn log_size(&mut self, cursor: &mut Cursor) -> Parsed<u32> {
        let size = cursor.whole(u32::MAX)?;
        if size > DebugLog::MAX_SIZE {
            let message = format!("a debug log holds at most {} bytes here", DebugLog::MAX_SIZE);
            self.warnings.push(Diagnostic::new(Code::NoEffect, cursor.last, message));
        }
        Ok(size.min(DebugLog::MAX_SIZE))
    }

    fn debug(&mut self, cursor: &mut Cursor) {
        if cursor.eat("ON") {
            self.traces_all = true;
        } else if cursor.eat("OFF") {
            self.traces_all = false;
        }
        if cursor.eat("BREAK") {
            self.waiting_break = Some(cursor.last);
        }
    }
}

fn check_closed(open_action: Option<Action>) -> Parsed<()> {
    let Some(action) = open_action else { return Ok(()) };
    let unclosed =
        Diagnostic::new(Code::UnclosedBlock, action.name.span, "this action has no `#END`");
    Err(unclosed.help("close it with `#END`").into())
}
