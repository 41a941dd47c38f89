//! `plantroom wizard`: lists the OpenBAS applications and their questions, and makes a project from the answers.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Error, Result};
use plantroom_core::openbas::wizard::{self, Answers, Application, QuestionKind};
use plantroom_core::suggest::choice_named;

use super::key_value;
use super::project_folder::{self, Existing};

#[derive(clap::Args)]
pub struct Options {
    /// With none, the applications are listed
    application: Option<String>,
    /// The folder for the new project. With none, the questions are listed
    #[arg(short, long, value_name = "DIR", requires = "application")]
    output: Option<PathBuf>,
    /// Answer a question; the others take their defaults
    #[arg(long, value_name = "KEY=ANSWER", value_parser = key_value::pair)]
    answer: Vec<(String, String)>,
}

pub fn run(options: &Options) -> Result<()> {
    let applications = wizard::applications();
    let Some(id) = &options.application else {
        return list_applications(&applications);
    };
    let by_id: Vec<_> =
        applications.iter().map(|application| (application.id, application)).collect();
    let application = choice_named(&by_id, id)?;
    let answers = options.answer.iter().cloned().collect();
    let Some(folder) = &options.output else {
        return list_questions(application, &answers);
    };
    let project = application.project(&answers).map_err(Error::msg)?;
    project_folder::write(&project, folder, Existing::Refuse)
}

fn list_applications(applications: &[Application]) -> Result<()> {
    for application in applications {
        writeln!(std::io::stdout(), "{:14}{}", application.id, application.summary)?;
    }
    Ok(())
}

/// The points have questions of their own, and which points there are depends on the answers so far.
fn list_questions(application: &Application, answers: &Answers) -> Result<()> {
    for question in &application.questions {
        let allowed = match &question.kind {
            QuestionKind::Number { least, most, .. } => format!(" ({least} to {most})"),
            QuestionKind::Choice(choices) => format!(" ({})", choices.join(", ")),
            _ => String::new(),
        };
        let default = format!("{}={}", question.key, question.default);
        print_question(&default, &format!("{}{allowed}", question.label))?;
    }
    for point in application.terminals(answers).map_err(Error::msg)? {
        let name = &point.name;
        let meaning = format!("{}: {}", point.object, point.description);
        print_question(&format!("name.{name}={name}"), &meaning)?;
        if let Some(sensor) = point.sensor {
            print_question(&format!("sensor.{name}={sensor}"), wizard::SENSORS[sensor])?;
        }
    }
    Ok(())
}

/// `default` is written as `--answer` takes it.
fn print_question(default: &str, meaning: &str) -> Result<()> {
    writeln!(std::io::stdout(), "{default:31} {meaning}")?;
    Ok(())
}
