//! The names that a script gives to objects, and its labels. Case does not matter in either.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;

use super::Parser;
use super::fault::{Parsed, fault};
use crate::keywords::KeywordLanguage;
use crate::lexer::{self, Token, TokenKind};
use crate::objects::Object;
use crate::syntax::{Definition, Mention};
use crate::vendor_error::VendorError;

/// In characters, on the vendor's controller.
const MAX_NAME: usize = 32;

impl<'a> Parser<'a, '_> {
    /// What follows `DEFINE`.
    pub(super) fn define(&mut self) -> Parsed<()> {
        let target = self.object("an object like `AI_1`", VendorError(18))?;
        self.eat("=");
        self.name_object(target.object)
    }

    /// Takes the next word as a name for `object`.
    pub(super) fn name_object(&mut self, object: Object) -> Parsed<()> {
        let Token { text, span, .. } = self.new_name()?;
        let key = text.to_uppercase();
        if let Some(&first) = self.definitions.get(&key) {
            let first = self.program.definitions[first].name.span;
            let message = format!("`{text}` is defined twice");
            let twice = VendorError(87).diagnostic(Code::DuplicateName, span, message);
            return Err(twice.related(first, "first defined here").into());
        }
        if text.chars().count() > MAX_NAME {
            self.warn_of_limit(MAX_NAME, "characters in a name", span, VendorError(18));
        }
        self.definitions.insert(key, self.program.definitions.len());
        let name = Spanned { value: text.to_owned(), span };
        self.program.definitions.push(Definition { name, object });
        self.program.mentions.push(Mention { span, object, declaration: Some(span) });
        Ok(())
    }

    pub(super) fn definition_of(&self, name: Token) -> Parsed<&Definition> {
        match self.definitions.get(&name.text.to_uppercase()) {
            Some(&place) => Ok(&self.program.definitions[place]),
            None => Err(self.unknown_name(name).into()),
        }
    }

    /// A label's name, with or without its brackets.
    pub(super) fn label(&mut self, error: VendorError) -> Parsed<Spanned<String>> {
        let is_bracketed = self.eat("[");
        let token = match self.peek() {
            Some(token) if token.kind == TokenKind::Name => token,
            Some(token) if token.is_keyword() => {
                let message = format!("`{}` is a keyword, and cannot be a label", token.text);
                return fault(Code::ReservedName, token.span, message, VendorError(20));
            }
            _ => return Err(self.expected("a label's name", error)),
        };
        self.position += 1;
        if is_bracketed {
            self.expect(&["]"], error)?;
        }
        Ok(Spanned { value: token.text.to_owned(), span: token.span })
    }

    fn new_name(&mut self) -> Parsed<Token<'a>> {
        match self.peek() {
            Some(token) if token.is_keyword() => {
                let message = format!("`{}` is a keyword, and cannot be a name", token.text);
                fault(Code::ReservedName, token.span, message, VendorError(14))
            }
            Some(token @ Token { kind: TokenKind::Object(_), .. }) => {
                let message = format!("`{}` is an object, and cannot be a name", token.text);
                fault(Code::ReservedName, token.span, message, VendorError(15))
            }
            // A dot divides the parts of a value's full name.
            Some(token) if token.kind == TokenKind::Name && !token.text.contains('.') => {
                self.position += 1;
                Ok(token)
            }
            _ => Err(self.expected("a name", VendorError(18))),
        }
    }

    /// The likely causes are a missing first line that selects the language, a slip, and a missing `DEFINE`.
    fn unknown_name(&self, name: Token) -> Diagnostic {
        let message = format!("`{}` is not defined", name.text);
        let unknown = VendorError(17).diagnostic(Code::UnknownName, name.span, message);
        for (selector, other) in KeywordLanguage::NAMES {
            if lexer::classify(name.text, other) != TokenKind::Name {
                return unknown.help(format!(
                    "it is a keyword of another language; make `{}` the script's first line",
                    selector.to_uppercase()
                ));
            }
        }
        let language = self.program.language;
        let mut candidates: Vec<&str> =
            self.program.definitions.iter().map(|known| known.name.value.as_str()).collect();
        for keyword in language.keywords().chain(KeywordLanguage::English.keywords()) {
            candidates.push(keyword);
        }
        let help =
            format!("add a line like `{} RES_FLT_1 = {}`", language.spell("DEFINE"), name.text);
        unknown.help(help).suggest(name.text, candidates)
    }
}
