//! A script's alarms. The language has none, so they stand in the project file, and name the channel that they watch.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_frontend::ir::{Builder, qualify};
use plantroom_model::app::ChannelId;

use super::Database;
use crate::syntax::Program;

impl Database<'_> {
    pub(super) fn add_alarms(&mut self, builder: &mut Builder, program: &Program) {
        let manifest = builder.manifest;
        for (name, entry) in &manifest.alarms {
            if self.own_part(name).is_none() || entry.value.is_for_failure {
                continue;
            }
            let watched = entry.value.channel.as_ref();
            let channel =
                watched.and_then(|watched| self.channel_named(builder, &watched.value, program));
            if channel.is_none() {
                let span = watched.map_or(entry.span, |watched| watched.span);
                let message = "this alarm watches no channel of its program";
                let help =
                    format!("give it one like `channel = \"{}\"`", qualify(self.path, "AI_1"));
                builder.report(Diagnostic::new(Code::MissingKey, span, message).help(help));
            }
            if self.object_named(name, program).is_some() {
                let message = format!("`{name}` is already the name of an object");
                let taken = Diagnostic::new(Code::DuplicateName, entry.span, message);
                builder.report(taken.help("call the alarm something else"));
            }
            builder.bare_alarm(name.clone(), channel);
        }
    }

    /// An object's, or one that is no object, like an alternator's `BO_1.Failed`.
    fn channel_named(
        &mut self,
        builder: &mut Builder,
        name: &str,
        program: &Program,
    ) -> Option<ChannelId> {
        if let Some(object) = self.object_named(name, program)
            && let Some(channel) = self.home(builder, object).channel()
        {
            return Some(channel);
        }
        builder.app.channels.iter().position(|channel| channel.name == name).map(ChannelId::at)
    }
}
