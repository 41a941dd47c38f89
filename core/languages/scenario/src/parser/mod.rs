//! A file to its scenarios, checked against an app. Each wrong line gets one mistake.

mod lines;
mod mistake;

use mistake::Mistake;
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Project, Span};
use plantroom_model::app::{VerifiedApp, start_of};

pub use crate::syntax::{Line, Scenario};
use crate::{files, lexer};

/// Lines above the first `scenario` make one that is named after the file.
pub fn parse<L>(project: &Project<L>, file: File, app: &VerifiedApp) -> Vec<Scenario> {
    let mut scenarios = Vec::new();
    let mut line_start = 0;
    for whole in file.text.split_inclusive('\n') {
        let code = lexer::without_comment(whole).trim();
        let start = line_start + whole.len() - whole.trim_start().len();
        let span = Span::new(file.id, start..start + code.len());
        line_start += whole.len();
        if code.is_empty() {
            continue;
        }

        let (word, rest) = lexer::first_word_and_rest(code);
        let word = word.to_lowercase();
        if word == "scenario" {
            let name = if rest.is_empty() { file.path } else { rest };
            scenarios.push(empty_scenario(name, span, app));
            continue;
        }
        let mut scenario = scenarios.pop().unwrap_or_else(|| empty_scenario(file.path, span, app));
        let added = match &*word {
            "start" => set_start(&mut scenario, rest),
            "inputs" => inputs(project, file, rest).map(|line| scenario.lines.push((span, line))),
            _ => lines::line(&word, rest, app).map(|line| scenario.lines.push((span, line))),
        };
        if let Err(mistake) = added {
            report(&mut scenario, span, &mistake);
        }
        scenarios.push(scenario);
    }
    for scenario in &mut scenarios {
        // A wrong line may be just the check or the wait that seems to be missing.
        if scenario.mistakes.is_empty() {
            check_that_it_can_fail(scenario);
        }
    }
    scenarios
}

fn empty_scenario(name: &str, span: Span, app: &VerifiedApp) -> Scenario {
    Scenario {
        name: name.to_owned(),
        span,
        start: start_of(app),
        lines: Vec::new(),
        mistakes: Vec::new(),
    }
}

fn set_start(scenario: &mut Scenario, text: &str) -> Result<(), Mistake> {
    if !scenario.lines.is_empty() {
        return Err(Mistake::LateStart);
    }
    scenario.start = text.parse().map_err(|_| Mistake::MalformedStart)?;
    Ok(())
}

fn inputs<L>(project: &Project<L>, file: File, table: &str) -> Result<Line, Mistake> {
    let path = files::beside(file.path, table);
    if !project.files.contains_key(&path) {
        return Err(Mistake::MissingFile(path));
    }
    Ok(Line::Inputs(path))
}

/// A test that passes whatever the plant does would give false comfort.
fn check_that_it_can_fail(scenario: &mut Scenario) {
    let last_wait = scenario.lines.iter().rposition(|(_, line)| line.lets_time_pass());
    let timeless_end = &scenario.lines[last_wait.unwrap_or_default()..];
    if let Some(&(span, _)) = timeless_end.iter().find(|(_, line)| matches!(line, Line::Guard(..)))
    {
        report(scenario, span, &Mistake::IdleGuard);
    } else if !scenario.lines.iter().any(|(_, line)| line.is_check()) {
        report(scenario, scenario.span, &Mistake::NoCheck);
    }
}

fn report(scenario: &mut Scenario, span: Span, mistake: &Mistake) {
    scenario.mistakes.push(Diagnostic::new(Code::WrongScenario, span, mistake.to_string()));
}
