//! Links from what the simulator reports to the source that it is about.

use leptos::prelude::*;

use crate::ide::Ide;

/// Shows `path:line`, and opens the editor there.
pub fn line_link(ide: Ide, path: String, line: u32) -> impl IntoView {
    let label = format!("{path}:{line}");
    view! {
        <button class="link" on:click=move |_| ide.workspace.go_to_line(&path, line)>
            {label}
        </button>
    }
}
