//! `plantroom check` and `plantroom build`: the commands that only compile.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use plantroom_core::image::Image;
use plantroom_core::porting;

use super::source::Source;
use super::{diagnostics, files};

/// Prints the diagnostics, and then the most work that each program can be.
pub fn check(source: &Source) -> Result<()> {
    let image = source.image()?;
    let app = image.app();
    let mut out = std::io::stdout();
    for (index, program) in app.programs.iter().enumerate() {
        let steps = app.steps(program.inputs) + app.steps(program.main);
        write!(out, "{}: at most {steps} instructions every {}", program.name, program.period)?;
        let handlers = app.handlers.iter().filter(|handler| handler.program.index() == index);
        if let Some(steps) = handlers.map(|handler| app.steps(handler.function)).max() {
            write!(out, ", and {steps} for each event or turn of a loop")?;
        }
        writeln!(out)?;
    }
    eprintln!("No errors.");
    Ok(())
}

/// Prints the diagnostics, and then the porting report. A project with errors gets its report too, and still fails.
pub fn check_porting(source: &Source) -> Result<()> {
    let project = source.project_or_that_of_image()?;
    let compiled = source.image();
    let folder = diagnostics::path_prefix(&source.folder());
    let text = porting::report(&project).text(&source.to_string(), &folder);
    std::io::stdout().write_all(text.as_bytes())?;
    compiled?;
    Ok(())
}

pub fn build(source: &Source, output: &Path) -> Result<()> {
    let image = source.image()?;
    let path = output.display();
    ensure!(
        !is_source_of(&image, output),
        "{path} is one of the sources; name another file for the image"
    );
    files::write(output, image.bytes())?;
    eprintln!("Wrote {path} ({} bytes, version {}).", image.bytes().len(), image.fingerprint());
    Ok(())
}

/// Judged by the content, since one file can have many paths.
fn is_source_of(image: &Image, path: &Path) -> bool {
    if !path.is_file() {
        return false;
    }
    let Ok(text) = files::read_text(path) else { return false };
    image.project().files.values().any(|source| *source == text)
}
