//! Takes one line's words in turn, and words the errors for those that are missing or of the wrong kind.

use std::ops::RangeInclusive;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::suggest;

use crate::syntax::Section;
use crate::{lexer, vocabulary};

/// The error is boxed, since it is far larger than what is parsed.
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

#[derive(Default)]
pub struct Cursor<'a> {
    /// What is left of the line.
    rest: &'a str,
    /// Where in the file `rest` starts.
    offset: usize,
    /// The word that was taken last. Errors point at it.
    pub last: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a str, span: Span) -> Self {
        Self { rest: line, offset: span.range().start, last: span }
    }

    /// Takes the next word. `what` is what the error calls it if it is missing.
    pub fn word(&mut self, what: &str) -> Parsed<&'a str> {
        self.next_word().ok_or_else(|| {
            Diagnostic::new(Code::Unexpected, self.last.after(), format!("{what} is missing here"))
                .into()
        })
    }

    /// Takes the next word if it is `wanted`.
    pub fn eat(&mut self, wanted: &str) -> bool {
        let is_next = lexer::words(self.rest).next().is_some_and(|(_, word)| word == wanted);
        if is_next {
            self.next_word();
        }
        is_next
    }

    /// Takes all that is left, `#` included, without the blanks around it. Returns it with its offset in the file.
    pub fn take_rest(&mut self) -> (usize, &'a str) {
        let rest = std::mem::take(&mut self.rest);
        let blanks = rest.len() - rest.trim_start().len();
        (self.offset + blanks, rest.trim())
    }

    pub fn number(&mut self, allowed: RangeInclusive<i32>) -> Parsed<i32> {
        let word = self.word("a number")?;
        // Read wider than is allowed, so that a number beyond 32 bits is out of range and not malformed.
        let wrong = match word.parse::<i64>().map(i32::try_from) {
            Ok(Ok(number)) if allowed.contains(&number) => return Ok(number),
            Ok(_) => self.wrong(Code::OutOfRange, format!("{word} is not allowed here")),
            Err(_) => self.wrong(Code::WrongNumber, format!("`{word}` is not a whole number")),
        };
        let help = format!("write a whole number from {} to {}", allowed.start(), allowed.end());
        Err(wrong.help(help).into())
    }

    /// Takes one of the words that the vocabulary has for `section`.
    pub fn keyword(&mut self, section: Section) -> Parsed<&'static str> {
        let what = format!("a word of `!{}`", section.name());
        let word = self.word(&what)?;
        self.choose(word, vocabulary::words_of(section).map(|known| (known, known)), &what)
    }

    /// The choice that `word` names. It is the word that was taken last.
    pub fn choose<T>(
        &self,
        word: &str,
        choices: impl IntoIterator<Item = (&'static str, T)>,
        what: &str,
    ) -> Parsed<T> {
        let mut names = Vec::new();
        for (name, choice) in choices {
            if name == word {
                return Ok(choice);
            }
            names.push(name);
        }
        let unknown = self.wrong(Code::Unexpected, format!("`{word}` is not {what}"));
        let help = format!("write {}", suggest::list(names.iter().copied()));
        Err(unknown.help(help).suggest(word, names).into())
    }

    /// Checks that no word is left.
    pub fn end(&mut self) -> Parsed<()> {
        let Some(word) = self.next_word() else { return Ok(()) };
        let extra = self.wrong(Code::Unexpected, format!("`{word}` is one word too many"));
        Err(extra.help("remove it").into())
    }

    /// An error at the word that was taken last.
    pub fn wrong(&self, code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.last, message)
    }

    fn next_word(&mut self) -> Option<&'a str> {
        let (start, word) = lexer::words(self.rest).next()?;
        if lexer::is_comment(word) {
            return None;
        }
        let end = start + word.len();
        self.last = Span::new(self.last.file, self.offset + start..self.offset + end);
        self.rest = &self.rest[end..];
        self.offset += end;
        Some(word)
    }
}
