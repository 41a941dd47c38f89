//! The state of a curve's drawing, and the changes that pointer and keys make to the curve.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use plantroom_core::schedules::curve::{CurvePoint, add_point, move_point};

use super::axis::Axis;
use super::edited::Edited;

/// The drawing's size, in its own units.
pub const WIDTH: f64 = 420.0;
pub const HEIGHT: f64 = 270.0;

#[derive(Clone, Copy)]
pub struct CurveEditor {
    /// What is drawn: the curve's points, or those of a drag under way.
    pub points: Memo<Vec<CurvePoint>>,
    /// They stay as they are during a drag.
    pub axes: Memo<Axes>,
    pub drawing: NodeRef<leptos::svg::Svg>,
    pub curve: Edited<Vec<CurvePoint>>,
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
    /// From the pointer to the point, so that a point which is taken by its edge does not jump.
    offset: (f64, f64),
}

impl CurveEditor {
    /// `others` are points that the drawing must have room for too.
    pub fn new(curve: Edited<Vec<CurvePoint>>, others: Signal<Vec<CurvePoint>>) -> Self {
        let drag = RwSignal::new(None::<Drag>);
        let axes = Memo::new(move |before: Option<&Axes>| {
            if let (Some(_), Some(&axes)) = (&*drag.read(), before) {
                return axes;
            }
            let (inputs, outputs): (Vec<_>, Vec<_>) =
                curve.value.get().into_iter().chain(others.get()).unzip();
            Axes { input: Axis::around(&inputs, WIDTH), output: Axis::around(&outputs, HEIGHT) }
        });
        let points = Memo::new(move |_| match drag.get() {
            Some(drag) => drag.points,
            None => curve.value.get(),
        });
        Self { points, axes, drawing: NodeRef::new(), curve, drag }
    }

    /// Where a point is drawn, from the drawing's top left corner.
    pub fn place_of(self, (input, output): CurvePoint) -> (f64, f64) {
        let axes = self.axes.get();
        (axes.input.place_of(input), HEIGHT - axes.output.place_of(output))
    }

    /// Starts a drag of one point.
    pub fn grab(self, index: usize, event: &MouseEvent) {
        let points = self.curve.value.get_untracked();
        let (Some(&point), Some(pointer)) = (points.get(index), self.place_under(event)) else {
            return;
        };
        let place = untrack(|| self.place_of(point));
        self.drag.set(Some(Drag {
            index,
            points,
            offset: (place.0 - pointer.0, place.1 - pointer.1),
        }));
    }

    /// Moves the point that is held, if there is one.
    pub fn drag(self, event: &MouseEvent) {
        let Some(mut drag) = self.drag.get_untracked() else { return };
        let Some((x, y)) = self.place_under(event) else { return };
        move_point(
            &mut drag.points,
            drag.index,
            self.point_at((x + drag.offset.0, y + drag.offset.1)),
        );
        self.drag.set(Some(drag));
    }

    /// Ends a drag. Only now does the curve change.
    pub fn release(self) {
        let Some(drag) = self.drag.get_untracked() else { return };
        self.cancel();
        self.curve.change(|points| *points = drag.points);
    }

    pub fn cancel(self) {
        self.drag.set(None);
    }

    /// Adds a point under the pointer, unless one has that input already.
    pub fn add_point(self, event: &MouseEvent) {
        let Some(place) = self.place_under(event) else { return };
        self.curve.change(|points| add_point(points, self.point_at(place)));
    }

    pub fn remove_point(self, index: usize) {
        self.curve.change(|points| {
            points.remove(index);
        });
    }

    /// Moves a point by the axes' finest steps. A value that is not moved is not rounded either.
    pub fn nudge(self, index: usize, right: f64, up: f64) {
        let axes = self.axes.get_untracked();
        self.curve.change(|points| {
            let Some(&(mut input, mut output)) = points.get(index) else { return };
            if right != 0.0 {
                input = axes.input.nudge(input, right);
            }
            if up != 0.0 {
                output = axes.output.nudge(output, up);
            }
            move_point(points, index, (input, output));
        });
    }

    /// From the drawing's top left corner, in its own units.
    fn place_under(self, event: &MouseEvent) -> Option<(f64, f64)> {
        let bounds = self.drawing.get_untracked()?.get_bounding_client_rect();
        let scale = WIDTH / bounds.width();
        let from_left = (f64::from(event.client_x()) - bounds.left()) * scale;
        let from_top = (f64::from(event.client_y()) - bounds.top()) * scale;
        Some((from_left, from_top))
    }

    fn point_at(self, (from_left, from_top): (f64, f64)) -> CurvePoint {
        let axes = self.axes.get_untracked();
        (axes.input.value_at(from_left), axes.output.value_at(HEIGHT - from_top))
    }
}
