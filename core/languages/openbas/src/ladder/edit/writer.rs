//! Writes a rung's logic as lines of a script.
//!
//! `AND` and `OR` go from left to right, so an `IF` can only hold a branching that starts at the left rail. Any other
//! gets a line above the rung and a result bit, and is drawn in its place again by `painter::branches`.

use super::error::EditError;
use super::lines::statement_lines;
use crate::comments;
use crate::keywords::KeywordLanguage;
use crate::ladder::element::{Element, Kind};
use crate::ladder::rung::Logic;
use crate::ladder::spelling::{self, BRANCH_COMMENT};
use crate::ladder::symbols::Symbols;
use crate::ladder::tree::Network;
use crate::objects::{Class, Object};

struct Writer {
    language: KeywordLanguage,
    /// For branches. The next one to be taken is last.
    free_bits: Vec<Object>,
    lines: Vec<String>,
}

/// The rung's own statement comes last.
pub fn lines_of(logic: &Logic, symbols: &Symbols) -> Result<Vec<String>, EditError> {
    // Taking them from the top keeps them away from the numbers that people choose.
    let mut free_bits = symbols.free_objects(Class::Bit);
    free_bits.extend(logic.branch_bits.iter().rev());
    let mut writer = Writer { language: symbols.language, free_bits, lines: Vec::new() };
    let is_bare = logic.condition.part_count() == 0 && logic.otherwise.is_empty();
    if is_bare && logic.then.len() == 1 {
        return Ok(logic.then.clone());
    }
    if let Some(formula) = writer.formula(logic) {
        return Ok(statement_lines(&formula));
    }
    writer.conditional(&logic.condition, &logic.then, &logic.otherwise)?;
    Ok(writer.lines)
}

impl Writer {
    /// A rung like `BO_1 = AND BI_1 BI_2` keeps that form for as long as it can.
    fn formula(&self, logic: &Logic) -> Option<Vec<String>> {
        let ([then], [otherwise]) = (&logic.then[..], &logic.otherwise[..]) else { return None };
        let (target, _) = then.split_once(' ')?;
        let coil = spelling::actions(&Element::new(Kind::Coil, target), self.language);
        if !logic.is_formula || coil.then != *then || coil.otherwise.as_ref() != Some(otherwise) {
            return None;
        }
        let mut words = vec![format!("{target} =")];
        let members = match &logic.condition {
            Network::Part(_) => std::slice::from_ref(&logic.condition),
            Network::Series(members) if members.is_empty() => return None,
            Network::Series(members) | Network::Parallel(members) => {
                words.push(self.joint(&logic.condition).to_owned());
                members
            }
        };
        let is_on = spelling::test(&Element::new(Kind::Contact, ""), self.language);
        for member in members {
            let Network::Part(test) = member else { return None };
            words.push(test.strip_suffix(&is_on)?.to_owned());
        }
        Some(words)
    }

    fn conditional(
        &mut self,
        condition: &Network<String>,
        then: &[String],
        otherwise: &[String],
    ) -> Result<(), EditError> {
        let mut pieces = self.tests(condition)?;
        for (keyword, actions) in [("THEN", then), ("ELSE", otherwise)] {
            for (place, action) in actions.iter().enumerate() {
                let keyword = if place == 0 { keyword } else { "ALSO" };
                pieces.push(format!("{} {action}", self.language.spell(keyword)));
            }
        }
        self.lines.extend(statement_lines(&pieces));
        Ok(())
    }

    /// Each with the keyword before it.
    fn tests(&mut self, network: &Network<String>) -> Result<Vec<String>, EditError> {
        let start = self.language.spell("IF");
        let members = match network {
            Network::Part(test) => return Ok(vec![format!("{start} {test}")]),
            Network::Series(members) | Network::Parallel(members) => members,
        };
        let Some((first, others)) = members.split_first() else {
            return Ok(vec![format!("{start} {}", self.language.spell("TRUE"))]);
        };
        let mut tests = self.tests(first)?;
        for member in others {
            let test = match member {
                Network::Part(test) => test.clone(),
                _ => self.branch(member)?,
            };
            tests.push(format!("{} {test}", self.joint(network)));
        }
        Ok(tests)
    }

    /// Writes the line for a branching, and returns the test that stands for it.
    fn branch(&mut self, network: &Network<String>) -> Result<String, EditError> {
        let bit = self.free_bits.pop().ok_or(EditError::NoneLeft(Class::Bit.describe()))?;
        let bit = bit.spelt_in(self.language);
        let coil = spelling::actions(&Element::new(Kind::Coil, &bit), self.language);
        self.conditional(network, &[coil.then], coil.otherwise.as_slice())?;
        if let Some(line) = self.lines.last_mut() {
            *line += &format!(" {} {BRANCH_COMMENT}", comments::MARK);
        }
        Ok(spelling::test(&Element::new(Kind::Contact, bit), self.language))
    }

    fn joint(&self, group: &Network<String>) -> &'static str {
        self.language.spell(if matches!(group, Network::Series(_)) { "AND" } else { "OR" })
    }
}
