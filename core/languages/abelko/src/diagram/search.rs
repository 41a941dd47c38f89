//! Finds blocks by their names, by what the trade calls them, and by their help.

use super::block_type::BlockType;
use super::palette::Palette;
use super::trade_words::trade_words_of;

/// The best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relevance {
    WholeName,
    TradeWord,
    StartOfName,
    InName,
    AmongTradeWords,
    InHelp,
}

impl Palette {
    /// The blocks that fit what was typed, the best first. Case, spaces and signs such as `/` do not matter.
    pub fn search(&self, typed: &str) -> Vec<&BlockType> {
        let words = words_of(typed);
        let mut found = Vec::new();
        for block in self.all() {
            if let Some(relevance) = relevance(block, &words) {
                found.push((relevance, block));
            }
        }
        found.sort_by_key(|&(relevance, _)| relevance);
        found.into_iter().map(|(_, block)| block).collect()
    }
}

fn relevance(block: &BlockType, words: &[String]) -> Option<Relevance> {
    let typed = words.concat();
    let name = words_of(&block.name).concat();
    // A project's own block may have a standard one's name, and do something else.
    let trade_words = if block.heading == Palette::OWN { "" } else { trade_words_of(&block.name) };
    if typed.is_empty() || name == typed {
        Some(Relevance::WholeName)
    } else if trade_words.split(',').any(|term| words_of(term).concat() == typed) {
        Some(Relevance::TradeWord)
    } else if name.starts_with(&typed) {
        Some(Relevance::StartOfName)
    } else if name.contains(&typed) {
        Some(Relevance::InName)
    } else if has_every_word(&format!("{name} {trade_words}"), words) {
        Some(Relevance::AmongTradeWords)
    } else if has_every_word(&format!("{name} {trade_words} {}", block.help), words) {
        Some(Relevance::InHelp)
    } else {
        None
    }
}

/// The start of a word is enough, since the list follows each key.
fn has_every_word(text: &str, wanted: &[String]) -> bool {
    let present = words_of(text);
    wanted.iter().all(|word| present.iter().any(|own| own.starts_with(word)))
}

/// In lower case.
fn words_of(text: &str) -> Vec<String> {
    let parts = text.split(|character: char| !character.is_alphanumeric());
    parts.filter(|part| !part.is_empty()).map(str::to_lowercase).collect()
}
