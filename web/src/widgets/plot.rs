//! The uPlot library, which draws the charts: its bindings and its options.

use js_sys::{Array, Date};
use leptos::prelude::{Callable, Callback};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use super::js;

const INK: &str = "#7d8794";
const FONT: &str = "11px system-ui, sans-serif";
/// A narrower drag, in pixels, is a click that slipped.
const MIN_ZOOM_WIDTH: f64 = 4.0;
const MIN_HEIGHT: i32 = 60;
/// uPlot's numbers for the sides of a chart.
const RIGHT_SIDE: u8 = 1;
const LEFT_SIDE: u8 = 3;

/// One line of a chart.
#[derive(Clone, PartialEq)]
pub struct Series {
    pub label: String,
    pub colour: &'static str,
    /// Series with the same unit share an axis.
    pub unit: String,
    /// Whether its column is followed by its greatest and its least values, to shade between.
    pub has_band: bool,
}

/// A chart on the page. Dropping it takes the chart away.
pub struct Plot {
    plot: UPlot,
    column_count: usize,
    /// uPlot calls these two for as long as it lives.
    _on_select: Closure<dyn Fn(UPlot)>,
    _to_date: Closure<dyn Fn(f64) -> Date>,
}

/// Readable on a light and on a dark ground.
pub fn series_colour(index: usize) -> &'static str {
    const COLOURS: [&str; 8] =
        ["#2f8fdd", "#2aa876", "#e5604d", "#d99a16", "#9a72e0", "#17aebf", "#d765a8", "#8a9a2b"];
    COLOURS[index % COLOURS.len()]
}

impl Plot {
    /// Draws empty axes at the end of `parent`.
    pub fn new(
        parent: &web_sys::Element,
        series: &[Series],
        timezone: String,
        on_zoom: Option<Callback<(f64, f64)>>,
    ) -> Self {
        let to_date = Closure::new(move |seconds: f64| {
            let date = Date::new(&(seconds * 1000.0).into());
            date_in_zone(&date, &timezone).unwrap_or(date)
        });
        let on_select = Closure::new(move |plot: UPlot| zoom_to_selection(&plot, on_zoom));
        let mut options = options(series, parent.client_width());
        options["cursor"] = json!({
            "y": false,
            "drag": { "x": on_zoom.is_some(), "y": false, "setScale": false },
        });
        let column_count = options["series"].as_array().map_or(0, Vec::len);
        let options = js::from_json(&options);
        js::set(&options, "tzDate", to_date.as_ref());
        let hooks = js::object(&[("setSelect", Array::of1(on_select.as_ref()).into())]);
        js::set(&options, "hooks", &hooks);
        let no_data = (0..column_count).map(|_| Array::new()).collect();
        let plot = UPlot::new(&options, &no_data, parent);
        Self { plot, column_count, _on_select: on_select, _to_date: to_date }
    }

    /// Fills `parent`, but for the room that the legend takes.
    pub fn fit(&self, parent: &web_sys::Element) {
        let legend_height = match parent.query_selector(".u-legend") {
            Ok(Some(legend)) => legend.client_height(),
            _ => 0,
        };
        let height = (parent.client_height() - legend_height).max(MIN_HEIGHT);
        let size = json!({ "width": parent.client_width(), "height": height });
        self.plot.set_size(&js::from_json(&size));
    }

    /// Ignores columns that were made for other series, as they are for a moment after a change.
    pub fn show(&self, columns: &[Vec<f64>]) {
        if columns.len() != self.column_count {
            return;
        }
        let cell = |&value: &f64| if value.is_nan() { JsValue::NULL } else { value.into() };
        let to_array = |column: &Vec<f64>| column.iter().map(cell).collect::<Array>();
        self.plot.set_data(&columns.iter().map(to_array).collect());
    }
}

