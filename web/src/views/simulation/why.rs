//! Why a value is so: the statement that wrote it, with operands that lead further back.

use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::protocol::{Cause, Command, Moment, Operand, Why};

use crate::ide::{Ide, Tab};
use crate::widgets::sentence;
use crate::workspace::Page;

pub fn ask_why(ide: Ide, name: String) {
    if !ide.workspace.page.get_untracked().has_dock() {
        ide.workspace.page.set(Page::Editor);
    }
    ide.tab.set(Some(Tab::Debug));
    follow(ide, 0, name, None);
}

/// The answer takes the place of those from `depth` on.
fn follow(ide: Ide, depth: usize, name: String, before: Option<Moment>) {
    ide.attempt(async move {
        let why = ide.simulator.feed.ask(Command::Why { name, before }).await?.why;
        ide.simulator.answers.update(|answers| {
            answers.truncate(depth);
            answers.extend(why);
        });
        Ok(())
    });
}

#[component]
pub fn Answers() -> impl IntoView {
    let ide = Ide::get();
    let (answers, list) = (ide.simulator.answers, NodeRef::<leptos::html::Section>::new());
    Effect::new(move || {
        answers.track();
        request_animation_frame(move || {
            list.try_get_untracked()
                .flatten()
                .into_iter()
                .for_each(|list| list.set_scroll_top(list.scroll_height()))
        });
    });
    view! {
        <section class="scroll why" aria-label="Why" node_ref=list>
            {move || answers.get().into_iter().enumerate().map(|(depth, why)| answer(ide, depth, why)).collect_view()}
            <p class="muted">{move || answers.read().is_empty().then_some("Press the question mark beside a value to see why it is so.")}</p>
        </section>
    }
}

fn answer(ide: Ide, depth: usize, why: Why) -> impl IntoView {
    let chips = move |operands: Vec<Operand>| {
        let chip = |Operand { name, value, before }| {
            let label = format!("{name} = {}", number::rounded(value, None));
            view! { <button class="small" title="Why?" on:click=move |_| follow(ide, depth + 1, name.clone(), Some(before))>{label}</button> }
        };
        view! { <p class="operands">{operands.into_iter().map(chip).collect_view()}</p> }
    };
    let cause = move |(index, Cause { place, operands })| {
        view! { <p><span class="muted">{if index == 0 { "written by " } else { "after " }}</span><code>{place.text.clone()}</code>" "{super::link_to(ide, place)}</p>{chips(operands)} }
    };
    let time = (!why.causes.is_empty())
        .then(|| untrack(|| ide.simulator.feed.format_time(why.time, "%a %H:%M:%S")));
    view! {
        <article aria-label=why.name.clone()>
            <p><strong>{why.name.clone()}</strong>" "<span class="muted">{time}" "{sentence(&why.note)}</span></p>
            {why.causes.into_iter().enumerate().map(cause).collect_view()}
            {chips(why.operands)}
        </article>
    }
}
