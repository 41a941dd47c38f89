//! From a vendor's label to a name that a project can use.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

/// A name that a project can use: `Voltage L1-N` becomes `VoltageL1N`. With no name, the address stands in.
pub fn identifier(name: &str, address: &str) -> String {
    // A Mac writes an accent as a character of its own, which would split the word.
    let name: String = name.nfc().collect();
    let mut joined = String::new();
    for word in name.split(|character: char| !character.is_alphanumeric() && character != '_') {
        let mut characters = word.chars();
        if let Some(first) = characters.next() {
            joined.extend(first.to_uppercase());
            joined.extend(characters);
        }
    }
    if joined.is_empty() {
        return format!("Register{}", address.replace(|sign: char| !sign.is_alphanumeric(), "_"));
    }
    if joined.starts_with(char::is_numeric) {
        return format!("_{joined}");
    }
    joined
}

/// Adds the first free one of `Name`, `Name_2`, `Name_3` and so on to `taken`, and returns it.
pub fn claim(wanted: &str, taken: &mut BTreeSet<String>) -> String {
    let mut name = wanted.to_owned();
    let mut copy = 1;
    while !taken.insert(name.clone()) {
        copy += 1;
        name = format!("{wanted}_{copy}");
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_accent_that_a_mac_writes_apart_stays_in_its_word() {
        assert_eq!(identifier("Flo\u{308}de", "0"), "Flöde");
    }
}
