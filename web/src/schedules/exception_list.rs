//! A calendar's exceptions. They come from the project file or a BACnet workstation, and can be removed here.

use leptos::prelude::*;
use plantroom_core::app::CalendarSettings;

use super::edited::Edited;
use crate::widgets::{Icon, IconButton};

#[component]
pub fn ExceptionList(calendar: Edited<CalendarSettings>) -> impl IntoView {
    let texts = Memo::new(move |_| {
        calendar.value.read().exceptions.iter().map(ToString::to_string).collect::<Vec<_>>()
    });
    move || {
        texts
            .get()
            .into_iter()
            .enumerate()
            .map(|(index, text)| row(calendar, index, text))
            .collect_view()
    }
}

fn row(calendar: Edited<CalendarSettings>, index: usize, text: String) -> impl IntoView {
    let remove = move || {
        calendar.change(|calendar| {
            calendar.exceptions.remove(index);
        });
    };
    view! {
        <div class="period-row">
            <span>"Exception on "{text}</span>
            <IconButton symbol=Icon::Bin label=format!("Remove exception {}", index + 1) on_click=remove />
        </div>
    }
}
