//! Makes the editor's index speak of diagrams, and not of the scripts that they were compiled as.

use std::collections::BTreeMap;

use plantroom_base::project::{Project, Span};
use plantroom_frontend::index::{Index, Meaning, parts};

use super::read::{Block, Diagram};
use super::translate::Translations;

/// Moves what was noted in the scripts of diagrams to the diagrams, and adds their blocks.
pub fn add_diagrams(project: &Project, translations: &Translations, index: &mut Index) {
    let texts: Vec<_> = project.iter().map(|file| file.text).collect();
    index
        .relocate(|span| spelling_of(span, translations, &texts), |span| translations.origin(span));
    for file in project.iter() {
        if let Some(translation) = translations.get(file.id) {
            add_blocks(&translation.diagram, &texts, index);
        }
    }
}

/// Where the user has written the name at `span`.
///
/// A name in a script is the same name in the diagram only where it is spelt there too.
fn spelling_of(span: Span, translations: &Translations, texts: &[&str]) -> Option<Span> {
    let origin = translations.origin(span);
    if origin == span {
        return Some(span);
    }
    let script = &translations.get(origin.file)?.script;
    let follows_a_dot = script.get(..span.start as usize)?.ends_with('.');
    let part = parts(texts, origin).nth(usize::from(follows_a_dot))?;
    let written = &texts[origin.file.index()][part.range()];
    if written == script.get(span.range())? { Some(part) } else { None }
}

/// Notes every place that names a block, since its script mentions none of those in the layout.
fn add_blocks(diagram: &Diagram, texts: &[&str], index: &mut Index) {
    let first_part = |span| parts(texts, span).next();
    let mut declarations = BTreeMap::new();
    for Block { name, .. } in &diagram.blocks {
        if let Some(span) = first_part(name.span) {
            declarations.insert(name.value.as_str(), span);
        }
    }
    let names = diagram.blocks.iter().map(|block| block.name.clone());
    for name in names.chain(diagram.uses()) {
        let (block, _) = super::read::split(&name.value);
        if let Some(&declaration) = declarations.get(block)
            && let Some(span) = first_part(name.span)
        {
            let meaning = Meaning { what: "a block", declaration: Some(declaration), slot: None };
            index.mention(span, meaning);
        }
    }
}
