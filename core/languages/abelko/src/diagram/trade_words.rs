//! What technicians call the standard blocks.

/// A line for each block: its name, a colon, and the terms with commas between them.
const TRADE_WORDS: &str = include_str!("trade_words.txt");

/// With commas between them. It is empty for a block that has none.
pub fn trade_words_of(block: &str) -> &'static str {
    entries().find(|&(name, _)| name == block).map_or("", |(_, terms)| terms)
}

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    TRADE_WORDS.lines().filter_map(|line| line.split_once(':'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::Palette;

    #[test]
    fn every_line_is_about_a_block() {
        assert_eq!(entries().count(), TRADE_WORDS.lines().count());
        for (name, _) in entries() {
            assert!(Palette::default().find(name).is_some(), "{name}");
        }
    }
}
