//! The operators' pages, and the channels that are recorded for them.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{MAX_RECORDED, Point, Points, Resource, Summary};

use crate::names::find_point;

/// What a summary plots is recorded, so that its chart has a past.
pub fn add_summaries(
    builder: &mut Builder,
    points: &Points,
    is_unread: &dyn Fn(&str) -> bool,
    start: Span,
) {
    for entry in &builder.manifest.summaries {
        let mut find = |names: &[Spanned<String>]| {
            names
                .iter()
                .filter_map(|name| find_point(name, points, is_unread, builder))
                .collect::<Vec<_>>()
        };
        let (values, plot) = (find(&entry.values), find(&entry.plot));
        for point in &plot {
            if let Resource::Channel(id) = point.resource {
                builder.app.channels[id.index()].settings.history = true;
            }
        }
        let names =
            |points: Vec<&Point>| points.into_iter().map(|point| point.name.clone()).collect();
        builder.app.summaries.push(Summary {
            title: entry.title.clone(),
            values: names(values),
            plot: names(plot),
            shows_alarms: entry.shows_alarms,
        });
    }
    if builder.app.channels.iter().filter(|channel| channel.is_recorded()).count() > MAX_RECORDED {
        let many = Diagnostic::new(
            Code::TooLarge,
            start,
            format!("a project may record at most {MAX_RECORDED} channels"),
        );
        builder.report(many.help("take `history` or `trend` off some"));
    }
}
