//! `check`, `build` and `sim`.

use crate::harness::{COUNTER, Folder, Outcome, examples};

#[test]
fn sim_prints_a_row_for_each_second() {
    let folder = Folder::with(&[("a.upg", COUNTER), ("in.csv", "t,Step\n1,0.1\n3,0\n")]);
    folder
        .run("sim a.upg --for 4s --set Gain=3 --inputs in.csv --watch Main.Nothing")
        .fails(1, "no value named `Main.Nothing`");
    let csv =
        folder.run("sim a.upg --for 4s --set Gain=3 --inputs in.csv --watch Ticks,Count.Sum").ok();
    assert_eq!(
        csv,
        "t,Ticks,Count.Sum\n0,1,0\n1,2,0.30000000000000004\n2,3,0.6000000000000001\n3,4,0.6000000000000001\n"
    );
}

#[test]
fn last_prints_only_the_final_row() {
    let csv = Folder::with_counter().run("sim site --for 1h --last --watch Count.Ticks").ok();
    assert_eq!(csv, "t,Count.Ticks\n3599,3600\n");
}

#[test]
fn start_is_local_time_and_print_goes_to_stderr() {
    let script = "APPLICATION A OUTPUTS Hour; \
        ROUTINE R BEGIN Hour <- TIME_HOUR; PRINT(DATE, TIME, \"h \", Hour); END; END APPLICATION;";
    let manifest = "format = 1\ntimezone = \"Europe/Stockholm\"\nprograms.A.source = \"a.txt\"";
    let folder = Folder::with(&[("a.txt", script), ("plantroom.toml", manifest)]);
    let outcome =
        folder.run("sim plantroom.toml --for 2s --start 2026-03-29T01:59:59 --watch A.Hour");
    assert_eq!(
        outcome.stderr,
        "t=0 print A: 2026-03-29 01:59:59 h 1\nt=1 print A: 2026-03-29 03:00:00 h 3\n"
    );
    assert_eq!(outcome.ok(), "t,A.Hour\n0,1\n1,3\n");
}

#[test]
fn check_names_file_line_and_column() {
    let folder = Folder::with_counter();
    folder.run("check site").ok();
    folder.write("site/src/count.upg", COUNTER.replace("Ticks + 1", "Tiks + 1"));
    folder.run("check site").fails(1, "site/src/count.upg:2:29");
}

#[test]
fn the_same_sources_build_the_same_bytes_wherever_they_lie() {
    let one = Folder::with_counter();
    let other = Folder::with_counter();
    other.write("site/src/count.upg", COUNTER.replace('\n', "\r\n"));
    one.run("build site -o a.image").ok();
    other.run(&format!("build {} -o b.image", other.path("site").display())).ok();
    assert_eq!(one.read("a.image"), other.read("b.image"));
    assert_eq!(
        one.run("sim a.image --for 2s --last --watch Count.Ticks").ok(),
        "t,Count.Ticks\n1,2\n"
    );
}

#[test]
fn build_overwrites_neither_a_source_nor_a_good_image_with_a_bad_one() {
    let folder =
        Folder::with(&[("a.upg", COUNTER), ("bad.upg", "APPLICATION"), ("a.image", "old")]);
    folder.run("build a.upg -o a.upg").fails(1, "is one of the sources");
    folder.run("build bad.upg -o a.image").fails(1, "E0204");
    assert_eq!(folder.read("a.upg"), COUNTER.as_bytes());
    assert_eq!(folder.read("a.image"), b"old");
}

#[test]
fn wrong_usage_exits_2_and_wrong_input_1() {
    let folder = Folder::with_counter();
    folder.write("in.csv", "t,Count.Step\n0,1\n\n2,warm\n");
    folder.write("photo.upg", b"\xff\xd8\0\0\x01");
    for (line, status, message) in [
        ("frobnicate", 2, "unrecognized subcommand"),
        ("sim site --watch A", 2, "--for"),
        ("sim site --for soon --watch A", 2, "not a duration"),
        ("sim site --for 1500ms --watch A", 2, "whole number of seconds"),
        ("sim site --for 1s --watch A --set A=nan", 2, "not a number"),
        ("check site --lang cobol", 2, "choose `ultra`"),
        ("check nowhere", 1, "cannot read nowhere"),
        ("check site/src", 1, "has no plantroom.toml"),
        ("check photo.upg", 1, "not a text file"),
        ("sim site --for 1s --watch Ticks", 1, "did you mean `Count.Ticks`?"),
        ("sim site --for 1s --watch Count.Sum --set Count.Gain=11", 1, "0 to 10"),
        (
            "sim site --for 1s --watch Count.Sum --inputs in.csv",
            1,
            "in.csv:4: Count.Step: `warm` is not a number",
        ),
        ("get A", 1, "PLANTROOM_TOKEN is not set"),
    ] {
        folder.run(line).fails(status, message);
    }
}

#[test]
fn every_example_compiles_with_no_warning() {
    for example in examples() {
        let outcome = Outcome::of(Folder::with(&[]).command("check").arg(example));
        assert_eq!(outcome.stderr, "No errors.\n");
    }
}

/// As Notepad saves "Unicode": UTF-16 with a byte order mark and Windows line ends.
fn utf16(text: &str) -> Vec<u8> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_project_saved_on_windows_gives_the_clean_result() {
    let folder = Folder::with(&[]);
    let manifest = utf16("format = 1\nprograms.A.source = 'mina filer/RÄKNARE.UPG'\n");
    folder.write("Pannrum Å/PLANTROOM.TOML", manifest);
    // Windows-1252 with no-break spaces, tabs and bare carriage returns.
    let mut script = b"% r\xe4knar\xa0upp\r".to_vec();
    script.extend(COUNTER.replace('\n', "\r").replace("<- ", "<-\t").bytes());
    script.push(0xa0);
    folder.write("Pannrum Å/mina filer/RÄKNARE.UPG", script);

    let sim = Outcome::of(folder.command("sim --for 3s --last --watch A.Ticks").arg("Pannrum Å"));
    assert_eq!(sim.ok(), "t,A.Ticks\n2,3\n");
}

#[test]
fn a_diagnostics_column_counts_characters_and_not_bytes() {
    let script = "APPLICATION B OUTPUTS X; ROUTINE R BEGIN PRINT(\"Ελλάδα 🔥\"); Y <- 1; END; END APPLICATION;";
    Folder::with(&[("b.upg", script)]).run("check b.upg").fails(1, "b.upg:1:61");
}
