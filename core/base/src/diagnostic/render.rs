//! A diagnostic as a terminal shows it.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::report::Diagnostic;
use crate::project::Project;

/// Whether the text may have a terminal's colour codes.
#[derive(Clone, Copy, Debug)]
pub enum Colour {
    Plain,
    Ansi,
}

/// The message, with the marked source below it.
///
/// `folder` is put before each path: empty, or ending in `/`.
pub fn render<L>(
    diagnostic: &Diagnostic,
    project: &Project<L>,
    folder: &str,
    colour: Colour,
) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code.id());
    let mut group = Group::with_title(title);
    if let Some(file) = project.file(diagnostic.span.file) {
        let primary = AnnotationKind::Primary.span(diagnostic.span.range());
        let path = format!("{folder}{}", file.path);
        let mut snippet = Snippet::source(file.text).path(path).annotation(primary);
        if let Some((span, label)) = &diagnostic.related
            && span.file == file.id
        {
            snippet = snippet.annotation(AnnotationKind::Context.span(span.range()).label(label));
        }
        group = group.element(snippet);
    }
    if let Some(help) = &diagnostic.help {
        group = group.element(Level::HELP.message(help));
    }
    let renderer = match colour {
        Colour::Plain => Renderer::plain(),
        Colour::Ansi => Renderer::styled(),
    };
    renderer.render(&[group])
}
