//! From a ladder's rows and columns to pixels.
//!
//! A column of `None` is the outputs', which stands last in every rung so that they line up.

pub const ROW_HEIGHT: u32 = 60;
/// From a row's top to its wire.
pub const WIRE_Y: u32 = 28;
/// Where the left rail stands. As much room is left beyond the right one.
pub const RAIL_X: u32 = 2;

const COLUMN_WIDTH: u32 = 132;
const OUTPUT_WIDTH: u32 = 210;

/// The columns of one ladder.
#[derive(Clone, Copy)]
pub struct Grid {
    /// The number of the outputs' column.
    pub last_column: u32,
}

impl Grid {
    pub fn left_of(self, column: Option<u32>) -> u32 {
        RAIL_X + column.unwrap_or(self.last_column) * COLUMN_WIDTH
    }

    pub fn right_rail(self) -> u32 {
        self.left_of(None) + OUTPUT_WIDTH
    }
}

/// An output has more room, for its longer title.
pub fn width_of(column: Option<u32>) -> u32 {
    if column.is_some() { COLUMN_WIDTH } else { OUTPUT_WIDTH }
}
