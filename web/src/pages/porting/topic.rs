//! One reading or one piece of hardware: what to verify or wire, and the lines that rest on it.

use leptos::prelude::*;
use plantroom_core::porting::{Line, Topic, ValueToWire};

use crate::ide::Ide;
use crate::live::line_link;
use crate::widgets::sentence;

pub fn topic_view(ide: Ide, topic: &Topic) -> AnyView {
    let values = topic.values().into_iter().map(value_view).collect_view();
    let (first, others) = topic.first_and_other_lines();
    let first = first.iter().map(|line| line_view(ide, line)).collect_view();
    view! {
        <article aria-label=topic.title data-help=format!("{}#our-readings", topic.page)>
            <div>
                <h4>{topic.title} " " <span class="muted">{topic.extent()}</span></h4>
                <p>{sentence(&topic.note)}</p>
                <p>
                    <strong>{topic.kind.advice_label()}</strong>
                    " "
                    {sentence(&topic.advice)}
                </p>
            </div>
            <div>
                <ul class="to-wire">{values}</ul>
                <ul class="source-lines">{first}</ul>
                {other_lines(ide, others.to_vec())}
            </div>
        </article>
    }
    .into_any()
}

fn value_view(value: &ValueToWire) -> impl IntoView + use<> {
    let class = if value.is_wired() { "tag sound" } else { "tag warning" };
    view! {
        <li>
            <code>{value.name.clone()}</code>
            " "
            <span class=class>{value.state()}</span>
        </li>
    }
}

fn line_view(ide: Ide, line: &Line) -> impl IntoView + use<> {
    view! { <li>{line_link(ide, line.path.clone(), line.line)} <code>{line.text.clone()}</code></li> }
}

/// They are folded away, so that one topic does not push the others off the screen. Paper then has their places.
fn other_lines(ide: Ide, lines: Vec<Line>) -> Option<impl IntoView> {
    if lines.is_empty() {
        return None;
    }
    let is_open = RwSignal::new(false);
    let count = lines.len();
    let label =
        move || if is_open.get() { "Show fewer".to_owned() } else { format!("Show {count} more") };
    let list = move || {
        if is_open.get() {
            let lines = lines.iter().map(|line| line_view(ide, line)).collect_view();
            return view! { <ul class="source-lines">{lines}</ul> }.into_any();
        }
        let places: Vec<_> =
            lines.iter().map(|line| format!("{}:{}", line.path, line.line)).collect();
        view! { <p class="on-paper">{format!("and {count} more: {}", places.join(", "))}</p> }
            .into_any()
    };
    Some(view! {
        <button
            class="small on-screen"
            aria-expanded=move || is_open.get().to_string()
            on:click=move |_| is_open.set(!is_open.get_untracked())
        >
            {label}
        </button>
        {list}
    })
}
