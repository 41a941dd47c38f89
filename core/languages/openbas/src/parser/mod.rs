//! Tokens to statements. A wrong statement is reported and left out, and the next is read.
//!
//! This file tells the kinds of statement apart. `cursor` and `operands` read their pieces, and each of the other files
//! reads one family of them.

mod blocks;
mod cursor;
mod fault;
mod filler;
mod idle_words;
mod limits;
mod logic;
mod messages;
mod names;
mod operands;
mod reachability;
mod schedule;
mod sections;
mod setup;
mod timers;

use std::collections::BTreeMap;

use fault::{Allowed, Parsed, fault};
use names::Named;
use plantroom_base::diagnostic::{Code, Diagnostics};
use plantroom_base::project::{File, Span, Spanned};

use crate::lexer::{self, Token, TokenKind};
use crate::objects::Class;
use crate::syntax::{Action, BlockKind, Operand, Program, Statement, StatementKind, Target, Value};
use crate::vendor_error::VendorError;

/// Far beyond the controller's 250 characters. It bounds how deeply a condition nests.
const MAX_TOKENS: usize = 500;

/// `files` are in their order.
pub fn parse(files: &[File], diagnostics: &mut Diagnostics) -> Program {
    let language = lexer::selected_language(files).unwrap_or_default();
    let mut parser = Parser {
        tokens: Vec::new(),
        position: 0,
        program: Program { language, ..Program::default() },
        definitions: BTreeMap::new(),
        instruction_count: 0,
        plc_count: 0,
        is_in_subroutine: false,
        diagnostics,
    };
    for &file in files {
        parser.check_line_lengths(file);
    }
    // Names come first, so that they hold in every file and above their own line.
    let (naming, others): (Vec<_>, Vec<_>) = files
        .iter()
        .flat_map(|&file| lexer::statements(file, language))
        .partition(|tokens| matches!(tokens[0].kind, TokenKind::Word("DEFINE" | "DEF" | "REMOTE")));
    for tokens in naming.into_iter().chain(others) {
        if parser.diagnostics.is_full() {
            break;
        }
        parser.tokens = filler::without_filler(tokens);
        parser.position = 0;
        if let Err(mistake) = parser.add_statement() {
            parser.diagnostics.push(*mistake);
        }
    }
    reachability::drop_unreachable(&mut parser.program.statements, parser.diagnostics);
    parser.program
}

struct Parser<'a, 'd> {
    /// Those of the statement in hand. There is at least one.
    tokens: Vec<Token<'a>>,
    /// The next of them to be read.
    position: usize,
    program: Program,
    /// By name in capitals.
    definitions: BTreeMap<String, Named>,
    /// The fewest instructions that the controller could make of what has been read of the present PLC.
    instruction_count: usize,
    /// The PLCs before the present one.
    plc_count: usize,
    is_in_subroutine: bool,
    diagnostics: &'d mut Diagnostics,
}

impl Parser<'_, '_> {
    fn add_statement(&mut self) -> Parsed<()> {
        let span = self.tokens[0].span.to(self.tokens[self.tokens.len() - 1].span);
        self.check_tokens(span)?;
        if let Some(selected) = lexer::language_selected_by(&self.tokens) {
            if selected == self.program.language {
                return Ok(());
            }
            let message = "only the first line of the first file selects a language";
            return fault(Code::Unexpected, span, message, VendorError(25));
        }
        let kind = self.statement(span)?;
        self.expect_end()?;
        if let Some(kind) = kind {
            let statement = Statement { span, kind };
            self.count_against_limits(&statement);
            self.warn_of_idle_words(&statement);
            self.program.statements.push(statement);
        }
        Ok(())
    }

    fn check_tokens(&self, span: Span) -> Parsed<()> {
        if self.tokens.len() > MAX_TOKENS {
            let message = format!("a statement may have {MAX_TOKENS} words");
            return fault(Code::TooLarge, span, message, VendorError(11));
        }
        let Some(stray) = self.tokens.iter().find(|token| token.kind == TokenKind::Stray) else {
            return Ok(());
        };
        let help = match stray.text {
            "(" | ")" => "there are no brackets; work the inner part out on a line of its own",
            "," => "write decimals with a point, and operands with spaces between them",
            "\\" => "a `\\` must be last on its line",
            _ => "a comment starts with `//`",
        };
        let message = format!("`{}` cannot be read", stray.text);
        Err(VendorError(17).diagnostic(Code::StrayCharacter, stray.span, message).help(help).into())
    }

