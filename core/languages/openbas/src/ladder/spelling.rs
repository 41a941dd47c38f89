//! An element in the words of a script, and the way back from a piece of a script to its words.

use plantroom_base::project::{File, FileId};

use super::element::{Element, Kind};
use crate::keywords::KeywordLanguage;
use crate::lexer::{self, Token, TokenKind};

/// The comment that ends a line which works out a branch of the rung below it. Scripts hold it, so it cannot change.
pub const BRANCH_COMMENT: &str = "branch of the rung below";

/// What an output does while it has power, and what it does while it has none.
pub struct Actions {
    pub then: String,
    pub otherwise: Option<String>,
}

/// As it stands in an `IF`.
pub fn test(element: &Element, language: KeywordLanguage) -> String {
    let Element { kind, operand, setting } = element;
    if let Some(symbol) = kind.comparison_symbol() {
        return format!("{operand} {symbol} {setting}");
    }
    let is = language.spell("IS");
    match kind {
        Kind::Good => format!("{operand} {is} GOOD"),
        Kind::NotGood => format!("{operand} {is} {} GOOD", language.spell("NOT")),
        Kind::NegatedContact => format!("{operand} {is} {}", language.spell("OFF")),
        _ => format!("{operand} {is} {}", language.spell("ON")),
    }
}

pub fn actions(element: &Element, language: KeywordLanguage) -> Actions {
    let Element { kind, operand, setting } = element;
    let assign = |state| format!("{operand} = {}", language.spell(state));
    let order = |verb| format!("{} {operand}", language.spell(verb));
    let (then, otherwise) = match kind {
        Kind::Coil => (assign("ON"), Some(assign("OFF"))),
        Kind::NegatedCoil => (assign("OFF"), Some(assign("ON"))),
        Kind::OnDelay => (order("RUN"), Some(order("LOAD"))),
        Kind::OffDelay => (order("LOAD"), Some(order("RUN"))),
        Kind::Set => (order("SET"), None),
        Kind::Reset => (order("RESET"), None),
        Kind::Assignment => (format!("{operand} = {setting}"), None),
        _ => (operand.clone(), None),
    };
    Actions { then, otherwise }
}

/// Those of a piece of one statement, with its comments.
pub fn tokens(text: &str, language: KeywordLanguage) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    for line in lexer::lines(File { id: FileId(0), path: "", text }) {
        line.lex(&|word| lexer::classify(word, language), &mut tokens);
    }
    tokens
}

/// A piece of one statement, without its line breaks and the comments before them.
pub fn on_one_line(text: &str, language: KeywordLanguage) -> String {
    if !text.contains('\n') {
        return text.to_owned();
    }
    let mut line = String::new();
    let mut end_of_last = 0;
    for token in tokens(text, language) {
        if token.kind == TokenKind::Comment {
            continue;
        }
        if token.span.start > end_of_last {
            line.push(' ');
        }
        line += token.text;
        end_of_last = token.span.end;
    }
    line
}
