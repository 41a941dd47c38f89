//! `plantroom sample`: prints sample code for a keyword of OpenBAS.

use std::io::Write;

use anyhow::{Result, bail};
use plantroom_core::openbas::{self, KeywordLanguage};
use plantroom_core::suggest::{self, choice_named};

#[derive(clap::Args)]
pub struct Options {
    /// In any of the six languages. With none, the samples and their keywords are listed
    keyword: Option<String>,
    /// english, french, spanish, german, italian or dutch
    #[arg(long = "in", value_name = "LANGUAGE", default_value = "english")]
    #[arg(value_parser = |name: &str| choice_named(&KeywordLanguage::NAMES, &name.to_lowercase()))]
    language: KeywordLanguage,
}

/// What it prints for a keyword is a whole script.
pub fn run(options: &Options) -> Result<()> {
    let Some(keyword) = &options.keyword else { return list_samples() };
    let Some(sample) = openbas::sample_of(keyword) else {
        let known = openbas::samples().into_iter().flat_map(|sample| sample.keywords);
        let hint = suggest::hint(&keyword.to_uppercase(), known);
        bail!("`{keyword}` is no keyword of OpenBAS{hint}");
    };
    let selector = suggest::name_of(&KeywordLanguage::NAMES, options.language).to_uppercase();
    write!(std::io::stdout(), "{selector}\n{}", sample.code(options.language))?;
    Ok(())
}

fn list_samples() -> Result<()> {
    for sample in openbas::samples() {
        writeln!(std::io::stdout(), "{}: {}", sample.title, sample.keywords.join(" "))?;
    }
    Ok(())
}
