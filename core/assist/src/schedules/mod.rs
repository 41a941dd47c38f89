//! The changes that the editors of calendars, holidays and curves make, with nothing of a screen in them.

pub mod curve;
pub mod holidays;
pub mod week;
