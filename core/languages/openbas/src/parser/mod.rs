//! Tokens to statements. A wrong statement is reported and left out, and the next is read.

mod blocks;
mod cursor;
mod logic;
mod setup;

use std::collections::{BTreeMap, BTreeSet};

use cursor::{Parsed, fault};
use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span, Spanned};

use super::KeywordLanguage;
use super::lexer::{self, Kind, Token};
use super::objects::{Class, Object};
use super::syntax::*;

const MAX_INSTRUCTIONS: u32 = 400;
const MAX_LINE: usize = 250;
/// Far beyond the controller's 250 characters. It bounds how deeply a condition nests.
const MAX_TOKENS: usize = 500;

struct Parser<'a, 'd> {
    tokens: Vec<Token<'a>>,
    at: usize,
    program: Program,
    /// By name in capitals: its place in the program's names.
    names: BTreeMap<String, usize>,
    /// The fewest instructions that the controller could make of what has been read.
    instructions: u32,
    diagnostics: &'d mut Diagnostics,
}

/// The language that the first file selects, and the word that does.
pub fn tongue_of(files: &[File]) -> Option<(KeywordLanguage, Span)> {
    let file = files.first()?;
    let (mut start, mut tokens) = (0, Vec::new());
    for line in file.text.split_inclusive('\n') {
        lexer::lex(file.id, start, line, &|_| Kind::Name, &mut tokens);
        tokens.pop_if(|token| token.kind == Kind::Comment);
        match tokens[..] {
            [] => start += line.len(),
            [word] => return Some((KeywordLanguage::selected_by(word.text)?, word.span)),
            _ => break,
        }
    }
    None
}

/// `files` are in their order.
pub fn parse(files: &[File], diagnostics: &mut Diagnostics) -> Program {
    let tongue = tongue_of(files).map(|(tongue, _)| tongue).unwrap_or_default();
    let mut parser = Parser {
        tokens: Vec::new(),
        at: 0,
        program: Program { tongue, ..Program::default() },
        names: BTreeMap::new(),
        instructions: 0,
        diagnostics,
    };
    files.iter().for_each(|&file| parser.check_lines(file));
    let lines = files.iter().flat_map(|&file| lexer::statements(file, tongue));
    // Names come first, so that they hold in every file and above their own line.
    let (naming, others): (Vec<_>, Vec<_>) =
        lines.partition(|tokens| matches!(tokens[0].kind, Kind::Word("DEFINE" | "DEF" | "REMOTE")));
    for tokens in naming.into_iter().chain(others) {
        if parser.diagnostics.is_full() {
            break;
        }
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        (parser.tokens, parser.at) = (tokens, 0);
        match parser.statement(span).and_then(|kind| parser.finish().map(|()| kind)) {
            Ok(Some(kind)) => parser.keep(Statement { span, kind }),
            Ok(None) => {}
            Err(wrong) => parser.diagnostics.push(*wrong),
        }
    }
    parser.drop_unreachable();
    parser.program
}

impl Parser<'_, '_> {
    fn statement(&mut self, span: Span) -> Parsed<Option<StatementKind>> {
        if self.tokens.len() > MAX_TOKENS {
            return fault(
                Code::TooLarge,
                span,
                format!("a statement may have {MAX_TOKENS} words"),
                11,
            );
        }
        if let Some(stray) = self.tokens.iter().find(|token| token.kind == Kind::Stray) {
            let help = match stray.text {
                "(" | ")" => "there are no brackets; work the inner part out on a line of its own",
                "," => "write decimals with a point, and operands with spaces between them",
                "\\" => "a `\\` must be last on its line",
                _ => "a comment starts with `//`",
            };
            return Err(Diagnostic::new(
                Code::StrayCharacter,
                stray.span,
                format!("`{}` cannot be read (ERR_017)", stray.text),
            )
            .help(help)
            .into());
        }
        if let [only] = self.tokens[..]
            && let Some(selected) = KeywordLanguage::selected_by(only.text)
        {
            self.at = 1;
            return match selected == self.program.tongue {
                true => Ok(None),
                false => fault(
                    Code::Unexpected,
                    span,
                    "only the first line of the first file selects a language",
                    25,
                ),
            };
        }
        let keywords = [
            "DEFINE",
            "DEF",
            "[",
            "SUB_BEGIN",
            "SUB_END",
            "IF",
            "PLC_COUNTER",
            "TREND",
            "COMM",
            "WIRELESS_LINK",
            "REMOTE",
            "AI_CONFIGURATION",
            "E_MAIL",
            "SMS_TEXT",
            "CONTROLLER_NAME",
            "START_PLC",
            "SCRIPT_END",
        ];
        Ok(Some(match self.eat_any(&keywords) {
            Some("DEFINE" | "DEF") => return self.define().map(|()| None),
            Some("[") => {
                self.at = 0;
                StatementKind::Label(self.label(10)?)
            }
            Some("SUB_BEGIN") => StatementKind::Subroutine(self.label(84)?),
            Some("SUB_END") => StatementKind::SubroutineEnd,
            Some("IF") => self.conditional()?,
            Some("PLC_COUNTER") => {
                self.instructions = u32::from(
                    self.whole(
                        self.instructions.min(399) as u16 + 1..=400,
                        "the next instruction's number",
                        86,
                    )?
                    .value,
                ) - 1;
                return Ok(None);
            }
            Some("TREND") => self.trend()?,
            Some("COMM") => self.port()?,
            Some("WIRELESS_LINK") => self.link()?,
            Some("REMOTE") => self.remote()?,
            Some("AI_CONFIGURATION") => self.sensor()?,
            Some("E_MAIL") => return self.mail(),
            Some("SMS_TEXT") => self.sms()?,
            Some(word) => {
                self.at = self.tokens.len();
                self.diagnostics.push(
                    Diagnostic::new(Code::NoEffect, span, format!("`{word}` has no effect here"))
                        .help("the vendor reserves the word, and gives it no meaning"),
                );
                return Ok(None);
            }
            None => self.assignment()?,
        }))
    }

