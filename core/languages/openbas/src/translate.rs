//! A script from one keyword language to another. Only keywords and objects change.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Project, Span};
use plantroom_base::suggest::name_of;

use super::lexer::{self, Kind};
use super::objects::Named;
use super::{KeywordLanguage, files_with, parser};

/// Translates the program that `file` is a part of. It refuses, naming each, where names are words of `to`.
pub fn translate<L: Clone>(
    project: &Project<L>,
    file: File,
    to: KeywordLanguage,
) -> Result<Project<L>, Vec<Diagnostic>> {
    let (files, language) =
        (files_with(project, file), name_of(&KeywordLanguage::NAMES, to).to_uppercase());
    let (from, selector) = parser::tongue_of(&files).unzip();
    let (from, mut edits, mut collisions) =
        (from.unwrap_or_default(), Vec::new(), Vec::<(String, Diagnostic)>::new());
    for tokens in files.iter().flat_map(|&file| lexer::statements(file, from)) {
        for token in &tokens {
            let new = match token.kind {
                Kind::Name
                    if tokens.len() == 1 && KeywordLanguage::selected_by(token.text).is_some() =>
                {
                    language.clone()
                }
                Kind::Word(word) if word.starts_with(char::is_alphabetic) => {
                    to.spell(word).to_owned()
                }
                // Other spellings, like `LG_1`, are the same in every language.
                Kind::Object(Named::Object(object))
                    if [from, KeywordLanguage::English].iter().any(|&tongue| {
                        token.text.eq_ignore_ascii_case(&format!(
                            "{}_{}",
                            object.class.prefix(tongue),
                            object.number
                        ))
                    }) =>
                {
                    format!("{}_{}", object.class.prefix(to), object.number)
                }
                Kind::Name
                    if lexer::classify(token.text, to) != Kind::Name
                        && collisions
                            .iter()
                            .all(|(known, _)| !known.eq_ignore_ascii_case(token.text)) =>
                {
                    let taken = Diagnostic::new(
                        Code::ReservedName,
                        token.span,
                        format!("`{}` is a word of the language in {language}", token.text),
                    );
                    collisions.push((
                        token.text.to_owned(),
                        taken.help("rename it, and translate again"),
                    ));
                    continue;
                }
                _ => continue,
            };
            edits.push((
                token.span,
                if token.text.contains(char::is_uppercase) { new } else { new.to_lowercase() },
            ));
        }
    }
    if !collisions.is_empty() {
        return Err(collisions.into_iter().map(|(_, collision)| collision).collect());
    }
    if selector.is_none() && to != KeywordLanguage::English {
        edits.insert(0, (Span::new(files[0].id, 0..0), format!("{language}\n")));
    }
    let mut translated = project.clone();
    for file in files {
        let (mut text, mut copied) = (String::new(), 0);
        for (span, new) in edits.iter().filter(|(span, _)| span.file == file.id) {
            text.extend([&file.text[copied..span.start as usize], new]);
            copied = span.end as usize;
        }
        translated.files.insert(file.path.to_owned(), text + &file.text[copied..]);
    }
    Ok(translated)
}
