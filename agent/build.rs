//! Rebuilds the binary when the IDE that it embeds has been built anew.

fn main() {
    println!("cargo::rerun-if-changed=../dist");
}
