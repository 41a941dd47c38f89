//! A diagnostic as a terminal shows it.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Diagnostic;
use crate::project::Project;

#[derive(Clone, Copy, Debug)]
pub enum Colour {
    Plain,
    Ansi,
}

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
        let related = diagnostic.related.iter().filter(|(span, _)| span.file == file.id);
        let context =
            related.map(|(span, label)| AnnotationKind::Context.span(span.range()).label(label));
        let snippet = Snippet::source(file.text).path(format!("{folder}{}", file.path));
        group = group.element(snippet.annotation(primary).annotations(context));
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
