//! The list of errors and warnings under the editor.

use leptos::prelude::*;

use crate::ide::{Ide, Mode};
use crate::widgets::{Icon, icon, sentence};
use crate::workspace::{Jump, Page, Problem, Workspace};

#[component]
pub fn Problems() -> impl IntoView {
    let ide = Ide::get();
    let workspace = ide.workspace;
    let problems = Memo::new(move |_| workspace.checked.with(|checked| checked.problems.clone()));
    let summary = move || {
        let errors = problems.read().iter().filter(|problem| problem.diagnostic.is_error()).count();
        let counted = |count, noun| {
            (count > 0).then(|| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }))
        };
        let parts: Vec<_> = counted(errors, "error")
            .into_iter()
            .chain(counted(problems.read().len() - errors, "warning"))
            .collect();
        let is_behind =
            errors > 0 && ide.mode.get() == Mode::Simulator && ide.simulator.feed.has_app();
        match parts.is_empty() {
            true => view! { <span class="sound">{icon(Icon::Check)}"No problems"</span> }.into_any(),
            false => view! {
                <strong>{parts.join(", ")}</strong>
                {is_behind.then_some(view! { <span class="muted">"The simulator keeps the last version that had no errors."</span> })}
            }
            .into_any(),
        }
    };
    view! {
        <section class="problems" aria-label="Problems">
            <header>{summary}<span class="path">{move || (workspace.page.get() == Page::Editor).then(|| workspace.path.get())}</span></header>
            <ul>{move || problems.get().into_iter().map(|problem| row(problem, workspace)).collect_view()}</ul>
        </section>
    }
}

fn row(problem: Problem, workspace: Workspace) -> impl IntoView {
    let Problem { diagnostic, path, position, range, fix } = problem.clone();
    let place = format!("{path}:{}:{}", position.line, position.column);
    let fix = fix.map(|(range, replacement)| {
        let (path, problem) = (path.clone(), problem.clone());
        let apply = move |_| {
            // The text may have moved on since this problem was found.
            workspace.check();
            if workspace.checked.with_untracked(|checked| checked.problems.contains(&problem)) {
                workspace.go_to(
                    &path,
                    Jump { range: range.clone(), replacement: Some(replacement.clone()) },
                );
            }
        };
        view! { <button class="small" on:click=apply>"Fix"</button> }
    });
    view! {
        <li>
            <button class="plain" on:click=move |_| workspace.go_to(&path, Jump { range: range.clone(), replacement: None })>
                <span class=format!("dot {}", problem.class())></span>
                <span class="message">
                    {sentence(&diagnostic.message)}". "
                    <span class="muted">{diagnostic.help.as_deref().map(sentence)}</span>
                </span>
                <span class="place">{diagnostic.code.id()}" "{place}</span>
            </button>
            {fix}
        </li>
    }
}
