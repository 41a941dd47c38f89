//! Curves, edited by dragging their points.

use leptos::prelude::*;
use plantroom_core::manifest::edit::number_value;
use plantroom_core::manifest::edit::{Array, Edit};
use plantroom_core::number;

use super::{Compiled, rows_form};
use crate::ide::Ide;
use crate::views::value::read_number;

/// The drawing's size, and the room around its plot.
const WIDTH: f64 = 420.0;
const HEIGHT: f64 = 230.0;
const MARGIN: f64 = 34.0;

type Points = Vec<(f64, f64)>;

/// Round numbers around the points, with room to drag them further.
#[derive(Clone, Copy, PartialEq)]
struct Axis {
    first: f64,
    last: f64,
    tick: f64,
}

pub fn view(ide: Ide, compiled: Compiled) -> impl IntoView {
    let names = Memo::new(move |_| {
        compiled.with(|app| app.curves.iter().map(|curve| curve.name.clone()).collect::<Vec<_>>())
    });
    view! {
        <div class="cards wide">{move || names.get().into_iter().map(|name| card(ide, compiled, name)).collect_view()}</div>
        <p class="empty">{move || names.read().is_empty().then_some("There are no curves. A program declares one under CURVES.")}</p>
    }
}

fn card(ide: Ide, compiled: Compiled, name: String) -> impl IntoView {
    let (title, name) = (name.clone(), StoredValue::new(name));
    let stored = Memo::new(move |_| {
        compiled.with(|app| {
            app.curves
                .iter()
                .find(|curve| curve.name == *name.read_value())
                .map(|curve| curve.points.clone())
                .unwrap_or_default()
        })
    });
    let axes = Memo::new(move |_| {
        stored.with(|points| {
            (Axis::around(points.iter().map(|p| p.0)), Axis::around(points.iter().map(|p| p.1)))
        })
    });
    // The points while one is being dragged; the axes stay as they are meanwhile.
    let dragged = RwSignal::new(None::<(usize, Points)>);
    let points =
        Memo::new(move |_| dragged.get().map_or_else(|| stored.get(), |(_, points)| points));
    let count = Memo::new(move |_| points.read().len());
    let save = move |points: Points| {
        ide.workspace
            .configure(|edit| write(edit, &name.read_value(), &points))
            .unwrap_or_else(|message| ide.toasts.error(message))
    };
    let drawing = NodeRef::<leptos::svg::Svg>::new();
    let under = move |event: &web_sys::MouseEvent| {
        let (frame, (across, up)) =
            (drawing.get_untracked()?.get_bounding_client_rect(), axes.get_untracked());
        let scale = WIDTH / frame.width();
        let (x, y) = (
            (f64::from(event.client_x()) - frame.left()) * scale,
            (frame.bottom() - f64::from(event.client_y())) * scale,
        );
        Some((across.value(x, WIDTH), up.value(y, HEIGHT)))
    };
    let place = move |(x, y): (f64, f64)| {
        axes.with(|(across, up)| (across.place(x, WIDTH), HEIGHT - up.place(y, HEIGHT)))
    };
    let drag = move |event: leptos::ev::PointerEvent| {
        if let Some(((index, points), to)) = dragged.get_untracked().zip(under(&event)) {
            dragged.set(Some((index, moved(points, index, to))));
        }
    };
    let drop_point = move |_| {
        dragged
            .try_update(Option::take)
            .flatten()
            .filter(|(_, points)| *points != stored.get_untracked())
            .into_iter()
            .for_each(|(_, points)| save(points))
    };
    let add = move |event: leptos::ev::MouseEvent| {
        let mut points = stored.get_untracked();
        if let Some(new) = under(&event).filter(|new| points.iter().all(|point| point.0 != new.0)) {
            points.insert(points.partition_point(|point| point.0 < new.0), new);
            save(points);
        }
    };
    let handle = move |index: usize| {
        let point = Memo::new(move |_| points.read().get(index).copied().unwrap_or_default());
        let on_key = move |event: leptos::ev::KeyboardEvent| {
            let ((x, y), (across, up), mut points) =
                (point.get_untracked(), axes.get_untracked(), stored.get_untracked());
            let to = match event.key().as_str() {
                "ArrowLeft" => (across.snap(x - across.step()), y),
                "ArrowRight" => (across.snap(x + across.step()), y),
                "ArrowUp" => (x, up.snap(y + up.step())),
                "ArrowDown" => (x, up.snap(y - up.step())),
                "Delete" | "Backspace" => {
                    points.remove(index);
                    return save(points);
                }
                _ => return,
            };
            event.prevent_default();
            save(moved(points, index, to));
        };
        let grab = move |event: leptos::ev::PointerEvent| {
            if event_target::<web_sys::Element>(&event)
                .set_pointer_capture(event.pointer_id())
                .is_ok()
            {
                dragged.set(Some((index, stored.get_untracked())));
            }
        };
        view! {
            <text x=move || place(point.get()).0 y=move || place(point.get()).1 - 10.0 class="reading">{move || format!("{}, {}", point.get().0, point.get().1)}</text>
            <circle cx=move || place(point.get()).0 cy=move || place(point.get()).1 r="6" tabindex="0" role="slider"
                aria-label=format!("Point {}", index + 1) on:pointerdown=grab on:keydown=on_key />
        }
    };
    // Level beyond its ends, as the runtime has it.
    let line = move || {
        let places: Vec<_> = points.get().into_iter().map(place).collect();
        let ends = places
            .first()
            .zip(places.last())
            .map(|(first, last)| ((MARGIN, first.1), (WIDTH - MARGIN, last.1)));
        let all = ends
            .map(|ends| ends.0)
            .into_iter()
            .chain(places.iter().copied())
            .chain(ends.map(|ends| ends.1));
        all.map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ")
    };
    let type_in = move |_| {
        let rows = stored
            .get_untracked()
            .into_iter()
            .map(|(x, y)| vec![number::exact(x), number::exact(y)])
            .collect();
        let name = name.get_value();
        rows_form::open(
            ide,
            name.clone(),
            &[("In", "-20"), ("Out", "60")],
            rows,
            move |edit, rows| {
                write(
                    edit,
                    &name,
                    &rows
                        .iter()
                        .map(|row| Ok((read_number(&row[0])?, read_number(&row[1])?)))
                        .collect::<Result<Points, String>>()?,
                )
            },
        );
    };
    view! {
        <article class="card" aria-label=title.clone()>
            <header><h4>{title.clone()}</h4><span class="muted">"Drag a point. Double-click to add one."</span><button class="small" on:click=type_in>"Points"</button></header>
            <svg class="curve" viewBox=format!("0 0 {WIDTH} {HEIGHT}") node_ref=drawing on:pointermove=drag on:pointerup=drop_point on:dblclick=add>
                <g>{move || axes.with(|&(across, up)| grid(across, up))}</g>
                <polyline points=line />
                <g>{move || (0..count.get()).map(handle).collect_view()}</g>
            </svg>
        </article>
    }
}

