//! The Curves tab: a card for each curve, whose points are dragged, moved by key, or typed.

use leptos::prelude::*;
use plantroom_core::app::SiteSetting;
use plantroom_core::number;
use plantroom_core::schedules::curve::CurvePoint;

use super::compiled::{CompiledApp, save_setting};
use crate::forms::{Column, RowsForm, read_number};
use crate::ide::Ide;
use crate::schedules::{CurveDrawing, Edited};
use crate::widgets::SmallButton;

#[component]
pub fn Curves(app: CompiledApp) -> impl IntoView {
    // A memo of the names alone, so that moving a point does not take the focus from it.
    let names = Memo::new(move |_| {
        app.with(|app| app.curves.iter().map(|curve| curve.name.clone()).collect::<Vec<_>>())
    });
    let cards = move || {
        let card = |name| view! { <CurveCard app name /> };
        names.get().into_iter().map(card).collect_view()
    };
    let hint = move || {
        if names.read().is_empty() {
            "There are no curves. A program declares one under CURVES."
        } else {
            ""
        }
    };
    view! {
        <div class="cards wide">{cards}</div>
        <p class="empty">{hint}</p>
    }
}

/// Each finished change goes into the project file, and comes back through the compiler.
#[component]
fn CurveCard(app: CompiledApp, name: String) -> impl IntoView {
    let ide = Ide::get();
    let name = StoredValue::new(name);
    let save = move |points| save_setting(ide, &name.read_value(), &SiteSetting::Curve(points));
    let curve = Edited::new(move || stored_points(app, &name.read_value()), save);
    let type_points = move || open_table(ide, name.get_value(), curve.value.get_untracked());
    view! {
        <article class="card" aria-label=name.get_value()>
            <header>
                <h4>{name.get_value()}</h4>
                <span class="muted">"Drag a point. Double-click to add one."</span>
                <SmallButton label="Points" on_click=type_points />
            </header>
            <CurveDrawing curve />
            {move || caption(app, &name.read_value()).map(|text| view! { <p class="muted">{text}</p> })}
        </article>
    }
}

/// What the curve's script calls it and its axes, if anything.
fn caption(app: CompiledApp, name: &str) -> Option<String> {
    app.with(|app| app.curves.iter().find(|curve| curve.name == name)?.labels.caption())
}

fn stored_points(app: CompiledApp, name: &str) -> Vec<CurvePoint> {
    app.with(|app| match app.curves.iter().find(|curve| curve.name == name) {
        Some(curve) => curve.points.clone(),
        None => Vec::new(),
    })
}

/// Opens a dialog where the points are typed.
fn open_table(ide: Ide, name: String, points: Vec<CurvePoint>) {
    let columns =
        vec![Column { heading: "In", example: "-20" }, Column { heading: "Out", example: "60" }];
    let row = |(input, output)| vec![number::exact(input), number::exact(output)];
    let rows = points.into_iter().map(row).collect();
    RowsForm { title: name.clone(), columns, rows }.open(ide, move |manifest, rows| {
        let mut points = Vec::new();
        for row in rows {
            points.push((read_number(&row[0])?, read_number(&row[1])?));
        }
        manifest.set_site_setting(&name, &SiteSetting::Curve(points));
        Ok(())
    });
}
