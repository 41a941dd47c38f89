//! The headings of a table's columns: the form in which they are compared, and how a user names a column.

use unicode_normalization::UnicodeNormalization;

use crate::suggest;
use crate::table::Row;

/// The user has named a column that a file does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no single column is `{name}`; give its number from 1, or its heading: {headings}")]
pub struct UnknownColumn {
    pub name: String,
    headings: String,
}

/// Lower case, with only letters and digits, without accents, and without a remark in brackets.
pub fn keyword(text: &str) -> String {
    let mut word = String::new();
    for character in without_remark(text).nfd().flat_map(char::to_lowercase) {
        match character {
            'ł' => word.push('l'),
            'ß' => word.push_str("ss"),
            _ if character.is_alphanumeric() => word.push(character),
            _ => {}
        }
    }
    word
}

/// What stands before the first bracket.
pub fn without_remark(text: &str) -> &str {
    text.split(['(', '[']).next().unwrap_or(text).trim()
}

/// Whether `word` is one of `words`, which have spaces between them.
pub fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// What a message calls a column: its heading on one line, or its number where it has none.
pub fn label(header: &Row, column: usize) -> String {
    match header.cell(column) {
        "" => format!("column {}", column + 1),
        heading => heading.split_whitespace().collect::<Vec<_>>().join(" "),
    }
}

/// The one of `width` columns that `name` stands for: its heading, its number from 1, or the start of its heading.
pub fn column_named(header: &Row, width: usize, name: &str) -> Result<usize, UnknownColumn> {
    let wanted = name.trim().to_lowercase();
    let labels: Vec<String> = (0..width).map(|column| label(header, column)).collect();
    let mut equal = Vec::new();
    let mut longer = Vec::new();
    for (column, label) in labels.iter().enumerate() {
        let label = label.to_lowercase();
        if label == wanted {
            equal.push(column);
        } else if label.starts_with(&wanted) {
            longer.push(column);
        }
    }
    match (&equal[..], wanted.parse::<usize>(), &longer[..]) {
        (&[only], _, _) | ([], Err(_), &[only]) => Ok(only),
        (_, Ok(number), _) if (1..=width).contains(&number) => Ok(number - 1),
        _ => {
            let headings = suggest::list(labels.iter().map(String::as_str));
            Err(UnknownColumn { name: name.to_owned(), headings })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_has_no_accent_case_or_remark() {
        assert_eq!(keyword("Długość [B]"), "dlugosc");
        assert_eq!(keyword("Größe (Worte)"), "grosse");
    }

    #[test]
    fn a_column_is_named_by_its_heading_its_number_or_a_start_that_no_other_has() {
        let cells = ["Temp", "Temp 2", "Humidity, %"].map(str::to_owned).to_vec();
        let header = Row { line: 1, cells };
        let named = |name| column_named(&header, 4, name).ok();
        assert_eq!(["temp", "4", "Hum"].map(named), [Some(0), Some(3), Some(2)]);
        assert_eq!(["Te", "5", "0"].map(named), [None; 3]);
    }
}
