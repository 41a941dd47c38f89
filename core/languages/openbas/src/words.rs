//! The six keyword languages, all from the one table in `keywords.txt`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

/// A keyword language. The order is that of the table's columns.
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

struct Keyword {
    spellings: [&'static str; 6],
    help: &'static str,
}

struct Table {
    keywords: Vec<Keyword>,
    /// By language: each spelling's keyword.
    by_spelling: [BTreeMap<&'static str, usize>; 6],
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table { keywords: Vec::new(), by_spelling: Default::default() };
    for (index, line) in
        include_str!("keywords.txt").lines().filter(|line| !line.starts_with('#')).enumerate()
    {
        let (mut cells, mut spellings) = (line.splitn(7, ' '), [""; 6]);
        for (column, cell) in cells.by_ref().take(6).enumerate() {
            spellings[column] =
                cell.split('/').next().filter(|word| *word != "=").unwrap_or(spellings[0]);
            table.by_spelling[column]
                .extend(cell.split('/').filter(|word| *word != "=").map(|word| (word, index)));
        }
        table.keywords.push(Keyword { spellings, help: cells.next().unwrap_or_default() });
    }
    table
});

impl KeywordLanguage {
    pub const NAMES: [(&str, Self); 6] = [
        ("english", Self::English),
        ("french", Self::French),
        ("spanish", Self::Spanish),
        ("german", Self::German),
        ("italian", Self::Italian),
        ("dutch", Self::Dutch),
    ];

    /// The language that a script's first word selects.
    pub fn selected_by(word: &str) -> Option<Self> {
        let own = [
            "english",
            "français francais",
            "español espanol",
            "deutsch",
            "italiano",
            "nederlands",
        ];
        let word = word.to_lowercase();
        Self::NAMES
            .into_iter()
            .zip(own)
            .find(|((name, _), own)| *name == word || own.split(' ').any(|own| own == word))
            .map(|((_, tongue), _)| tongue)
    }

    /// The English keyword that `word`, in capitals, stands for. English ones are always understood.
    pub(super) fn keyword(self, word: &str) -> Option<&'static str> {
        let index = [self, Self::English]
            .into_iter()
            .find_map(|tongue| TABLE.by_spelling[tongue as usize].get(word))?;
        Some(TABLE.keywords[*index].spellings[0])
    }

    pub(super) fn spell(self, english: &'static str) -> &'static str {
        TABLE.by_spelling[0]
            .get(english)
            .map_or(english, |&index| TABLE.keywords[index].spellings[self as usize])
    }

    pub(super) fn keywords(self) -> impl Iterator<Item = &'static str> {
        TABLE.keywords.iter().map(move |keyword| keyword.spellings[self as usize])
    }
}

/// For a keyword of any of the languages.
pub fn help(word: &str) -> Option<&'static str> {
    let word = word.to_uppercase();
    TABLE
        .by_spelling
        .iter()
        .find_map(|spellings| spellings.get(&*word))
        .map(|&index| TABLE.keywords[index].help)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_means_its_own_keyword() {
        for (_, tongue) in KeywordLanguage::NAMES {
            for english in KeywordLanguage::English.keywords() {
                assert_eq!(
                    [tongue.keyword(tongue.spell(english)), tongue.keyword(english)],
                    [Some(english); 2],
                    "{tongue:?}"
                );
                assert!(help(english).is_some_and(|help| help.ends_with('.')), "{english}");
            }
        }
    }
}
