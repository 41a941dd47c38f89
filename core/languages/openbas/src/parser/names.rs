//! The names that a script gives to objects and constants, and its labels. Case does not matter in either.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;

use super::Parser;
use super::fault::{Parsed, fault};
use crate::keywords::KeywordLanguage;
use crate::lexer::{self, Token, TokenKind};
use crate::objects::{Object, ObjectWord};
use crate::syntax::{Constant, Definition, Mention, Value};
use crate::vendor_error::VendorError;

/// In characters, on the vendor's controller.
const MAX_NAME: usize = 32;

/// What a name stands for, by its place in the program's definitions or in its constants.
#[derive(Clone, Copy)]
pub enum Named {
    Object(usize),
    Constant(usize),
}

impl<'a> Parser<'a, '_> {
    /// What follows `DEFINE`.
    pub(super) fn define(&mut self) -> Parsed<()> {
        if let Some(TokenKind::Object(ObjectWord::Constant(value))) =
            self.peek().map(|token| token.kind)
        {
            self.position += 1;
            self.eat("=");
            let name = self.declare_name(Named::Constant(self.program.constants.len()))?;
            self.program.constants.push(Constant { name, value, uses: Vec::new() });
            return Ok(());
        }
        let target = self.object("an object like `AI_1` or `KBYT_2`", VendorError(18))?;
        self.eat("=");
        self.name_object(target.object)
    }

    /// Takes the next word as a name for `object`.
    pub(super) fn name_object(&mut self, object: Object) -> Parsed<()> {
        let name = self.declare_name(Named::Object(self.program.definitions.len()))?;
        let span = name.span;
        self.program.definitions.push(Definition { name, object });
        self.program.mentions.push(Mention { span, object, declaration: Some(span) });
        Ok(())
    }

    /// What a name stands for. Its use is noted for the editor.
    pub(super) fn value_named(&mut self, name: Token) -> Parsed<Value> {
        match self.definitions.get(&name.text.to_uppercase()) {
            Some(&Named::Object(place)) => {
                let definition = &self.program.definitions[place];
                let object = definition.object;
                let declaration = Some(definition.name.span);
                self.program.mentions.push(Mention { span: name.span, object, declaration });
                Ok(Value::Object(object))
            }
            Some(&Named::Constant(place)) => {
                let constant = &mut self.program.constants[place];
                constant.uses.push(name.span);
                Ok(Value::Number(constant.value))
            }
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

    fn declare_name(&mut self, named: Named) -> Parsed<Spanned<String>> {
        let Token { text, span, .. } = self.new_name()?;
        let key = text.to_uppercase();
        if let Some(&first) = self.definitions.get(&key) {
            let message = format!("`{text}` is defined twice");
            let twice = VendorError(87).diagnostic(Code::DuplicateName, span, message);
            return Err(twice.related(self.name_of(first).span, "first defined here").into());
        }
        if text.chars().count() > MAX_NAME {
            self.warn_of_limit(MAX_NAME, "characters in a name", span, VendorError(18));
        }
        self.definitions.insert(key, named);
        Ok(Spanned { value: text.to_owned(), span })
    }

    fn name_of(&self, named: Named) -> &Spanned<String> {
        match named {
            Named::Object(place) => &self.program.definitions[place].name,
            Named::Constant(place) => &self.program.constants[place].name,
        }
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
            self.definitions.values().map(|&named| self.name_of(named).value.as_str()).collect();
        for keyword in language.keywords().chain(KeywordLanguage::English.keywords()) {
            candidates.push(keyword);
        }
        let help =
            format!("add a line like `{} RES_FLT_1 = {}`", language.spell("DEFINE"), name.text);
        unknown.help(help).suggest(name.text, candidates)
    }
}
