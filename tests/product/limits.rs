//! What is too large is refused with its reason, under a cap on memory and on processor time.

use std::process::Command;

use crate::harness::*;

/// Checks `path` in a folder of these files, with at most 1 GB and 60 s of processor time.
#[track_caller]
fn assert_refused(files: &[(&str, &str)], path: &str, reason: &str) {
    let folder = Folder::with(files);
    let mut capped = Command::new("prlimit");
    capped
        .args(["--as=1000000000", "--cpu=60", env!("CARGO_BIN_EXE_plantroom"), "check", path])
        .current_dir(folder.path(""));
    Outcome::of(&mut capped).fails(1, reason);
}

#[track_caller]
fn assert_file_refused(name: &str, text: &str, reason: &str) {
    assert_refused(&[(name, text)], name, reason);
}

/// The lines for the numbers from 0 up to `count`.
fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[test]
fn files_and_projects_have_a_size() {
    assert_file_refused("a.upg", &" ".repeat(9 << 20), "larger than 8 MB");

    let names: Vec<_> = (0..1001).map(|number| format!("{number}.upg")).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), "")).collect();
    files.push(("plantroom.toml", "format = 1"));
    assert_refused(&files, ".", "at most 1000 files");
}

#[test]
fn nesting_has_a_depth_in_every_language() {
    let brackets = "(".repeat(100_000);
    let ultra = format!("APPLICATION A OUTPUTS X; ROUTINE R BEGIN X <- {brackets}");
    assert_file_refused("a.upg", &ultra, "E0401");
    assert_file_refused("a.spl", &format!("#CONST A = {brackets}"), "E0401");
    let openbas = format!("IF {}BI_1 THEN END", "BI_1 AND ".repeat(100_000));
    assert_file_refused("script_1.txt", &openbas, "error[E04");
    let project = format!("format = 1\nname = {}", "[".repeat(100_000));
    assert_refused(&[("plantroom.toml", &project)], ".", "plantroom.toml:2");
}

#[test]
fn what_multiplies_is_stopped() {
    // Twelve levels, each with ten copies of the next.
    let applications = lines(12, |level| {
        let copies = lines(10, |copy| format!("S{copy} : A{};", level + 1));
        format!("APPLICATION A{level} OUTPUTS X; SUBAPPLICATIONS {copies} END APPLICATION;")
    });
    assert_file_refused("a.upg", &(applications + "APPLICATION A12 END APPLICATION;"), "E0402");

    // The same with included files, and one that includes itself.
    let mut includes = Vec::new();
    for level in 0..11 {
        let text = lines(10, |_| format!("#INCLUDE <{}.spi>", level + 1));
        includes.push((format!("{level}.spi"), text));
    }
    let mut files: Vec<_> =
        includes.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    files.push(("11.spi", ""));
    files.push(("a.spl", "#INCLUDE <0.spi>\n#INCLUDE <a.spl>"));
    files.push(("plantroom.toml", "format = 1\nprograms.A.source = 'a.spl'"));
    assert_refused(&files, ".", "error[E0");
}

#[test]
fn channels_have_a_number() {
    let outputs = lines(400_000, |number| format!("C{number};"));
    let app = format!("APPLICATION A OUTPUTS {outputs} END APPLICATION;");
    assert_file_refused("a.upg", &app, "E0402");
}
