//! The Messages tab: whom the gateway tells of alarms, and whom it mails history to.

use leptos::prelude::*;
use plantroom_core::app::Priority;
use plantroom_core::manifest::edit::Edit;

use crate::forms::{Setting, SettingsForm, confirm_removal, text_of};
use crate::ide::Ide;
use crate::widgets::{Icon, IconButton, SmallButton};

/// A table of the project file whose entries each send one kind of message.
struct MessageTable {
    key: &'static str,
    heading: &'static str,
    add_label: &'static str,
    settings: fn() -> Vec<Setting>,
}

const NOTIFICATIONS: MessageTable = MessageTable {
    key: "notifications",
    heading: "Notifications",
    add_label: "Add notification",
    settings: notification_settings,
};
const REPORTS: MessageTable = MessageTable {
    key: "reports",
    heading: "History by mail",
    add_label: "Add report",
    settings: report_settings,
};

#[component]
pub fn Messages() -> impl IntoView {
    let ide = Ide::get();
    let note = "The simulator shows these in its Outbox. \
                A gateway sends them through its connections, under Administration.";
    view! {
        {NOTIFICATIONS.view(ide)}
        {REPORTS.view(ide)}
        <p class="empty">{note}</p>
    }
}

fn notification_settings() -> Vec<Setting> {
    vec![
        Setting::text("mail", "Mail to", "a@example.com, b@example.com"),
        Setting::text("sms", "Text to", "+15555550100"),
        Setting::text("webhooks", "Webhooks", "their names on the gateway"),
        Setting::text("alarms", "Only these alarms", "all"),
        Setting::choice("priority", "From the priority", &Priority::NAMES, "low"),
        Setting::flag("cleared", "Also when they clear", "no"),
        Setting::text("escalate_after", "Only if unacknowledged for", "tell at once"),
    ]
}

fn report_settings() -> Vec<Setting> {
    vec![
        Setting::text("mail", "Mail to", "a@example.com"),
        Setting::text("values", "Channels", "Heat.Supply, Heat.Outdoor"),
        Setting::text("every", "Every", "1d"),
        Setting::text("at", "How long after midnight", "0s"),
    ]
}

impl MessageTable {
    fn view(&'static self, ide: Ide) -> impl IntoView {
        let rows = move || {
            let manifest = ide.workspace.manifest();
            let names = manifest.keys(&[self.key]);
            names.into_iter().map(|name| self.row(ide, &manifest, name)).collect_view()
        };
        view! {
            <div class="heading">
                <h3 class="grow">{self.heading}</h3>
                <SmallButton label=self.add_label on_click=move || self.edit(ide, None) />
            </div>
            <table class="list" aria-label=self.heading>
                <tbody>{rows}</tbody>
            </table>
        }
    }

    fn row(&'static self, ide: Ide, manifest: &Edit, name: String) -> impl IntoView + use<> {
        let mut facts = Vec::new();
        for key in manifest.keys(&[self.key, &name]) {
            facts.push(format!("{key}: {}", text_of(manifest, &[self.key, &name, &key])));
        }
        let entry = StoredValue::new(name.clone());
        let edit = move || self.edit(ide, Some(&entry.get_value()));
        let remove = move || confirm_removal(ide, &[self.key], &entry.get_value());
        view! {
            <tr>
                <th scope="row">{name.clone()}</th>
                <td class="wide muted">{facts.join(" · ")}</td>
                <td class="buttons">
                    <IconButton symbol=Icon::Pencil label=format!("Edit {name}") on_click=edit />
                    <IconButton symbol=Icon::Bin label=format!("Remove {name}") on_click=remove />
                </td>
            </tr>
        }
    }

    /// With no name, it adds an entry.
    fn edit(&self, ide: Ide, name: Option<&str>) {
        let title = name.unwrap_or(self.add_label);
        SettingsForm::new(title, &[self.key], name, (self.settings)()).open(ide);
    }
}
