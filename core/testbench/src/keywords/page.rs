//! Writes the end of a language's page from its table.

use plantroom_core::language::Language;
use plantroom_core::porting::{Row, State};

use super::rows_of;

/// From this heading on, a page is made from the table.
const FIRST_HEADING: &str = "\n## Our readings\n";

const READINGS: &str = "
The manual leaves these open, and the readings of single keywords follow below. [The porting report](porting.md) finds
the lines of your program that rest on each.

| Topic | Reading | What to verify |
| --- | --- | --- |
";

const KEYWORDS: &str = "
## Keywords

This table has every keyword of the manual. A test runs each one that works, and each reading, in a small program.

| Keywords | State | Note |
| --- | --- | --- |
";

/// `page`, with the end that the table of `language` gives it.
pub fn with_tables(page: &str, language: Language) -> String {
    let (start, _) = page.split_once(FIRST_HEADING).expect("the page has `## Our readings`");
    let mut readings = String::new();
    let mut keywords = String::new();
    for row in rows_of(language) {
        let is_hardware = matches!(row.state, State::Wire | State::Impossible);
        if row.words.is_empty() && !is_hardware {
            readings += &table_line([row.title, &row.note, &row.advice]);
        } else {
            let note = format!("{} {}", row.note, row.advice);
            keywords += &table_line([&first_cell(&row), state_in_words(row.state), note.trim()]);
        }
    }
    [start, FIRST_HEADING, READINGS, &readings, KEYWORDS, &keywords].concat()
}

fn first_cell(row: &Row) -> String {
    if row.words.is_empty() {
        return row.title.to_owned();
    }
    row.words.iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(" ")
}

fn state_in_words(state: State) -> &'static str {
    match state {
        State::Works | State::Shared => "works",
        State::Own => "works; Plantroom's own",
        State::Reading | State::General => "our reading",
        State::Wire => "works once wired",
        State::Impossible => "impossible here",
    }
}

fn table_line(cells: [&str; 3]) -> String {
    let mut line = "|".to_owned();
    for cell in cells {
        if !cell.is_empty() {
            line += &format!(" {}", cell.replace('|', "\\|"));
        }
        line += " |";
    }
    line + "\n"
}
