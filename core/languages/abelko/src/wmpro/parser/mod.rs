//! The outermost level of a WMPro's file, and where its grammar differs from UltraScript's.
//!
//! The manual's punctuation is lost, so separators are taken as they come.

mod define;
mod device;
mod precedence;
mod statement;

use std::collections::BTreeMap;

use plantroom_base::diagnostic::{Code, Diagnostic, Diagnostics};
use plantroom_base::project::{File, Span};
use plantroom_fieldbus::Framing;
use plantroom_vm::Binary;

use super::objects::{Class, Object};
use super::syntax::{Stage, WmproScript};
use super::words::WMPRO_PARTS;
use crate::dialect::Dialect;
use crate::script::lexer::{Token, TokenKind};
use crate::script::parser;
use crate::script::parser::{Grammar, OwnStatement, Parsed, Parser, Reading};
use crate::script::syntax::{DeviceType, Expression, RoutineKind};

/// All that one file holds.
#[derive(Default)]
pub struct WmproTree<'a> {
    pub device_types: Vec<DeviceType<'a>>,
    pub script: WmproScript<'a>,
}

pub fn parse(file: File<'_>) -> Parsed<WmproTree<'_>> {
    parser::parse(file, &WmproGrammar, |parser| parser.wmpro_file())
}

/// None unless `tokens` are just one expression. `warnings` then gets what there is to say of it.
pub fn lone_expression<'a>(
    tokens: &[Token<'a>],
    warnings: &mut Diagnostics,
) -> Option<Expression<'a>> {
    let last = *tokens.last()?;
    let end = Token { kind: TokenKind::End, text: "", span: last.span.after(), indent: None };
    let mut found = Diagnostics::default();
    let mut parser =
        Parser::new([tokens, &[end]].concat(), &WmproGrammar, Reading::Strict, &mut found);
    parser.original_tokens = parser.tokens.clone();
    let expression = parser.expression();
    if !parser.is_done() || found.has_errors() {
        return None;
    }
    for warning in found.into_sorted() {
        warnings.push(warning);
    }
    Some(expression)
}

/// Whether `text` can stand between two operands.
pub fn is_operator(text: &str) -> bool {
    precedence::OPERATORS.iter().any(|&(operator, ..)| operator == text)
}

struct WmproGrammar;

impl Grammar for WmproGrammar {
    fn operators(&self) -> &'static [(&'static str, Binary, u8)] {
        &precedence::OPERATORS
    }

    fn has_tight_power(&self) -> bool {
        false
    }

    fn has_aliases(&self) -> bool {
        true
    }

    fn has_device_groups(&self) -> bool {
        true
    }

    fn own_statement<'a>(&self, parser: &mut Parser<'a, '_>) -> OwnStatement<'a> {
        parser.wmpro_statement()
    }

    fn check_expression(&self, parser: &mut Parser, start: usize, expression: &Expression) {
        precedence::check(parser, start, expression);
    }
}

