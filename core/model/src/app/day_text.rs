//! The names of the days, and a time of day as the project file has it.

pub const SECONDS_PER_DAY: u32 = 86_400;
/// By their numbers, from 0. The last stands for holidays.
pub const DAY_NAMES: [&str; 8] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun", "Hol"];

/// Like `07:00`, from the seconds after midnight. Seconds are shown only where there are any.
pub fn time_of_day_text(seconds: u32) -> String {
    let text = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    match seconds % 60 {
        0 => text,
        rest => format!("{text}:{rest:02}"),
    }
}
