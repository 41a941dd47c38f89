//! Sample code for every keyword, from `samples.txt`. The editor, the command line and the wizard show it.

use plantroom_base::project::Project;

use crate::comments;
use crate::keywords::KeywordLanguage;
use crate::translate::translate;

/// A short script that compiles by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    pub title: &'static str,
    /// The English keywords that it is the sample of.
    pub keywords: Vec<&'static str>,
    english: String,
}

/// All of them, from the plainest on.
pub fn samples() -> Vec<Sample> {
    include_str!("samples.txt").split("\n== ").skip(1).map(Sample::read).collect()
}

/// That of a keyword in any of the languages.
pub fn sample_of(word: &str) -> Option<Sample> {
    let word = word.to_uppercase();
    let mut languages = KeywordLanguage::NAMES.into_iter();
    let english = languages.find_map(|(_, language)| language.keyword(&word))?;
    samples().into_iter().find(|sample| sample.keywords.contains(&english))
}

impl Sample {
    /// Its lines, for a program that has selected `language`.
    pub fn code(&self, language: KeywordLanguage) -> String {
        const PATH: &str = "script_1.txt";
        let project: Project = Project::of([(PATH, &*format!("ENGLISH\n{}", self.english))]);
        let translated =
            project.find(PATH).and_then(|file| translate(&project, file, language).ok());
        let text = translated.as_ref().and_then(|project| project.files.get(PATH));
        match text.and_then(|text| text.split_once('\n')) {
            Some((_selector, code)) => code.to_owned(),
            // Every script understands English.
            None => self.english.clone(),
        }
    }

    /// The same under its title, with every line a comment, so that it switches nothing until it has been adapted.
    pub fn as_comment(&self, language: KeywordLanguage) -> String {
        let mut text = format!("{} Sample: {}\n", comments::MARK, self.title);
        for line in self.code(language).lines() {
            text += &format!("{} {line}\n", comments::MARK);
        }
        text
    }

    fn read(text: &'static str) -> Self {
        let mut lines = text.trim_end().lines();
        let title = lines.next().unwrap_or_default();
        let mut sample = Self { title, keywords: Vec::new(), english: String::new() };
        for line in lines {
            match line.strip_prefix("+ ") {
                Some(keywords) => sample.keywords.extend(keywords.split(' ')),
                None => sample.english += &format!("{line}\n"),
            }
        }
        sample
    }
}