    /// None for a line that is dealt with as it is read, like a `DEFINE`.
    fn statement(&mut self, span: Span) -> Parsed<Option<StatementKind>> {
        let first_word = self.word();
        self.position = 1;
        let kind = match first_word {
            "DEFINE" | "DEF" => {
                self.define()?;
                return Ok(None);
            }
            "PLC_COUNTER" => {
                self.skip_to_instruction()?;
                return Ok(None);
            }
            "CONTROLLER_NAME" => return Ok(self.controller_name(span)),
            "START_PLC" => return Ok(self.start_of_plc(span)),
            "SCRIPT_END" => self.end_of_script(),
            "E_MAIL" => return self.mail(),
            "SUB_BEGIN" => {
                self.is_in_subroutine = true;
                StatementKind::Subroutine(self.label(VendorError(84))?)
            }
            "SUB_END" => {
                self.is_in_subroutine = false;
                StatementKind::SubroutineEnd
            }
            "IF" => StatementKind::If(self.conditional()?),
            "TREND" => StatementKind::Trend(self.trend()?),
            "COMM" => StatementKind::Port(self.port()?),
            "WIRELESS_LINK" => StatementKind::Link(self.wireless_link()?),
            "REMOTE" => StatementKind::Remote(self.remote()?),
            "AI_CONFIGURATION" => StatementKind::Sensor(self.sensor()?),
            "SMS_TEXT" => StatementKind::Sms(self.sms()?),
            "[" => {
                self.position = 0;
                StatementKind::Label(self.label(VendorError(10))?)
            }
            _ if self.is_start_of_script() => StatementKind::ScriptStart,
            _ => {
                self.position = 0;
                self.assignment()?
            }
        };
        Ok(Some(kind))
    }

    /// An action, or what can stand after a `=` only outside an `IF`.
    fn assignment(&mut self) -> Parsed<StatementKind> {
        let word_after_equals = if self.word_ahead(1) == "=" { self.word_ahead(2) } else { "" };
        if let Ok(kind) = word_after_equals.parse::<BlockKind>() {
            let target = self.target_before_keyword()?;
            return self.block(kind, target).map(StatementKind::Block);
        }
        match word_after_equals {
            "LT_GROUP" => self.lighting_group(),
            "SCHEDULE" => {
                let target = self.target_before_keyword()?;
                self.schedule(target).map(StatementKind::Schedule)
            }
            "TIMER" => {
                let target = self.target_before_keyword()?;
                self.timer_statement(target)
            }
            _ => {
                let action = self.action()?;
                if self.eat("INITIALIZE") {
                    return self.initialization(&action);
                }
                Ok(StatementKind::Act(action))
            }
        }
    }

    /// Reads `BO_1 = SCHEDULE` and its like, where the `=` and the keyword have been seen already.
    fn target_before_keyword(&mut self) -> Parsed<Target> {
        let target = self.writable()?;
        self.position += 2;
        Ok(target)
    }

    /// What stands before the `=` is read here, and not written.
    fn lighting_group(&mut self) -> Parsed<StatementKind> {
        const OUTPUT: Allowed = Allowed {
            classes: &[Class::BinaryOutput, Class::Remote],
            description: "a binary output",
        };
        let error = VendorError(83);
        let control = self.object("what switches the group", error)?;
        self.position += 2;
        let mut outputs = vec![self.object_among(OUTPUT, error)?];
        while self.peek().is_some() {
            outputs.push(self.object_among(OUTPUT, error)?);
        }
        if outputs.len() > 8 {
            self.warn_of_limit(8, "outputs in a group", control.span.to(self.previous()), error);
        }
        Ok(StatementKind::Group(control, outputs))
    }

    fn initialization(&self, action: &Action) -> Parsed<StatementKind> {
        let error = VendorError(78);
        if let Action::Assign(target, None, formula) = action
            && let Some(Operand { value: Value::Number(value), span }) = formula.lone_operand()
        {
            Allowed::STORED.check(*target, error)?;
            return Ok(StatementKind::Initialize(*target, Spanned { value, span }));
        }
        let message = "a first value is a number, as in `ADF_1 = 21 INITIALIZE`";
        fault(Code::WrongArguments, self.span_so_far(), message, error)
    }
}
