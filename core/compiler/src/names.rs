//! Finding the values that the project file names.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Spanned;
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{Point, Points};

/// Finds a value that the project file names, or says that there is none.
pub fn find_point<'p>(
    name: &Spanned<String>,
    points: &'p Points,
    is_unread: &dyn Fn(&str) -> bool,
    builder: &mut Builder,
) -> Option<&'p Point> {
    let point = points.find(&name.value);
    if point.is_none() && !is_unread(&name.value) && !builder.has_given_up() {
        let unknown = Diagnostic::new(
            Code::UnknownResource,
            name.span,
            format!("no program or device declares `{}`", name.value),
        );
        builder.report(unknown.suggest_quoted(&name.value, points.names()));
    }
    point
}
