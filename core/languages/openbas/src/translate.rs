//! A script from one keyword language to another.
//!
//! Only keywords and objects change, each in its place, so comments, messages and layout stay. It needs only the
//! tokens, and so works on a script with errors too.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Project, Span};
use plantroom_base::suggest::name_of;

use crate::files::files_with;
use crate::keywords::KeywordLanguage;
use crate::lexer::{self, Token, TokenKind};
use crate::objects::ObjectWord;

/// Translates the program that `file` is a part of. It refuses, naming each, where names are words of `to`.
pub fn translate<L: Clone>(
    project: &Project<L>,
    file: File,
    to: KeywordLanguage,
) -> Result<Project<L>, Vec<Diagnostic>> {
    let files = files_with(project, file);
    let selected = lexer::selected_language(&files);
    let mut translator = Translator {
        from: selected.unwrap_or_default(),
        to,
        replacements: Vec::new(),
        taken_names: Vec::new(),
    };
    // A script that selects no language is in English.
    if selected.is_none()
        && to != KeywordLanguage::English
        && let Some(first) = files.first()
    {
        translator.replacements.push((Span::new(first.id, 0..0), format!("{}\n", selector(to))));
    }
    for &file in &files {
        for statement in lexer::statements(file, translator.from) {
            translator.statement(&statement);
        }
    }
    if !translator.taken_names.is_empty() {
        return Err(translator.taken_names.iter().map(|name| collision(name, to)).collect());
    }
    let mut translated = project.clone();
    for file in files {
        translated.files.insert(file.path.to_owned(), translator.rewritten(file));
    }
    Ok(translated)
}

/// The language of the program that `file` is a part of.
pub fn keyword_language_of<L>(project: &Project<L>, file: File) -> KeywordLanguage {
    lexer::selected_language(&files_with(project, file)).unwrap_or_default()
}

struct Translator<'a> {
    from: KeywordLanguage,
    to: KeywordLanguage,
    /// In the order of the text.
    replacements: Vec<(Span, String)>,
    /// The first use of each name that is a word of the new language.
    taken_names: Vec<Token<'a>>,
}

impl<'a> Translator<'a> {
    fn statement(&mut self, tokens: &[Token<'a>]) {
        let selects_language = lexer::language_selected_by(tokens).is_some();
        for token in tokens {
            match token.kind {
                TokenKind::Name if selects_language => self.replace(token, &selector(self.to)),
                TokenKind::Name => self.check_name(*token),
                TokenKind::Word(word) if token.is_keyword() => {
                    self.replace(token, self.to.spell(word));
                }
                TokenKind::Object(ObjectWord::Object(object)) => {
                    // Other spellings, like `LG_1`, are the same in every language.
                    let is_spelt_in =
                        |language| token.text.eq_ignore_ascii_case(&object.spelt_in(language));
                    if is_spelt_in(self.from) || is_spelt_in(KeywordLanguage::English) {
                        self.replace(token, &object.spelt_in(self.to));
                    }
                }
                _ => {}
            }
        }
    }

    /// A word in small letters stays so.
    fn replace(&mut self, token: &Token, capitals: &str) {
        let has_capital = token.text.contains(char::is_uppercase);
        let new = if has_capital { capitals.to_owned() } else { capitals.to_lowercase() };
        self.replacements.push((token.span, new));
    }

    fn check_name(&mut self, name: Token<'a>) {
        if lexer::classify(name.text, self.to) == TokenKind::Name {
            return;
        }
        if !self.taken_names.iter().any(|known| known.text.eq_ignore_ascii_case(name.text)) {
            self.taken_names.push(name);
        }
    }

    fn rewritten(&self, file: File) -> String {
        let mut text = String::new();
        let mut copied_to = 0;
        for (span, new) in self.replacements.iter().filter(|(span, _)| span.file == file.id) {
            text.push_str(&file.text[copied_to..span.start as usize]);
            text.push_str(new);
            copied_to = span.end as usize;
        }
        text.push_str(&file.text[copied_to..]);
        text
    }
}

/// The first line of a script in `language`.
fn selector(language: KeywordLanguage) -> String {
    name_of(&KeywordLanguage::NAMES, language).to_uppercase()
}

fn collision(name: &Token, language: KeywordLanguage) -> Diagnostic {
    let message = format!("`{}` is a word of the language in {}", name.text, selector(language));
    Diagnostic::new(Code::ReservedName, name.span, message).help("rename it, and translate again")
}
