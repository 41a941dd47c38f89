//! Whom the gateway tells of alarms, and whom it mails history to.

use leptos::prelude::*;
use plantroom_core::app::Priority;

use crate::ide::Ide;
use crate::views::settings_form::{Setting, SettingsForm, confirm_removal, text_of};
use crate::widgets::{Icon, IconButton};

pub fn view(ide: Ide) -> impl IntoView {
    let notification = || {
        vec![
            Setting::text("mail", "Mail to", "a@example.com, b@example.com"),
            Setting::text("sms", "Text to", "+15555550100"),
            Setting::text("webhooks", "Webhooks", "their names on the gateway"),
            Setting::text("alarms", "Only these alarms", "all"),
            Setting::choice("priority", "From the priority", &Priority::NAMES, "low"),
            Setting::flag("cleared", "Also when they clear", "no"),
        ]
    };
    let report = || {
        vec![
            Setting::text("mail", "Mail to", "a@example.com"),
            Setting::text("values", "Channels", "Heat.Supply, Heat.Outdoor"),
            Setting::text("every", "Every", "1d"),
            Setting::text("at", "How long after midnight", "0s"),
        ]
    };
    view! {
        {section(ide, "notifications", ["Notifications", "Add notification"], notification)}
        {section(ide, "reports", ["History by mail", "Add report"], report)}
        <p class="empty">"The simulator shows these in its Outbox. A gateway sends them through its connections, under Administration."</p>
    }
}

fn section(
    ide: Ide,
    table: &'static str,
    [heading, adding]: [&'static str; 2],
    settings: fn() -> Vec<Setting>,
) -> impl IntoView {
    let open = move |name: Option<&str>| {
        SettingsForm::new(name.unwrap_or(adding), &[table], name, settings()).open(ide)
    };
    let rows = move || {
        let manifest = ide.workspace.manifest();
        let row = |name: String| {
            let facts = manifest
                .keys(&[table, &name])
                .into_iter()
                .map(|key| format!("{key}: {}", text_of(&manifest, &[table, &name, &key])))
                .collect::<Vec<_>>()
                .join(" · ");
            let name = StoredValue::new(name);
            view! {
                <tr>
                    <th scope="row">{name.get_value()}</th>
                    <td class="wide muted">{facts}</td>
                    <td class="buttons">
                        <IconButton symbol=Icon::Pencil label=format!("Edit {}", name.get_value()) on_click=move || open(Some(&name.get_value())) />
                        <IconButton symbol=Icon::Bin label=format!("Remove {}", name.get_value()) on_click=move || confirm_removal(ide, &[table], &name.get_value()) />
                    </td>
                </tr>
            }
        };
        manifest.keys(&[table]).into_iter().map(row).collect_view()
    };
    view! {
        <div class="heading"><h3 class="grow">{heading}</h3><button class="small" on:click=move |_| open(None)>{adding}</button></div>
        <table class="list" aria-label=heading><tbody>{rows}</tbody></table>
    }
}
