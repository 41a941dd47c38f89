//! `plantroom listing`: prints what each OpenBAS program uses.

use std::io::Write;

use anyhow::{Result, ensure};
use plantroom_core::language::Language;
use plantroom_core::openbas::{self, listing::Listing};

use super::source::Source;

/// A project with errors gets its listings too, and still fails.
pub fn run(source: &Source) -> Result<()> {
    let project = source.project_or_that_of_image()?;
    let mut listings = Vec::new();
    for file in project.iter() {
        let language = project.language.or_else(|| Language::detect(file.path, file.text));
        let starts_program = || openbas::files_with(&project, file)[0].id == file.id;
        if language == Some(Language::Openbas) && starts_program() {
            listings.push(Listing::of(&project, file).text());
        }
    }
    ensure!(!listings.is_empty(), "{source} holds no OpenBAS script");
    let compiled = source.image();
    std::io::stdout().write_all(listings.join("\n").as_bytes())?;
    compiled?;
    Ok(())
}
