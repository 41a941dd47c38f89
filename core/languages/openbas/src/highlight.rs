//! Colours for the editor, from the lexer that the compiler uses.

use std::ops::Range;

use plantroom_base::project::FileId;
use plantroom_frontend::Style;

use crate::keywords::KeywordLanguage;
use crate::lexer::{self, Line, Token, TokenKind};

/// The coloured byte ranges of one line, in order.
pub fn line(text: &str) -> Vec<(Range<usize>, Style)> {
    let mut tokens = Vec::new();
    Line { file: FileId(0), start: 0, text }.lex(&classify_in_any_language, &mut tokens);
    tokens.iter().filter_map(|token| Some((token.span.range(), style_of(token)?))).collect()
}

/// A line does not say which language its script is in, so the keywords of all are coloured.
fn classify_in_any_language(word: &str) -> TokenKind {
    for (_, language) in KeywordLanguage::NAMES {
        let kind = lexer::classify(word, language);
        if kind != TokenKind::Name {
            return kind;
        }
    }
    TokenKind::Name
}

fn style_of(token: &Token) -> Option<Style> {
    match token.kind {
        TokenKind::Word(_) if token.is_keyword() => Some(Style::Keyword),
        TokenKind::Word(_) => Some(Style::Operator),
        TokenKind::Object(_) => Some(Style::Builtin),
        TokenKind::Number(_) | TokenKind::Braced => Some(Style::Number),
        TokenKind::Text => Some(Style::Text),
        TokenKind::Comment => Some(Style::Comment),
        TokenKind::Name if KeywordLanguage::selected_by(token.text).is_some() => {
            Some(Style::Keyword)
        }
        TokenKind::Name | TokenKind::Stray => None,
    }
}
