//! `plantroom translate`: gives OpenBAS scripts the keywords of another language.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use plantroom_core::language::Language;
use plantroom_core::openbas::{self, KeywordLanguage};
use plantroom_core::project::Project;
use plantroom_core::suggest::choice_named;

use super::diagnostics;
use super::project_folder::{self, Existing};
use super::source::Source;

#[derive(clap::Args)]
pub struct Options {
    /// A script, or a folder of scripts
    path: PathBuf,
    /// english, french, spanish, german, italian or dutch
    #[arg(long, value_name = "LANGUAGE")]
    #[arg(value_parser = |name: &str| choice_named(&KeywordLanguage::NAMES, &name.to_lowercase()))]
    to: KeywordLanguage,
    /// The folder to write in. One script can also go to stdout
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Overwrite the scripts
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
}

/// Nothing is written unless every script can be translated.
pub fn run(options: &Options) -> Result<()> {
    let source = Source::at(&options.path);
    let mut project = source.project()?;
    let scripts = script_paths(&project);
    ensure!(!scripts.is_empty(), "{} holds no OpenBAS script", options.path.display());
    for path in &scripts {
        let script = project.find(path).context("a script is gone")?;
        match openbas::translate(&project, script, options.to) {
            Ok(translated) => project = translated,
            Err(collisions) => {
                diagnostics::print(&collisions, &project, &source.folder());
                bail!("nothing was translated");
            }
        }
    }

    if let Some(folder) = &options.output {
        return project_folder::write(&project, folder, Existing::Refuse);
    }
    if options.in_place {
        project.files.retain(|path, _| scripts.contains(path));
        return project_folder::write(&project, &source.folder(), Existing::Overwrite);
    }
    let [only] = scripts.as_slice() else {
        bail!(
            "the program has {} scripts, which must be translated together; give -o DIR or --in-place",
            scripts.len()
        );
    };
    write!(std::io::stdout(), "{}", project.files[only])?;
    Ok(())
}

fn script_paths(project: &Project) -> Vec<String> {
    project
        .iter()
        .filter(|file| Language::detect(file.path, file.text) == Some(Language::Openbas))
        .map(|file| file.path.to_owned())
        .collect()
}
