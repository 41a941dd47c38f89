//! The sample code of each keyword.

use plantroom_core::compile::compile;
use plantroom_core::language::Language;
use plantroom_core::openbas::{KeywordLanguage, sample_of, samples};
use plantroom_testbench::bench::{Bench, report};

use crate::scripts::script;

#[test]
fn every_keyword_stands_in_its_sample() {
    for keyword in Language::Openbas.keywords() {
        let sample = sample_of(keyword).unwrap_or_else(|| panic!("{keyword} has no sample"));
        let code = sample.code(KeywordLanguage::English);
        assert!(code.split_whitespace().any(|word| word == keyword), "{keyword}:\n{code}");
    }
    assert_eq!(sample_of("calendrier"), sample_of("SCHEDULE"));
    assert_eq!(sample_of("BANANA"), None);
}

#[test]
fn every_sample_compiles_and_runs_in_every_language() {
    for sample in samples() {
        let english = sample.code(KeywordLanguage::English);
        for (name, language) in KeywordLanguage::NAMES {
            let code = sample.code(language);
            let project = script(&format!("{name}\n{code}"));
            let warnings = if sample.keywords.contains(&"STOP_BIT_0") { 2 } else { 0 };
            assert_eq!(compile(&project).diagnostics.len(), warnings, "{}", report(&project));
            assert!(language != KeywordLanguage::German || code != english, "{}", sample.title);
            Bench::of(&project).run(2);
        }
    }
}
