//! Holds a language's table of keywords against its compiler and its page.
//!
//! Each word of the table must be proved by a small program that runs, and each word of the compiler must be in the
//! table. `case.rs` has the form in which those programs are written.

mod case;
mod page;
mod run;

use std::collections::BTreeSet;

use plantroom_core::compile::compile;
use plantroom_core::language::Language;
use plantroom_core::porting::{self, Row, State};

use self::case::Case;
pub use self::page::with_tables;
use crate::bench;

/// All that is wrong between the table of `language`, its compiler and the text of its `cases`.
pub fn faults(language: Language, cases: &str) -> Vec<String> {
    let rows = rows_of(language);
    let mut faults = faults_of_table(language, &rows);
    let cases = case::read(cases);
    let mut proved = BTreeSet::new();
    for case in &cases {
        // Even where it fails, so that it is not also reported as missing.
        proved.extend(case.words.iter().chain(&case.reports).map(String::as_str));
        let found = faults_of_case(case, &rows);
        faults.extend(found.iter().map(|fault| format!("case `{}`: {fault}", case.title)));
    }
    for row in &rows {
        let needs_case = row.words.is_empty() && row.state.is_reported();
        if needs_case && !proved.contains(row.topic) {
            faults.push(format!("no case `reports {}`", row.topic));
        }
        for word in row.words.iter().filter(|word| !proved.contains(**word)) {
            faults.push(format!("no case has `{word}` among its `words`"));
        }
    }
    faults
}

/// A `shared` row gives way to the parts of the family's rows that have its words, or its topics.
fn rows_of(language: Language) -> Vec<Row> {
    let table = language.front_end().keyword_table().expect("the language has a table");
    let mut rows = Vec::new();
    for row in table.rows().unwrap() {
        if row.state != State::Shared {
            rows.push(row);
            continue;
        }
        let family = Language::named(language.front_end().family()).unwrap();
        let mut lacking = row.words.clone();
        for mut shared in rows_of(family) {
            shared.words.retain(|word| row.words.contains(word));
            lacking.retain(|word| !shared.words.contains(word) && *word != shared.topic);
            if !shared.words.is_empty() || row.words.contains(&shared.topic) {
                rows.push(shared);
            }
        }
        assert!(lacking.is_empty(), "{lacking:?} are shared, but the family's table lacks them");
    }
    rows
}

fn faults_of_table(language: Language, rows: &[Row]) -> Vec<String> {
    let mut faults = Vec::new();
    let mut words = BTreeSet::new();
    for row in rows {
        let needs_text = row.state.is_reported() || row.state == State::General;
        let texts = [row.topic, row.title, &row.note, &row.advice];
        if needs_text && texts.contains(&"") {
            let name = row.words.first().unwrap_or(&row.topic);
            faults.push(format!("the row of `{name}` needs a topic, a title, a note and a `>`"));
        }
        let is_namesake = |other: &Row| other.topic == row.topic && other.note != row.note;
        if !row.topic.is_empty() && rows.iter().any(is_namesake) {
            faults.push(format!("two rows have the topic `{}`", row.topic));
        }
        for &word in &row.words {
            if !words.insert(word) {
                faults.push(format!("the table has `{word}` twice"));
            }
        }
    }
    for word in BTreeSet::from_iter(language.front_end().all_words()) {
        if !words.iter().any(|known| *known == word || stem(known) == word) {
            faults.push(format!("the compiler knows `{word}`, and the table does not"));
        }
    }
    faults
}

fn faults_of_case(case: &Case, rows: &[Row]) -> Vec<String> {
    let project = case.project();
    let compiled = compile(&project);
    let codes: BTreeSet<_> = compiled.diagnostics.iter().map(|found| found.code.id()).collect();
    if codes != case.gets.iter().map(String::as_str).collect() {
        return vec![format!(
            "it should get {:?}, and got:\n{}",
            case.gets,
            bench::report(&project)
        )];
    }

    let report = porting::report(&project);
    let mut faults = Vec::new();
    for topic in &report.unknown_topics {
        faults.push(format!("the compiler notes `{topic}`, which no table has"));
    }
    let is_reported = |id: &str| report.topics.iter().any(|topic| topic.id == id);
    for topic in case.reports.iter().filter(|topic| !is_reported(topic)) {
        faults.push(format!("the porting report lacks `{topic}`"));
    }

    let has_run = compiled.simulated.is_some() && case.expects_something();
    for row in rows.iter().filter(|row| case.reports.iter().any(|topic| topic == row.topic)) {
        if row.state == State::Reading && !has_run && case.gets.is_empty() {
            faults.push(format!("it must run and expect something to prove `{}`", row.topic));
        }
    }
    for word in &case.words {
        let Some(row) = rows.iter().find(|row| row.words.contains(&word.as_str())) else {
            faults.push(format!("the table lacks `{word}`"));
            continue;
        };
        if !case.has_word(stem(word)) {
            faults.push(format!("`{word}` is not in its files"));
        }
        if row.state == State::Impossible {
            if case.gets.is_empty() && !is_reported(row.topic) {
                faults.push(format!("`{word}` is impossible, but passes in silence"));
            }
        } else if !has_run {
            faults.push(format!("it must run and expect something to prove `{word}`"));
        } else if row.state.is_reported() && !is_reported(row.topic) {
            faults.push(format!("the porting report lacks `{}` for `{word}`", row.topic));
        }
    }
    if let Some(image) = compiled.simulated {
        faults.extend(run::faults(case, &project, image));
    }
    faults
}

/// A word without what stands for a number in it: `AI` of `AI_n`, `CHANNEL` of `CHANNEL[n]`, and `12` of `12xx`.
fn stem(word: &str) -> &str {
    ["_n", "[n]", "xx"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word)
}
