//! Edits within one rung: its contacts, its branches and its outputs.

use plantroom_base::project::Span;

use super::editor::{Editor, Side};
use super::error::EditError;
use super::lines::{start_of, statement_lines};
use super::writer;
use crate::ladder::element::{Element, Kind};
use crate::ladder::rung::{Item, Logic, Rung};
use crate::ladder::selection::Selection;
use crate::ladder::spelling::{self, BRANCH_COMMENT};
use crate::ladder::tree::Network::{self, Parallel, Series};
use crate::lexer::TokenKind;

/// The vendor's controller takes no longer line.
const LONGEST_LINE: usize = 240;

impl Editor<'_> {
    /// Each of these edits returns what is selected afterwards.
    pub(super) fn insert(
        &mut self,
        rung: &Rung,
        selection: Selection,
        side: Side,
        element: &Element,
    ) -> Result<Item, EditError> {
        let mut logic = logic_of(rung)?;
        let element = self.checked(element)?;
        let item = if element.kind.is_test() {
            let test = Network::Part(spelling::test(&element, self.symbols.language));
            insert_test(&mut logic, rung, selection, side, test)?
        } else {
            self.insert_output(&mut logic, rung, selection.item, side, &element)?
        };
        self.rewrite(rung, logic)?;
        Ok(item)
    }

    pub(super) fn replace(
        &mut self,
        rung: &Rung,
        item: Item,
        element: &Element,
    ) -> Result<Item, EditError> {
        let part = rung.part(item).ok_or(EditError::NothingSelected)?;
        if part.element == *element {
            return Ok(item);
        }
        if !part.element.kind.alternatives().contains(&element.kind) {
            return Err(EditError::WrongSide);
        }
        let is_same_part =
            (part.element.kind, &part.element.operand) == (element.kind, &element.operand);
        let element = self.checked(element)?;
        // A delay's time stands on its timer's rung.
        if is_same_part && matches!(element.kind, Kind::OnDelay | Kind::OffDelay) {
            return Ok(item);
        }
        if element.kind == Kind::Statement {
            self.replace_statement(rung, element.operand);
            return Ok(item);
        }
        let mut logic = logic_of(rung)?;
        if let Item::Test(number) = item {
            let test = Network::Part(spelling::test(&element, self.symbols.language));
            logic.condition = logic.condition.replace(number..=number, |_| test);
        } else {
            self.refuse_twice(rung, &element, Some(item))?;
            remove_actions(&mut logic, part.then_place, part.else_place);
            let else_place = part.else_place.unwrap_or(0);
            self.add_actions(&mut logic, &element, part.then_place, else_place)?;
        }
        self.rewrite(rung, logic)?;
        Ok(item)
    }

    pub(super) fn negate(&mut self, rung: &Rung, item: Item) -> Result<Item, EditError> {
        let element = &rung.part(item).ok_or(EditError::NoOpposite)?.element;
        let kind = element.kind.opposite().ok_or(EditError::NoOpposite)?;
        self.replace(rung, item, &Element { kind, ..element.clone() })
    }

    pub(super) fn delete(&mut self, rung: &Rung, selection: Selection) -> Result<Item, EditError> {
        let mut logic = logic_of(rung)?;
        let mut next = Item::Output(0);
        if let Some(tests) = selection.tests(rung) {
            logic.condition = logic.condition.replace(tests.clone(), |_| Network::WIRE);
            if let Some(last) = logic.condition.part_count().checked_sub(1) {
                next = Item::Test(last.min(*tests.start()));
            }
        } else if let Some(part) = rung.part(selection.item) {
            remove_actions(&mut logic, part.then_place, part.else_place);
        }
        if logic.then.is_empty() {
            return Err(EditError::LastOutput);
        }
        self.rewrite(rung, logic)?;
        Ok(next)
    }

    /// With no output selected, it goes below those that have power while the condition holds.
    fn insert_output(
        &self,
        logic: &mut Logic,
        rung: &Rung,
        selected: Item,
        side: Side,
        element: &Element,
    ) -> Result<Item, EditError> {
        self.refuse_twice(rung, element, None)?;
        let step = usize::from(side != Side::Before);
        let (number, then_place) = match (selected, rung.part(selected)) {
            (Item::Output(number), Some(part)) => {
                let Some(then_place) = part.then_place else {
                    let else_place = part.else_place.unwrap_or(0) + step;
                    self.add_actions(logic, element, None, else_place)?;
                    return Ok(Item::Output(number + step));
                };
                (number + step, then_place + step)
            }
            _ => {
                let last = self.first_leaving(&logic.then);
                (last, last)
            }
        };
        let above =
            rung.parts.iter().filter(|part| part.then_place.is_some_and(|at| at < then_place));
        let else_place = above.filter_map(|part| part.else_place).max().map_or(0, |last| last + 1);
        self.add_actions(logic, element, Some(then_place), else_place)?;
        Ok(Item::Output(number))
    }

    /// With no `then_place`, the output stands behind the `ELSE`.
    fn add_actions(
        &self,
        logic: &mut Logic,
        element: &Element,
        then_place: Option<usize>,
        else_place: usize,
    ) -> Result<(), EditError> {
        let actions = spelling::actions(element, self.symbols.language);
        let (list, place) = match (then_place, actions.otherwise) {
            (None, Some(_)) => return Err(EditError::BehindElse),
            (None, None) => (&mut logic.otherwise, else_place),
            (Some(place), None) => (&mut logic.then, place),
            (Some(place), Some(undoing)) => {
                let else_place = else_place.min(self.first_leaving(&logic.otherwise));
                logic.otherwise.insert(else_place, undoing);
                (&mut logic.then, place)
            }
        };
        list.insert(place, actions.then);
        let first_leaving = self.first_leaving(list);
        let cuts_others_off = first_leaving == place && place + 1 < list.len();
        if first_leaving < place || cuts_others_off {
            return Err(EditError::AfterJump);
        }
        Ok(())
    }

    /// The place of the first action that leaves the statement, or else the number of actions.
    fn first_leaving(&self, actions: &[String]) -> usize {
        let leaves = |action: &String| {
            let first =
                spelling::tokens(action, self.symbols.language).first().map(|token| token.kind);
            matches!(first, Some(TokenKind::Word("JUMP" | "END")))
        };
        actions.iter().position(leaves).unwrap_or(actions.len())
    }

    /// Two outputs for one object would undo each other, or be read back as one.
    fn refuse_twice(
        &self,
        rung: &Rung,
        element: &Element,
        replaced: Option<Item>,
    ) -> Result<(), EditError> {
        let Some(object) = self.symbols.object(&element.operand) else { return Ok(()) };
        for part in &rung.parts {
            let is_other_output =
                matches!(part.item, Some(Item::Output(_))) && part.item != replaced;
            let are_assignments = [element.kind, part.element.kind] == [Kind::Assignment; 2];
            if is_other_output
                && !are_assignments
                && self.symbols.object(&part.element.operand) == Some(object)
            {
                return Err(EditError::OutputTwice(element.operand.clone()));
            }
        }
        Ok(())
    }

    fn rewrite(&mut self, rung: &Rung, mut logic: Logic) -> Result<(), EditError> {
        logic.condition = logic.condition.tidied();
        let lines = writer::lines_of(&logic, &self.symbols)?;
        self.replace_lines(rung, lines);
        Ok(())
    }

    fn replace_statement(&mut self, rung: &Rung, text: String) {
        if text.len() <= LONGEST_LINE {
            self.replace_lines(rung, vec![text]);
            return;
        }
        let words: Vec<_> = text.split_whitespace().map(str::to_owned).collect();
        self.replace_lines(rung, statement_lines(&words));
    }

    /// The comments between the rung's old lines go above the new ones, so that none is lost.
    fn replace_lines(&mut self, rung: &Rung, lines: Vec<String>) {
        let code = Span { start: rung.start, ..rung.span };
        let mut all = Vec::new();
        for token in spelling::tokens(self.lines.text(code), self.symbols.language) {
            if token.kind == TokenKind::Comment && !token.text.ends_with(BRANCH_COMMENT) {
                all.push(token.text.to_owned());
            }
        }
        all.extend(lines);
        self.add_new_timer(start_of(self.whole_lines(rung)));
        self.lines.replace_code(code, &all);
    }
}

