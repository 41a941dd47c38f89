//! From a dotted name to its symbol, or to a message that says what could stand there.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::Span;
use plantroom_base::suggest;

use super::function::FunctionLowering;
use super::notes;
use crate::script::scope::builtin::BUILTINS;
use crate::script::scope::symbol::Symbol;
use crate::script::syntax::{Name, Path};

impl<'a> FunctionLowering<'_, '_, '_, 'a> {
    /// Returns none where the name is wrong, which has then been reported.
    pub fn resolve(&mut self, path: &Path) -> Option<Symbol<'a>> {
        self.instance.builder.charge(1, path.span())?;
        let Some(mut symbol) = self.find(path.first.text) else { return self.unknown(path.first) };
        let declaration = self.declared(path.first.text).map(|&(_, span)| span);
        self.instance.note_use(path.first, &symbol, declaration);

        let mut owner = path.first;
        for &name in &path.rest {
            self.usable(&symbol, owner)?;
            let declaration = symbol.declaration_of(name.text);
            symbol = self.member_of(&symbol, owner, name)?;
            self.instance.note_use(name, &symbol, declaration);
            owner = name;
        }
        self.usable(&symbol, owner)?;
        Some(symbol)
    }

    /// What a name with no dot stands for. It reports nothing.
    pub fn find(&self, name: &str) -> Option<Symbol<'a>> {
        match self.declared(name) {
            Some((symbol, _)) => Some(symbol.clone()),
            None => Symbol::builtin(name),
        }
    }

    /// The innermost of the program's own declarations of `name`.
    pub fn declared(&self, name: &str) -> Option<&(Symbol<'a>, Span)> {
        self.scopes.iter().find_map(|scope| scope.get(name))
    }

    fn member_of(&mut self, symbol: &Symbol<'a>, owner: Name, name: Name) -> Option<Symbol<'a>> {
        if let Some(setting) = self.instance.adjustable(symbol, name) {
            return Some(setting);
        }
        if let Some(member) = symbol.member(name.text, &self.instance.builder.app) {
            return Some(member);
        }
        self.no_member(symbol, owner, name)
    }

    /// None for a symbol that is broken, or that is out of this reader's reach.
    fn usable(&mut self, symbol: &Symbol, name: Name) -> Option<()> {
        match symbol {
            Symbol::Broken => None,
            Symbol::Private(reason) => {
                let message = format!("`{}` cannot be reached from here", name.text);
                self.instance
                    .report(Diagnostic::new(Code::Private, name.span, message).help(*reason))
            }
            _ => Some(()),
        }
    }

    fn unknown<T>(&mut self, name: Name) -> Option<T> {
        let own = self
            .scopes
            .iter()
            .copied()
            .flatten()
            .map(|(&text, (symbol, _))| (text, symbol.describe()));
        let standard =
            BUILTINS.iter().map(|&(text, builtin)| (text, Symbol::Builtin(builtin).describe()));
        notes::offer(self.instance.builder, name, own.chain(standard));
        let declared = self.scopes.iter().flat_map(|scope| scope.keys().copied());
        let known = declared.chain(BUILTINS.iter().map(|&(name, _)| name));
        let help = match name.text.to_uppercase().as_str() {
            "TRUE" | "FALSE" | "ON" | "OFF" => "write 1 for true and 0 for false",
            "DATE" => "`DATE` can only stand in `PRINT`",
            _ => {
                "declare it under `INPUTS`, `OUTPUTS`, `CHANNELS`, `PARAMETERS` or the routine's `VAR`"
            }
        };
        let unknown = Diagnostic::new(
            Code::UnknownName,
            name.span,
            format!("`{}` is not declared", name.text),
        );
        self.instance.report(unknown.help(help).suggest(name.text, known))
    }

    fn no_member<T>(&mut self, symbol: &Symbol, owner: Name, name: Name) -> Option<T> {
        let members = symbol.member_names(&self.instance.builder.app);
        let app = &self.instance.builder.app;
        let described: Vec<_> = members
            .iter()
            .filter_map(|&text| Some((text, symbol.member(text, app)?.describe())))
            .collect();
        notes::offer(self.instance.builder, name, described);
        let help = match members[..] {
            [] => format!("remove `.{}`", name.text),
            _ => format!("after the dot can come {}", suggest::list(members.iter().copied())),
        };
        let message =
            format!("`{}` is {} and has no `{}`", owner.text, symbol.describe(), name.text);
        let unknown = Diagnostic::new(Code::UnknownMember, name.span, message);
        self.instance.report(unknown.help(help).suggest(name.text, members))
    }
}
