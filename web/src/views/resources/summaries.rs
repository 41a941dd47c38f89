//! Choosing what each summary page shows.

use leptos::prelude::*;
use plantroom_core::app::{Points, Resource, Summary};
use plantroom_core::manifest::edit::Array;

use super::Compiled;
use crate::ide::Ide;
use crate::views::settings_form::confirm_removal;
use crate::widgets::{Field, Form, Icon, IconButton};

pub fn view(ide: Ide, compiled: Compiled) -> impl IntoView {
    let row = move |summary: Summary| {
        let (title, page) = (summary.title.clone(), StoredValue::new(summary.clone()));
        view! {
            <tr>
                <th scope="row">{title.clone()}</th>
                <td class="wide muted">{format!("{} values, {} plotted", summary.values.len(), summary.plot.len())}</td>
                <td>
                    <IconButton symbol=Icon::Pencil label=format!("Edit {title}") on_click=move || edit(ide, compiled, page.get_value()) />
                    <IconButton symbol=Icon::Bin label=format!("Remove {title}") on_click=move || confirm_removal(ide, &["summaries"], &page.get_value().title) />
                </td>
            </tr>
        }
    };
    let add = move |_| {
        edit(
            ide,
            compiled,
            Summary {
                title: String::new(),
                values: Vec::new(),
                plot: Vec::new(),
                shows_alarms: true,
            },
        )
    };
    view! {
        <p class="tools"><button class="small" on:click=add>"Add a summary"</button></p>
        <table class="list"><tbody>{move || compiled.with(|app| app.summaries.clone()).into_iter().map(row).collect_view()}</tbody></table>
    }
}

fn edit(ide: Ide, compiled: Compiled, summary: Summary) {
    let points = untrack(|| compiled.with(|app| Points::of(app).all().to_vec()));
    ide.dialogs.open(move || {
        let Summary { title: old_title, values, plot, shows_alarms } = summary.clone();
        let (title, filter, shows_alarms) = (RwSignal::new(old_title.clone()), RwSignal::new(String::new()), RwSignal::new(shows_alarms));
        let (values, plot, points) = (RwSignal::new(values), RwSignal::new(plot), points.clone());
        let save = move || {
            let title = title.get_untracked().trim().to_owned();
            std::future::ready(ide.workspace.configure(|edit| {
                if title != old_title || title.is_empty() {
                    if title.is_empty() || edit.get(&["summaries", &title]).is_some() {
                        return Err("give it a title that is not taken".to_owned());
                    }
                    edit.remove(&["summaries"], &old_title);
                }
                for (key, names) in [("values", values), ("plot", plot)] {
                    edit.set_lines(&["summaries", &title], key, names.get_untracked().into_iter().collect::<Array>());
                }
                edit.set(&["summaries", &title], "alarms", shows_alarms.get_untracked());
                Ok(())
            }))
        };
        let tick = move |list: RwSignal<Vec<String>>, verb: &str, name: &str| {
            let (label, name) = (format!("{verb} {name}"), name.to_owned());
            let is_in = list.read_untracked().contains(&name);
            let toggle = move |event| list.update(|list| if event_target_checked(&event) { list.push(name.clone()) } else { list.retain(|other| *other != name) });
            view! { <input type="checkbox" aria-label=label checked=is_in on:change=toggle /> }
        };
        let rows = move || {
            let shown = points.iter().filter(|point| point.resource != Resource::Variable && point.name.to_lowercase().contains(&filter.read().to_lowercase()));
            let row = |point: &plantroom_core::app::Point| view! {
                <tr>
                    <td>{tick(values, "Show", &point.name)}</td>
                    <td>{matches!(point.resource, Resource::Channel(_)).then(|| tick(plot, "Chart", &point.name))}</td>
                    <td class="wide">{point.name.clone()}</td>
                </tr>
            };
            shown.take(300).map(row).collect_view()
        };
        view! {
            <Form title="Summary" action="Save" class="settings" on_submit=save>
                <div class="fields"><Field label="Title" value=title /><Field label="Filter" value=filter /></div>
                <div class="preview"><table class="list"><thead><tr><th>"Show"</th><th>"Plot"</th><th></th></tr></thead><tbody>{rows}</tbody></table></div>
                <label class="check"><input type="checkbox" bind:checked=shows_alarms />"Show the active alarms"</label>
            </Form>
        }
    });
}
