//! The symbols in which two versions of a picture differ.

use std::collections::BTreeMap;

use plantroom_compiler::Project;
use plantroom_model::app::Symbol;
use plantroom_model::manifest::picture::PictureFile;

use super::change::Change;

/// Each is as the new version of the picture at `path` has it, unless it is gone from that.
pub fn symbols(old: &Project, new: &Project, path: &str) -> Vec<(Symbol, Change)> {
    let mut old_symbols = symbols_in(old, path);
    let mut marked = Vec::new();
    for (name, symbol) in symbols_in(new, path) {
        if let Some(change) = Change::between(old_symbols.remove(&name).as_ref(), Some(&symbol)) {
            marked.push((symbol, change));
        }
    }
    marked.extend(old_symbols.into_values().map(|symbol| (symbol, Change::Removed)));
    marked
}

fn symbols_in(project: &Project, path: &str) -> BTreeMap<String, Symbol> {
    let file = project.find(path).and_then(|file| PictureFile::read(file, &mut Vec::new()));
    let symbols = file.map(|file| file.picture.symbols).unwrap_or_default();
    symbols.into_iter().map(|symbol| (symbol.name.clone(), symbol)).collect()
}
