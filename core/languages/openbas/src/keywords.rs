//! The six keyword languages, all from the one table in `keywords.txt`.
//!
//! The lexer turns every keyword into its English spelling, so nothing after it depends on the script's language.

use std::collections::BTreeMap;
use std::sync::LazyLock;

const LANGUAGES: usize = 6;

/// The human language that a script's keywords and objects are spelt in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeywordLanguage {
    #[default]
    English,
    French,
    Spanish,
    German,
    Italian,
    Dutch,
}

/// What a keyword of any of the languages does.
pub fn help(word: &str) -> Option<&'static str> {
    let word = word.to_uppercase();
    let mut languages = KeywordLanguage::NAMES.into_iter();
    let keyword = languages.find_map(|(_, language)| TABLE.find(&word, language))?;
    Some(keyword.help)
}

impl KeywordLanguage {
    /// What a user calls each.
    pub const NAMES: [(&str, Self); LANGUAGES] = [
        ("english", Self::English),
        ("french", Self::French),
        ("spanish", Self::Spanish),
        ("german", Self::German),
        ("italian", Self::Italian),
        ("dutch", Self::Dutch),
    ];

    /// The language that a script's first word selects, by its English name or its own.
    pub fn selected_by(word: &str) -> Option<Self> {
        match word.to_lowercase().as_str() {
            "english" => Some(Self::English),
            "french" | "français" | "francais" => Some(Self::French),
            "spanish" | "español" | "espanol" => Some(Self::Spanish),
            "german" | "deutsch" => Some(Self::German),
            "italian" | "italiano" => Some(Self::Italian),
            "dutch" | "nederlands" => Some(Self::Dutch),
            _ => None,
        }
    }

    /// The English keyword that `word`, in capitals, stands for. English ones are always understood.
    pub(crate) fn keyword(self, word: &str) -> Option<&'static str> {
        let keyword = TABLE.find(word, self).or_else(|| TABLE.find(word, Self::English))?;
        Some(keyword.spellings[Self::English.column()])
    }

    /// An English keyword in this language. A symbol stays as it is.
    pub(crate) fn spell(self, english: &'static str) -> &'static str {
        match TABLE.find(english, Self::English) {
            Some(keyword) => keyword.spellings[self.column()],
            None => english,
        }
    }

    pub(crate) fn keywords(self) -> impl Iterator<Item = &'static str> {
        TABLE.keywords.iter().map(move |keyword| keyword.spellings[self.column()])
    }

    /// Its place in a table of spellings.
    pub(crate) fn column(self) -> usize {
        match self {
            Self::English => 0,
            Self::French => 1,
            Self::Spanish => 2,
            Self::German => 3,
            Self::Italian => 4,
            Self::Dutch => 5,
        }
    }
}

static TABLE: LazyLock<Table> = LazyLock::new(|| Table::read(include_str!("keywords.txt")));

#[derive(Default)]
struct Table {
    keywords: Vec<Keyword>,
    /// By language: the place in `keywords` of each spelling that is read.
    by_spelling: [BTreeMap<&'static str, usize>; LANGUAGES],
}

struct Keyword {
    /// By language: the spelling that is written.
    spellings: [&'static str; LANGUAGES],
    help: &'static str,
}

impl Table {
    /// The head of `keywords.txt` gives the format.
    fn read(text: &'static str) -> Self {
        let mut table = Self::default();
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            table.add(line);
        }
        table
    }

    fn add(&mut self, line: &'static str) {
        let mut cells = line.splitn(LANGUAGES + 1, ' ');
        let mut spellings = [""; LANGUAGES];
        for (column, cell) in cells.by_ref().take(LANGUAGES).enumerate() {
            spellings[column] = match cell.split('/').next() {
                Some("=") | None => spellings[0],
                Some(first) => first,
            };
            for spelling in cell.split('/').filter(|spelling| *spelling != "=") {
                self.by_spelling[column].insert(spelling, self.keywords.len());
            }
        }
        self.keywords.push(Keyword { spellings, help: cells.next().unwrap_or_default() });
    }

    fn find(&self, word: &str, language: KeywordLanguage) -> Option<&Keyword> {
        let &place = self.by_spelling[language.column()].get(word)?;
        Some(&self.keywords[place])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_means_its_own_keyword() {
        for (_, language) in KeywordLanguage::NAMES {
            for english in KeywordLanguage::English.keywords() {
                assert_eq!(
                    language.keyword(language.spell(english)),
                    Some(english),
                    "{language:?}"
                );
                assert_eq!(language.keyword(english), Some(english), "{language:?}");
            }
        }
    }

    #[test]
    fn every_keyword_has_a_sentence_of_help() {
        for english in KeywordLanguage::English.keywords() {
            assert!(help(english).is_some_and(|help| help.ends_with('.')), "{english}");
        }
    }

    #[test]
    fn every_language_is_selected_by_its_name() {
        for (name, language) in KeywordLanguage::NAMES {
            assert_eq!(KeywordLanguage::selected_by(name), Some(language));
        }
    }
}
