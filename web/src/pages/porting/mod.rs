//! The Porting page: each line of the project that rests on a reading of ours, or on hardware that we lack.
//!
//! The report is made only while the page is on show, so that typing costs nothing more for it.

mod topic;

use leptos::prelude::*;
use plantroom_core::porting::{self, Report};

use super::page::Page;
use crate::ide::Ide;
use crate::widgets::{Icon, download};
use crate::workspace::{PageId, project_name};
use topic::topic_view;

pub const PAGE: Page = Page {
    id: PageId("porting"),
    label: "Porting",
    symbol: Icon::Move,
    help: "porting.md",
    has_dock: false,
    is_for_gateway: false,
    view: |_| view! { <PortingPage /> }.into_any(),
};

#[component]
fn PortingPage() -> impl IntoView {
    let ide = Ide::get();
    let checked = ide.workspace.checked;
    let report = Memo::new(move |_| porting::report(&checked.read().project));
    let name = move || project_name(&checked.read().project);
    let save = move |_| download("porting-report.txt", report.read().text(&name(), "").as_bytes());
    let print = |_| {
        // It fails only where the browser forbids printing.
        let _ = window().print();
    };
    view! {
        <div class="page porting printable">
            <header>
                <h2>"Porting"</h2>
                <button on:click=save>"Save as text"</button>
                <button on:click=print>"Print"</button>
            </header>
            <h3 class="on-paper title">{move || format!("Porting report: {}", name())}</h3>
            {move || report_view(ide, &report.read())}
        </div>
    }
}

fn report_view(ide: Ide, report: &Report) -> AnyView {
    let caveat = report.caveat().map(|text| view! { <p class="trouble error">{text}</p> });
    let mut sections = Vec::new();
    for (kind, topics) in report.sections() {
        let topics = topics.iter().map(|topic| topic_view(ide, topic)).collect_view();
        sections.push(view! {
            <section aria-label=kind.heading()>
                <div class="heading">
                    <h3>{kind.heading()}</h3>
                </div>
                {topics}
            </section>
        });
    }
    view! {
        <p role="status">
            <strong>{report.summary()}</strong>
        </p>
        {caveat}
        {sections}
    }
    .into_any()
}
