//! Parameters and curves: what a technician tunes, and a program reads.

use plantroom_vm::Slot;
use serde::{Deserialize, Serialize};

use super::presentation::Presentation;

/// A number that users can set while the app runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    pub slot: Slot,
    pub settings: ParameterSettings,
}

/// What the project file says of a parameter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ParameterSettings {
    pub presentation: Presentation,
    pub value: f64,
    pub range: Range,
}

/// The values that a parameter or a channel may be set to, with both ends included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// A function of one number, given as points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    pub name: String,
    /// By strictly rising x.
    pub points: Vec<(f64, f64)>,
    #[serde(default)]
    pub labels: CurveLabels,
}

/// What a script calls a curve and its axes. Each may be empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CurveLabels {
    pub description: String,
    pub x: String,
    pub y: String,
}

impl CurveLabels {
    /// Like `Heating · In: Outdoor · Out: Supply`. None where all are empty.
    pub fn caption(&self) -> Option<String> {
        let mut parts = Vec::new();
        for (heading, text) in [("", &self.description), ("In: ", &self.x), ("Out: ", &self.y)] {
            if !text.is_empty() {
                parts.push(format!("{heading}{text}"));
            }
        }
        if parts.is_empty() { None } else { Some(parts.join(" · ")) }
    }
}

impl Range {
    pub fn contains(self, value: f64) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }
}

impl std::fmt::Display for Range {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match (self.min, self.max) {
            (Some(min), Some(max)) => write!(f, "{min} to {max}"),
            (Some(min), None) => write!(f, "{min} or more"),
            (None, Some(max)) => write!(f, "{max} or less"),
            (None, None) => write!(f, "any number"),
        }
    }
}

impl Curve {
    pub const MAX_POINTS: usize = 1000;

    /// Interpolates between the points, and holds the end values beyond them.
    pub fn at(&self, x: f64) -> f64 {
        Self::through(&self.points, x)
    }

    /// The same for any points, by rising x.
    #[inline]
    pub fn through(points: &[(f64, f64)], x: f64) -> f64 {
        let next = points.partition_point(|&(point, _)| point <= x);
        let before = next.checked_sub(1).map(|index| points[index]);
        match (before, points.get(next).copied()) {
            (Some((x0, y0)), Some((x1, y1))) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
            (Some((_, y)), None) | (None, Some((_, y))) => y,
            (None, None) => 0.0,
        }
    }
}
