//! The manual's pages, as `scripts/pack-manual.js` writes them, and finding a place in them.

use gloo::net::http::Request;
use serde::Deserialize;

const MAX_HITS: usize = 30;
/// In characters.
const EXCERPT_LENGTH: usize = 140;

#[derive(Deserialize)]
pub struct Manual {
    pub pages: Vec<ManualPage>,
}

#[derive(Deserialize)]
pub struct ManualPage {
    /// Like `buses.md`.
    pub file: String,
    pub sections: Vec<Section>,
}

/// What stands under one heading.
#[derive(Deserialize)]
pub struct Section {
    pub anchor: String,
    pub heading: String,
    pub html: String,
    text: String,
    /// What is written as code in it, and the codes of diagnostics.
    words: Vec<String>,
}

/// What the user wants to read about.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Topic {
    /// Like `buses.md`, or `buses.md#the-bus-monitor`.
    pub place: String,
    /// A keyword or a code. The first section of that page that has it goes before `place`'s own.
    pub word: String,
    /// A table of the project file, like `devices`. The section that is named after it goes before all else.
    pub table: String,
    /// What the selected thing says of itself: its name, and then its lines.
    pub about: Vec<String>,
}

/// A section that a search has found.
pub struct Hit {
    pub place: String,
    pub title: String,
    pub excerpt: String,
}

impl Topic {
    pub fn at(place: &str) -> Self {
        Self { place: place.to_owned(), ..Self::default() }
    }
}

impl Manual {
    pub async fn fetch() -> Result<Self, gloo::net::Error> {
        Request::get("manual.json").send().await?.json().await
    }

    /// The numbers of a page and of one of its sections.
    pub fn locate(&self, topic: &Topic) -> Option<(usize, usize)> {
        if !topic.table.is_empty() {
            let heading = format!("[{}", topic.table);
            for (number, page) in self.pages.iter().enumerate() {
                if let Some(section) = page.find(|section| section.heading.contains(&heading)) {
                    return Some((number, section));
                }
            }
        }
        let (file, anchor) = topic.place.split_once('#').unwrap_or((&topic.place, ""));
        let number = self.pages.iter().position(|page| page.file == file)?;
        let page = &self.pages[number];
        let is_the_word = |word: &String| word.eq_ignore_ascii_case(&topic.word);
        let section = page
            .find(|section| section.words.iter().any(is_the_word))
            .or_else(|| page.find(|section| section.anchor == anchor));
        Some((number, section.unwrap_or_default()))
    }

    /// The sections that have every word, with those first that have them in their heading.
    pub fn search(&self, typed: &str) -> Vec<Hit> {
        let typed = typed.to_lowercase();
        let has_all = |text: &str| {
            let text = text.to_lowercase();
            typed.split_whitespace().all(|word| text.contains(word))
        };
        let mut by_heading = Vec::new();
        let mut by_text = Vec::new();
        for page in &self.pages {
            for section in page.sections.iter().filter(|section| has_all(&section.text)) {
                let list = if has_all(&section.heading) { &mut by_heading } else { &mut by_text };
                list.push(Hit {
                    place: format!("{}#{}", page.file, section.anchor),
                    title: page.title_of(section),
                    excerpt: section.excerpt(&typed),
                });
            }
        }
        by_heading.into_iter().chain(by_text).take(MAX_HITS).collect()
    }
}

impl ManualPage {
    pub fn title(&self) -> &str {
        self.sections.first().map_or(&self.file, |section| &section.heading)
    }

    fn title_of(&self, section: &Section) -> String {
        if section.heading == self.title() {
            return section.heading.clone();
        }
        format!("{}: {}", self.title(), section.heading)
    }

    fn find(&self, is_wanted: impl Fn(&Section) -> bool) -> Option<usize> {
        self.sections.iter().position(is_wanted)
    }
}

impl Section {
    /// The start of the first sentence that has the first of the words. They are in lower case.
    fn excerpt(&self, typed: &str) -> String {
        let word = typed.split_whitespace().next().unwrap_or_default();
        let body = self.text.strip_prefix(&self.heading).unwrap_or(&self.text);
        let sentence = body.split_inclusive(". ").find(|own| own.to_lowercase().contains(word));
        let sentence = sentence.unwrap_or(body).trim();
        match sentence.char_indices().nth(EXCERPT_LENGTH) {
            Some((end, _)) => format!("{}…", &sentence[..end]),
            None => sentence.to_owned(),
        }
    }
}
