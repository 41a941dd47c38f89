//! Sees to the IDE that the binary embeds. A release build from a bare checkout, as `cargo install`
//! makes, builds it first.

use std::env;
use std::error::Error;
use std::path::Path;
use std::process::Command;

const FAILURE: &str =
    "the IDE cannot be built; mend what the lines above say, or set PLANTROOM_WITHOUT_IDE=1";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../dist");
    println!("cargo::rerun-if-env-changed=PLANTROOM_WITHOUT_IDE");
    let is_built = Path::new("../dist/index.html.gz").exists();
    let is_wanted =
        env::var("PROFILE")? == "release" && env::var_os("PLANTROOM_WITHOUT_IDE").is_none();
    if is_built || !is_wanted {
        return Ok(());
    }
    build_ide()
}

fn build_ide() -> Result<(), Box<dyn Error>> {
    let mut script = Command::new("../scripts/build-ide");
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(belongs_to_this_build) {
            script.env_remove(name);
        }
    }
    // Cargo holds the lock on this build's folder, so the IDE needs one of its own.
    script.env("CARGO_TARGET_DIR", Path::new(&env::var("OUT_DIR")?).join("ide"));
    // Cargo reads this script's output as instructions.
    script.stdout(std::io::stderr());
    if !script.status()?.success() {
        return Err(FAILURE.into());
    }
    Ok(())
}

/// Whether Cargo has set the variable for this build's target, which is not the IDE's. Those that
/// say how to fetch crates, and how many jobs to run, hold for both.
fn belongs_to_this_build(name: &str) -> bool {
    let Some(rest) = name.strip_prefix("CARGO_") else {
        return name.starts_with("RUSTC") || name == "RUSTFLAGS";
    };
    let is_for_fetching = ["NET_", "REGISTR", "HTTP_"].iter().any(|start| rest.starts_with(start));
    !is_for_fetching && rest != "HOME" && rest != "MAKEFLAGS"
}
