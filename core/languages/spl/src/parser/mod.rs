//! Files to a program, line by line. Each wrong line gets one error.
//!
//! This module follows the includes and gathers the result. `lines` decides what each line is.

mod arithmetic;
mod constants;
mod cursor;
mod definitions;
mod expressions;
mod instructions;
mod lines;

use constants::Constants;
use cursor::Cursor;
use definitions::Effect;
use lines::LineParser;
use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, FileId, Project, Span, Spanned};
use plantroom_frontend::ir::Builder;

use crate::lexer::{self, Kind, Token};
use crate::syntax::Program;
use crate::{includes, vocabulary};

/// Its id is beyond every project's files and the standard blocks'.
const SYSTEM: File =
    File { id: FileId(3 << 29), path: "system.spi", text: vocabulary::SYSTEM_CONSTANTS };
const MAX_INCLUDE_DEPTH: usize = 16;

/// Reads `file` and all that it includes, and reports what is wrong to `builder`.
pub fn parse<'a>(project: &'a Project, file: File<'a>, builder: &mut Builder) -> Program {
    let mut parser = Parser {
        project,
        builder,
        program: Program::default(),
        constants: Constants::default(),
        open_files: Vec::new(),
    };
    parser.file(file);
    parser.program
}

struct Parser<'p, 'a, 'm> {
    project: &'a Project,
    builder: &'p mut Builder<'m>,
    program: Program,
    /// They pass into an included file, and back out of it.
    constants: Constants,
    /// The files that are being read, outermost first.
    open_files: Vec<FileId>,
}

impl<'a> Parser<'_, 'a, '_> {
    fn file(&mut self, file: File<'a>) {
        self.open_files.push(file.id);
        self.builder.used_files.insert(file.id);
        let mut lines = LineParser::new(file.text);
        let mut start = 0;
        for text in file.text.split_inclusive('\n') {
            let mut tokens = lexer::lex(file.id, start, text.trim_end());
            tokens.retain(|token| token.kind != Kind::Comment);
            let line_start = Span::new(file.id, start..start);
            start += text.len();
            if self.builder.charge(1 + tokens.len(), line_start).is_none() {
                break;
            }
            if self.builder.porting.is_some() && !file.path.eq_ignore_ascii_case(SYSTEM.path) {
                self.note_words(&tokens);
            }
            let mut cursor = Cursor {
                tokens: &tokens,
                last: line_start,
                constants: &mut self.constants,
                manifest: self.builder.manifest,
                index: self.builder.index.as_mut(),
            };
            match lines.whole_line(&mut cursor) {
                Ok(Effect::None) => {}
                Ok(Effect::Include(path)) => self.include(file, &path),
                Ok(Effect::AddValue(value)) => self.program.values.push(value),
                Ok(Effect::AddText(text)) => self.program.texts.push(text),
                Ok(Effect::AddAction(action)) => self.program.actions.push(action),
                Err(error) => self.builder.report(*error),
            }
        }
        for diagnostic in lines.finish().unwrap_or_else(|error| vec![*error]) {
            self.builder.report(diagnostic);
        }
        self.open_files.pop();
    }

    /// For the porting report. What `DP`, `CFG` and `STS` rest on depends on their indexes, so the lowering tells that.
    fn note_words(&mut self, tokens: &[Token]) {
        for token in tokens {
            if let Some(word) = vocabulary::spelling(token.text)
                && !matches!(word, "DP" | "CFG" | "STS")
            {
                self.builder.note_word(word, token.span);
            }
        }
    }

    fn include(&mut self, from: File, written: &Spanned<String>) {
        let span = written.span;
        let path = written.value.replace('\\', "/");
        let error = match self.find_include(from, &path) {
            Some(file) if self.open_files.contains(&file.id) => Diagnostic::new(
                Code::Recursion,
                span,
                format!("`{}` would include itself", file.path),
            ),
            Some(_) if self.open_files.len() > MAX_INCLUDE_DEPTH => {
                let message = format!("includes nest more than {MAX_INCLUDE_DEPTH} deep");
                Diagnostic::new(Code::TooDeep, span, message)
            }
            Some(file) => return self.file(file),
            None => Diagnostic::new(
                Code::MissingFile,
                span,
                format!("the project has no file `{path}`"),
            )
            .help("an included file lies beside this one, or at the top of the project's folder")
            .suggest(&path, self.files().map(|file| file.path)),
        };
        self.builder.report(error);
    }

    fn find_include(&self, from: File, path: &str) -> Option<File<'a>> {
        let candidates = includes::candidates(from.path, path);
        candidates
            .iter()
            .find_map(|wanted| self.files().find(|file| file.path.eq_ignore_ascii_case(wanted)))
    }

    /// The project's own come first, so that it can bring its own `system.spi`.
    fn files(&self) -> impl Iterator<Item = File<'a>> {
        self.project.iter().chain([SYSTEM])
    }
}
