//! Renaming across the project.

use std::collections::BTreeSet;

use plantroom_abelko::diagram::library;
use plantroom_base::project::MANIFEST;
use plantroom_compiler::{Language, Project};

use super::Survey;

impl Survey {
    /// Renames the name at a byte of a file, wherever it stands. It refuses what would change the code.
    pub fn rename(&self, path: &str, offset: usize, new: &str) -> Result<Project, String> {
        let found = self.explain(path, offset, "").ok_or("there is no name here")?;
        let old = self.text(found.span);
        let declaration = found.declaration.filter(|&span| {
            !library::holds(span.file) && self.text(span).eq_ignore_ascii_case(old)
        });
        let declaration =
            declaration.ok_or_else(|| format!("`{old}` is not one of the project's own names"))?;
        plantroom_abelko::ultra::check_name(new)?;
        // `SUBAPPLICATIONS Lag;` is one word for two things, which are then renamed together.
        let alike: Vec<_> = self
            .index
            .mentions
            .iter()
            .filter(|mention| self.text(mention.span).eq_ignore_ascii_case(old))
            .collect();
        let (mut spans, mut count) = (BTreeSet::from([declaration]), 0);
        while std::mem::replace(&mut count, spans.len()) < spans.len() {
            for pair in
                alike.iter().filter_map(|mention| Some([mention.span, mention.declaration?]))
            {
                if pair.iter().any(|span| spans.contains(span)) {
                    spans.extend(pair);
                }
            }
        }

        let mut project = self.project.clone();
        for (file, text) in self.project.iter().zip(project.files.values_mut()) {
            let is_toml =
                file.path == MANIFEST || Language::of_path(file.path) == Some(Language::Diagram);
            for span in spans.iter().rev().filter(|span| span.file == file.id) {
                let line = file.text[..span.start as usize].rsplit('\n').next().unwrap_or_default();
                let is_bare_key = is_toml && line.matches(['"', '\'']).count() % 2 == 0;
                let quote = if is_bare_key && !new.is_ascii() { "\"" } else { "" };
                text.replace_range(span.range(), &[quote, new, quote].concat());
            }
        }
        let (app, errors, _) = super::compile(&project);
        if errors > self.errors || app.code != self.app.code {
            return Err(format!(
                "`{new}` is taken, or would change what the project does; nothing was renamed"
            ));
        }
        Ok(project)
    }
}
