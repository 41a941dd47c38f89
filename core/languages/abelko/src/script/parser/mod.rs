//! Tokens to a tree. Parsing never fails: it reports, finds its footing again and goes on.
//!
//! This module has the parser's state, and each file beside it adds the methods for one part of the grammar. A dialect
//! reads the outermost level of its files itself, and gives its other differences as a [`Grammar`].

mod checksum;
mod cursor;
mod device;
mod expression;
mod group;
mod literal;
mod names;
mod presentation;
mod recovery;
mod routine;
mod statement;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span};
use plantroom_vm::Binary;

use super::lexer;
use super::lexer::{Token, TokenKind};
use super::syntax::{Expression, Name, RoutineKind, Statement};

/// Where the dialects differ inside routines and groups. The defaults are UltraScript's.
pub trait Grammar {
    /// Each infix operator, with its level. A higher level binds tighter.
    fn operators(&self) -> &'static [(&'static str, Binary, u8)];

    /// Whether `^` binds tighter than a sign does. If not, it is one of [`Self::operators`].
    fn has_tight_power(&self) -> bool {
        true
    }

    /// Whether a routine may have an `ALIAS` section.
    fn has_aliases(&self) -> bool {
        false
    }

    /// Whether a group may be written `OF DEVICE` and `ONLINE SELECT`, and have a `PREFIX`.
    fn has_device_groups(&self) -> bool {
        false
    }

    /// Reads the next statement, up to its `;`, if only this dialect has it.
    fn own_statement<'a>(&self, _parser: &mut Parser<'a, '_>) -> OwnStatement<'a> {
        OwnStatement::Absent
    }

    /// Looks over a whole expression, which has just been read from the token `start` on.
    fn check_expression(&self, _parser: &mut Parser, _start: usize, _expression: &Expression) {}
}

/// What [`Grammar::own_statement`] found.
#[expect(clippy::large_enum_variant, reason = "it is only returned, and a box would allocate")]
pub enum OwnStatement<'a> {
    /// The next statement is an ordinary one, and nothing has been read.
    Absent,
    /// It holds none where the statement is wrong or has no effect.
    Read(Option<Statement<'a>>),
}

/// A file's tree, and all that is wrong with its text, in the order of the text.
pub struct Parsed<Tree> {
    pub tree: Tree,
    pub faults: Vec<Diagnostic>,
}

/// How a keyword in the wrong case is taken.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Strict,
    /// Takes a word in the wrong case for the keyword where that seems meant.
    Guessing,
}

/// One reading of one file.
pub struct Parser<'a, 'd> {
    pub grammar: &'static dyn Grammar,
    pub reading: Reading,
    /// Never empty, since the last is the end of the file. Recovery mends some in place.
    pub tokens: Vec<Token<'a>>,
    /// The index of the next token.
    pub at: usize,
    pub diagnostics: &'d mut Diagnostics,
    /// The kind of the routine whose statements are being read.
    pub routine_kind: Option<RoutineKind>,
    /// The tokens before any was mended, where the grammar wants to read them again.
    pub original_tokens: Vec<Token<'a>>,
    /// The names that the grammar's own statements use without spelling them.
    pub implied_names: Vec<Name<'a>>,
    /// Text that was skipped on purpose, so that faults in it do not count.
    pub passed_over: Vec<Span>,
    depth: usize,
    /// Faults before this token follow from one that has been reported.
    quiet_until: usize,
    /// Each IF whose ENDIF is indented less than itself, with that ENDIF.
    misaligned_ifs: Vec<(Span, Span)>,
    /// What else ends the statements in hand, like `TIMEOUT` in an answer.
    closers: &'static [&'static str],
}

/// Parses a file, whose outermost level `read_file` knows.
pub fn parse<'a, Tree>(
    file: File<'a>,
    grammar: &'static dyn Grammar,
    read_file: impl Fn(&mut Parser<'a, '_>) -> Tree,
) -> Parsed<Tree> {
    let strict = parse_as(file, grammar, Reading::Strict, &read_file);
    if !strict.faults.iter().any(Diagnostic::is_error) {
        return strict;
    }
    // Guessing only ever explains a wrong text better. It cannot change what a right one means.
    let guessed = parse_as(file, grammar, Reading::Guessing, &read_file);
    if explains_better(&guessed.faults, &strict.faults) { guessed } else { strict }
}

impl<'a, 'd> Parser<'a, 'd> {
    /// `tokens` has no comments, and ends with [`TokenKind::End`].
    pub fn new(
        tokens: Vec<Token<'a>>,
        grammar: &'static dyn Grammar,
        reading: Reading,
        diagnostics: &'d mut Diagnostics,
    ) -> Self {
        Self {
            grammar,
            reading,
            tokens,
            at: 0,
            diagnostics,
            routine_kind: None,
            original_tokens: Vec::new(),
            implied_names: Vec::new(),
            passed_over: Vec::new(),
            depth: 0,
            quiet_until: 0,
            misaligned_ifs: Vec::new(),
            closers: &[],
        }
    }
}

fn parse_as<'a, Tree>(
    file: File<'a>,
    grammar: &'static dyn Grammar,
    reading: Reading,
    read_file: &impl Fn(&mut Parser<'a, '_>) -> Tree,
) -> Parsed<Tree> {
    let mut diagnostics = Diagnostics::default();
    let mut tokens = lexer::lex(file.id, file.text, &mut diagnostics);
    tokens.retain(|token| token.kind != TokenKind::Comment);
    let mut parser = Parser::new(tokens, grammar, reading, &mut diagnostics);
    let tree = read_file(&mut parser);
    let passed_over = parser.passed_over;

    let mut faults = diagnostics.into_sorted();
    faults.retain(|fault| {
        let start = fault.span.start as usize;
        !passed_over.iter().any(|part| part.range().contains(&start))
    });
    Parsed { tree, faults }
}

/// A guess that finds no fault at all is never taken, since the text is known to be wrong.
fn explains_better(guessed: &[Diagnostic], strict: &[Diagnostic]) -> bool {
    if guessed.is_empty() {
        return false;
    }
    let wrong_case = guessed.iter().filter(|fault| fault.code == Code::LowerCaseKeyword).count();
    if wrong_case == 0 {
        return guessed.len() <= strict.len();
    }
    guessed.len() - wrong_case < strict.len()
}
