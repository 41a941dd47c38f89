//! No text makes the compiler panic, hang or overflow its stack.

use plantroom_core::compile::compile;
use plantroom_core::highlight;
use plantroom_core::language::Language;
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, HEATING, application};
use plantroom_testbench::damage::{assert_handled, edits, mangle, seeded};
use proptest::prelude::*;

/// The codes of a lone script's diagnostics.
fn codes(text: &str) -> Vec<&'static str> {
    let diagnostics = compile(&Project::of([("a.upg", text)])).diagnostics;
    diagnostics.iter().map(|found| found.code.id()).collect()
}

fn routine(statements: &str) -> String {
    application(&format!("OUTPUTS X; ROUTINE R BEGIN {statements} END;"))
}

#[test]
fn deep_nesting_gives_one_error() {
    for opening in ["(", "-", "NOT ", "2^", "ABS(", "1+(", "1 OR 1 AND 1 = 1 | 1 & 1 + 1 * ("] {
        assert_eq!(
            codes(&routine(&format!("X <- {}1;", opening.repeat(20_000)))),
            ["E0401"],
            "{opening}"
        );
    }
    assert_eq!(codes(&routine(&"IF 1 THEN ".repeat(20_000))), ["E0401"]);
}

#[test]
fn long_flat_code_is_fine() {
    let body = format!(
        "OUTPUTS X; ROUTINE R BEGIN X <- X{}; IF 0 THEN {} ENDIF; END;",
        " + 1".repeat(20_000),
        "ELSIF 0 THEN ".repeat(5000)
    );
    assert_eq!(Bench::lone(&body).run(1).read("X"), [20_000.0]);
}

#[test]
fn a_long_chain_of_calls_is_refused() {
    let mut chain = String::new();
    for level in 0..5000 {
        chain += &format!("SUBROUTINE S{level} BEGIN CALL(S{}); END;\n", level + 1);
    }
    assert_eq!(codes(&application(&format!("{chain} SUBROUTINE S5000 BEGIN END;"))), ["E0401"]);
}

const WORDS: &str = "APPLICATION END ; ; ; A B INPUTS OUTPUTS ALARMS \
    ROUTINE SUBROUTINE BEGIN VAR BUFFER [ ] 3 IF THEN ELSE ELSIF ENDIF \
    if end ( ) <- := = . , : CALL GROUP OF COLLECTION IS \
    TYPEDEF INSTANCE PRIVATE SELECT ALL SORT BY ITERATOR SUBAPPLICATIONS \
    NOT - “ \" \n å § HEX( PRINT COUNT MAX ROUTIN ELSEIF <–";

/// Up to 40 of [`WORDS`], in any order.
fn words() -> impl Strategy<Value = Vec<&'static str>> {
    let word = prop::sample::select(WORDS.split(' ').collect::<Vec<_>>());
    prop::collection::vec(word, 0..40)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_mangled_project_is_handled(edits in edits()) {
        assert_handled(&mangle(&HEATING, &edits));
    }

    #[test]
    fn a_soup_of_words_is_handled(words in words()) {
        assert_handled(&Project::of([("a.upg", &*format!("APPLICATION A {}", words.join(" ")))]));
    }

    #[test]
    fn each_fuzz_target_takes_any_bytes(
        target in 0..crate::targets::ALL.len(),
        bytes in prop::collection::vec(any::<u8>(), 0..14),
    ) {
        let (_, run) = crate::targets::ALL[target];
        run(&bytes);
    }

    #[test]
    fn any_text_is_handled(text in ".{0,60}") {
        assert_handled(&Project::of([("a.upg", &*text)]));
        assert_handled(&Project::of([("plantroom.toml", &*text)]));
        for (range, _) in highlight::line(Language::Ultra, &text) {
            prop_assert!(text.get(range).is_some());
        }
    }
}
