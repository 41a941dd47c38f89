//! What the editor's index is told of each name, where there is an index.

use plantroom_base::project::Span;
use plantroom_frontend::index::{CURSOR, Candidate, Meaning};
use plantroom_frontend::ir::Builder;

use super::instance::InstanceLowering;
use crate::script::scope::symbol::{Access, Symbol};
use crate::script::syntax::Name;

impl InstanceLowering<'_, '_> {
    /// Notes where a name is declared, and publishes its full name where the project file can use that.
    pub fn note_declaration(&mut self, name: Name, symbol: &Symbol) {
        if self.builder.index.is_none() {
            return;
        }
        let app = &self.builder.app;
        let full_name = match symbol {
            // A collection's field is only another name for a channel.
            Symbol::Channel { access: Access::Field | Access::InputField, .. } => None,
            Symbol::Alarm(id) => Some(app.alarms[id.index()].name.clone()),
            Symbol::Variable(slot) => {
                app.variables.last().filter(|last| last.slot == *slot).map(|last| last.name.clone())
            }
            _ => Some(self.qualify(&[name.text])),
        };
        let meaning = Meaning {
            what: symbol.describe(),
            declaration: Some(name.span),
            slot: symbol.slot(app),
        };
        if let Some(index) = &mut self.builder.index {
            index.mention(name.span, meaning);
            if let Some(full_name) = full_name {
                index.publish(full_name, meaning);
            }
        }
    }

    pub fn note_use(&mut self, name: Name, symbol: &Symbol, declaration: Option<Span>) {
        let Builder { index, app, .. } = &mut *self.builder;
        if let Some(index) = index {
            index.mention(
                name.span,
                Meaning { what: symbol.describe(), declaration, slot: symbol.slot(app) },
            );
        }
    }
}

/// What is noted from here on belongs to the instance `path`, whose script is named at `span`.
pub fn enter(builder: &mut Builder, path: &str, span: Span) {
    if let Some(index) = &mut builder.index {
        index.enter(path, span);
    }
}

/// For what is no symbol, like an application's name.
pub fn note(builder: &mut Builder, name: Name, what: &'static str, declaration: Span) {
    if let Some(index) = &mut builder.index {
        index.mention(name.span, Meaning { what, declaration: Some(declaration), slot: None });
    }
}

/// Where `name` is the word being completed, says what could stand there.
pub fn offer<'n>(
    builder: &mut Builder,
    name: Name,
    candidates: impl IntoIterator<Item = (&'n str, &'static str)>,
) {
    if let Some(index) = &mut builder.index
        && name.text == CURSOR
    {
        index.offer(candidates.into_iter().map(|(text, what)| Candidate::new(text, what)));
    }
}
