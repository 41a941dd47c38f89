//! The two SVG shapes that all drawings of a sheet share.

use leptos::prelude::*;
use plantroom_core::diagram::{Point, Rectangle};

/// The radius of a wire's corners, where there is room.
const CORNER_RADIUS: i32 = 6;

/// `radius` rounds its corners.
pub fn rectangle(area: Rectangle, class: &'static str, radius: i32) -> impl IntoView {
    let width = area.right - area.left;
    let height = area.bottom - area.top;
    view! { <rect class=class x=area.left y=area.top width=width height=height rx=radius></rect> }
}

/// The data of a path of straight stretches with rounded corners.
pub fn wire_path(corners: &[Point]) -> String {
    let [first, .., last] = corners else { return String::new() };
    let mut path = format!("M{} {}", first.0, first.1);
    for neighbours in corners.windows(3) {
        path += &rounded_corner(neighbours[0], neighbours[1], neighbours[2]);
    }
    format!("{path}L{} {}", last.0, last.1)
}

/// A line up to the corner, and the curve round it. The curve takes at most half of each stretch.
fn rounded_corner(previous: Point, (x, y): Point, next: Point) -> String {
    let distance_to = |other: Point| (other.0 - x).abs() + (other.1 - y).abs();
    let radius = CORNER_RADIUS.min(distance_to(previous) / 2).min(distance_to(next) / 2);
    let towards =
        |other: Point| (x + (other.0 - x).signum() * radius, y + (other.1 - y).signum() * radius);
    let start = towards(previous);
    let end = towards(next);
    format!("L{} {}Q{x} {y} {} {}", start.0, start.1, end.0, end.1)
}
