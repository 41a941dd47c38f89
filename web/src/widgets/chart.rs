//! A time chart, drawn by uPlot.

use js_sys::{Array, Date};
use leptos::prelude::*;
use serde_json::json;
use wasm_bindgen::prelude::*;

use super::{js, on_resize};

#[derive(Clone, PartialEq)]
pub struct Series {
    pub label: String,
    pub colour: &'static str,
    /// Series with the same unit share an axis.
    pub unit: String,
    /// Whether its column is followed by its greatest and its least values, to shade between.
    pub has_band: bool,
}

/// Readable on a light and on a dark ground.
pub fn colour(index: usize) -> &'static str {
    const COLOURS: [&str; 8] =
        ["#2f8fdd", "#2aa876", "#e5604d", "#d99a16", "#9a72e0", "#17aebf", "#d765a8", "#8a9a2b"];
    COLOURS[index % COLOURS.len()]
}

/// `data` is the times in seconds, then a column for each series, with NaN for a gap.
#[component]
pub fn Chart(
    #[prop(into)] series: Signal<Vec<Series>>,
    #[prop(into)] timezone: Signal<String>,
    data: impl Fn() -> Vec<Vec<f64>> + 'static,
    /// Gets the times that the user has dragged across.
    #[prop(optional)]
    on_zoom: Option<Callback<(f64, f64)>>,
) -> impl IntoView {
    let frame = NodeRef::<leptos::html::Div>::new();
    let plot = RwSignal::new_local(None::<Plot>);
    Effect::new(move |_| {
        let element = frame.get()?;
        plot.set(None);
        plot.set(Some(Plot::new(&element, &series.read(), timezone.get(), on_zoom)));
        let resized = element.clone();
        on_resize(&element, move || {
            plot.with_untracked(|plot| plot.iter().for_each(|plot| plot.fit(&resized)))
        });
        Some(())
    });
    Effect::new(move || {
        let columns = data();
        plot.with(|plot| plot.iter().for_each(|plot| plot.show(&columns)));
    });
    view! { <div class="chart" node_ref=frame></div> }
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

struct Plot {
    plot: UPlot,
    columns: usize,
    _selected: Closure<dyn Fn(UPlot)>,
    _to_date: Closure<dyn Fn(f64) -> Date>,
}

impl Plot {
    fn new(
        parent: &web_sys::Element,
        series: &[Series],
        timezone: String,
        on_zoom: Option<Callback<(f64, f64)>>,
    ) -> Self {
        let to_date = Closure::new(move |seconds: f64| {
            let date = Date::new(&(seconds * 1000.0).into());
            date_in_zone(&date, &timezone).unwrap_or(date)
        });
        let selected = Closure::new(move |plot: UPlot| {
            let (left, width) = (plot.select().left(), plot.select().width());
            plot.set_select(&js::from_json(&json!({ "width": 0 })), false);
            on_zoom.filter(|_| width > 4.0).into_iter().for_each(|zoom| {
                zoom.run((plot.value_at(left, "x"), plot.value_at(left + width, "x")))
            });
        });
        let mut options = options(series, parent.client_width());
        options["cursor"] = json!({ "y": false, "drag": { "x": on_zoom.is_some(), "y": false, "setScale": false } });
        let columns = options["series"].as_array().map_or(0, Vec::len);
        let options = js::from_json(&options);
        js::set(&options, "tzDate", to_date.as_ref());
        js::set(
            &options,
            "hooks",
            &js::object(&[("setSelect", Array::of1(selected.as_ref()).into())]),
        );
        let empty = (0..columns).map(|_| Array::new()).collect();
        Self {
            plot: UPlot::new(&options, &empty, parent),
            columns,
            _selected: selected,
            _to_date: to_date,
        }
    }

    fn fit(&self, parent: &web_sys::Element) {
        let legend = parent
            .query_selector(".u-legend")
            .ok()
            .flatten()
            .map_or(0, |legend| legend.client_height());
        let size = json!({ "width": parent.client_width(), "height": (parent.client_height() - legend).max(60) });
        self.plot.set_size(&js::from_json(&size));
    }

    fn show(&self, columns: &[Vec<f64>]) {
        let cell = |&value: &f64| if value.is_nan() { JsValue::NULL } else { value.into() };
        if columns.len() == self.columns {
            self.plot.set_data(
                &columns.iter().map(|column| column.iter().map(cell).collect::<Array>()).collect(),
            );
        }
    }
}

impl Drop for Plot {
    fn drop(&mut self) {
        self.plot.destroy();
    }
}

fn options(series: &[Series], width: i32) -> serde_json::Value {
    const INK: &str = "#7d8794";
    const FONT: &str = "11px system-ui, sans-serif";
    let rule = json!({ "stroke": "rgba(125, 135, 148, 0.18)", "width": 1 });
    let ticks = json!([
        [2_419_200, "{MMM} {YYYY}", null, null, null, null, null, null, 1],
        [86_400, "{D} {MMM}", null, null, null, null, null, null, 1],
        [60, "{HH}:{mm}", null, null, "{WWW} {HH}:{mm}", null, null, null, 0],
        [0.001, "{HH}:{mm}:{ss}", null, null, null, null, null, null, 1],
    ]);
    let mut axes = vec![
        json!({ "stroke": INK, "font": FONT, "grid": rule, "ticks": rule, "values": ticks, "size": 28, "space": 80 }),
    ];
    let mut lines = vec![json!({ "label": "Time", "value": "{YYYY}-{MM}-{DD} {HH}:{mm}:{ss}" })];
    let mut bands = Vec::new();
    for Series { label, colour, unit, has_band } in series {
        let scale = format!("unit {unit}");
        if !axes.iter().any(|axis| axis["scale"] == scale) {
            let is_first = axes.len() == 1;
            let grid = if is_first { rule.clone() } else { json!({ "show": false }) };
            axes.push(json!({
                "scale": scale, "side": if is_first { 3 } else { 1 }, "stroke": INK, "font": FONT, "grid": grid, "ticks": rule,
                "size": 46, "label": unit, "labelSize": 14, "labelFont": FONT, "space": 26,
            }));
        }
        lines.push(json!({ "label": label, "stroke": colour, "width": 1.6, "scale": scale, "points": { "show": false } }));
        if *has_band {
            bands.push(
                json!({ "series": [lines.len(), lines.len() + 1], "fill": format!("{colour}28") }),
            );
            let bound = json!({ "class": "bound", "stroke": "transparent", "scale": scale, "points": { "show": false } });
            lines.extend([bound.clone(), bound]);
        }
    }
    json!({
        "width": width, "height": 100, "pxAlign": 0, "padding": [12, 14, 0, 4], "axes": axes, "series": lines, "bands": bands,
    })
}
