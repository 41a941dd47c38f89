//! The statements that are a WMPro's own, or that it writes otherwise. Each becomes one of the shared statements.

use plantroom_base::diagnostic::{Code, Diagnostic};

use crate::script::lexer::TokenKind;
use crate::script::parser::{OwnStatement, Parser};
use crate::script::syntax::{
    Assignment, Expression, ExpressionKind, Name, Path, Reference, RoutineKind, Statement,
};
use crate::wmpro::objects::Class;

/// These may be written like `CALL Name`, with no parentheses.
const TAKE_A_BARE_NAME: &[&str] = &[
    "CALL",
    "RESET",
    "SEND",
    "SILENCE",
    "LOGENTRY",
    "DISABLEALARM",
    "ENABLEALARM",
    "SETMANUALOVERRIDE",
    "CLRMANUALOVERRIDE",
];

/// The parameter number of a channel's value.
const CHANNEL_VALUE: u32 = 507;

/// What a parameter number in `PUTPAR` stands for.
enum PutTarget {
    /// An object's value.
    Value(Class),
    /// A setting that may change while the program runs, by its name after the object's dot.
    Adjustable(Class, &'static str),
    /// A setting that is compiled in.
    Fixed,
    /// Something that a gateway has in another form or not at all, with what to do about it.
    Elsewhere(&'static str),
}

impl<'a> Parser<'a, '_> {
    pub(super) fn wmpro_statement(&mut self) -> OwnStatement<'a> {
        let word = self.peek().text;
        if TAKE_A_BARE_NAME.contains(&word) && self.ahead(1).kind == TokenKind::Word {
            return OwnStatement::Read(Some(self.invocation_without_parentheses()));
        }
        if !matches!(word, "PUTPAR" | "UPDATE") || self.is_assigned() {
            return OwnStatement::Absent;
        }
        let word = self.peek();
        let Some(path) = self.path() else { return OwnStatement::Absent };
        let reference = self.reference(path);
        if self.routine_kind != Some(RoutineKind::Procedure) {
            let message = format!("`{}` can stand only in a `PROCEDURE`", word.text);
            self.diagnostics.push(Diagnostic::new(Code::Unexpected, word.span, message));
        }
        if word.text == "UPDATE" {
            return OwnStatement::Read(Some(Statement::Invoke(reference)));
        }
        OwnStatement::Read(self.put_parameter(reference))
    }

    fn invocation_without_parentheses(&mut self) -> Statement<'a> {
        let name = Name::from(self.advance());
        let arguments = vec![self.expression()];
        let span = name.span.to(self.previous().span);
        Statement::Invoke(Reference { path: Path::of(name), arguments, span })
    }

    /// `PUTPAR(number, x, y, z, value)`, where x is the object's number.
    /// Values, scales and limits become assignments. Other settings are the project file's.
    fn put_parameter(&mut self, reference: Reference<'a>) -> Option<Statement<'a>> {
        let Reference { mut arguments, span, .. } = reference;
        let Some((number, object_number)) = put_address(&arguments) else {
            let wrong = Diagnostic::new(
                Code::WrongArguments,
                span,
                "`PUTPAR` takes four numbers and a value",
            );
            self.diagnostics.push(wrong.help("write it like `PUTPAR(902, 1, 0, 0, 21.5)`"));
            return None;
        };
        let (class, rest) = match PutTarget::of(number as u32) {
            PutTarget::Value(class) => (class, Vec::new()),
            PutTarget::Adjustable(class, text) => (class, vec![Name { text, span }]),
            PutTarget::Fixed => {
                let message = format!(
                    "parameter {number} is a setting, which a running program cannot change"
                );
                let fixed = Diagnostic::new(Code::Unsupported, span, message);
                self.diagnostics.push(fixed.help("give it in a `DEFINE`, or in plantroom.toml"));
                return None;
            }
            PutTarget::Elsewhere(reason) => {
                self.no_effect(span, &format!("parameter {number}"), reason);
                return None;
            }
        };
        let Some(object) = class.object(object_number) else {
            let message = format!("there is no object {object_number}");
            self.diagnostics.push(Diagnostic::new(Code::OutOfRange, arguments[1].span, message));
            return None;
        };
        let first = Name { text: object.name(), span };
        self.implied_names.push(first);
        let is_channel_value = number == f64::from(CHANNEL_VALUE);
        let operator = if is_channel_value { Assignment::Channel } else { Assignment::Variable };
        let value = arguments.pop()?;
        Some(Statement::Assign {
            target: Path { first, rest },
            operator,
            operator_span: span,
            value,
        })
    }
}

impl PutTarget {
    fn of(number: u32) -> Self {
        match number {
            503 => Self::Adjustable(Class::Channel, "SCALE"),
            504 => Self::Adjustable(Class::Channel, "OFFSET"),
            CHANNEL_VALUE => Self::Value(Class::Channel),
            510 => Self::Adjustable(Class::Channel, "MATHPAR1"),
            511 => Self::Adjustable(Class::Channel, "MATHPAR2"),
            512 => Self::Adjustable(Class::Channel, "MATHPAR3"),
            902 => Self::Value(Class::Parameter),
            1105 => Self::Adjustable(Class::Alarm, "LIMIT1"),
            1106 => Self::Adjustable(Class::Alarm, "LIMIT2"),
            1107 => Self::Adjustable(Class::Alarm, "HYSTERESIS"),
            1108 => Self::Adjustable(Class::Alarm, "ONDELAY"),
            1109 => Self::Adjustable(Class::Alarm, "OFFDELAY"),
            500..1200 | 1300..1400 | 1700..1800 | 2000..2200 => Self::Fixed,
            14 | 16 => Self::Elsewhere("a gateway keeps its own time, in the project's `timezone`"),
            21 | 24 => Self::Elsewhere("give the project a `name` in plantroom.toml"),
            233..=236 | 259 | 260 => Self::Elsewhere(
                "the mail server is set on the gateway, and the recipients under `[notifications]`",
            ),
            1200..1300 => {
                Self::Elsewhere("set the database up in a `DEFINE`, or under `[databases]`")
            }
            1600..1700 => {
                Self::Elsewhere("write a summary page under `[summaries]` in plantroom.toml")
            }
            1800..1900 => Self::Elsewhere("an overview is a picture here; draw it in the IDE"),
            1900..2000 | 2200..2300 => {
                Self::Elsewhere("set the mail up under `[reports]` in plantroom.toml")
            }
            2300..2400 => {
                Self::Elsewhere("write a `WMSHAREDEVICE`, or use a bus of the kind `wmshare`")
            }
            _ => Self::Elsewhere("it belongs to the controller's own hardware or web pages"),
        }
    }
}

/// The parameter's number and the object's, where the arguments are four plain numbers and a value.
fn put_address(arguments: &[Expression]) -> Option<(f64, f64)> {
    let [number, x, y, z, _value] = arguments else { return None };
    let literal = |argument: &Expression| match argument.kind {
        ExpressionKind::Number(number) => Some(number),
        _ => None,
    };
    literal(y)?;
    literal(z)?;
    Some((literal(number)?, literal(x)?))
}