impl Drop for Plot {
    fn drop(&mut self) {
        self.plot.destroy();
    }
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = uPlot)]
    type UPlot;
    #[wasm_bindgen(constructor, js_class = "uPlot")]
    fn new(options: &JsValue, data: &Array, parent: &web_sys::Element) -> UPlot;
    #[wasm_bindgen(method, js_name = setData)]
    fn set_data(this: &UPlot, data: &Array);
    #[wasm_bindgen(method, js_name = setSize)]
    fn set_size(this: &UPlot, size: &JsValue);
    #[wasm_bindgen(method, js_name = posToVal)]
    fn value_at(this: &UPlot, position: f64, scale: &str) -> f64;
    #[wasm_bindgen(method, getter)]
    fn select(this: &UPlot) -> web_sys::DomRect;
    #[wasm_bindgen(method, js_name = setSelect)]
    fn set_select(this: &UPlot, area: &JsValue, tells_hooks: bool);
    #[wasm_bindgen(method)]
    fn destroy(this: &UPlot);
    #[wasm_bindgen(js_namespace = uPlot, js_name = tzDate, catch)]
    fn date_in_zone(date: &Date, zone: &str) -> Result<Date, JsValue>;
}

fn zoom_to_selection(plot: &UPlot, on_zoom: Option<Callback<(f64, f64)>>) {
    let left = plot.select().left();
    let width = plot.select().width();
    // The hooks are not told, since this is one of them.
    plot.set_select(&js::from_json(&json!({ "width": 0 })), false);
    if let Some(on_zoom) = on_zoom
        && width > MIN_ZOOM_WIDTH
    {
        on_zoom.run((plot.value_at(left, "x"), plot.value_at(left + width, "x")));
    }
}

fn options(series: &[Series], width: i32) -> Value {
    let mut axes = vec![time_axis()];
    let mut lines = vec![json!({ "label": "Time", "value": "{YYYY}-{MM}-{DD} {HH}:{mm}:{ss}" })];
    let mut bands = Vec::new();
    for Series { label, colour, unit, has_band } in series {
        let scale = format!("unit {unit}");
        if !axes.iter().any(|axis| axis["scale"] == scale) {
            let side = if axes.len() == 1 { LEFT_SIDE } else { RIGHT_SIDE };
            axes.push(value_axis(&scale, unit, side));
        }
        lines.push(json!({
            "label": label, "stroke": colour, "width": 1.6, "scale": scale,
            "points": { "show": false },
        }));
        if *has_band {
            // A band is the space between two lines that cannot be seen.
            let bounds = [lines.len(), lines.len() + 1];
            bands.push(json!({ "series": bounds, "fill": format!("{colour}28") }));
            let bound = json!({
                "class": "bound", "stroke": "transparent", "scale": scale,
                "points": { "show": false },
            });
            lines.extend([bound.clone(), bound]);
        }
    }
    json!({
        "width": width, "height": 100, "pxAlign": 0, "padding": [12, 14, 0, 4],
        "axes": axes, "series": lines, "bands": bands,
    })
}

fn time_axis() -> Value {
    // Each row starts with the fewest seconds between ticks that it applies to, and their format.
    let tick_formats = json!([
        [2_419_200, "{MMM} {YYYY}", null, null, null, null, null, null, 1],
        [86_400, "{D} {MMM}", null, null, null, null, null, null, 1],
        [60, "{HH}:{mm}", null, null, "{WWW} {HH}:{mm}", null, null, null, 0],
        [0.001, "{HH}:{mm}:{ss}", null, null, null, null, null, null, 1],
    ]);
    json!({
        "stroke": INK, "font": FONT, "grid": faint_line(), "ticks": faint_line(),
        "values": tick_formats, "size": 28, "space": 80,
    })
}

/// Only the left axis has a grid, since two grids would not line up.
fn value_axis(scale: &str, unit: &str, side: u8) -> Value {
    let grid = if side == LEFT_SIDE { faint_line() } else { json!({ "show": false }) };
    json!({
        "scale": scale, "side": side, "stroke": INK, "font": FONT, "grid": grid,
        "ticks": faint_line(), "size": 46, "space": 26,
        "label": unit, "labelSize": 14, "labelFont": FONT,
    })
}

fn faint_line() -> Value {
    json!({ "stroke": "rgba(125, 135, 148, 0.18)", "width": 1 })
}
