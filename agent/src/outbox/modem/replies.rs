//! What a modem's lines mean. A modem gives an error as a number or in words, as it has been set to.

/// The SIM is busy, in the numbers for equipment and for texts, and the modem is still starting.
const BUSY_CODES: [&str; 4] =
    ["+CME ERROR: 14", "+CMS ERROR: 314", "+CME ERROR: 515", "+CMS ERROR: 515"];

/// What the SIM says to `AT+CPIN?`.
#[derive(Debug, PartialEq)]
pub enum Sim {
    Ready,
    Busy,
    NeedsPin,
    /// It wants some other code, such as its PUK. The PIN would use up one of the attempts at that.
    Locked(String),
}

pub fn sim_in(answer: &str) -> Sim {
    let state = answer.rsplit_once("+CPIN:").map_or(answer, |(_, state)| state).trim();
    if state.is_empty() || state.contains("NOT READY") {
        Sim::Busy
    } else if state.contains("READY") {
        Sim::Ready
    } else if state.starts_with("SIM PIN") && !state.starts_with("SIM PIN2") {
        Sim::NeedsPin
    } else {
        Sim::Locked(state.to_owned())
    }
}

pub fn is_error(line: &str) -> bool {
    line == "ERROR" || line.starts_with("+CMS ERROR") || line.starts_with("+CME ERROR")
}

/// Whether an error means "not yet".
pub fn is_busy(error: &str) -> bool {
    BUSY_CODES.contains(&error) || error.to_lowercase().contains("sim busy")
}

/// The number in `+CLIP: "NUMBER",…`.
pub fn caller_in(line: &str) -> Option<&str> {
    line.strip_prefix("+CLIP:")?.split('"').nth(1)
}

/// For [`crate::fuzz_targets`].
pub fn decode_any(bytes: &[u8]) {
    let line = String::from_utf8_lossy(bytes);
    sim_in(&line);
    caller_in(&line);
    if is_error(&line) {
        is_busy(&line);
    }
}
