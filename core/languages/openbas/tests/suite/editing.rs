//! The translator, and what the editor knows of a script.

use plantroom_core::assist::{Survey, complete};
use plantroom_core::openbas::{KeywordLanguage, translate};
use plantroom_core::project::Project;
use plantroom_testbench::bench::image;

use crate::scripts::script;

#[test]
fn a_translation_keeps_comments_messages_case_and_layout() {
    let english = script(
        "// IF it is cold\n\
         if ai_1 <  5 THEN  BO_1 = ON \\\n\tELSE LG_1 = OFF // ELSE\n\
         SMS_TEXT BO_1 TO +15555550100 SMS_TEXT IF ON\n",
    );
    let german =
        translate(&english, english.iter().next().unwrap(), KeywordLanguage::German).unwrap();
    assert_eq!(
        german.files["script_1.txt"],
        "GERMAN\n// IF it is cold\n\
         ob ae_1 <  5 DANN  BA_1 = EINSCHALT \\\n\tSONST LG_1 = AUSSCHALT // ELSE\n\
         SMS_TEXT BA_1 TO +15555550100 SMS_TEXT IF ON\n"
    );
    assert_eq!(image(&german).app().code, image(&english).app().code);
}

#[test]
fn a_translation_is_refused_where_names_are_words_of_the_new_language() {
    let taken = script("DEFINE AI_1 Media\nDEFINE AI_2 IA_7\n[E]\nAO_1 = media");
    let collisions =
        translate(&taken, taken.iter().next().unwrap(), KeywordLanguage::Italian).unwrap_err();
    assert_eq!(
        collisions
            .iter()
            .map(|found| &taken.files["script_1.txt"][found.span.range()])
            .collect::<Vec<_>>(),
        ["Media", "IA_7", "E"]
    );
}

#[test]
fn the_editor_explains_completes_and_renames() {
    let project = Project::of([
        (
            "plantroom.toml",
            "format = 1\nprograms.P.source = 'script_1.txt'\nchannels.'P.ROOM'.unit = 'K'",
        ),
        ("script_def.txt", "DUTCH\nDEFINE AI_1 = ROOM // By the door"),
        ("script_1.txt", "ALS room > 1 DAN BU_1 = 1"),
    ]);
    let survey = Survey::of(project.clone());
    let found = survey.explain("script_1.txt", 5, "P").unwrap();
    assert_eq!(found.what, "an analog input");
    assert_eq!(found.help, "By the door");
    assert_eq!(found.value.as_deref(), Some("P.ROOM"));
    assert!(survey.explain("script_1.txt", 1, "P").unwrap().help.contains("THEN"));
    let offered: Vec<_> =
        complete(&project, "script_1.txt", 5).into_iter().map(|candidate| candidate.text).collect();
    assert_eq!(offered[0], "ROOM");
    assert!(offered.contains(&"GEMIDDELDE".to_owned()), "{offered:?}");
    let renamed = survey.renamed("script_1.txt", 5, "HALL").unwrap();
    assert!(renamed.iter().all(|file| file.text.contains("HALL")), "{renamed:?}");
}
