//! The shapes of `plantroom_core::language`.

use super::*;

fn language_variants() -> Vec<language::Language> {
    vec![
        language::Language::Ultra,
        language::Language::Diagram,
        language::Language::Wmpro,
        language::Language::Taskfile,
        language::Language::Spl,
        language::Language::Openbas,
        language::Language::Scenario,
    ]
}

const _: [(&str, language::Language); 6] = language::Language::NAMES;

fn language_detect(path: &str, text: &str) -> Option<language::Language> {
    language::Language::detect(path, text)
}

fn language_of_path(path: &str) -> Option<language::Language> {
    language::Language::of_path(path)
}

fn language_comment_mark(this: language::Language) -> &'static str {
    language::Language::comment_mark(this)
}

fn language_keywords(this: language::Language) -> Vec<&'static str> {
    language::Language::keywords(this)
}

fn language_shorthands(this: language::Language) -> &'static [(&'static str, &'static str)] {
    language::Language::shorthands(this)
}

fn language_help(this: language::Language, word: &str) -> Option<&'static str> {
    language::Language::help(this, word)
}

fn language_comment_on(this: language::Language, text: &str, offset: usize) -> String {
    language::Language::comment_on(this, text, offset)
}

fn language_traits(
    this: language::Language,
) -> impl Send
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ serde::Serialize
+ serde::de::DeserializeOwned {
    this
}
