//! What the compiler and the editor ask of scenario files.

use std::ops::Range;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{LanguageName, Project, Span};
use plantroom_frontend::ir::Builder;
use plantroom_frontend::{Compiled, FrontEnd, Lowering, ProgramSource, Style};
use plantroom_model::app::VerifiedApp;
use plantroom_model::manifest::Manifest;

use crate::{files, lexer, parser, vocabulary};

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
        files::is_scenario(path)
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

    /// They are warnings, since the plant does not depend on its scenarios.
    fn check_against(&self, project: &Project, app: &VerifiedApp) -> Vec<Diagnostic> {
        let parsed = parser::parse_project(project, app);
        let mut mistakes = parsed.declarations.mistakes;
        mistakes.extend(parsed.scenarios.into_iter().flat_map(|scenario| scenario.mistakes));
        mistakes
    }

    fn keywords(&self) -> Vec<&'static str> {
        vocabulary::keywords()
    }

    fn help(&self, word: &str) -> Option<&'static str> {
        vocabulary::help(word)
    }

    fn comment_on(&self, _text: &str, _offset: usize) -> String {
        String::new()
    }

    fn highlight(&self, line: &str) -> Vec<(Range<usize>, Style)> {
        const SEPARATORS: [char; 3] = [' ', '\t', ','];
        let code = lexer::without_comment(line);
        let mut styles = Vec::new();
        let mut start = 0;
        if let ("rule", rest) = lexer::first_word_and_rest(code) {
            let word_end = code.len() - code.trim_start().len() + "rule".len();
            // Its name is text, whatever words that has.
            let claim = parser::split_rule(rest).map_or("", |(_, claim)| claim);
            start = code.trim_end().len() - claim.len();
            styles.push((word_end - "rule".len()..word_end, Style::Keyword));
            styles.push((word_end..start, Style::Text));
        }
        for piece in code[start..].split_inclusive(SEPARATORS) {
            let word = piece.trim_end_matches(SEPARATORS);
            let range = start..start + word.len();
            start += piece.len();
            if word == "scenario" && styles.is_empty() {
                // The rest is its name, whatever words that has.
                styles.push((range, Style::Keyword));
                styles.push((start..code.len(), Style::Text));
                break;
            }
            if let Some(style) = style_of(word) {
                styles.push((range, style));
            }
        }
        styles.push((code.len()..line.len(), Style::Comment));
        styles
    }
}

impl Lowering for Scenarios {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        let start = Span::new(source.file.id, 0..0);
        let wrong = Diagnostic::new(Code::UnknownLanguage, start, "a scenario is no program");
        builder
            .report(wrong.help("put it in a project's folder, and run `plantroom test` on that"));
        None
    }
}

fn style_of(word: &str) -> Option<Style> {
    if vocabulary::LINKS.contains(&word) || vocabulary::help(word).is_some() {
        return Some(Style::Keyword);
    }
    let is_number = word.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit());
    if is_number || word == "on" || word == "off" { Some(Style::Number) } else { None }
}
