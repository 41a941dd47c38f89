//! The operators' pages, and the channels that are recorded for them.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{MAX_RECORDED, Point, Resource, Summary};

use crate::names::Names;

/// What a summary plots is recorded, so that its chart has a past.
pub fn add_summaries(builder: &mut Builder, names: &Names) {
    for entry in &builder.manifest.summaries {
        let values = resolve_all(&entry.values, builder, names);
        let plot = resolve_all(&entry.plot, builder, names);
        for point in &plot {
            if let Resource::Channel(id) = point.resource {
                builder.app.channels[id.index()].settings.history = true;
            }
        }
        builder.app.summaries.push(Summary {
            title: entry.title.clone(),
            values: values.iter().map(|point| point.name.clone()).collect(),
            plot: plot.iter().map(|point| point.name.clone()).collect(),
            shows_alarms: entry.shows_alarms,
        });
    }
}

/// It comes after summaries and reports, since both make channels recorded.
pub fn check_recorded_count(builder: &mut Builder, span: Span) {
    let recorded = builder.app.channels.iter().filter(|channel| channel.is_recorded()).count();
    if recorded > MAX_RECORDED {
        let message = format!("a project may record at most {MAX_RECORDED} channels");
        let too_many = Diagnostic::new(Code::TooLarge, span, message);
        builder.report(too_many.help("take `history` or `trend` off some"));
    }
}

fn resolve_all<'n>(
    listed: &[Spanned<String>],
    builder: &mut Builder,
    names: &'n Names,
) -> Vec<&'n Point> {
    listed.iter().filter_map(|name| names.resolve(name, builder)).collect()
}
