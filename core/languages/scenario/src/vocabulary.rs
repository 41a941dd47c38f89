//! The words that scenarios are written in, for completion, the editor's help and "did you mean".

/// Each with its help.
const WORDS: [(&str, &str); 21] = [
    ("scenario", "`scenario NAME` starts a test, from a fresh simulation."),
    ("start", "`start 2026-01-05 07:00` is the local time of second 0."),
    ("set", "`set Outdoor = -5, Enable = on` sets inputs, parameters or what a device measures."),
    ("ramp", "`ramp Outdoor to 10 over 2h` changes a value evenly, while the later lines run."),
    ("inputs", "`inputs weather.csv` sets values from a table, as `plantroom sim --inputs` does."),
    ("hold", "`hold Supply = 95` keeps any channel at a value, as a broken sensor would."),
    ("release", "`release Supply` ends a `hold`."),
    ("raise", "`raise Guard.Checking` raises an SPL action."),
    ("fail", "`fail Meter` silences a device. `fail Meter wrong_checksum` picks another fault."),
    ("mend", "`mend Meter` ends a device's fault."),
    ("acknowledge", "Acknowledges one alarm, or all."),
    ("wait", "`wait 10m` lets time pass."),
    ("expect", "`expect Fan = on` must hold now. It may end with `within 30s` or `for 10m`."),
    ("always", "From here on, the condition must hold after every second."),
    ("never", "From here on, the condition must not hold after any second."),
    ("within", "Runs until the condition holds, and fails if that takes longer."),
    ("for", "Runs that long, and fails if the condition ever does not hold."),
    ("over", "How long a ramp takes."),
    ("and", "Both hold."),
    ("or", "Either holds."),
    ("not", "The opposite."),
];

pub fn keywords() -> Vec<&'static str> {
    WORDS.iter().map(|&(word, _)| word).collect()
}

pub fn help(word: &str) -> Option<&'static str> {
    WORDS.iter().find(|(known, _)| *known == word).map(|&(_, help)| help)
}
