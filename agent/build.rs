//! Sees to the IDE that the binary embeds. A release build from a bare checkout, as `cargo install` makes,
//! builds it first.

use std::path::Path;
use std::process::Command;
use std::{env, error::Error};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../dist");
    println!("cargo::rerun-if-env-changed=PLANTROOM_WITHOUT_IDE");
    if Path::new("../dist/index.html.gz").exists()
        || env::var("PROFILE")? != "release"
        || env::var_os("PLANTROOM_WITHOUT_IDE").is_some()
    {
        return Ok(());
    }
    let mut script = Command::new("../scripts/build-ide");
    // What Cargo has set is for this build's target, and it holds the lock on this build's folder.
    let is_cargos = |name: &str| {
        (name.starts_with("CARGO_")
            && !matches!(name, "CARGO_HOME" | "CARGO_MAKEFLAGS")
            && !name.starts_with("CARGO_NET_")
            && !name.starts_with("CARGO_REGISTR")
            && !name.starts_with("CARGO_HTTP_"))
            || name.starts_with("RUSTC")
            || name == "RUSTFLAGS"
    };
    env::vars_os()
        .filter(|(name, _)| name.to_str().is_some_and(is_cargos))
        .for_each(|(name, _)| _ = script.env_remove(name));
    let status = script
        .env("CARGO_TARGET_DIR", Path::new(&env::var("OUT_DIR")?).join("ide"))
        .stdout(std::io::stderr())
        .status()?;
    if status.success() {
        Ok(())
    } else {
        Err("the IDE cannot be built; mend what the lines above say, or set PLANTROOM_WITHOUT_IDE=1".into())
    }
}
