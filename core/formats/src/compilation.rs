//! From a project to its images.

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{self, Span};
use plantroom_compiler::{FrontEnds, Models, Project, by_language_name, start_of};
use plantroom_model::app::MAX_STEPS_PER_SECOND;
use plantroom_vm::Flaw;

use crate::image::{Image, ImageError};

#[derive(Clone, Debug)]
pub struct Compilation {
    /// What a gateway runs. Present unless there is an error.
    pub image: Option<Image>,
    /// The same with the project's plant models.
    pub simulated: Option<Image>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Reports every problem that it can find. The same project always gives the same image.
pub fn compile(project: &Project) -> Compilation {
    let sources = by_language_name(project);
    if let Err(limit) = project.validate_size() {
        let too_large = Diagnostic::new(Code::TooLarge, start_of(&sources), limit);
        return Compilation { image: None, simulated: None, diagnostics: vec![too_large] };
    }
    let (simulated, mut diagnostics) = build(project, &sources, Models::Included);
    let Some(simulated) = simulated else {
        return Compilation {
            image: None,
            simulated: None,
            diagnostics: Diagnostics::from_iter(diagnostics).into_sorted(),
        };
    };
    let mut image = Some(simulated.clone());
    if simulated.app().programs.iter().any(|program| program.is_model) {
        let (without_models, found) = build(project, &sources, Models::LeftOut);
        image = without_models;
        diagnostics.extend(found.into_iter().filter(Diagnostic::is_error));
    }
    for front_end in FrontEnds::STANDARD.iter() {
        diagnostics.extend(front_end.check_against(&sources, simulated.app()));
    }
    let simulated = if image.is_some() { Some(simulated) } else { None };
    Compilation { image, simulated, diagnostics: Diagnostics::from_iter(diagnostics).into_sorted() }
}

fn build(
    project: &Project,
    sources: &project::Project,
    models: Models,
) -> (Option<Image>, Vec<Diagnostic>) {
    let output = plantroom_compiler::compile(sources, FrontEnds::STANDARD, models);
    let mut diagnostics = output.diagnostics;
    if diagnostics.iter().any(Diagnostic::is_error) {
        return (None, diagnostics);
    }
    match Image::new(project, output.app) {
        Ok(image) => (Some(image), diagnostics),
        Err(error) => {
            diagnostics.push(limit_error(&error, start_of(sources)));
            (None, diagnostics)
        }
    }
}

fn limit_error(error: &ImageError, span: Span) -> Diagnostic {
    match error {
        ImageError::Unsound(Flaw::TooSlow(steps)) => {
            let message = format!("one second of this project can take {steps} steps");
            let help = format!(
                "the limit is {MAX_STEPS_PER_SECOND}; look for routines that are called many times over"
            );
            Diagnostic::new(Code::TickTooLong, span, message).help(help)
        }
        ImageError::Unsound(flaw @ Flaw::CallsTooDeep) => {
            Diagnostic::new(Code::TooDeep, span, flaw.to_string())
        }
        other => Diagnostic::new(Code::TooLarge, span, other.to_string()),
    }
}
