//! One contact, coil or box of a rung, with the stretches of wire on either side of it.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use plantroom_core::openbas::ladder::{Item, Part, Selection, Shape};

use super::grid::{Grid, ROW_HEIGHT, WIRE_Y, width_of};
use super::power::RungPower;
use super::state::LadderEditor;

/// Inside a box: the baseline of its heading, the step to each further line, and the side margins.
const FIRST_LINE_Y: u32 = 17;
const LINE_HEIGHT: u32 = 14;
const TEXT_MARGIN: u32 = 13;

/// A part's outline, drawn about the middle of its cell.
struct Symbol {
    path: String,
    /// Where the wires meet it, from the middle.
    half_width: u32,
}

/// An SVG group that fills the part's cell. `place` is its place among its rung's parts, and `selection` is none
/// while that is on another rung.
pub fn part_view(
    editor: LadderEditor,
    selection: Memo<Option<Selection>>,
    grid: Grid,
    power: RungPower,
    place: usize,
    part: Part,
) -> AnyView {
    let width = width_of(part.column);
    let middle = width / 2;
    let symbol = symbol_of(&part, width);
    let Part { shape, column, from, to, item, .. } = part;
    // An output's right side is the return to the rail, which is never lit.
    let passes_power = move || column.is_some() && power.at(to);
    let is_selected = move || {
        let (Some(selection), Some(item)) = (selection.get(), item) else { return false };
        editor
            .ladder
            .read()
            .rungs
            .get(power.index)
            .is_some_and(|rung| selection.includes(rung, item))
    };
    let has_cursor = move || selection.get().is_some_and(|selection| Some(selection.item) == item);
    let select = move |event: MouseEvent| {
        let Some(item) = item else { return };
        event.stop_propagation();
        let clicked = Selection::of(power.index, item);
        let earlier = if event.shift_key() { selection.get_untracked() } else { None };
        editor.select(Some(earlier.map_or(clicked, |earlier| earlier.extended_to(clicked))));
    };
    let (test, output) = match item {
        Some(Item::Test(number)) => (Some(number), None),
        Some(Item::Output(number)) => (None, Some(number)),
        _ => (None, None),
    };
    let corner = format!("translate({} {})", grid.left_of(column), part.row * ROW_HEIGHT);
    let wire_in = format!("M0 {WIRE_Y}H{}", middle - symbol.half_width);
    let wire_out = format!("M{} {WIRE_Y}H{width}", middle + symbol.half_width);
    let is_box = matches!(shape, Shape::Box | Shape::Comparison);
    view! {
        <g
            class="part"
            class:selected=is_selected
            class:cursor=has_cursor
            transform=corner
            data-title=part.title.clone()
            data-test=test
            data-output=output
            on:click=select
        >
            <rect x="3" y="1" rx="4" width=width - 6 height=part.rows() * ROW_HEIGHT - 2></rect>
            <path d=wire_in class:on=move || power.at(from)></path>
            <path d=wire_out class:on=passes_power></path>
            <path class="symbol" class:box=is_box class:on=move || power.is_lit(place) d=symbol.path></path>
            {title(power, place, &part, width)}
            {lines(power, place, &part, width)}
        </g>
    }
    .into_any()
}

fn symbol_of(part: &Part, width: u32) -> Symbol {
    let middle = width / 2;
    let (half_width, path) = match part.shape {
        Shape::Contact => (6, format!("M{} 19v18m12 0v-18", middle - 6)),
        Shape::NegatedContact => (6, format!("M{} 19v18m12 0v-18m3 1l-18 16", middle - 6)),
        Shape::Inverter => {
            (9, format!("M{} 20v16l12-8zm12 8a3 3 0 1 0 6 0a3 3 0 1 0-6 0", middle - 9))
        }
        Shape::Coil(_) => {
            (11, format!("M{} 19a11 11 0 0 0 0 18m12 0a11 11 0 0 0 0-18", middle - 6))
        }
        Shape::Box | Shape::Comparison => {
            let height = (LINE_HEIGHT * (part.lines.len() as u32 + 1) + 7).max(34);
            (middle - 7, format!("M7 4H{}v{height}H7z", width - 7))
        }
    };
    Symbol { path, half_width }
}

/// A box has its title inside it, and the others have theirs above.
fn title(power: RungPower, place: usize, part: &Part, width: u32) -> AnyView {
    let middle = width / 2;
    match part.shape {
        Shape::Box | Shape::Comparison => {
            let heading = BoxLine {
                class: "heading",
                number: 0,
                text: &part.title,
                has_value: part.value.is_some(),
            };
            heading.view(power, place, width).into_any()
        }
        Shape::Coil(letter) => view! {
            <text x=middle y="13">
                {part.title.clone()}
            </text>
            <text x=middle y="32">
                {letter}
            </text>
        }
        .into_any(),
        _ => view! {
            <text x=middle y="13">
                {shortened(&part.title, width)}
            </text>
        }
        .into_any(),
    }
}

fn lines(power: RungPower, place: usize, part: &Part, width: u32) -> impl IntoView + use<> {
    let mut lines = Vec::new();
    for (number, (text, value)) in (1..).zip(&part.lines) {
        lines.push(
            BoxLine { class: "label", number, text, has_value: value.is_some() }
                .view(power, place, width),
        );
    }
    lines
}

/// A text at a box's left side, with a live value at its right.
struct BoxLine<'a> {
    class: &'static str,
    /// From 0, which is the heading.
    number: u32,
    text: &'a str,
    has_value: bool,
}

impl BoxLine<'_> {
    fn view(self, power: RungPower, place: usize, width: u32) -> impl IntoView + use<> {
        let line = self.number as usize;
        let y = FIRST_LINE_Y + LINE_HEIGHT * self.number;
        let taken = if self.has_value { 60 } else { 20 };
        let text = shortened(self.text, width - taken);
        view! {
            <text class=self.class x=TEXT_MARGIN y=y>
                {text}
            </text>
            <text class="reading" x=width - TEXT_MARGIN y=y>
                {move || power.value_text(place, line)}
            </text>
        }
    }
}

/// To fit so many pixels, at 6.3 for each character.
fn shortened(text: &str, width: u32) -> String {
    let room = width as usize * 10 / 63;
    if text.chars().count() <= room {
        return text.to_owned();
    }
    text.chars().take(room - 1).chain(['…']).collect()
}
