//! Scenarios: plain-text tests that set inputs over time and expect things of the outputs.
//! `docs/scenarios.md` defines the format.

mod condition;
pub mod parser;

use std::ops::Range;

pub use condition::Condition;
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, LanguageName, Project, Span, has_extension};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, Style};
use plantroom_model::app::VerifiedApp;
use plantroom_model::manifest::Manifest;

const WORDS: [(&str, &str); 21] = [
    ("scenario", "`scenario NAME` starts a test, from a fresh simulation."),
    ("start", "`start 2026-01-05 07:00` is the local time of second 0."),
    ("set", "`set Outdoor = -5, Enable = on` sets inputs, parameters or what a device measures."),
    ("ramp", "`ramp Outdoor to 10 over 2h` changes a value evenly, while the later lines run."),
    ("inputs", "`inputs weather.csv` sets values from a table, as `plantroom sim --inputs` does."),
    ("hold", "`hold Supply = 95` keeps any channel at a value, as a broken sensor would."),
    ("release", "`release Supply` ends a `hold`."),
    ("raise", "`raise Guard.Checking` raises an SPL action."),
    ("fail", "`fail Meter` silences a device. `fail Meter wrong_checksum` picks another fault."),
    ("mend", "`mend Meter` ends a device's fault."),
    ("acknowledge", "Acknowledges one alarm, or all."),
    ("wait", "`wait 10m` lets time pass."),
    ("expect", "`expect Fan = on` must hold now. It may end with `within 30s` or `for 10m`."),
    ("always", "From here on, the condition must hold after every second."),
    ("never", "From here on, the condition must not hold after any second."),
    ("within", "Runs until the condition holds, and fails if that takes longer."),
    ("for", "Runs that long, and fails if the condition ever does not hold."),
    ("over", "How long a ramp takes."),
    ("and", "Both hold."),
    ("or", "Either holds."),
    ("not", "The opposite."),
];

pub fn files<L>(project: &Project<L>) -> impl Iterator<Item = File<'_>> {
    project.iter().filter(|file| Scenarios.owns_path(file.path))
}

/// The paths of the tables that a scenario file reads.
pub fn tables<'t>(path: &'t str, text: &'t str) -> impl Iterator<Item = String> + 't {
    text.lines().filter_map(move |line| {
        let (word, rest) = parser::without_comment(line).trim().split_once(char::is_whitespace)?;
        word.eq_ignore_ascii_case("inputs").then(|| parser::beside(path, rest))
    })
}

/// What is wrong with the project's scenarios. They are warnings, since the plant does not depend on them.
pub(crate) fn check(project: &Project, app: &VerifiedApp) -> Vec<Diagnostic> {
    files(project)
        .flat_map(|file| parser::parse(project, file, app))
        .flat_map(|scenario| scenario.mistakes)
        .collect()
}

pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    WORDS.into_iter().map(|(word, _)| word)
}

pub(crate) fn help(word: &str) -> Option<&'static str> {
    WORDS.into_iter().find(|(known, _)| *known == word).map(|(_, help)| help)
}

pub(crate) fn highlight(line: &str) -> Vec<(Range<usize>, Style)> {
    let (code, mut styles) = (parser::without_comment(line), Vec::new());
    let mut start = 0;
    for word in code.split_inclusive([' ', '\t', ',']) {
        let range = start..start + word.trim_end_matches([' ', '\t', ',']).len();
        start += word.len();
        match &code[range.clone()] {
            "scenario" if styles.is_empty() => {
                styles.extend([(range, Style::Keyword), (start..code.len(), Style::Text)]);
                break;
            }
            word if word == "to" || help(word).is_some() => styles.push((range, Style::Keyword)),
            word if word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
                || matches!(word, "on" | "off") =>
            {
                styles.push((range, Style::Number))
            }
            _ => {}
        }
    }
    styles.push((code.len()..line.len(), Style::Comment));
    styles
}

/// Scenario files, as the compiler sees them: they are checked with a project, and are no part of its app.
pub struct Scenarios;

impl Scenarios {
    pub const NAME: LanguageName = "scenario";
}

impl FrontEnd for Scenarios {
    fn name(&self) -> LanguageName {
        Self::NAME
    }

    fn owns_path(&self, path: &str) -> bool {
        has_extension(path, &["scenario"])
    }

    fn begin<'a>(&self, _project: &'a Project, _manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        Box::new(Self)
    }

    fn comment_mark(&self) -> &'static str {
        "#"
    }

    fn takes_folders(&self) -> bool {
        // So that a folder of them is told that scenarios are no programs, and not that it should name a file.
        true
    }

    fn has_programs(&self) -> bool {
        false
    }

    fn check_against(&self, project: &Project, app: &VerifiedApp) -> Vec<Diagnostic> {
        check(project, app)
    }

    fn keywords(&self) -> Vec<&'static str> {
        keywords().collect()
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        help(word)
    }

    fn comment_on(&self, _text: &str, _offset: usize) -> String {
        String::new()
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        highlight(line)
    }
}

impl Lowering for Scenarios {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        let wrong = Diagnostic::new(
            Code::UnknownLanguage,
            Span::new(source.file.id, 0..0),
            "a scenario is no program",
        );
        builder
            .report(wrong.help("put it in a project's folder, and run `plantroom test` on that"));
        None
    }
}
