//! The listing of what a script uses: how much of the vendor's controller it takes, each object with its names and
//! lines, and each statement with its instruction number.
//!
//! It is a row of plain tables, so that the command line and the IDE show the same.

mod objects;
mod table;
mod usage;

use plantroom_base::diagnostic::Diagnostics;
use plantroom_base::project::{File, Project};
use plantroom_frontend::ir::Builder;
use plantroom_model::manifest::Manifest;

use self::table::SourceLines;
pub use self::table::{Cell, ListedLine, Table};
use crate::files::files_with;
use crate::syntax::Program;
use crate::{lower, parser};

/// What one program uses.
#[derive(Clone, Debug, PartialEq)]
pub struct Listing {
    /// The program's scripts, in their order.
    pub paths: Vec<String>,
    /// A wrong statement is left out of the tables.
    pub has_errors: bool,
    pub tables: Vec<Table>,
}

impl Listing {
    pub const CAVEAT: &str = "The program has errors, and the lines with those are left out.";

    /// Of the program that `file` is a script of.
    pub fn of<L>(project: &Project<L>, file: File) -> Self {
        let files = files_with(project, file);
        let program = parser::parse(&files, &mut Diagnostics::default());
        // Only the lowering knows the objects that a block takes without naming them.
        let manifest = Manifest::default();
        let mut builder = Builder::new(&manifest, Diagnostics::default());
        lower::compile(&mut builder, &files, "");

        let lines = SourceLines::of(&files);
        let used = objects::used_objects(&program, &builder.app);
        Self {
            paths: files.iter().map(|file| file.path.to_owned()).collect(),
            has_errors: builder.diagnostics.has_errors(),
            tables: vec![
                usage::table(&program, &used),
                objects::table(&program, &used, &lines),
                statements(&program, &lines),
            ],
        }
    }

    pub fn text(&self) -> String {
        let mut text = format!("Listing: {}\n", self.paths.join(", "));
        if self.has_errors {
            text += &format!("{}\n", Self::CAVEAT);
        }
        for table in &self.tables {
            text += &format!("\n{}", table.text());
        }
        text
    }
}

/// In the order of the scripts. One that goes into the controller's database has no number.
fn statements(program: &Program, lines: &SourceLines) -> Table {
    let mut rows = Vec::new();
    let mut spans: Vec<_> = program.statements.iter().map(|statement| statement.span).collect();
    spans.sort_by_key(|&span| lines.order_of(span));
    for span in spans {
        let number = program.instruction_numbers.get(&span).map(ToString::to_string);
        rows.push(vec![
            Cell::Text(number.unwrap_or_default()),
            lines.cell([span]),
            Cell::Text(lines.text_of(span)),
        ]);
    }
    Table { title: "Statements", headings: &["Instruction", "Line", "Statement"], rows }
}
