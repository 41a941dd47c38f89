//! Each language's table of keywords, held against its compiler and against the end of its page.
//!
//! After a change to a table, run its test with `PLANTROOM_WRITE_PAGES=1` to write the page's end anew.
#![allow(clippy::disallowed_methods, reason = "the cases and the pages are files")]

use std::path::Path;
use std::{env, fs};

use plantroom_core::language::Language;
use plantroom_testbench::keywords;

#[test]
fn ultrascripts_keywords_do_as_its_page_says() {
    assert_table_holds(Language::Ultra, "ultra.cases");
}

#[test]
fn the_keywords_of_spl_do_as_its_page_says() {
    assert_table_holds(Language::Spl, "spl.cases");
}

#[test]
fn the_keywords_of_task_files_do_as_their_page_says() {
    assert_table_holds(Language::Taskfile, "task-files.cases");
}

#[test]
fn wmpros_keywords_do_as_its_page_says() {
    assert_table_holds(Language::Wmpro, "wmpro.cases");
}

#[test]
fn the_keywords_of_openbas_do_as_its_page_says() {
    assert_table_holds(Language::Openbas, "openbas.cases");
}

#[test]
fn a_word_with_no_case_or_a_wrong_value_or_no_run_is_a_fault() {
    let cases = "\
== frame
-- a.upg
APPLICATION A OUTPUTS X; ROUTINE R BEGIN X <- $VALUE; END; END APPLICATION;
== Wrong
words ABS SQRT BANANA
reports precedence
-- $VALUE ABS(-2)
-- run
wait 1s
expect X = 3
== Idle
words SIGN
-- $VALUE SIGN(1)
";
    let faults = keywords::faults(Language::Ultra, cases).join("\n");
    for expected in [
        "no case has `ROUND` among its `words`",
        "no case `reports pasted-text`",
        "`SQRT` is not in its files",
        "the table lacks `BANANA`",
        "the porting report lacks `precedence`",
        "this does not hold",
        "it must run and expect something to prove `SIGN`",
    ] {
        assert!(faults.contains(expected), "{expected}:\n{faults}");
    }
}

#[track_caller]
fn assert_table_holds(language: Language, cases: &str) {
    let core = Path::new(env!("CARGO_MANIFEST_DIR"));
    let cases = fs::read_to_string(core.join("tests/suite/keywords").join(cases)).unwrap();
    let mut faults = keywords::faults(language, &cases);

    let page_name = language.front_end().keyword_table().unwrap().page;
    let path = core.join("../docs").join(page_name);
    let page = fs::read_to_string(&path).unwrap();
    let expected = keywords::with_tables(&page, language);
    if page != expected {
        if env::var_os("PLANTROOM_WRITE_PAGES").is_some() {
            fs::write(path, expected).unwrap();
        } else {
            faults
                .push(format!("{page_name} does not end as the table says; see this file's head"));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
