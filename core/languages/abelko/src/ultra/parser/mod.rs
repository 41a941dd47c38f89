//! Tokens to a tree. Parsing never fails: it reports, finds its footing again and goes on.

mod application;
mod device;
mod expression;
mod group;
mod grouping;
mod statement;
mod wmpro;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span};
pub use wmpro::PROPERTIES;

use super::lexer::{self, Kind, Token};
use super::syntax::{Name, Script};
use super::words;
use crate::dialect::Dialect;

/// How deep parentheses and IF statements may nest together.
const MAX_DEPTH: usize = 100;

pub fn parse(file: File, dialect: Dialect) -> (Script, Vec<Diagnostic>) {
    let strict = parse_as(file, dialect, Reading::Strict);
    if !strict.1.iter().any(Diagnostic::is_error) {
        return strict;
    }
    // Guessing only ever explains a wrong text better. It cannot change what a right one means.
    let guessed = parse_as(file, dialect, Reading::Guessing);
    let explains_case = guessed.1.iter().any(|fault| fault.code == Code::LowerCaseKeyword);
    let others = |faults: &[Diagnostic]| {
        faults.iter().filter(|fault| fault.code != Code::LowerCaseKeyword).count()
    };
    let is_better = if explains_case {
        others(&guessed.1) < strict.1.len()
    } else {
        guessed.1.len() <= strict.1.len()
    };
    if is_better && !guessed.1.is_empty() { guessed } else { strict }
}

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Strict,
    /// Takes a word in the wrong case for the keyword where that seems meant.
    Guessing,
}

fn parse_as(file: File, dialect: Dialect, reading: Reading) -> (Script, Vec<Diagnostic>) {
    let mut found = Diagnostics::default();
    let mut tokens = lexer::lex(file.id, file.text, &mut found);
    tokens.retain(|token| token.kind != Kind::Comment);
    let mut parser = Parser::new(tokens, reading, &mut found);
    parser.is_wmpro = dialect == Dialect::Wmpro;
    let mut script = if parser.is_wmpro { parser.wmpro_file() } else { parser.script() };
    let Parser { written, passed_over, .. } = parser;
    written
        .into_iter()
        .for_each(|(object, span)| _ = script.wmpro.objects.entry(object).or_insert(span));
    let is_read = |fault: &Diagnostic| {
        passed_over.iter().all(|part| !part.range().contains(&(fault.span.start as usize)))
    };
    (script, found.into_sorted().into_iter().filter(is_read).collect())
}

struct Parser<'a, 'd> {
    tokens: Vec<Token<'a>>,
    reading: Reading,
    at: usize,
    depth: usize,
    /// Faults before this token follow from one that has been reported.
    quiet_until: usize,
    /// Each IF whose ENDIF is indented less than itself, with that ENDIF.
    misaligned_ifs: Vec<(Span, Span)>,
    /// What else ends the statements in hand, like `TIMEOUT` in an answer.
    closers: &'static [&'static str],
    diagnostics: &'d mut Diagnostics,
    is_wmpro: bool,
    is_in_procedure: bool,
    /// For a WMPro's file: the tokens before parsing has changed any.
    pristine: Vec<Token<'a>>,
    /// The objects that `PUTPAR` names by number.
    written: Vec<(super::objects::Object, Span)>,
    passed_over: Vec<Span>,
}

impl<'a, 'd> Parser<'a, 'd> {
    fn new(tokens: Vec<Token<'a>>, reading: Reading, diagnostics: &'d mut Diagnostics) -> Self {
        Self {
            tokens,
            reading,
            at: 0,
            depth: 0,
            quiet_until: 0,
            misaligned_ifs: Vec::new(),
            closers: &[],
            diagnostics,
            is_wmpro: false,
            is_in_procedure: false,
            pristine: Vec::new(),
            written: Vec::new(),
            passed_over: Vec::new(),
        }
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn previous(&self) -> Token<'a> {
        self.tokens[self.at.saturating_sub(1)]
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        token
    }

    fn is_done(&self) -> bool {
        self.peek().kind == Kind::End
    }

    fn sees(&self, symbol: &'static str) -> bool {
        self.peek().kind == Kind::Symbol(symbol)
    }

