//! The state of one curve's card, and the changes that can be made to the curve.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use plantroom_core::manifest::edit::{Array, Edit, number_value};
use plantroom_core::number;

use super::axis::Axis;
use super::compiled::CompiledApp;
use crate::forms::{Column, RowsForm, read_number};
use crate::ide::Ide;

/// The drawing's size, in its own units.
pub const WIDTH: f64 = 420.0;
pub const HEIGHT: f64 = 230.0;

/// An input and its output. A curve's points are in the order of their inputs, which all differ.
type CurvePoint = (f64, f64);

/// Each finished change goes into the project file, and comes back through the compiler.
#[derive(Clone, Copy)]
pub struct CurveEditor {
    /// What is drawn: the project's points, or those of a drag under way.
    pub points: Memo<Vec<CurvePoint>>,
    /// They follow the project's points, so they stay as they are during a drag.
    pub axes: Memo<Axes>,
    pub drawing: NodeRef<leptos::svg::Svg>,
    ide: Ide,
    name: StoredValue<String>,
    stored: Memo<Vec<CurvePoint>>,
    drag: RwSignal<Option<Drag>>,
}

/// The input runs to the right, and the output upwards.
#[derive(Clone, Copy, PartialEq)]
pub struct Axes {
    pub input: Axis,
    pub output: Axis,
}

/// The point that is held, and the curve as it would be if that were let go now.
#[derive(Clone)]
struct Drag {
    index: usize,
    points: Vec<CurvePoint>,
}

impl CurveEditor {
    pub fn new(ide: Ide, app: CompiledApp, name: String) -> Self {
        let name = StoredValue::new(name);
        let stored = Memo::new(move |_| stored_points(app, &name.read_value()));
        let axes = Memo::new(move |_| {
            let (inputs, outputs): (Vec<_>, Vec<_>) = stored.get().into_iter().unzip();
            Axes { input: Axis::around(&inputs, WIDTH), output: Axis::around(&outputs, HEIGHT) }
        });
        let drag = RwSignal::new(None::<Drag>);
        let points = Memo::new(move |_| match drag.get() {
            Some(drag) => drag.points,
            None => stored.get(),
        });
        Self { points, axes, drawing: NodeRef::new(), ide, name, stored, drag }
    }

    /// Where a point is drawn, from the drawing's top left corner.
    pub fn place_of(self, (input, output): CurvePoint) -> (f64, f64) {
        let axes = self.axes.get();
        (axes.input.place_of(input), HEIGHT - axes.output.place_of(output))
    }

    /// Starts a drag of one point.
    pub fn grab(self, index: usize) {
        self.drag.set(Some(Drag { index, points: self.stored.get_untracked() }));
    }

    /// Moves the point that is held, if there is one.
    pub fn drag(self, event: &MouseEvent) {
        let Some(mut drag) = self.drag.get_untracked() else { return };
        let Some(target) = self.point_under(event) else { return };
        move_point(&mut drag.points, drag.index, target);
        self.drag.set(Some(drag));
    }

    /// Ends a drag. Only now does the project change.
    pub fn release(self) {
        let Some(drag) = self.drag.get_untracked() else { return };
        self.drag.set(None);
        if drag.points != self.stored.get_untracked() {
            self.save(&drag.points);
        }
    }

    /// Adds a point under the pointer, unless one has that input already.
    pub fn add_point(self, event: &MouseEvent) {
        let Some(new) = self.point_under(event) else { return };
        let mut points = self.stored.get_untracked();
        if points.iter().all(|point| point.0 != new.0) {
            points.insert(points.partition_point(|point| point.0 < new.0), new);
            self.save(&points);
        }
    }

    pub fn remove_point(self, index: usize) {
        let mut points = self.stored.get_untracked();
        points.remove(index);
        self.save(&points);
    }

    /// Moves a point by the axes' finest steps. A value that is not moved is not rounded either.
    pub fn nudge(self, index: usize, right: f64, up: f64) {
        let axes = self.axes.get_untracked();
        let mut points = self.stored.get_untracked();
        let Some(&(mut input, mut output)) = points.get(index) else { return };
        if right != 0.0 {
            input = axes.input.nudge(input, right);
        }
        if up != 0.0 {
            output = axes.output.nudge(output, up);
        }
        move_point(&mut points, index, (input, output));
        self.save(&points);
    }

    /// Opens a dialog where the points are typed.
    pub fn open_table(self) {
        let name = self.name.get_value();
        let columns = vec![
            Column { heading: "In", example: "-20" },
            Column { heading: "Out", example: "60" },
        ];
        let row = |(input, output)| vec![number::exact(input), number::exact(output)];
        let rows = self.stored.get_untracked().into_iter().map(row).collect();
        RowsForm { title: name.clone(), columns, rows }.open(self.ide, move |manifest, rows| {
            let mut points = Vec::new();
            for row in rows {
                points.push((read_number(&row[0])?, read_number(&row[1])?));
            }
            write_points(manifest, &name, &points);
            Ok(())
        });
    }

    fn point_under(self, event: &MouseEvent) -> Option<CurvePoint> {
        let bounds = self.drawing.get_untracked()?.get_bounding_client_rect();
        let scale = WIDTH / bounds.width();
        let from_left = (f64::from(event.client_x()) - bounds.left()) * scale;
        let from_bottom = (bounds.bottom() - f64::from(event.client_y())) * scale;
        let axes = self.axes.get_untracked();
        Some((axes.input.value_at(from_left), axes.output.value_at(from_bottom)))
    }

    fn save(self, points: &[CurvePoint]) {
        let name = self.name.get_value();
        let saved = self.ide.workspace.configure(|manifest| {
            write_points(manifest, &name, points);
            Ok(())
        });
        self.ide.toasts.report(saved);
    }
}

fn stored_points(app: CompiledApp, name: &str) -> Vec<CurvePoint> {
    app.with(|app| match app.curves.iter().find(|curve| curve.name == name) {
        Some(curve) => curve.points.clone(),
        None => Vec::new(),
    })
}

/// A point cannot pass its neighbours. One that would keeps its input.
fn move_point(points: &mut [CurvePoint], index: usize, (input, output): CurvePoint) {
    let is_after_previous = points[..index].last().is_none_or(|previous| previous.0 < input);
    let is_before_next = points.get(index + 1).is_none_or(|next| input < next.0);
    if is_after_previous && is_before_next {
        points[index].0 = input;
    }
    points[index].1 = output;
}

fn write_points(manifest: &mut Edit, name: &str, points: &[CurvePoint]) {
    let pair = |&(input, output): &CurvePoint| {
        Array::from_iter([number_value(input), number_value(output)])
    };
    manifest.set(&["curves", name], "points", points.iter().map(pair).collect::<Array>());
}
