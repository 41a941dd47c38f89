//! One fuzzer for every reader, since each binary takes long to link. `PLANTROOM_FUZZ` names the target.
#![no_main]

use std::sync::LazyLock;

/// The core's tests run the same targets on seeded input.
#[path = "../../core/tests/suite/targets.rs"]
mod targets;

static TARGET: LazyLock<targets::Target> = LazyLock::new(|| {
    let name = std::env::var("PLANTROOM_FUZZ").unwrap_or_default();
    let all = [&targets::ALL[..], &plantroom::fuzz_targets::ALL].concat();
    plantroom_core::suggest::choice_named(&all, &name).expect("PLANTROOM_FUZZ must name a target")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
