//! How many of the programs' lines a test has reached, with links to the others.

use leptos::prelude::*;

use super::place_link::line_link;
use crate::ide::Ide;

/// How many of a file's unreached lines get a link.
const MAX_LINKS: usize = 60;

/// `unreached` has the lines of each file, by its path. `note` stands before them.
pub fn coverage(
    ide: Ide,
    total: usize,
    unreached: Vec<(String, Vec<u32>)>,
    note: &'static str,
) -> impl IntoView {
    let missed: usize = unreached.iter().map(|(_, lines)| lines.len()).sum();
    let heading = format!("{} of {total} lines were reached", total - missed);
    let note = if missed > 0 { note } else { "" };
    let file_links = |(path, lines): (String, Vec<u32>)| {
        let links =
            lines.into_iter().take(MAX_LINKS).map(|line| line_link(ide, path.clone(), line));
        view! { <p class="operands">{links.collect_view()}</p> }
    };
    view! {
        <div class="heading">
            <h3>{heading}</h3>
            <span class="muted">{note}</span>
        </div>
        {unreached.into_iter().map(file_links).collect_view()}
    }
}
