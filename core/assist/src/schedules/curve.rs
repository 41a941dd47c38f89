//! Changes to a curve's points, which stay in the order of their inputs.

/// An input and its output.
pub type CurvePoint = (f64, f64);

/// A point cannot pass its neighbours. One that would keeps its input.
pub fn move_point(points: &mut [CurvePoint], index: usize, (input, output): CurvePoint) {
    if index >= points.len() {
        return;
    }
    let is_after_previous = points[..index].last().is_none_or(|previous| previous.0 < input);
    let is_before_next = points.get(index + 1).is_none_or(|next| input < next.0);
    if is_after_previous && is_before_next {
        points[index].0 = input;
    }
    points[index].1 = output;
}

/// Does nothing where a point has that input already.
pub fn add_point(points: &mut Vec<CurvePoint>, new: CurvePoint) {
    if points.iter().all(|point| point.0 != new.0) {
        points.insert(points.partition_point(|point| point.0 < new.0), new);
    }
}

/// Moves the whole curve up, or down for a negative `amount`.
pub fn lift(points: &mut [CurvePoint], amount: f64) {
    for (_, output) in points {
        *output = tidied(*output + amount);
    }
}

/// Going through twelve digits turns 0.30000000000000004 into 0.3, and adding 0 turns -0 into 0.
pub fn tidied(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value) + 0.0
}

/// What one press lifts a curve by: a degree for a heating curve, and otherwise a round part of its size.
pub fn lift_step(points: &[CurvePoint]) -> f64 {
    match points.iter().map(|point| point.1.abs()).max_by(f64::total_cmp).unwrap_or_default() {
        0.0 | 10.0..500.0 => 1.0,
        ..10.0 => 0.1,
        _ => 10.0,
    }
}

/// Adds a point beyond the last, which leaves the curve as it is.
pub fn add_next_point(points: &mut Vec<CurvePoint>) {
    let next = match points[..] {
        [.., before, last] => (tidied(2.0 * last.0 - before.0), last.1),
        [only] => (tidied(only.0 + 10.0), only.1),
        [] => (0.0, 0.0),
    };
    add_point(points, next);
}