    fn eat(&mut self, symbol: &'static str) -> bool {
        let is_there = self.sees(symbol);
        if is_there {
            self.advance();
        }
        is_there
    }

    fn expect(&mut self, symbol: &'static str) -> bool {
        self.eat(symbol) || self.expected(&format!("`{symbol}`"), &[])
    }

    /// When guessing, a keyword in the wrong case counts too, unless what follows shows it to be a name.
    fn sees_keyword(&self, keyword: &str) -> bool {
        let token = self.peek();
        if token.kind != Kind::Word || !token.text.eq_ignore_ascii_case(keyword) {
            return false;
        }
        if token.text == keyword {
            return !self.is_assigned();
        }
        let is_used_as_name = match self.ahead(1).kind {
            Kind::Symbol(";") => !matches!(keyword, "END" | "ENDIF" | "APPLICATION"),
            Kind::Symbol(next) => matches!(next, ":=" | "<-" | "." | "=" | "[" | "," | ":"),
            _ => self.ahead(1).text == "ALARMS",
        };
        self.reading == Reading::Guessing && !is_used_as_name
    }

    fn is_assigned(&self) -> bool {
        matches!(self.ahead(1).kind, Kind::Symbol(":=" | "<-"))
    }

    fn sees_any(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.sees_keyword(keyword))
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        if !self.sees_keyword(keyword) {
            return false;
        }
        let token = self.advance();
        if token.text != keyword {
            let wrong = Diagnostic::new(
                Code::LowerCaseKeyword,
                token.span,
                "keywords are written in capitals",
            );
            self.diagnostics
                .push(wrong.help(format!("write `{keyword}`")).fix(token.span, keyword));
        }
        true
    }

    /// Takes a misspelt keyword for the right one, after saying so.
    fn expect_keyword(&mut self, keyword: &str) -> bool {
        if self.eat_keyword(keyword) {
            return true;
        }
        self.expected(&format!("`{keyword}`"), &[keyword]);
        let is_misspelt = self.misspelt(&[keyword]).is_some() && !self.is_assigned();
        if is_misspelt {
            self.advance();
        }
        is_misspelt
    }

    fn misspelt<'k>(&self, keywords: &[&'k str]) -> Option<&'k str> {
        let token = self.peek();
        let may_be_slip = token.kind == Kind::Word && !words::is_reserved(token.text);
        plantroom_base::suggest::nearest(token.text, keywords.iter().copied())
            .filter(|_| may_be_slip)
    }

    /// Always returns false, to end a failed `expect`.
    fn expected(&mut self, what: &str, keywords: &[&str]) -> bool {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::Text(_) => "text in quotes".to_owned(),
            _ => format!("`{}`", token.text),
        };
        let message = format!("expected {what}, but found {found}");
        self.report(match self.misspelt(keywords) {
            Some(keyword) => Diagnostic::new(Code::Unexpected, token.span, message)
                .suggest(token.text, [keyword]),
            None => {
                // What is missing at the end of a line belongs to that line.
                let ends_line =
                    token.indent.is_some() && self.at > 0 && self.previous().text != ";";
                let span = if ends_line { self.previous().span.after() } else { token.span };
                Diagnostic::new(Code::Unexpected, span, message).help(format!("write {what} here"))
            }
        });
        false
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.at >= self.quiet_until && self.peek().kind != Kind::Stray {
            self.diagnostics.push(diagnostic);
        }
        self.quiet_until = self.quiet_until.max(self.at + 1);
    }

    fn semicolon(&mut self) {
        if self.eat(";") || (self.sees(")") && self.closers == [")"]) {
            return;
        }
        let (token, end) = (self.peek(), self.previous().span.after());
        if token.indent.is_some() || words::is_reserved(token.text) {
            let missing = Diagnostic::new(Code::MissingSemicolon, end, "a `;` is missing here");
            return self.report(
                missing.help("every statement and declaration ends with `;`").fix(end, ";"),
            );
        }
        if self.sees(",") && matches!(self.ahead(1).kind, Kind::Number(_)) {
            let wrong = Diagnostic::new(
                Code::WrongNumber,
                token.span,
                "numbers have a decimal point, not a comma",
            );
            self.report(wrong.help("write it like `21.5`").fix(token.span, "."));
        }
        self.expected("`;`", &[]);
        self.skip_statement();
    }

    /// Skips past the next `;`, but not past a keyword that gives structure.
    fn skip_statement(&mut self) {
        let is_operator = |text| matches!(text, "AND" | "OR" | "XOR" | "NOT" | "MOD");
        while !self.is_done() && !self.eat(";") {
            if words::is_reserved(self.peek().text) && !is_operator(self.peek().text) {
                break;
            }
            self.advance();
        }
    }

    fn skip_until(&mut self, keywords: &[&str]) {
        while !self.is_done() && !keywords.contains(&self.peek().text) {
            self.advance();
        }
    }

    fn sees_name(&self) -> bool {
        self.peek().kind == Kind::Word && !words::is_reserved(self.peek().text)
    }

    fn name(&mut self) -> Option<Name<'a>> {
        let token = self.peek();
        if !self.sees_name() && !self.sees_reserved_name() {
            self.expected("a name", &[]);
            return None;
        }
        if words::is_reserved(token.text) {
            let message = format!("`{}` is a keyword, so it cannot be a name", token.text);
            let name = token.text[..1].to_owned() + &token.text[1..].to_lowercase();
            let reserved = Diagnostic::new(Code::ReservedName, token.span, message);
            self.report(reserved.help(format!("choose another, like `{name}`")));
        }
        self.advance();
        Some(Name { text: token.text, span: token.span })
    }

    /// A keyword that plainly stands where a name should.
    fn sees_reserved_name(&self) -> bool {
        let text = self.peek().text;
        let is_declared =
            self.ahead(1).text == ";" && !matches!(text, "END" | "ENDIF" | "APPLICATION");
        words::is_reserved(text) && (is_declared || self.is_assigned())
    }

    /// Whether a list of declarations goes on.
    fn sees_declaration(&self, followers: &[&str]) -> bool {
        let is_follower = self.sees_any(followers);
        let is_named = self.sees_name() && !is_follower && !self.is_assigned();
        let is_slip = self.ahead(1).kind == Kind::Word
            && self.ahead(1).text != "ALARMS"
            && !self.peek().text.contains(char::is_lowercase)
            && self.misspelt(followers).is_some();
        (is_named && !is_slip) || (self.sees_reserved_name() && !self.is_assigned())
    }

    /// Reads `A; B, C;`, handing each name to `declare`, which may read more after it.
    fn declarations(&mut self, followers: &[&str], mut declare: impl FnMut(&mut Self, Name<'a>)) {
        while self.sees_declaration(followers) {
            while let Some(name) = self.name() {
                declare(self, name);
                if !self.eat(",") {
                    break;
                }
            }
            self.semicolon();
        }
    }

    /// Reads the `END;` of the block that `opening` began.
    fn end(&mut self, opening: Token) {
        let ends_application = self.ahead(1).text.eq_ignore_ascii_case("APPLICATION")
            && self.ahead(1).indent.is_none();
        if !ends_application && self.eat_keyword("END") {
            return self.semicolon();
        }
        self.unclosed(opening.span, &opening.text.to_uppercase(), "END;", self.peek().span);
    }

    fn unclosed(&mut self, span: Span, opening: &str, closing: &str, before: Span) {
        let message = format!("this `{opening}` has no `{}`", closing.trim_end_matches(';'));
        let unclosed = Diagnostic::new(Code::UnclosedBlock, span, message)
            .related(before, "it is still open here")
            .help(format!("close it with `{closing}`"));
        if self.quiet_until <= self.tokens.len() {
            self.diagnostics.push(unclosed);
        }
    }

    /// Keeps the stack small: past the limit, the rest of the file is given up.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth == MAX_DEPTH {
            let message = format!("this nests more than {MAX_DEPTH} levels deep");
            let deep = Diagnostic::new(Code::TooDeep, self.peek().span, message);
            self.diagnostics.push(deep.help("move the inner part to a variable or a subroutine"));
            (self.at, self.quiet_until) = (self.tokens.len() - 1, usize::MAX);
            return None;
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        Some(result)
    }
}
