//! Where a symbol's words stand: its label, its readings and its flags. Places are from the symbol's middle.

use leptos::prelude::*;
use plantroom_core::picture::{Attention, LabelSide, Spot, Symbol, SymbolKind};

use super::look::{Look, flags, reading_count};

const FONT_SIZE: f64 = 14.0;
/// Of an average letter, as a share of the font's size.
const LETTER_WIDTH: f64 = 0.56;
const LINE_HEIGHT: i32 = 17;
/// Between a symbol and its words.
const GAP: i32 = 7;
const FLAG_HEIGHT: i32 = 18;

/// The label, with a line for each reading under it. `extent` is the symbol's size as it is turned.
pub fn caption(symbol: &Symbol, extent: Spot, name: Memo<String>, look: Memo<Look>) -> AnyView {
    let has_label =
        !symbol.label.is_empty() || matches!(symbol.kind, SymbolKind::Value | SymbolKind::Link);
    let first_reading = usize::from(has_label);
    let line_count = first_reading + reading_count(symbol);
    let (x, top, anchor) = place(symbol.label_side, extent, line_count as i32 * LINE_HEIGHT);
    let baseline = move |line: usize| top + line as i32 * LINE_HEIGHT + 13;

    let room = if symbol.label_side == LabelSide::Inside { extent.0 - 2 * GAP } else { i32::MAX };
    let font_size = move || fitting_font_size(&name.read(), room);
    // The space after each text keeps its words apart from the next one's for voice control.
    let mut lines = Vec::new();
    if has_label {
        let label = view! {
            <text class="label" x=x y=baseline(0) font-size=font_size>
                {name}
            </text>
            " "
        };
        lines.push(label.into_any());
    }
    for index in 0..reading_count(symbol) {
        let text = move || look.read().readings.get(index).cloned().unwrap_or_default();
        let reading = view! {
            <text class="reading" x=x y=baseline(first_reading + index)>
                {text}
            </text>
            " "
        };
        lines.push(reading.into_any());
    }
    view! { <g text-anchor=anchor>{lines}</g> }.into_any()
}

/// A frame round a symbol that needs attention, and a row of words that say why. Nothing while all is well.
pub fn attention_marks(attention: Attention, side: LabelSide, extent: Spot) -> Option<AnyView> {
    let flags = flags(attention);
    let frame_class = format!("frame {}", flags.first()?.class);
    let width = extent.0 + 8;
    let height = extent.1 + 8;
    let top = match side {
        LabelSide::Above => height / 2 + 1,
        LabelSide::Inside => -height / 2 - FLAG_HEIGHT / 2,
        _ => -height / 2 - FLAG_HEIGHT - 1,
    };
    let width_of = |word: &str| word.len() as i32 * 7 + 16;
    let mut left = -flags.iter().map(|flag| width_of(flag.word) + 2).sum::<i32>() / 2;
    let mut row = Vec::new();
    for flag in flags {
        let flag_width = width_of(flag.word);
        row.push(view! {
            <g class=format!("flag {}", flag.class) transform=format!("translate({left} {top})")>
                <rect width=flag_width height=FLAG_HEIGHT rx="4"></rect>
                <text x=flag_width / 2 y="13">
                    {flag.word}
                </text>
                " "
            </g>
        });
        left += flag_width + 2;
    }
    let marks = view! {
        <rect class=frame_class x=-width / 2 y=-height / 2 width=width height=height rx="6"></rect>
        {row}
    };
    Some(marks.into_any())
}

/// The anchor's x, the top of the first line, and how the lines hang on the anchor.
fn place(side: LabelSide, (width, height): Spot, text_height: i32) -> (i32, i32, &'static str) {
    match side {
        LabelSide::Below => (0, height / 2 + GAP, "middle"),
        LabelSide::Above => (0, -height / 2 - GAP - text_height, "middle"),
        LabelSide::Left => (-width / 2 - GAP - 2, -text_height / 2, "end"),
        LabelSide::Right => (width / 2 + GAP + 2, -text_height / 2, "start"),
        LabelSide::Inside => (0, -text_height / 2, "middle"),
    }
}

/// Measuring would make the browser lay the page out, so the width is guessed.
fn fitting_font_size(text: &str, room: i32) -> f64 {
    let letters = text.chars().count().max(1) as f64;
    (f64::from(room) / (letters * LETTER_WIDTH)).clamp(FONT_SIZE / 2.0, FONT_SIZE)
}
