//! A project's scenario files to their rules and scenarios, checked against an app. Each wrong line gets one mistake.

mod declarations;
mod lines;
mod mistake;
mod operands;

pub(crate) use declarations::split_rule;
use mistake::Mistake;
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Project, Span};
use plantroom_model::app::{VerifiedApp, start_of};

pub use crate::syntax::{
    ClockChange, Declarations, Line, Rule, Scenario, ScenarioFile, Values, Variation,
};
use crate::{files, lexer};

/// All of the project's files, as if they were one.
pub fn parse_project<L>(project: &Project<L>, app: &VerifiedApp) -> ScenarioFile {
    let mut all = ScenarioFile::default();
    for file in files::files(project) {
        let parsed = parse(project, file, app);
        all.declarations.extend(parsed.declarations);
        all.scenarios.extend(parsed.scenarios);
    }
    for scenario in &mut all.scenarios {
        // A wrong line may be just the check or the wait that seems to be missing.
        if scenario.mistakes.is_empty() {
            check_that_it_can_fail(scenario, &all.declarations);
        }
    }
    all
}

/// Lines above the first `scenario` that declare nothing make a scenario that is named after the file.
fn parse<L>(project: &Project<L>, file: File, app: &VerifiedApp) -> ScenarioFile {
    let mut declarations = Declarations::default();
    let mut scenarios: Vec<Scenario> = Vec::new();
    for (span, code) in code_lines(file) {
        let (word, rest) = lexer::first_word_and_rest(code);
        let word = word.to_lowercase();
        if word == "scenario" {
            let name = if rest.is_empty() { file.path } else { rest };
            scenarios.push(empty_scenario(name, span, app));
        } else if declarations::WORDS.contains(&&*word) {
            let added = if scenarios.is_empty() {
                declarations::add(&mut declarations, &word, rest, span, app)
            } else {
                Err(Mistake::LateDeclaration(word))
            };
            if let Err(mistake) = added {
                declarations.mistakes.push(diagnostic(span, &mistake));
            }
        } else {
            let mut scenario =
                scenarios.pop().unwrap_or_else(|| empty_scenario(file.path, span, app));
            let added = match &*word {
                "start" => set_start(&mut scenario, rest),
                "inputs" => {
                    inputs(project, file, rest).map(|line| scenario.lines.push((span, line)))
                }
                _ => lines::line(&word, rest, app).map(|line| scenario.lines.push((span, line))),
            };
            if let Err(mistake) = added {
                scenario.mistakes.push(diagnostic(span, &mistake));
            }
            scenarios.push(scenario);
        }
    }
    ScenarioFile { declarations, scenarios }
}

/// Each line that is not empty, without its comment.
fn code_lines(file: File<'_>) -> Vec<(Span, &str)> {
    let mut lines = Vec::new();
    let mut line_start = 0;
    for whole in file.text.split_inclusive('\n') {
        let code = lexer::without_comment(whole).trim();
        let start = line_start + whole.len() - whole.trim_start().len();
        line_start += whole.len();
        if !code.is_empty() {
            lines.push((Span::new(file.id, start..start + code.len()), code));
        }
    }
    lines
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
fn check_that_it_can_fail(scenario: &mut Scenario, declarations: &Declarations) {
    let last_wait = scenario.lines.iter().rposition(|(_, line)| line.lets_time_pass());
    let timeless_end = &scenario.lines[last_wait.unwrap_or_default()..];
    let has_rules = !declarations.rules.is_empty() || !declarations.mistakes.is_empty();
    let is_judged_by_rules = has_rules && last_wait.is_some();
    if let Some(&(span, _)) = timeless_end.iter().find(|(_, line)| matches!(line, Line::Guard(..)))
    {
        scenario.mistakes.push(diagnostic(span, &Mistake::IdleGuard));
    } else if !is_judged_by_rules && !scenario.lines.iter().any(|(_, line)| line.is_check()) {
        scenario.mistakes.push(diagnostic(scenario.span, &Mistake::NoCheck));
    }
}

fn diagnostic(span: Span, mistake: &Mistake) -> Diagnostic {
    Diagnostic::new(Code::WrongScenario, span, mistake.to_string())
}
