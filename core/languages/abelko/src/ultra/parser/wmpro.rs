//! What only a WMPro's files have. Its manual's punctuation is lost, so separators are taken as they come.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_fieldbus::Framing;
use plantroom_model::app::{Alarm, Channel};

use super::Parser;
use crate::ultra::lexer::{Kind, Token};
use crate::ultra::objects::{CLASSES, Class, Object};
use crate::ultra::syntax::*;
use crate::ultra::words::WMPRO_PARTS;

/// The words that start a line of a `DEFINE`.
pub const PROPERTIES: &[&str] = &[
    "NAME",
    "UNIT",
    "DECIMALS",
    "VALUE",
    "SCALE",
    "OFFSET",
    "SOURCE",
    "MATH",
    "FLAGS",
    "XLABEL",
    "YLABEL",
    "VALUEPAIRS",
    "MESSAGE",
    "CONDITION",
    "HYSTERESIS",
    "FILTER",
    "ACTION",
    "ACTIONCHANNEL",
    "RESETFUNCTION",
    "TIMESTAMPS",
    "STARTSECTOR",
    "ENDSECTOR",
    "UPDATE",
    "CHANNELS",
];

impl<'a> Parser<'a, '_> {
    pub(super) fn wmpro_file(&mut self) -> Script<'a> {
        let mut script = Script::default();
        self.join_objects(&mut script.wmpro);
        self.pristine = self.tokens.clone();
        // Bare routines are what the editor of the third user script shows.
        let mut stage = Stage::User(3);
        while !self.is_done() {
            let (opening, wmpro) = (self.peek(), &mut script.wmpro);
            match WMPRO_PARTS.iter().copied().find(|part| self.eat_keyword(part)) {
                Some("USER") => {
                    self.expect_keyword("SCRIPT");
                    stage = Stage::User(self.whole(1..=3) as u8);
                    self.expect_keyword("BEGIN");
                    wmpro.routines.retain(|(earlier, _)| *earlier != stage);
                }
                Some("SCRIPT" | "NAME") => self.skip_until(&["DEFINITIONS"]),
                Some("DEFINITIONS" | "SYSTEM") => stage = Stage::Called,
                Some(part @ ("SHUTDOWN" | "EVENT")) => {
                    stage = Stage::Called;
                    if (self.ahead(2).text, self.ahead(3).text) != ("BEGIN", "END") {
                        self.no_effect::<()>(
                            opening.span,
                            &format!("the `{part}` section"),
                            "a WMPro does not run it either; it is kept for later versions",
                        );
                    }
                }
                Some("BOOT") => stage = Stage::Boot,
                Some("APPLICATION") => stage = Stage::Application,
                Some("ROUTINE") => {
                    wmpro.routines.push((stage, self.routine(opening, RoutineKind::EveryTick)))
                }
                Some("PROCEDURE") => {
                    self.is_in_procedure = true;
                    wmpro.routines.push((
                        if stage == Stage::Boot { stage } else { Stage::Called },
                        self.routine(opening, RoutineKind::Procedure),
                    ));
                    self.is_in_procedure = false;
                }
                Some("GROUP") => wmpro.groups.push(self.group(opening)),
                Some("DEFINE") => wmpro.definitions.extend(self.definition(opening)),
                Some("DEVICE") => wmpro.devices.extend(self.device_initialisation(opening)),
                Some("DEVICETYPE") => {
                    script.device_types.push(self.device_type(opening, Framing::Serial))
                }
                Some("AEADEVICE") => {
                    script.device_types.push(self.device_type(opening, Framing::Slots))
                }
                Some("WMSHAREDEVICE") => {
                    script.device_types.push(self.device_type(opening, Framing::Wmshare))
                }
                Some("AEACOM2") => self.pass_over(
                    opening,
                    "the AeACom configuration",
                    "its slot protocol is not public, so the simulator uses slots of its own",
                ),
                Some(_) => _ = self.eat(";") || self.eat("."),
                None if self.eat(";") || self.eat(":") => {}
                None => {
                    self.expected(
                        "`ROUTINE`, `GROUP`, `DEVICETYPE` or another part of a script",
                        WMPRO_PARTS,
                    );
                    self.advance();
                    self.skip_until(&[
                        "ROUTINE",
                        "PROCEDURE",
                        "GROUP",
                        "DEFINE",
                        "DEVICETYPE",
                        "USER",
                    ]);
                }
            }
        }
        script
    }

    /// Makes one name of each `CHANNEL [ 25 ]`, so that it can stand wherever a name can.
    fn join_objects(&mut self, wmpro: &mut Wmpro) {
        let (old, mut at) = (std::mem::take(&mut self.tokens), 0);
        while let Some(&token) = old.get(at) {
            let class = CLASSES.iter().find(|class| class.0 == token.text);
            at += match (class, &old[at + 1..]) {
                (
                    Some(&(word, class, count)),
                    [
                        Token { text: "[", .. },
                        Token { kind: Kind::Number(number), .. },
                        Token { text: "]", span, .. },
                        ..,
                    ],
                ) => {
                    let (span, object) = (token.span.to(*span), class.object(*number));
                    if object.is_none() {
                        self.diagnostics.push(
                            Diagnostic::new(
                                Code::OutOfRange,
                                span,
                                format!("there is no `{word}[{number}]`"),
                            )
                            .help(format!("they are numbered from 1 to {count}")),
                        );
                    }
                    let object = object.unwrap_or(Object { class, number: 1 });
                    wmpro.objects.entry(object).or_insert(span);
                    self.tokens.push(Token { text: object.name(), span, ..token });
                    4
                }
                _ => {
                    self.tokens.push(token);
                    1
                }
            };
        }
    }

    pub(super) fn aliases(&mut self) -> Aliases<'a> {
        let mut aliases = Aliases {
            has_heading: self.is_wmpro && self.eat_keyword("ALIAS"),
            ..Aliases::default()
        };
        while aliases.has_heading && self.sees_name() && self.ahead(1).kind != Kind::Word {
            let (name, _, target) = (self.name(), self.eat(":=") || self.expect("="), self.name());
            aliases.list.extend(name.zip(target));
            self.semicolon();
        }
        Aliases { end: self.previous().span.after(), ..aliases }
    }

    /// Statements that are a WMPro's own, or that it writes otherwise. None for any other.
    pub(super) fn wmpro_statement(&mut self) -> Option<Option<Statement<'a>>> {
        let (word, next) = (self.peek(), self.ahead(1));
        let takes_a_name = matches!(
            word.text,
            "CALL"
                | "RESET"
                | "SEND"
                | "SILENCE"
                | "LOGENTRY"
                | "DISABLEALARM"
                | "ENABLEALARM"
                | "SETMANUALOVERRIDE"
                | "CLRMANUALOVERRIDE"
        );
        if takes_a_name && next.kind == Kind::Word {
            let path = Path { first: self.name()?, rest: Vec::new() };
            let arguments = vec![self.expression()];
            return Some(Some(Statement::Invoke(Reference {
                span: word.span.to(self.previous().span),
                path,
                arguments,
            })));
        }
        if !matches!(word.text, "PUTPAR" | "UPDATE") || self.is_assigned() {
            return None;
        }
        let path = self.path()?;
        let reference = self.reference(path);
        if !self.is_in_procedure {
            self.diagnostics.push(Diagnostic::new(
                Code::Unexpected,
                word.span,
                format!("`{}` can stand only in a `PROCEDURE`", word.text),
            ));
        }
        Some(if word.text == "PUTPAR" {
            self.put_parameter(reference)
        } else {
            self.no_effect(word.span, "`UPDATE`", "inputs are updated between ticks")
        })
    }

    /// Values, scales and limits become assignments. Other settings are the project file's.
    fn put_parameter(
        &mut self,
        Reference { mut arguments, span, .. }: Reference<'a>,
    ) -> Option<Statement<'a>> {
        let numbers: Vec<_> =
            arguments
                .iter()
                .take(4)
                .map_while(|argument| {
                    if let ExpressionKind::Number(x) = argument.kind { Some(x) } else { None }
                })
                .collect();
        let (&[number, x, _, _], 5) = (&numbers[..], arguments.len()) else {
            self.diagnostics.push(
                Diagnostic::new(
                    Code::WrongArguments,
                    span,
                    "`PUTPAR` takes four numbers and a value",
                )
                .help("write it like `PUTPAR(902, 1, 0, 0, 21.5)`"),
            );
            return None;
        };
        let setting = |words: [&'a str; 5], index: u32| Some(words[index as usize]);
        let (object, setting) = match number as u32 {
            507 => (Class::Channel.object(x), None),
            902 => (Class::Parameter.object(x), None),
            number @ (503 | 504) => {
                (Class::Channel.object(x), setting(Channel::ADJUSTABLE, number - 503))
            }
            number @ 510..=512 => {
                (Class::Channel.object(x), setting(Channel::ADJUSTABLE, number - 508))
            }
            number @ 1105..=1109 => {
                (Class::Alarm.object(x), setting(Alarm::ADJUSTABLE, number - 1105))
            }
            500..1200 | 1300..1400 | 1700..1800 | 2000..2200 => {
                let fixed = Diagnostic::new(
                    Code::Unsupported,
                    span,
                    format!(
                        "parameter {number} is a setting, which a running program cannot change"
                    ),
                );
                self.diagnostics.push(fixed.help("give it in a `DEFINE`, or in plantroom.toml"));
                return None;
            }
            _ => {
                return self.no_effect(
                    span,
                    &format!("parameter {number}"),
                    "it belongs to the controller's own hardware or web pages",
                );
            }
        };
        let Some(object) = object else {
            self.diagnostics.push(Diagnostic::new(
                Code::OutOfRange,
                arguments[1].span,
                format!("there is no object {x}"),
            ));
            return None;
        };
        self.written.push((object, span));
        let target = Path {
            first: Name { text: object.name(), span },
            rest: Vec::from_iter(setting.map(|text| Name { text, span })),
        };
        let operator = if number == 507.0 { Assignment::Channel } else { Assignment::Variable };
        Some(Statement::Assign { target, operator, operator_span: span, value: arguments.pop()? })
    }

    fn definition(&mut self, opening: Token) -> Option<Definition<'a>> {
        let (name, _) = (self.name(), self.expect_keyword("AS"));
        if self.eat_keyword("CONSTANT") {
            let properties = vec![self.property(self.previous())];
            return Some(Definition { name: name?, object: None, properties });
        }
        let object =
            Object::named(self.peek().text).filter(|object| !matches!(object.class, Class::Device));
        if object.is_none() {
            self.expected("`CONSTANT`, or an object like `CHANNEL[1]`", &["CONSTANT"]);
            self.skip_until(&["END"]);
        }
        let mut properties = Vec::new();
        while !self.sees_any(&["END", "DEFINE", "ROUTINE", "PROCEDURE"]) && !self.is_done() {
            if Object::named(self.peek().text).is_some() || self.sees(";") {
                self.advance();
                continue;
            }
            let is_known = PROPERTIES.contains(&self.peek().text)
                || self.expected("a setting like `NAME` or `UNIT`", PROPERTIES);
            let key = self.advance();
            properties.extend(Some(self.property(key)).filter(|_| is_known));
        }
        self.end(opening);
        Some(Definition { name: name?, object: Some(object?), properties })
    }

    fn property(&mut self, key: Token<'a>) -> Property<'a> {
        let initiators = [
            (":=", Initiator::Always),
            ("<-", Initiator::UnlessEdited),
            ("=", Initiator::UnlessUsed),
        ];
        let initiator = initiators
            .into_iter()
            .find(|(symbol, _)| self.eat(symbol))
            .map_or(Initiator::UnlessEdited, |(_, initiator)| initiator);
        let mut tokens = Vec::new();
        // A line may have several statements, like `FILTER ON := 60; OFF := 120;`, so a `;` ends nothing.
        let is_over = |parser: &Self| {
            parser.is_done()
                || parser.sees_any(&[
                    "END",
                    "DEFINE",
                    "ROUTINE",
                    "PROCEDURE",
                    "SYSTEM",
                    "GROUP",
                    "DEVICE",
                ])
                || PROPERTIES.contains(&parser.peek().text)
        };
        let is_list = matches!(key.text, "FILTER" | "FLAGS" | "VALUEPAIRS" | "CHANNELS");
        while !is_over(self) && (is_list || self.previous().text != ";") {
            tokens.push(self.advance());
        }
        Property { key: Name { text: key.text, span: key.span }, initiator, tokens }
    }

    fn device_initialisation(&mut self, opening: Token) -> Option<DeviceInitialisation<'a>> {
        let first = self.peek();
        let Some(object) = Object::named(first.text).filter(|object| object.class == Class::Device)
        else {
            self.expected("a device like `DEV[1]`", &[]);
            self.skip_until(&["END"]);
            return None;
        };
        if self.ahead(1).text == "TO" {
            self.pass_over(
                opening,
                "a range of automatic devices",
                "AeACom's slot protocol is not public; add each device to plantroom.toml",
            );
            return None;
        }
        let mut device = DeviceInitialisation {
            object,
            span: first.span,
            title: "",
            type_id: Name { text: "", span: first.span },
            codes: Vec::new(),
            parameters: Vec::new(),
        };
        let mut list = None;
        while !self.is_done()
            && !self.sees_any(WMPRO_PARTS.strip_suffix(&["NAME"]).unwrap_or_default())
        {
            let token = self.advance();
            match (token.text, token.kind, list) {
                ("TYPEID", ..) => {
                    self.eat(":=");
                    device.type_id = Name { text: self.peek().text, span: self.advance().span };
                }
                (heading @ ("ACTIONS" | "INIT"), ..) => list = Some(heading),
                (_, Kind::Text(title), _) => device.title = title,
                (text, Kind::Word, Some(heading)) => {
                    let (name, _, sign) = (
                        Name { text, span: token.span },
                        self.eat(":=") || self.eat("=") || self.eat(":") || self.eat("("),
                        if self.eat("-") { -1.0 } else { 1.0 },
                    );
                    match (heading, self.peek().kind) {
                        ("ACTIONS", _) => device.codes.push((name, self.whole(0..=122))),
                        (_, Kind::Number(number)) => device.parameters.push((name, sign * number)),
                        _ => _ = self.expected("a number", &[]),
                    }
                }
                _ => {}
            }
        }
        self.end(opening);
        Some(device)
    }

    /// Skips a part that cannot apply here, with whatever in it is not made of our tokens.
    fn pass_over(&mut self, opening: Token, what: &str, reason: &str) {
        self.skip_until(WMPRO_PARTS);
        self.passed_over.push(opening.span.after().to(self.previous().span));
        _ = self.eat_keyword("END") && self.eat(";");
        self.no_effect::<()>(opening.span, what, reason);
    }

    fn no_effect<T>(&mut self, span: Span, what: &str, reason: &str) -> Option<T> {
        self.diagnostics.push(
            Diagnostic::new(Code::NoEffect, span, format!("{what} has no effect here"))
                .help(reason),
        );
        None
    }
}