impl<'a> Parser<'a, '_> {
    fn wmpro_file(&mut self) -> WmproTree<'a> {
        let mut tree = WmproTree::default();
        tree.script.objects = self.join_objects();
        self.original_tokens = self.tokens.clone();
        // Bare routines are what the editor of the third user script shows.
        let mut stage = Stage::User(3);
        while !self.is_done() {
            let opening = self.peek();
            match self.eat_any(WMPRO_PARTS) {
                Some(keyword) => self.wmpro_part(keyword, opening, &mut stage, &mut tree),
                None => self.skip_between_parts(),
            }
        }
        for device_type in &mut tree.device_types {
            device_type.dialect = Dialect::Wmpro;
        }
        for name in &self.implied_names {
            if let Some(object) = Object::named(name.text) {
                tree.script.objects.entry(object).or_insert(name.span);
            }
        }
        tree
    }

    /// Reads what follows `keyword`. A heading changes the stage of the routines after it.
    fn wmpro_part(
        &mut self,
        keyword: &str,
        opening: Token,
        stage: &mut Stage,
        tree: &mut WmproTree<'a>,
    ) {
        let WmproTree { device_types, script } = tree;
        match keyword {
            "USER" => {
                *stage = self.user_script_heading();
                // A later script of one number takes the place of an earlier one.
                script.routines.retain(|(earlier, _)| earlier != stage);
            }
            "SCRIPT" | "NAME" => self.script_heading(),
            "DEFINITIONS" | "SYSTEM" => *stage = Stage::Called,
            "SHUTDOWN" | "EVENT" => {
                *stage = Stage::Called;
                self.warn_of_idle_section(keyword, opening);
            }
            "BOOT" => *stage = Stage::Boot,
            "APPLICATION" => *stage = Stage::Application,
            "ROUTINE" => {
                script.routines.push((*stage, self.routine(opening, RoutineKind::EveryTick)))
            }
            "PROCEDURE" => {
                if self.tokens[self.at.saturating_sub(2)].text == "APPLICATION" {
                    let reason =
                        "what runs every second is a `ROUTINE`; a procedure must be called";
                    self.no_effect(opening.span, "`APPLICATION` before a procedure", reason);
                }
                let runs = if *stage == Stage::Boot { Stage::Boot } else { Stage::Called };
                script.routines.push((runs, self.routine(opening, RoutineKind::Procedure)));
            }
            "GROUP" => script.groups.push(self.group(opening)),
            "DEFINE" => script.definitions.extend(self.definition(opening)),
            "DEVICE" if self.ahead(1).text == "TO" => {
                script.device_ranges.push(opening.span);
                let reason =
                    "AeACom's slot protocol is not public; add each device to plantroom.toml";
                self.pass_over(opening, "a range of automatic devices", reason);
            }
            "DEVICE" => script.devices.extend(self.device_initialisation(opening)),
            "DEVICETYPE" => device_types.push(self.device_type(opening, Framing::Serial)),
            "AEADEVICE" => device_types.push(self.device_type(opening, Framing::Slots)),
            "WMSHAREDEVICE" => device_types.push(self.device_type(opening, Framing::Wmshare)),
            "AEACOM2" => {
                let reason =
                    "its slot protocol is not public, so the simulator uses slots of its own";
                self.pass_over(opening, "the AeACom configuration", reason);
            }
            // The `END` of a whole script.
            _ => {
                if !self.eat(";") {
                    self.eat(".");
                }
            }
        }
    }

    /// An application script's name, version and the like, which are only there for its reader.
    fn script_heading(&mut self) {
        while !self.is_done() && (!self.sees_any(WMPRO_PARTS) || self.sees_any(&["SCRIPT", "NAME"]))
        {
            if self.advance().text != "MODE" {
                continue;
            }
            if matches!(self.peek().kind, TokenKind::Symbol(_)) {
                self.advance();
            }
            if self.peek().text != "GOLIATH" {
                let reason = "`GOLIATH` is the only one that a WMPro has";
                self.no_effect(self.peek().span, "this hardware mode", reason);
            }
        }
    }

    /// `SCRIPT n BEGIN`, after `USER`.
    fn user_script_heading(&mut self) -> Stage {
        self.expect_keyword("SCRIPT");
        let number = self.whole(1..=3) as u8;
        self.expect_keyword("BEGIN");
        Stage::User(number)
    }

    /// Every application script has these sections, so only one with something in it is warned of.
    fn warn_of_idle_section(&mut self, keyword: &str, opening: Token) {
        let is_empty = self.ahead(2).text == "BEGIN" && self.ahead(3).text == "END";
        if !is_empty {
            let reason = "a WMPro does not run it either; it is kept for later versions";
            self.no_effect(opening.span, &format!("the `{keyword}` section"), reason);
        }
    }

    fn skip_between_parts(&mut self) {
        if self.eat(";") || self.eat(":") {
            return;
        }
        self.expected("`ROUTINE`, `GROUP`, `DEVICETYPE` or another part of a script", WMPRO_PARTS);
        self.advance();
        self.skip_until(&["ROUTINE", "PROCEDURE", "GROUP", "DEFINE", "DEVICETYPE", "USER"]);
    }

    /// Makes one token of each `CHANNEL [ 25 ]`, so that it can stand wherever a name can.
    /// Returns each object, with where it is first named.
    fn join_objects(&mut self) -> BTreeMap<Object, Span> {
        let mut objects = BTreeMap::new();
        let separate = std::mem::take(&mut self.tokens);
        let mut rest = &separate[..];
        while let [token, after @ ..] = rest {
            if let [opening, inside, closing, after_object @ ..] = after
                && opening.text == "["
                && closing.text == "]"
                && let TokenKind::Number(number) = inside.kind
                && let Ok(class) = token.text.parse()
            {
                let span = token.span.to(closing.span);
                let object = self.numbered_object(class, number, span);
                objects.entry(object).or_insert(span);
                self.tokens.push(Token { text: object.name(), span, ..*token });
                rest = after_object;
            } else {
                self.tokens.push(*token);
                rest = after;
            }
        }
        objects
    }

    /// A wrong number is reported, and counts as 1.
    fn numbered_object(&mut self, class: Class, number: f64, span: Span) -> Object {
        if let Some(object) = class.object(number) {
            return object;
        }
        let message = format!("there is no `{class}[{number}]`");
        let help = format!("they are numbered from 1 to {}", class.count());
        self.diagnostics.push(Diagnostic::new(Code::OutOfRange, span, message).help(help));
        Object { class, number: 1 }
    }

    /// Skips a part that cannot apply here, with whatever in it is not made of our tokens.
    fn pass_over(&mut self, opening: Token, what: &str, reason: &str) {
        self.skip_until(WMPRO_PARTS);
        self.passed_over.push(opening.span.after().to(self.previous().span));
        if self.eat_keyword("END") {
            self.eat(";");
        }
        self.no_effect(opening.span, what, reason);
    }

    /// Warns of something that a WMPro accepts, and that does nothing on a gateway.
    fn no_effect(&mut self, span: Span, what: &str, reason: &str) {
        let message = format!("{what} has no effect here");
        self.diagnostics.push(Diagnostic::new(Code::NoEffect, span, message).help(reason));
    }
}