    fn define(&mut self) -> Parsed<()> {
        let target = self.object("an object like `AI_1`", 18)?;
        self.eat("=");
        self.declare(target.object)
    }

    /// Takes the next word as a name for `object`.
    fn declare(&mut self, object: Object) -> Parsed<()> {
        let Some(token) = self.peek() else { return self.expected("a name", 18) };
        match token.kind {
            Kind::Word(word) if word.starts_with(char::is_alphabetic) => {
                return fault(
                    Code::ReservedName,
                    token.span,
                    format!("`{}` is a keyword, and cannot be a name", token.text),
                    14,
                );
            }
            Kind::Object(_) => {
                return fault(
                    Code::ReservedName,
                    token.span,
                    format!("`{}` is an object, and cannot be a name", token.text),
                    15,
                );
            }
            Kind::Name if !token.text.contains('.') => self.at += 1,
            _ => return self.expected("a name", 18),
        }
        if let Some(&index) = self.names.get(&token.text.to_uppercase()) {
            let twice = Diagnostic::new(
                Code::DuplicateName,
                token.span,
                format!("`{}` is defined twice (ERR_087)", token.text),
            );
            return Err(twice
                .related(self.program.names[index].0.span, "first defined here")
                .into());
        }
        self.limit(token.text.chars().count(), 32, token.span, "characters in a name", 18);
        self.names.insert(token.text.to_uppercase(), self.program.names.len());
        self.program
            .names
            .push((Spanned { value: token.text.to_owned(), span: token.span }, object));
        self.program.mentions.push((token.span, object, Some(token.span)));
        Ok(())
    }

    fn keep(&mut self, statement: Statement) {
        if statement.kind.is_instruction() {
            self.instructions += 1;
            if self.instructions == MAX_INSTRUCTIONS + 1 {
                self.limit(
                    self.instructions as usize,
                    MAX_INSTRUCTIONS as usize,
                    statement.span,
                    "instructions",
                    74,
                );
            }
        }
        let limit = match statement.kind {
            StatementKind::Trend(_) => Some((16, "trends", 131)),
            StatementKind::Mail(..) => Some((4, "mails", 9)),
            StatementKind::Sms { .. } => Some((20, "texts", 9)),
            StatementKind::Schedule(_) => Some((400, "schedules", 51)),
            _ => None,
        };
        if let Some((most, what, error)) = limit {
            let alike = self.program.statements.iter().rev().take(2000).filter(|other| {
                std::mem::discriminant(&other.kind) == std::mem::discriminant(&statement.kind)
            });
            if alike.count() == most {
                self.limit(most + 1, most, statement.span, what, error);
            }
        }
        self.program.statements.push(statement);
    }

    /// A limit of the vendor's controller, which Plantroom does not have.
    fn limit(&mut self, count: usize, most: usize, span: Span, what: &str, error: u16) {
        if count > most {
            let past = Diagnostic::new(
                Code::RefusedByDevice,
                span,
                format!("the controller takes at most {most} {what} (ERR_{error:03})"),
            );
            self.diagnostics.push(past.help("it runs here all the same"));
        }
    }

    fn check_lines(&mut self, file: File) {
        let mut start = 0;
        for line in file.text.split_inclusive('\n') {
            self.limit(
                line.trim_end().chars().count(),
                MAX_LINE,
                Span::new(file.id, start..start + line.trim_end().len()),
                "characters on a line",
                5,
            );
            start += line.len();
        }
    }

    /// After an `END`, only a subroutine or a label that is jumped to starts code again.
    fn drop_unreachable(&mut self) {
        let (mut jumped_to, mut has_ended, mut has_warned) = (BTreeSet::new(), false, false);
        self.program.statements.retain(|statement| {
            match &statement.kind {
                StatementKind::Subroutine(_) => has_ended = false,
                StatementKind::Label(name) if jumped_to.contains(&name.value.to_uppercase()) => {
                    has_ended = false
                }
                StatementKind::SubroutineEnd => {
                    has_ended = true;
                    return true;
                }
                StatementKind::Act(Action::End) if has_ended => return false,
                _ => {}
            }
            if has_ended {
                if !std::mem::replace(&mut has_warned, true) {
                    self.diagnostics.push(
                        Diagnostic::new(
                            Code::NoEffect,
                            statement.span,
                            "this stands after the end, and is left out",
                        )
                        .help("move it above the `END`, or into a subroutine"),
                    );
                }
                return false;
            }
            for action in statement.kind.actions() {
                if let Action::Jump(name) = action {
                    jumped_to.insert(name.value.to_uppercase());
                }
            }
            (has_ended, has_warned) =
                (matches!(statement.kind, StatementKind::Act(Action::End)), false);
            true
        });
    }

    fn timer(&mut self, error: u16) -> Parsed<Target> {
        self.object_of(&[Class::Timer], "a timer like `TMR_1`", error)
    }
}
