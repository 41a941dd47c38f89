//! Where symbols are, and what moving, turning and resizing make of them.

use plantroom_model::app::{Picture, Spot, Symbol, SymbolKind};

use crate::canvas::Rectangle;

/// Symbols move in steps of this.
pub const GRID: i32 = 10;

/// Half the length of a pipe that is placed, and not drawn.
const HALF_USUAL_LINE: i32 = 60;

/// To the nearest crossing of the grid, within what a file may hold.
pub fn snap((x, y): Spot) -> Spot {
    within_limits((nearest(x, GRID), nearest(y, GRID)))
}

/// A new symbol with its middle at `at`. A pipe or a duct is straight.
pub fn placed(kind: SymbolKind, at: Spot) -> Symbol {
    let mut symbol = Symbol::new(kind);
    match kind {
        SymbolKind::Pipe | SymbolKind::Duct => {
            symbol.points = vec![(-HALF_USUAL_LINE, 0), (HALF_USUAL_LINE, 0)];
        }
        SymbolKind::Value | SymbolKind::Image => {}
        _ => symbol.label = kind.title(),
    }
    moved(&symbol, snap(at))
}

/// Without its label.
pub fn bounds(symbol: &Symbol) -> Rectangle {
    let stretches = stretches(symbol);
    if let Some(line) = stretches.reduce(Rectangle::union) {
        return line;
    }
    let (width, height) = as_turned(symbol.size, symbol.turn);
    let left = symbol.at.0 - width / 2;
    let top = symbol.at.1 - height / 2;
    Rectangle::between((left, top), (left + width, top + height))
}

/// The topmost symbol that covers `spot`.
pub fn symbol_at(picture: &Picture, spot: Spot) -> Option<&Symbol> {
    let pointer = Rectangle::between(spot, spot).grown(1);
    picture.symbols.iter().rev().find(|symbol| {
        if symbol.kind.is_line() {
            stretches(symbol).any(|stretch| stretch.overlaps(pointer))
        } else {
            bounds(symbol).overlaps(pointer)
        }
    })
}

/// The first place in reading order where a new symbol and its label have room, or else the picture's middle.
pub fn free_spot(picture: &Picture, kind: SymbolKind) -> Spot {
    let in_front = picture.symbols.iter().filter(|symbol| symbol.kind != SymbolKind::Image);
    let taken: Vec<_> = in_front.map(|symbol| bounds(symbol).grown(3 * GRID)).collect();
    let outline = bounds(&placed(kind, (0, 0)));
    let first = snap((outline.right + 3 * GRID, outline.bottom + 4 * GRID));
    for y in (first.1..picture.size.1 - first.1).step_by(40) {
        for x in (first.0..picture.size.0 - first.0).step_by(40) {
            let room = Rectangle::between(
                (x + outline.left, y + outline.top),
                (x + outline.right, y + outline.bottom),
            );
            if !taken.iter().any(|area| area.overlaps(room.grown(GRID))) {
                return (x, y);
            }
        }
    }
    snap((picture.size.0 / 2, picture.size.1 / 2))
}

pub fn moved(symbol: &Symbol, (right, down): Spot) -> Symbol {
    let shifted = |(x, y): Spot| within_limits((x + right, y + down));
    let mut moved = symbol.clone();
    if symbol.kind.is_line() {
        moved.points = symbol.points.iter().copied().map(shifted).collect();
    } else {
        moved.at = shifted(symbol.at);
    }
    moved
}

/// A quarter turn clockwise about its middle.
pub fn turned(symbol: &Symbol) -> Symbol {
    let mut turned = symbol.clone();
    if !symbol.kind.is_line() {
        turned.turn = (symbol.turn + 90) % 360;
        return turned;
    }
    let area = bounds(symbol);
    let middle = snap(((area.left + area.right) / 2, (area.top + area.bottom) / 2));
    for (x, y) in &mut turned.points {
        (*x, *y) = within_limits((middle.0 - (*y - middle.1), middle.1 + (*x - middle.0)));
    }
    turned
}

/// With its lower right corner pulled by about so much. A pipe or a duct has its last point moved.
///
/// An outline grows by two steps of the grid at a time, so that its middle stays on the grid, where its pipes are.
pub fn resized(symbol: &Symbol, (right, down): Spot) -> Symbol {
    let mut resized = symbol.clone();
    if let Some(last) = resized.points.last_mut() {
        *last = snap((last.0 + right, last.1 + down));
        return resized;
    }
    let (width, height) = as_turned(symbol.size, symbol.turn);
    let pulled = |length: i32, by: i32| {
        let least = length.min(2 * GRID);
        (length + nearest(by, 2 * GRID)).clamp(least, Picture::MAX_LENGTH)
    };
    let new_width = pulled(width, right);
    let new_height = pulled(height, down);
    resized.size = as_turned((new_width, new_height), symbol.turn);
    moved(&resized, ((new_width - width) / 2, (new_height - height) / 2))
}

/// Where a pipe that is being drawn goes from `last`: level or upright, whichever is nearer to the pointer.
pub fn next_point(last: Spot, pointer: Spot) -> Spot {
    let (x, y) = snap(pointer);
    if (x - last.0).abs() >= (y - last.1).abs() { (x, last.1) } else { (last.0, y) }
}

/// The area that each straight part of a pipe or a duct covers.
fn stretches(symbol: &Symbol) -> impl Iterator<Item = Rectangle> {
    let half_width = if symbol.kind == SymbolKind::Duct { 15 } else { 5 };
    symbol.points.windows(2).map(move |ends| Rectangle::between(ends[0], ends[1]).grown(half_width))
}

fn as_turned((width, height): Spot, turn: i32) -> Spot {
    if turn % 180 == 0 { (width, height) } else { (height, width) }
}

fn nearest(length: i32, step: i32) -> i32 {
    length.saturating_add(step / 2).div_euclid(step).saturating_mul(step)
}

fn within_limits((x, y): Spot) -> Spot {
    let most = Picture::MAX_LENGTH;
    (x.clamp(-most, most), y.clamp(-most, most))
}