fn logic_of(rung: &Rung) -> Result<Logic, EditError> {
    rung.logic.clone().ok_or(EditError::WholeStatement)
}

/// With no test selected, it goes before, after or around the whole condition.
fn insert_test(
    logic: &mut Logic,
    rung: &Rung,
    selection: Selection,
    side: Side,
    test: Network<String>,
) -> Result<Item, EditError> {
    let count = logic.condition.part_count();
    if side == Side::Below && count == 0 {
        return Err(EditError::NothingToBranch);
    }
    // What stands before an output stands after the condition.
    let is_output = matches!(selection.item, Item::Output(_));
    let side = if is_output && side == Side::Before { Side::After } else { side };
    let join = |old| match side {
        Side::Before => Series(vec![test, old]),
        Side::After => Series(vec![old, test]),
        Side::Below => Parallel(vec![old, test]),
    };
    let old = std::mem::replace(&mut logic.condition, Network::WIRE);
    let (first, after_last) = match selection.tests(rung) {
        Some(tests) => {
            logic.condition = old.replace(tests.clone(), join);
            (*tests.start(), tests.end() + 1)
        }
        None => {
            logic.condition = join(old);
            (0, count)
        }
    };
    Ok(Item::Test(if side == Side::Before { first } else { after_last }))
}

fn remove_actions(logic: &mut Logic, then_place: Option<usize>, else_place: Option<usize>) {
    if let Some(place) = then_place {
        logic.then.remove(place);
    }
    if let Some(place) = else_place {
        logic.otherwise.remove(place);
    }
}
