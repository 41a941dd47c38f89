//! What is too large is refused with its reason, under a cap on memory and on processor time.

use std::process::Command;

use crate::harness::*;

#[track_caller]
fn assert_refused(files: &[(&str, &str)], path: &str, reason: &str) {
    let folder = Folder::with(files);
    let mut capped = Command::new("prlimit");
    capped
        .args(["--as=1000000000", "--cpu=60", env!("CARGO_BIN_EXE_plantroom"), "check", path])
        .current_dir(folder.path(""));
    Outcome::of(&mut capped).fails(1, reason);
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[test]
fn files_and_projects_have_a_size() {
    assert_refused(&[("a.upg", &" ".repeat(9 << 20))], "a.upg", "larger than 8 MB");
    let names: Vec<_> = (0..1001).map(|number| format!("{number}.upg")).collect();
    let files: Vec<_> = names
        .iter()
        .map(|name| (name.as_str(), ""))
        .chain([("plantroom.toml", "format = 1")])
        .collect();
    assert_refused(&files, ".", "at most 1000 files");
}

#[test]
fn nesting_has_a_depth_in_every_language() {
    let deep = "(".repeat(100_000);
    assert_refused(
        &[("a.upg", &format!("APPLICATION A OUTPUTS X; ROUTINE R BEGIN X <- {deep}"))],
        "a.upg",
        "E0401",
    );
    assert_refused(&[("a.spl", &format!("#CONST A = {deep}"))], "a.spl", "E0401");
    assert_refused(
        &[("script_1.txt", &format!("IF {}BI_1 THEN END", "BI_1 AND ".repeat(100_000)))],
        "script_1.txt",
        "error[E04",
    );
    assert_refused(
        &[("plantroom.toml", &format!("format = 1\nname = {}", "[".repeat(100_000)))],
        ".",
        "plantroom.toml:2",
    );
}

#[test]
fn what_multiplies_is_stopped() {
    let level = |n| {
        format!(
            "APPLICATION A{n} OUTPUTS X; SUBAPPLICATIONS {} END APPLICATION;",
            lines(10, |copy| format!("S{copy} : A{};", n + 1))
        )
    };
    assert_refused(
        &[("a.upg", &(lines(12, level) + "APPLICATION A12 END APPLICATION;"))],
        "a.upg",
        "E0402",
    );

    let texts: Vec<_> = (0..12)
        .map(|n| {
            (
                format!("{n}.spi"),
                lines(if n < 11 { 10 } else { 0 }, |_| format!("#INCLUDE <{}.spi>", n + 1)),
            )
        })
        .collect();
    let files: Vec<_> = texts
        .iter()
        .map(|(name, text)| (&**name, &**text))
        .chain([
            ("a.spl", "#INCLUDE <0.spi>\n#INCLUDE <a.spl>"),
            ("plantroom.toml", "format = 1\nprograms.A.source = 'a.spl'"),
        ])
        .collect();
    assert_refused(&files, ".", "error[E0");
}

#[test]
fn channels_have_a_number() {
    assert_refused(
        &[(
            "a.upg",
            &format!(
                "APPLICATION A OUTPUTS {} END APPLICATION;",
                lines(400_000, |n| format!("C{n};"))
            ),
        )],
        "a.upg",
        "E0402",
    );
}
