//! Reads a file of cases. Each is a small project, the words that it proves, and what it must do when it runs.
//!
//! ```text
//! == frame
//! -- a.upg
//! APPLICATION A OUTPUTS X; ROUTINE R BEGIN $CODE END; END APPLICATION;
//!
//! == Halves are rounded away from zero
//! words ROUND
//! -- $CODE X <- ROUND(2.5);
//! -- run
//! wait 1s
//! expect X = 3
//! ```
//!
//! A frame gives its files to the cases below it, and a case's `$` sections fill the gaps of those names. Any other
//! section is a file, but for `run`, which has a scenario's lines, and `wire`, which `run.rs` describes.
//!
//! | Above the sections | Gives |
//! | --- | --- |
//! | `words` | the table's words that the case proves |
//! | `reports` | topics that the porting report must have |
//! | `gets` | the codes of all its diagnostics |
//! | `logs` | a text that an event of the run must hold |
//! | `#` | a comment |

use std::collections::BTreeMap;

use plantroom_core::project::Project;

#[derive(Default)]
pub struct Case {
    pub title: String,
    pub words: Vec<String>,
    pub reports: Vec<String>,
    pub gets: Vec<String>,
    pub logs: Vec<String>,
    /// A scenario's lines.
    pub run: String,
    pub wire: String,
    /// Its own and its frame's, by path.
    files: BTreeMap<String, String>,
    /// What fills the gaps, by their names.
    fillings: BTreeMap<String, String>,
}

/// Panics at a line that it does not understand.
pub fn read(text: &str) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut frame = BTreeMap::new();
    for written in format!("\n{text}").split("\n== ").skip(1) {
        let mut case = Case::read(written);
        if case.title == "frame" {
            frame = case.files;
            continue;
        }
        for (path, text) in &frame {
            case.files.entry(path.clone()).or_insert_with(|| text.clone());
        }
        cases.push(case);
    }
    cases
}

impl Case {
    pub fn project(&self) -> Project {
        let files = self.files.iter().map(|(path, text)| (path.clone(), self.filled(text)));
        Project { files: files.collect(), language: None }
    }

    /// Whether its run can fail.
    pub fn expects_something(&self) -> bool {
        let checks = ["expect ", "always ", "never ", "sends "];
        let is_check = |line: &str| checks.iter().any(|check| line.starts_with(check));
        !self.logs.is_empty() || self.run.lines().chain(self.wire.lines()).any(is_check)
    }

    /// Whether `word` stands in one of its files, in any case of letters, and is not just part of a longer word.
    pub fn has_word(&self, word: &str) -> bool {
        let word = word.to_uppercase();
        let is_letter = |character: char| character.is_alphabetic();
        self.files.values().any(|text| {
            let text = self.filled(text).to_uppercase();
            text.match_indices(&word).any(|(start, _)| {
                let goes_back = word.starts_with(is_letter) && text[..start].ends_with(is_letter);
                let rest = &text[start + word.len()..];
                let goes_on = word.ends_with(is_letter) && rest.starts_with(is_letter);
                !goes_back && !goes_on
            })
        })
    }

    fn read(written: &str) -> Self {
        let mut parts = written.split("\n-- ");
        let mut head = parts.next().unwrap().lines();
        let mut case = Self { title: head.next().unwrap().to_owned(), ..Self::default() };
        for line in head.filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let (key, rest) = line.split_once(' ').unwrap_or((line, ""));
            let words = rest.split_whitespace().map(str::to_owned);
            match key {
                "words" => case.words.extend(words),
                "reports" => case.reports.extend(words),
                "gets" => case.gets.extend(words),
                "logs" => case.logs.push(rest.to_owned()),
                _ => panic!("case `{}` has the line `{line}`", case.title),
            }
        }
        for section in parts {
            let (name, text) = section.split_once([' ', '\n']).unwrap_or((section, ""));
            let text = text.trim_end();
            match name {
                "run" => case.run = text.to_owned(),
                "wire" => case.wire = text.to_owned(),
                _ if name.starts_with('$') => {
                    case.fillings.insert(name[1..].to_owned(), text.to_owned());
                }
                _ => {
                    case.files.insert(name.to_owned(), format!("{text}\n"));
                }
            }
        }
        case
    }

    /// A gap is a `$` and capitals. One that the case does not fill is left empty.
    fn filled(&self, text: &str) -> String {
        let mut pieces = text.split('$');
        let mut filled = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(|character: char| character.is_ascii_uppercase());
            match &piece[..piece.len() - rest.len()] {
                "" => filled.push('$'),
                name => filled.push_str(self.fillings.get(name).map_or("", String::as_str)),
            }
            filled.push_str(rest);
        }
        filled
    }
}
