//! Edits of whole rungs: adding, copying, deleting and moving them, and their comments and labels.

use plantroom_base::project::Span;

use super::editor::{Editor, Side};
use super::error::EditError;
use super::lines::{comment_lines, start_of};
use super::writer;
use crate::ladder::element::Element;
use crate::ladder::rung::{Logic, Rung, Timing};
use crate::ladder::spelling;
use crate::lexer::{self, Token, TokenKind};

impl Editor<'_> {
    /// With no neighbour, at the end of the main program. Returns the new rung's place.
    pub(super) fn add_rung(
        &mut self,
        neighbour: Option<usize>,
        side: Side,
        output: &Element,
    ) -> Result<usize, EditError> {
        if output.kind.is_test() {
            return Err(EditError::WrongSide);
        }
        let actions = spelling::actions(&self.checked(output)?, self.symbols.language);
        let logic = Logic::bare(vec![actions.then], Vec::from_iter(actions.otherwise));
        let lines = writer::lines_of(&logic, &self.symbols)?;
        let (number, place) = self.place_for_rung(neighbour, side);
        // A comment that stands alone at the end of a file is not the new rung's.
        if !self.lines.comment_above(place).range().is_empty() {
            self.lines.replace(place, &[String::new()]);
        }
        self.add_new_timer(place);
        self.lines.replace(place, &lines);
        self.rungs_added += 1;
        Ok(number)
    }

    /// Its comment goes with it. Its labels stay, since jumps lead there.
    pub(super) fn delete_rung(&mut self, rung: &Rung) {
        self.lines.replace(self.whole_lines(rung), &[]);
        self.rungs_added -= 1;
    }

    pub(super) fn duplicate_rung(&mut self, rung: &Rung) -> Result<(), EditError> {
        let code = self.code_lines(rung);
        match &rung.logic {
            // The copy needs bits of its own for its branches.
            Some(logic) if !logic.branch_bits.is_empty() => {
                let copy = Logic { branch_bits: Vec::new(), ..logic.clone() };
                self.lines.replace(code.after(), &writer::lines_of(&copy, &self.symbols)?);
            }
            _ => self.lines.copy_to(code, code.after()),
        }
        self.rungs_added += 1;
        Ok(())
    }

    pub(super) fn move_rung(&mut self, from: usize, to: usize) -> Result<(), EditError> {
        if to == from {
            return Err(EditError::NoFurther);
        }
        let rung = &self.ladder.rungs[from];
        let passed = self.ladder.rungs.get(to).ok_or(EditError::NoFurther)?;
        if (rung.timing == Timing::First) != (passed.timing == Timing::First) {
            return Err(EditError::ScheduleOrder);
        }
        let passed = self.whole_lines(passed);
        let place = if to < from { start_of(passed) } else { passed.after() };
        self.lines.move_to(self.whole_lines(rung), place);
        Ok(())
    }

    pub(super) fn set_comment(&mut self, rung: &Rung, text: &str) {
        if rung.comment != text {
            let old = self.lines.comment_above(self.code_lines(rung));
            self.lines.replace(old, &comment_lines(text));
        }
    }

    /// An empty name removes it.
    pub(super) fn set_label(&mut self, rung: &Rung, name: &str) -> Result<(), EditError> {
        if rung.timing == Timing::First {
            return Err(EditError::ScheduleOrder);
        }
        let name = name.trim();
        let is_one_word = name.chars().all(lexer::is_part_of_word);
        if !is_one_word {
            return Err(EditError::Unexpected(name.to_owned(), "Label"));
        }
        let line = [format!("[{name}]")];
        match &rung.label {
            None if name.is_empty() => {}
            None => self.lines.replace(start_of(self.whole_lines(rung)), &line),
            Some(old) if name.is_empty() => self.lines.replace(self.lines.around(old.span), &[]),
            Some(old) => self.lines.replace_words(old.span, name),
        }
        Ok(())
    }

    /// Where a delay has brought a new timer, the rung that sets it up goes in at `place`.
    pub(super) fn add_new_timer(&mut self, place: Span) {
        if let Some(line) = self.new_timer.take() {
            self.lines.replace(place, &[line]);
            self.rungs_added += 1;
            self.rungs_added_above += 1;
        }
    }

    /// With its comment.
    pub(super) fn whole_lines(&self, rung: &Rung) -> Span {
        let code = self.code_lines(rung);
        self.lines.comment_above(code).to(code)
    }

    /// A mail's subject and body are statements of their own, and belong to its rung.
    fn code_lines(&self, rung: &Rung) -> Span {
        let mut code = Span { start: rung.start, ..rung.span };
        if rung.timing == Timing::Apart
            && let Some(&file) = self.files.iter().find(|file| file.id == code.file)
        {
            let statements = lexer::statements(file, self.symbols.language);
            let after = statements.iter().skip_while(|tokens| tokens[0].span.start < rung.span.end);
            for tokens in after.take_while(|tokens| is_part_of_mail(tokens)) {
                code = code.to(tokens[tokens.len() - 1].span);
            }
        }
        self.lines.around(code)
    }

    /// The number that a new rung gets, and where its lines go.
    fn place_for_rung(&self, neighbour: Option<usize>, side: Side) -> (usize, Span) {
        let rungs = &self.ladder.rungs;
        let schedules = rungs.iter().take_while(|rung| rung.timing == Timing::First).count();
        let last_of_main = rungs.iter().rposition(|rung| rung.subroutine.is_none());
        let (number, side) = match neighbour.or(last_of_main) {
            Some(number) if number >= schedules && neighbour.is_some() => (number, side),
            Some(number) if number >= schedules => (number, Side::After),
            _ => (schedules, Side::Before),
        };
        let is_in_reach = |rung: &&Rung| neighbour == Some(number) || rung.subroutine.is_none();
        let Some(rung) = rungs.get(number).filter(is_in_reach) else {
            return (schedules, self.end_of_empty_main());
        };
        // Nothing runs after an `END`, so the rung that was meant to follow it comes just before it.
        if side == Side::Before || rung.is_end {
            return (number, start_of(self.whole_lines(rung)));
        }
        (number + 1, self.whole_lines(rung).after())
    }

    /// Before the first subroutine or `SCRIPT_END`, if there is one.
    fn end_of_empty_main(&self) -> Span {
        for &file in self.files {
            for tokens in lexer::statements(file, self.symbols.language) {
                if matches!(tokens[0].kind, TokenKind::Word("SUB_BEGIN" | "SCRIPT_END")) {
                    return start_of(self.lines.comment_above(self.lines.around(tokens[0].span)));
                }
            }
        }
        self.end_of_file()
    }
}

fn is_part_of_mail(tokens: &[Token]) -> bool {
    let second = tokens.get(1).map(|token| token.kind);
    matches!(second, Some(TokenKind::Word("E_MAIL_SUBJECT" | "E_MAIL_BODY")))
}
