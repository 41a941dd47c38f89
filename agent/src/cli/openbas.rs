//! `plantroom translate` and `plantroom wizard`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Error, Result, bail, ensure};
use plantroom_core::language::Language;
use plantroom_core::openbas::wizard::{self, Application, QuestionKind};
use plantroom_core::openbas::{self, KeywordLanguage};
use plantroom_core::suggest::choice_named;

use super::files::{self, Existing, Source};

#[derive(clap::Args)]
pub struct Translation {
    /// A script, or a folder of scripts
    path: PathBuf,
    /// english, french, spanish, german, italian or dutch
    #[arg(long, value_name = "LANGUAGE", value_parser = |name: &str| choice_named(&KeywordLanguage::NAMES, &name.to_lowercase()))]
    to: KeywordLanguage,
    /// The folder to write in. One script can also go to stdout
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Overwrite the scripts
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
}

#[derive(clap::Args)]
pub struct Wizard {
    /// With none, the applications are listed
    application: Option<String>,
    /// The folder for the new project. With none, the questions are listed
    #[arg(short, long, value_name = "DIR", requires = "application")]
    output: Option<PathBuf>,
    /// Answer a question; the others take their defaults
    #[arg(long, value_name = "KEY=ANSWER", value_parser = super::pair)]
    answer: Vec<(String, String)>,
}

pub fn translate(options: &Translation) -> Result<()> {
    let source = Source::at(&options.path);
    let mut project = source.project()?;
    let scripts: Vec<_> = project
        .iter()
        .filter(|file| Language::detect(file.path, file.text) == Some(Language::Openbas))
        .map(|file| file.path.to_owned())
        .collect();
    ensure!(!scripts.is_empty(), "{} holds no OpenBAS script", options.path.display());
    for path in &scripts {
        match openbas::translate(
            &project,
            project.find(path).context("a script is gone")?,
            options.to,
        ) {
            Ok(translated) => project = translated,
            Err(collisions) => {
                files::report(&collisions, &project, source.folder());
                bail!("nothing was translated");
            }
        }
    }
    match (&options.output, options.in_place, &scripts[..]) {
        (Some(folder), ..) => files::write_project(&project, folder, Existing::Refuse),
        (_, true, _) => {
            project.files.retain(|path, _| scripts.contains(path));
            files::write_project(&project, source.folder(), Existing::Overwrite)
        }
        (.., [only]) => Ok(write!(std::io::stdout(), "{}", project.files[only])?),
        _ => bail!(
            "the program has {} scripts, which must be translated together; give -o DIR or --in-place",
            scripts.len()
        ),
    }
}

pub fn wizard(options: &Wizard) -> Result<()> {
    let (applications, mut out) = (wizard::applications(), std::io::stdout());
    let Some(id) = &options.application else {
        return Ok(applications.iter().try_for_each(|application| {
            writeln!(out, "{:14}{}", application.id, application.summary)
        })?);
    };
    let application: &Application = choice_named(
        &applications.iter().map(|application| (application.id, application)).collect::<Vec<_>>(),
        id,
    )
    .map_err(Error::msg)?;
    let answers = options.answer.iter().cloned().collect();
    if let Some(folder) = &options.output {
        return files::write_project(
            &application.project(&answers).map_err(Error::msg)?,
            folder,
            Existing::Refuse,
        );
    }
    for question in &application.questions {
        let allowed = match &question.kind {
            QuestionKind::Number { least, most, .. } => format!(" ({least} to {most})"),
            QuestionKind::Choice(choices) => format!(" ({})", choices.join(", ")),
            _ => String::new(),
        };
        writeln!(
            out,
            "{:32}{}{allowed}",
            format!("{}={} ", question.key, question.default),
            question.label
        )?;
    }
    for point in application.terminals(&answers).map_err(Error::msg)? {
        writeln!(
            out,
            "{:32}{}: {}",
            format!("name.{0}={0} ", point.name),
            point.object,
            point.description
        )?;
        point.sensor.into_iter().try_for_each(|sensor| {
            writeln!(
                out,
                "{:32}{}",
                format!("sensor.{}={sensor} ", point.name),
                wizard::SENSORS[sensor]
            )
        })?;
    }
    Ok(())
}
