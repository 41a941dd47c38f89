//! The arguments of built-in functions and statements. Each method returns them, or says how to write them.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::Value;
use plantroom_model::app::{AlarmId, CalendarId, ChannelId, TelegramId};

use super::function::FunctionLowering;
use crate::script::scope::symbol::Symbol;
use crate::script::syntax::{ExpressionKind, Reference};

impl<'a> FunctionLowering<'_, '_, '_, 'a> {
    /// Resolves the name before the parentheses.
    pub fn resolve_or_check_arguments(&mut self, reference: &Reference) -> Option<Symbol<'a>> {
        if let Some(symbol) = self.resolve(&reference.path) {
            return Some(symbol);
        }
        // What the arguments should be is unknown, but their own names can still be wrong.
        for argument in &reference.arguments {
            match (&argument.kind, argument.as_path()) {
                (ExpressionKind::Text(_), _) => {}
                (_, Some(path)) if path.first.text == "DATE" => {}
                (_, Some(path)) => {
                    self.resolve(path);
                }
                (_, None) => {
                    self.value(argument);
                }
            }
        }
        None
    }

    pub fn no_arguments(&mut self, reference: &Reference) -> Option<()> {
        if reference.arguments.is_empty() {
            return Some(());
        }
        let message = format!("`{}` takes no argument", reference.path);
        let wrong = Diagnostic::new(Code::WrongArguments, reference.span, message);
        self.instance
            .report(wrong.help("remove the parentheses, or put an operator like `*` before them"))
    }

    pub fn number_argument(&mut self, reference: &Reference) -> Option<Value> {
        match &reference.arguments[..] {
            [argument] => Some(self.value(argument)),
            _ => self.wrong_arguments(reference, "one value", "x"),
        }
    }

    pub fn channel_argument(&mut self, reference: &Reference) -> Option<ChannelId> {
        self.named_argument(reference, "Channel", |symbol| match symbol {
            Symbol::Channel { id, .. } => Some(id),
            _ => None,
        })
    }

    pub fn alarm_argument(&mut self, reference: &Reference) -> Option<AlarmId> {
        self.named_argument(reference, "Channel.Alarm", |symbol| match symbol {
            Symbol::Alarm(id) => Some(id),
            _ => None,
        })
    }

    pub fn calendar_argument(&mut self, reference: &Reference) -> Option<CalendarId> {
        self.named_argument(reference, "Calendar", |symbol| match symbol {
            Symbol::Calendar(id) => Some(id),
            _ => None,
        })
    }

    pub fn telegram_argument(&mut self, reference: &Reference) -> Option<TelegramId> {
        self.named_argument(reference, "Telegram", |symbol| match symbol {
            Symbol::Telegram(id) => Some(id),
            _ => None,
        })
    }

    /// Reports that the arguments are not `wanted`, and shows `example` in their place.
    pub fn wrong_arguments<T>(
        &mut self,
        reference: &Reference,
        wanted: &str,
        example: &str,
    ) -> Option<T> {
        let wrong = Diagnostic::new(
            Code::WrongArguments,
            reference.span,
            format!("`{}` takes {wanted}", reference.path),
        );
        self.instance.report(wrong.help(format!("write it like `{}({example})`", reference.path)))
    }

    /// The one argument, which must name something that `pick` accepts. The last word of `example` says what that is.
    fn named_argument<T>(
        &mut self,
        reference: &Reference,
        example: &str,
        pick: fn(Symbol<'a>) -> Option<T>,
    ) -> Option<T> {
        if let [argument] = &reference.arguments[..] {
            if let ExpressionKind::Missing = argument.kind {
                return None;
            }
            if let Some(path) = argument.as_path()
                && let Some(picked) = pick(self.resolve(path)?)
            {
                return Some(picked);
            }
        }
        let kind = example.rsplit('.').next().unwrap_or(example).to_lowercase();
        self.wrong_arguments(reference, &format!("the name of one {kind}"), example)
    }
}
