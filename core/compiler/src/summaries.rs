//! The operators' pages, and the channels that are recorded for them.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Project, Span, Spanned};
use plantroom_frontend::ir::Builder;
use plantroom_model::app::{
    MAX_RECORDED, Point, Resource, RowKind, SiteSettingKind, Summary, SummaryRow,
};
use plantroom_model::manifest::RowEntry;

use crate::names::Names;
use crate::{graphics, pictures};

/// What a summary plots is recorded, so that its chart has a past.
pub fn add_summaries(project: &Project, builder: &mut Builder, names: &Names) {
    for entry in &builder.manifest.summaries {
        let values = resolve_all(&entry.values, builder, names);
        let plot = resolve_all(&entry.plot, builder, names);
        for point in &plot {
            if let Resource::Channel(id) = point.resource {
                builder.app.channels[id.index()].settings.history = true;
            }
        }
        let rows = entry.rows.iter().filter_map(|row| resolve_row(row, builder, names)).collect();
        builder.app.summaries.push(Summary {
            title: entry.title.clone(),
            values: values.iter().map(|point| point.name.clone()).collect(),
            plot: plot.iter().map(|point| point.name.clone()).collect(),
            shows_alarms: entry.shows_alarms,
            rows,
        });
    }
    // A link may lead to a later summary, so these are looked at once all are there.
    for row in builder.manifest.summaries.iter().flat_map(|entry| &entry.rows) {
        let warning = match row.kind {
            RowKind::Image => graphics::check_named(project, &row.content),
            RowKind::Link if !SummaryRow::is_address(&row.content.value) => {
                pictures::check_page(&row.content, project, &builder.app)
            }
            _ => None,
        };
        if let Some(warning) = warning {
            builder.report(warning);
        }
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

/// A client knows no aliases, so what the row shows gets its own name.
fn resolve_row(row: &RowEntry, builder: &mut Builder, names: &Names) -> Option<SummaryRow> {
    let content = match row.kind {
        RowKind::Value => names.resolve(&row.content, builder)?.name.clone(),
        RowKind::Curve => resolve_setting(SiteSettingKind::Curve, &row.content, builder, names)?,
        RowKind::Calendar => {
            resolve_setting(SiteSettingKind::Calendar, &row.content, builder, names)?
        }
        _ => row.content.value.clone(),
    };
    Some(SummaryRow { kind: row.kind, content, label: row.label.clone() })
}

fn resolve_setting(
    kind: SiteSettingKind,
    name: &Spanned<String>,
    builder: &mut Builder,
    names: &Names,
) -> Option<String> {
    if names.is_unread(&name.value) || builder.has_given_up() || builder.diagnostics.is_full() {
        return None;
    }
    match builder.app.find_site_setting(kind, &name.value) {
        Ok(id) => Some(builder.app.site_setting_name(id).to_owned()),
        Err(unknown) => {
            builder.report(Diagnostic::new(Code::UnknownResource, name.span, unknown.to_string()));
            None
        }
    }
}
