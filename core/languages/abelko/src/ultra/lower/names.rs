//! From a dotted name to its symbol.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::suggest;

use super::builtin::{self, BUILTINS};
use super::symbol::Symbol;
use super::{Function, notes};
use crate::ultra::syntax::{Name, Path};

impl<'a> Function<'_, '_, '_, 'a> {
    /// Returns none where the name is wrong, which has then been reported.
    pub(super) fn resolve(&mut self, path: &Path) -> Option<Symbol<'a>> {
        self.unit.builder.charge(1, path.span())?;
        let mut symbol = self.find(path.first.text).or_else(|| self.unknown(path.first))?;
        let declared = self.scopes.iter().find_map(|scope| scope.get(path.first.text));
        self.unit.note_use(path.first, &symbol, declared.map(|&(_, span)| span));
        let mut owner = path.first;
        for &name in &path.rest {
            self.usable(&symbol, owner)?;
            let declaration = symbol.declaration_of(name.text);
            symbol = self
                .unit
                .adjustable(&symbol, name)
                .or_else(|| symbol.member(name.text, &self.unit.builder.app))
                .or_else(|| self.no_member(&symbol, owner, name))?;
            self.unit.note_use(name, &symbol, declaration);
            owner = name;
        }
        self.usable(&symbol, owner).map(|()| symbol)
    }

    pub(super) fn find(&self, name: &str) -> Option<Symbol<'a>> {
        let declared = self.scopes.iter().find_map(|scope| scope.get(name));
        declared.map(|(symbol, _)| symbol.clone()).or_else(|| builtin::find(name))
    }

    fn usable(&mut self, symbol: &Symbol, name: Name) -> Option<()> {
        match symbol {
            Symbol::Broken => None,
            Symbol::Private(reason) => {
                let message = format!("`{}` cannot be reached from here", name.text);
                self.unit.report(Diagnostic::new(Code::Private, name.span, message).help(*reason))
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
        notes::offer(self.unit.builder, name, own.chain(standard));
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
        self.unit.report(unknown.help(help).suggest(name.text, known))
    }

    fn no_member<T>(&mut self, symbol: &Symbol, owner: Name, name: Name) -> Option<T> {
        let members = symbol.member_names(&self.unit.builder.app);
        let app = &self.unit.builder.app;
        let described: Vec<_> = members
            .iter()
            .filter_map(|&text| Some((text, symbol.member(text, app)?.describe())))
            .collect();
        notes::offer(self.unit.builder, name, described);
        let help = match members[..] {
            [] => format!("remove `.{}`", name.text),
            _ => format!("after the dot can come {}", suggest::list(members.iter().copied())),
        };
        let message =
            format!("`{}` is {} and has no `{}`", owner.text, symbol.describe(), name.text);
        let unknown = Diagnostic::new(Code::UnknownMember, name.span, message);
        self.unit.report(unknown.help(help).suggest(name.text, members))
    }
}
