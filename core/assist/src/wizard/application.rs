//! One of the wizard's applications, and the steps from its answers to a project.

use std::collections::BTreeMap;

use plantroom_base::suggest;
use plantroom_compiler::Project;
use plantroom_formats::compile;
use plantroom_model::manifest::validate_name;
use plantroom_openbas::{KeywordLanguage, is_free_name, samples, translate};
use toml_edit::{DocumentMut, Item};

use super::error::WizardError;
use super::picture;
use super::points::{self, Point};
use super::question::{Answers, Question};
use super::sensors::Scale;
use super::template::{Context, FRAME, TEMPLATES, render, section, sections};
use crate::survey::is_part_of_name;

/// A kind of plant that the wizard can write a project for.
#[derive(Clone, Debug, PartialEq)]
pub struct Application {
    /// What the command line calls it.
    pub id: &'static str,
    pub title: String,
    pub summary: String,
    pub questions: Vec<Question>,
    template: &'static str,
}

/// Each point's new name, by the one that its template gives it.
type NewNames<'n> = BTreeMap<&'n str, &'n str>;

/// All of them, in the order in which they are offered.
pub fn applications() -> Vec<Application> {
    TEMPLATES.into_iter().map(|(id, template)| Application::read(id, template)).collect()
}

impl Application {
    /// The inputs and outputs that these answers call for.
    pub fn terminals(&self, answers: &Answers) -> Result<Vec<Point>, WizardError> {
        let (mut points, _) = self.all_points(&mut self.context(answers)?, answers)?;
        points.retain(Point::is_terminal);
        Ok(points)
    }

    /// The project for these answers. It compiles with no error and no warning.
    pub fn project(&self, answers: &Answers) -> Result<Project, WizardError> {
        let mut context = self.context(answers)?;
        let (points, scale) = self.all_points(&mut context, answers)?;
        let language = chosen_language(answers)?;
        if is_yes(&context, "samples") {
            context.insert("sample_code".to_owned(), sample_code(language).into());
        }
        for part in ["readings", "script", "plant", "settings", "rules", "scenarios"] {
            let text = render(section(self.template, part), &context, scale)?;
            context.insert(part.to_owned(), text.trim_end().into());
        }
        context.insert("master_port".to_owned(), port_of_master(&context).into());
        let names = new_names(&points, answers)?;
        let mut english = write_files(&context, scale, &names)?;
        let drawn = render(&picture::template(self.id), &context, scale)?;
        english.files.insert(picture::PATH.to_owned(), rename(&drawn, &names));
        let project = in_language(english, language)?;
        if let Some(first) = compile(&project).diagnostics.first() {
            return Err(WizardError::Compilation(Box::new(first.clone())));
        }
        Ok(project)
    }

    fn read(id: &'static str, template: &'static str) -> Self {
        let own = about(template);
        let text = |key| own.get(key).and_then(Item::as_str).unwrap_or_default().to_owned();
        let mut questions = vec![Question::project_name(text("title"))];
        questions.extend(Question::all_in(&own));
        for question in Question::all_in(&about(FRAME)) {
            if !leaves_out(&own, &question.group) {
                questions.push(question);
            }
        }
        Self { id, title: text("title"), summary: text("summary"), questions, template }
    }

    /// Checks the answers to the questions, and gives them to the templates. Keys with a dot are about points.
    fn context(&self, answers: &Answers) -> Result<Context, WizardError> {
        let keys = || self.questions.iter().map(|question| question.key.as_str());
        for key in answers.keys() {
            if !key.contains('.') && keys().all(|known| known != key) {
                let hint = suggest::hint(key, keys());
                return Err(WizardError::UnknownQuestion { key: key.clone(), hint });
            }
        }
        let mut context = Context::new();
        for question in &self.questions {
            let answer = answers.get(&question.key).unwrap_or(&question.default);
            let value = question
                .value_of(answer.trim())
                .map_err(|reason| WizardError::Answer { label: question.label.clone(), reason })?;
            context.insert(question.key.clone(), value);
        }
        context.insert("summary".to_owned(), self.summary.clone().into());
        context
            .insert("has_plant".to_owned(), (!section(self.template, "plant").is_empty()).into());
        Ok(context)
    }

    /// The points, which `context` gains too, and the scale of the controller's temperatures.
    fn all_points(
        &self,
        context: &mut Context,
        answers: &Answers,
    ) -> Result<(Vec<Point>, Scale), WizardError> {
        let mut points = Vec::new();
        let list = [section(self.template, "points"), section(FRAME, "points")].concat();
        points::append(&mut points, &render(&list, context, Scale::Celsius)?, answers)?;
        let scale = points::fit_to_sensors(&mut points);
        show_points(context, &points);

        let for_checks = render(section(FRAME, "points of checks"), context, scale)?;
        points::append(&mut points, &for_checks, answers)?;
        show_points(context, &points);
        Ok((points, scale))
    }
}

