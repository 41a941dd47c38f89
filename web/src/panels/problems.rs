//! The list of errors and warnings under the editor. A click goes to the place.

use leptos::prelude::*;

use crate::ide::{Ide, Target};
use crate::widgets::{Icon, SmallButton, icon, sentence};
use crate::workspace::{Jump, Problem, Workspace};

/// Those of all files, and not only of the open one.
#[component]
pub fn Problems() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let problems = Memo::new(move |_| workspace.checked.read().problems.clone());
    let open_path = move || if workspace.shows_file() { Some(workspace.path.get()) } else { None };
    let rows =
        move || problems.get().into_iter().map(|problem| row(workspace, problem)).collect_view();
    view! {
        <section class="problems" aria-label="Problems">
            <header>{move || summary(ide, &problems.read())}<span class="path">{open_path}</span></header>
            <ul>{rows}</ul>
        </section>
    }
}

fn summary(ide: Ide, problems: &[Problem]) -> AnyView {
    if problems.is_empty() {
        return view! { <span class="sound">{icon(Icon::Check)}"No problems"</span> }.into_any();
    }
    let errors = problems.iter().filter(|problem| problem.diagnostic.is_error()).count();
    let mut counts = Vec::new();
    counts.extend(counted(errors, "error"));
    counts.extend(counted(problems.len() - errors, "warning"));
    let mut note = None;
    if errors > 0 && ide.target.get() == Target::Simulator && ide.simulator.feed.has_app() {
        let text = "The simulator keeps the last version that had no errors.";
        note = Some(view! { <span class="muted">{text}</span> });
    }
    view! {
        <strong>{counts.join(", ")}</strong>
        {note}
    }
    .into_any()
}

fn counted(count: usize, noun: &str) -> Option<String> {
    match count {
        0 => None,
        1 => Some(format!("1 {noun}")),
        _ => Some(format!("{count} {noun}s")),
    }
}

fn row(workspace: Workspace, problem: Problem) -> impl IntoView {
    let fix = fix_button(workspace, &problem);
    let dot_class = format!("dot {}", problem.class());
    let Problem { diagnostic, path, position, range, .. } = problem;
    let place = format!("{path}:{}:{}", position.line, position.column);
    let help = diagnostic.help.as_deref().map(sentence);
    view! {
        <li data-help="diagnostics.md" data-help-word=diagnostic.code.id()>
            <button class="plain" on:click=move |_| workspace.go_to(&path, Jump::to(range.clone()))>
                <span class=dot_class></span>
                <span class="message">{sentence(&diagnostic.message)}". "<span class="muted">{help}</span></span>
                <span class="place">{diagnostic.code.id()}" "{place}</span>
            </button>
            {fix}
        </li>
    }
}

fn fix_button(workspace: Workspace, problem: &Problem) -> Option<impl IntoView + use<>> {
    let fix = problem.fix.clone()?;
    let problem = problem.clone();
    let apply = move || {
        // The text may have moved on since this problem was found.
        workspace.check();
        let still_holds = workspace.checked.read_untracked().problems.contains(&problem);
        if still_holds {
            workspace.go_to(&problem.path, fix.clone());
        }
    };
    Some(view! { <SmallButton label="Fix" on_click=apply /> })
}
