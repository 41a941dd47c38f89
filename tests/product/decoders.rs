//! The fuzzer's targets in the agent, on the fuzzer's seeds and on every small damage to them.

use std::panic::catch_unwind;

use plantroom::fuzz_targets::ALL;

/// The seed itself, each of its starts, and the seed with one byte left out or replaced by any other.
fn damaged(seed: &[u8]) -> Vec<Vec<u8>> {
    let mut inputs = vec![seed.to_vec()];
    for place in 0..seed.len() {
        let before = &seed[..place];
        let after = &seed[place + 1..];
        inputs.push(before.to_vec());
        inputs.push([before, after].concat());
        inputs.extend((0..=u8::MAX).map(|byte| [before, &[byte], after].concat()));
    }
    inputs
}

#[test]
fn each_decoder_takes_any_damage_to_a_sound_message() {
    for (name, decode) in ALL {
        let folder = format!("{}/../fuzz/seeds/{name}", env!("CARGO_MANIFEST_DIR"));
        let seeds: Vec<_> = std::fs::read_dir(folder).unwrap().collect();
        assert!(!seeds.is_empty(), "{name}");
        for seed in seeds {
            for input in damaged(&std::fs::read(seed.unwrap().path()).unwrap()) {
                assert!(catch_unwind(|| decode(&input)).is_ok(), "{name}: {input:02x?}");
            }
        }
    }
}
