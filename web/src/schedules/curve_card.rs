//! A target's curve: its drawing with the operating point, lifting it whole, and its points as numbers.

use leptos::prelude::*;
use plantroom_core::app::{Curve, SiteSetting};
use plantroom_core::number;
use plantroom_core::schedules::curve::{CurvePoint, add_next_point, lift, lift_step, move_point};

use super::curve_drawing::CurveDrawing;
use super::edited::Edited;
use super::number_field::number_field;
use super::site_card::SiteCard;
use super::site_editor::SiteEditor;
use crate::widgets::{Icon, IconButton, icon};

/// Picks the input or the output of a point.
type Coordinate = fn(&mut CurvePoint) -> &mut f64;

pub fn view(editor: SiteEditor) -> impl IntoView {
    let feed = editor.feed;
    let curve = editor.edited(SiteSetting::Curve, points_of);
    let in_force = Memo::new(move |_| editor.in_force.get().map(points_of).unwrap_or_default());
    let operating_point = Memo::new(move |_| {
        let input = (*feed.frame.read().curve_inputs.get(editor.place.get()?)?)?;
        Some((input, Curve::through(&in_force.read(), input)))
    });
    let step = Memo::new(move |_| lift_step(&in_force.read()));
    let lift_button = move |symbol, verb: &'static str, direction: f64| {
        view! {
            <button on:click=move |_| {
                curve.change(|points| lift(points, direction * step.get_untracked()))
            }>{icon(symbol)} {move || format!("{verb} by {}", step.get())}</button>
        }
    };
    let count = Memo::new(move |_| curve.value.read().len());
    let rows = move || (0..count.get()).map(|index| point_row(curve, index)).collect_view();
    view! {
        <SiteCard editor title=editor.name.get_value()>
            <div class="outlook">
                <p>{move || describe_operating_point(operating_point.get(), &curve.value.read())}</p>
                <Show when=move || {
                    !curve.is_locked.get()
                }>{lift_button(Icon::Chevron, "Lower", -1.0)} {lift_button(Icon::Up, "Lift", 1.0)}</Show>
            </div>
            <CurveDrawing curve earlier=in_force operating_point />
            <details>
                <summary>"Type the points"</summary>
                <fieldset disabled=curve
                    .is_locked>
                    {rows} <div>
                        <button on:click=move |_| curve.change(add_next_point)>"Add a point"</button>
                    </div>
                </fieldset>
            </details>
        </SiteCard>
    }
}

fn points_of(setting: SiteSetting) -> Vec<CurvePoint> {
    match setting {
        SiteSetting::Curve(points) => points,
        _ => Vec::new(),
    }
}

/// `shown` is the curve with the user's changes.
fn describe_operating_point(point: Option<CurvePoint>, shown: &[CurvePoint]) -> String {
    let Some((input, output)) = point else { return "No program has used it yet.".to_owned() };
    let text = |value: f64| number::rounded(value, Some(if value.abs() < 1.0 { 2 } else { 1 }));
    let now = format!("◆ Now {} gives {}", text(input), text(output));
    let proposed = Curve::through(shown, input);
    if proposed == output {
        return now;
    }
    format!("{now}, and {} once saved", text(proposed))
}

fn point_row(curve: Edited<Vec<CurvePoint>>, index: usize) -> impl IntoView {
    let remove = move || {
        curve.change(|points| {
            points.remove(index);
        });
    };
    view! {
        <div class="period-row">
            {coordinate_field(curve, index, "Input", |point| &mut point.0)} <span>"gives"</span>
            {coordinate_field(curve, index, "Output", |point| &mut point.1)}
            <IconButton symbol=Icon::Bin label=format!("Remove row {}", index + 1) on_click=remove />
        </div>
    }
}

fn coordinate_field(
    curve: Edited<Vec<CurvePoint>>,
    index: usize,
    label: &str,
    coordinate: Coordinate,
) -> impl IntoView + use<> {
    let point = move || curve.value.read().get(index).copied().unwrap_or_default();
    let replace = move |number| {
        let mut moved = untrack(point);
        *coordinate(&mut moved) = number;
        curve.change(|points| move_point(points, index, moved));
    };
    let number = Edited::new(move || *coordinate(&mut point()), replace);
    let advice = "Type a number, and for an input one between its neighbours.";
    number_field(format!("{label} {}", index + 1), number, advice)
}