fn grid(across: Axis, up: Axis) -> impl IntoView + use<> {
    let upright = across.ticks().map(move |x| (across.place(x, WIDTH), x)).map(|(at, x)| view! {
        <line x1=at x2=at y1=MARGIN y2=HEIGHT - MARGIN /><text x=at y=HEIGHT - MARGIN + 15.0>{x}</text>
    });
    let level = up.ticks().map(move |y| (HEIGHT - up.place(y, HEIGHT), y)).map(|(at, y)| view! {
        <line x1=MARGIN x2=WIDTH - MARGIN y1=at y2=at /><text x=MARGIN - 16.0 y=at + 3.0>{y}</text>
    });
    (upright.collect_view(), level.collect_view())
}

/// A point cannot pass its neighbours.
fn moved(mut points: Points, index: usize, (x, y): (f64, f64)) -> Points {
    let is_between = points[..index].last().is_none_or(|left| left.0 < x)
        && points.get(index + 1).is_none_or(|right| x < right.0);
    points[index] = (if is_between { x } else { points[index].0 }, y);
    points
}

fn write(edit: &mut Edit, name: &str, points: &[(f64, f64)]) -> Result<(), String> {
    let point = |&(x, y): &(f64, f64)| Array::from_iter([number_value(x), number_value(y)]);
    edit.set(&["curves", name], "points", points.iter().map(point).collect::<Array>());
    Ok(())
}

impl Axis {
    fn around(values: impl Iterator<Item = f64> + Clone) -> Self {
        let (least, greatest) = (
            values.clone().reduce(f64::min).unwrap_or(0.0),
            values.reduce(f64::max).unwrap_or(100.0),
        );
        let spread = if greatest > least { greatest - least } else { greatest.abs().max(10.0) };
        let power = 10f64.powf((spread / 5.0).log10().floor());
        let tick = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * power)
            .find(|tick| spread / tick <= 6.0)
            .unwrap_or(10.0 * power);
        Self {
            first: (least / tick - 0.5).floor() * tick,
            last: (greatest / tick + 0.5).ceil() * tick,
            tick,
        }
    }

    fn ticks(self) -> impl Iterator<Item = f64> {
        (0..20)
            .map(move |index| self.snap(self.first + f64::from(index) * self.tick))
            .take_while(move |&tick| tick <= self.last + self.step())
    }

    /// The finest move.
    fn step(self) -> f64 {
        10f64.powf(self.tick.log10().floor() - 1.0)
    }

    fn snap(self, value: f64) -> f64 {
        format!("{:.9e}", (value / self.step()).round() * self.step()).parse().unwrap_or(value)
            + 0.0
    }

    fn place(self, value: f64, length: f64) -> f64 {
        MARGIN + (value - self.first) / (self.last - self.first) * (length - 2.0 * MARGIN)
    }

    fn value(self, place: f64, length: f64) -> f64 {
        self.snap(
            self.first
                + ((place - MARGIN) / (length - 2.0 * MARGIN)).clamp(0.0, 1.0)
                    * (self.last - self.first),
        )
    }
}
