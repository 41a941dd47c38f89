//! Points as the lines of a chart.

use leptos::prelude::*;
use plantroom_core::protocol::PointInfo;

use crate::feed::Feed;
use crate::widgets::{Series, series_colour};

/// A plain line, with no band.
pub fn series_of(point: PointInfo, colour: &'static str) -> Series {
    Series { label: point.name, colour, unit: point.presentation.unit, has_band: false }
}

/// The value's colour on the trend chart and in the list. None where it is not plotted.
pub fn trend_colour(feed: Feed, name: &str) -> Option<&'static str> {
    let position = feed.plotted.read().iter().position(|plotted| plotted == name)?;
    Some(series_colour(position))
}
