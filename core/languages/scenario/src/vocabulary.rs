//! The words that scenarios are written in, for completion, the editor's help and "did you mean".

/// The small words inside a line, which need no help of their own.
pub const LINKS: [&str; 10] =
    ["to", "from", "among", "cut", "forward", "back", "at", "most", "open", "shorted"];

/// Each with its help.
const WORDS: [(&str, &str); 27] = [
    (
        "rule",
        "`rule NAME: never Heater and not Fan for 5s` must hold after every tick of every scenario.",
    ),
    (
        "vary",
        "`vary Outdoor from -30 to 40` or `vary Switch among 0, 1` gives the stress test a range.",
    ),
    ("faults", "`faults at most 1` limits how many parts the stress test fails at one time."),
    ("scenario", "`scenario NAME` starts a test, from a fresh simulation."),
    ("start", "`start 2026-01-05 07:00` is the local time of second 0."),
    ("set", "`set Outdoor = -5, Enable = on` sets inputs, parameters or what a device measures."),
    ("ramp", "`ramp Outdoor to 10 over 2h` changes a value evenly, while the later lines run."),
    ("inputs", "`inputs weather.csv` sets values from a table, as `plantroom sim --inputs` does."),
    ("hold", "`hold Supply = 95` keeps any channel at a value."),
    ("release", "`release Supply` ends a `hold`."),
    ("raise", "`raise Guard.Checking` raises an SPL action."),
    (
        "fail",
        "`fail Meter` silences a device, `fail rs485` takes a bus down, and `fail Supply open` breaks a sensor.",
    ),
    ("mend", "`mend Meter` ends the fault of a device, a bus or a sensor."),
    ("restart", "Stops the controller cleanly and starts it again. The plant models go on."),
    (
        "power",
        "`power cut for 5m` lets that time pass with the controller dead and its outputs at 0.",
    ),
    (
        "clock",
        "`clock forward 1h`, `clock back 10m` or `clock to 2026-03-29 01:55` sets the controller's clock.",
    ),
    ("acknowledge", "Acknowledges one alarm, or all."),
    ("wait", "`wait 10m` lets time pass."),
    ("expect", "`expect Fan = on` must hold now. It may end with `within 30s` or `for 10m`."),
    ("always", "From here on, the condition must hold after every second."),
    ("never", "From here on, the condition must not hold after any second."),
    ("within", "Runs until the condition holds, and fails if that takes longer."),
    (
        "for",
        "After `expect`, the condition must hold that long. In a rule, a breach must last that long.",
    ),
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