/// A template can go through `points`, and look one up by its name in `point`.
fn show_points(context: &mut Context, points: &[Point]) {
    let by_name: Context =
        points.iter().map(|point| (point.name.clone(), point.to_value())).collect();
    context.insert("point".to_owned(), by_name.into());
    context.insert("points".to_owned(), points.iter().map(Point::to_value).collect());
}

fn about(template: &str) -> DocumentMut {
    section(template, "about").parse().unwrap_or_default()
}

/// Whether an application does without a group of the shared questions.
fn leaves_out(about: &DocumentMut, group: &str) -> bool {
    let Some(groups) = about.get("without").and_then(Item::as_array) else { return false };
    groups.iter().any(|left_out| left_out.as_str() == Some(group))
}

/// Checks that each answer about a point is about an input or an output, and that each new name can be one.
fn new_names<'n>(points: &'n [Point], answers: &'n Answers) -> Result<NewNames<'n>, WizardError> {
    let mut names = NewNames::new();
    for (key, answer) in answers {
        let Some((subject, old)) = key.split_once('.') else { continue };
        let is_terminal = points.iter().any(|point| point.is_terminal() && point.name == old);
        if !is_terminal || !matches!(subject, "name" | "sensor") {
            return Err(WizardError::UnknownPoint(key.clone()));
        }
        if subject == "name" {
            let new = answer.trim();
            validate_name(new).map_err(WizardError::NotAName)?;
            if !is_free_name(new) {
                return Err(WizardError::ReservedName(answer.clone()));
            }
            names.insert(old, new);
        }
    }
    check_that_names_differ(points, &names)?;
    Ok(names)
}

/// The compiler would refuse the project too, but might first complain of something that only follows from this.
fn check_that_names_differ(points: &[Point], names: &NewNames) -> Result<(), WizardError> {
    for (&old, &new) in names {
        for other in points.iter().filter(|point| point.name != old) {
            let others_name = names.get(other.name.as_str()).copied().unwrap_or(&other.name);
            if others_name.eq_ignore_ascii_case(new) {
                return Err(WizardError::NameTaken(new.to_owned()));
            }
        }
    }
    Ok(())
}

/// Each section of the frame that is named like a file becomes one, unless it comes out empty.
fn write_files(context: &Context, scale: Scale, names: &NewNames) -> Result<Project, WizardError> {
    let mut project = Project::default();
    for (path, template) in sections(FRAME).filter(|(name, _)| name.contains('.')) {
        let text = render(template, context, scale)?;
        if !text.trim().is_empty() {
            project.files.insert(path.to_owned(), rename(&text, names));
        }
    }
    Ok(project)
}

/// A question that the application does not ask counts as answered with no.
fn is_yes(context: &Context, key: &str) -> bool {
    context.get(key).is_some_and(|answer| answer.is_true())
}

/// The second, unless there is a dual core or the application uses that one itself.
fn port_of_master(context: &Context) -> u8 {
    let script = context.get("script").and_then(|script| script.as_str()).unwrap_or_default();
    if is_yes(context, "dual_core") || script.contains("COMM 2 ") { 3 } else { 2 }
}

fn sample_code(language: KeywordLanguage) -> String {
    let comments: Vec<_> = samples().iter().map(|sample| sample.as_comment(language)).collect();
    comments.join("\n")
}

fn chosen_language(answers: &Answers) -> Result<KeywordLanguage, WizardError> {
    let name = answers.get("language").map_or("english", String::as_str).to_lowercase();
    suggest::choice_named(&KeywordLanguage::NAMES, &name).map_err(WizardError::KeywordLanguage)
}

fn in_language(project: Project, language: KeywordLanguage) -> Result<Project, WizardError> {
    let Some(script) = project.find("script_1.txt") else { return Ok(project) };
    translate(&project, script, language).map_err(WizardError::Translation)
}

/// Replaces whole words only.
fn rename(text: &str, names: &NewNames) -> String {
    let is_gap = |character: char| !is_part_of_name(character);
    let mut renamed = String::new();
    for piece in text.split_inclusive(is_gap) {
        let (word, gap) = piece.split_at(piece.find(is_gap).unwrap_or(piece.len()));
        renamed.push_str(names.get(word).unwrap_or(&word));
        renamed.push_str(gap);
    }
    renamed
}
