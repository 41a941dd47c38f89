//! Finding the values that the project file names, once every program and device has declared its own.

use std::cell::Cell;
use std::collections::BTreeSet;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{App, Point, Points};

/// Each "did you mean" looks at every name. After this many looks, further errors go without one, so a large
/// project with many slips still compiles in time that is in step with its size.
const MAX_COMPARISONS: usize = 200_000;

/// The names that a project declares, as far as it could be read.
pub struct Names {
    points: Points,
    /// The full names of the programs, devices and parts that could not be read.
    unread: BTreeSet<String>,
    comparisons: Cell<usize>,
}

impl Names {
    pub fn new(app: &App, unread: BTreeSet<String>) -> Self {
        Self { points: Points::of(app), unread, comparisons: Cell::new(0) }
    }

    /// Finds a value that the project file names, or reports that there is none.
    pub fn resolve(&self, name: &Spanned<String>, builder: &mut Builder) -> Option<&Point> {
        self.resolve_or_report(name, Code::UnknownResource, builder)
    }

    /// Like [`Self::resolve`], with another code for a value that is not there.
    pub fn resolve_or_report(
        &self,
        name: &Spanned<String>,
        code: Code,
        builder: &mut Builder,
    ) -> Option<&Point> {
        let point = self.find(&name.value);
        if point.is_none() && !self.is_unread(&name.value) && !builder.has_given_up() {
            let message = format!("no program or device declares `{}`", name.value);
            let mut unknown = Diagnostic::new(code, name.span, message);
            if self.comparisons.get() < MAX_COMPARISONS {
                self.comparisons.set(self.comparisons.get() + self.points.all().len());
                unknown = unknown.suggest_quoted(&name.value, self.points.names());
            }
            builder.report(unknown);
        }
        point
    }

    /// Finds a value, and reports nothing.
    pub fn find(&self, name: &str) -> Option<&Point> {
        self.points.find(name)
    }

    /// Whether `name` belongs to something that could not be read. It may well be right, so it gets no error.
    pub fn is_unread(&self, name: &str) -> bool {
        name.match_indices('.').any(|(dot, _)| self.unread.contains(&name[..dot]))
    }
}
