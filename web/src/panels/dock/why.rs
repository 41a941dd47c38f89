//! Why a value is so: the statement that wrote it, with operands that lead further back.

use leptos::html::Section;
use leptos::prelude::*;
use plantroom_core::number;
use plantroom_core::protocol::{BlockCause, Cause, Operand, Why};

use crate::actions::simulation::explain_at_depth;
use crate::ide::Ide;
use crate::live::line_link;
use crate::widgets::sentence;

/// The chain of answers, with the newest at the foot and in view.
#[component]
pub fn WhyAnswers() -> impl IntoView {
    let ide = Ide::get();
    let answers = ide.simulator.answers;
    let list = NodeRef::<Section>::new();
    Effect::new(move || {
        answers.track();
        // The new answer is not drawn yet.
        request_animation_frame(move || {
            if let Some(list) = list.try_get_untracked().flatten() {
                list.set_scroll_top(list.scroll_height());
            }
        });
    });
    let articles = move || {
        let article = |(depth, why)| answer(ide, depth, why);
        answers.get().into_iter().enumerate().map(article).collect_view()
    };
    let hint = move || {
        if answers.read().is_empty() {
            "Press the question mark beside a value to see why it is so."
        } else {
            ""
        }
    };
    view! {
        <section class="scroll why" aria-label="Why" node_ref=list>
            {articles}
            <p class="muted">{hint}</p>
        </section>
    }
}

fn answer(ide: Ide, depth: usize, why: Why) -> impl IntoView {
    let time = if why.causes.is_empty() {
        None
    } else {
        Some(untrack(|| ide.simulator.feed.format_time(why.time, "%a %H:%M:%S")))
    };
    let mut causes: Vec<_> = (why.causes.into_iter().enumerate())
        .map(|(index, cause)| cause_view(ide, depth, index, cause))
        .collect();
    let block = why.block.map(|block| {
        let inside = causes.drain(..block.causes_inside.min(causes.len())).collect();
        block_view(ide, depth, block, inside)
    });
    view! {
        <article aria-label=why.name.clone()>
            <p>
                <strong>{why.name.clone()}</strong>
                " "
                <span class="muted">{time}" "{sentence(&why.note)}</span>
            </p>
            {block}
            {causes}
            {operand_buttons(ide, depth, why.operands)}
        </article>
    }
}

/// A standard block with its inputs. The causes `inside` it stay folded away until they are asked for.
fn block_view(ide: Ide, depth: usize, block: BlockCause, inside: Vec<AnyView>) -> AnyView {
    let place = block.place.map(|place| {
        view! {
            <code>{place.text}</code>
            " "
            {line_link(ide, place.path, place.line)}
        }
    });
    view! {
        <p>
            <span class="muted">"written by the standard block "{block.name}" "</span>
            {place}
        </p>
        {operand_buttons(ide, depth, block.operands)}
        <details>
            <summary>"Go into the block"</summary>
            {inside}
        </details>
    }
    .into_any()
}

/// The first cause is the statement that wrote the value. The others are what led to it.
fn cause_view(ide: Ide, depth: usize, index: usize, cause: Cause) -> AnyView {
    let Cause { place, operands, held } = cause;
    let relation = if index == 0 { "written by " } else { "after " };
    let outcome = held.map(|held| {
        let subject = if index == 0 { "condition " } else { "" };
        view! {
            <span class="tag truth" class:held=held>
                {format!("{subject}was {held}")}
            </span>
        }
    });
    view! {
        <p>
            <span class="muted">{relation}</span>
            <code>{place.text}</code>
            " "
            {outcome}
            " "
            {line_link(ide, place.path, place.line)}
        </p>
        {operand_buttons(ide, depth, operands)}
    }
    .into_any()
}

/// Each asks why in turn, and its answer comes under the one at `depth`.
fn operand_buttons(ide: Ide, depth: usize, operands: Vec<Operand>) -> impl IntoView {
    let button = |Operand { name, value, before }| {
        let label = format!("{name} = {}", number::rounded(value, None));
        let explain = move |_| explain_at_depth(ide, depth + 1, name.clone(), Some(before));
        view! {
            <button class="small" title="Why?" on:click=explain>
                {label}
            </button>
        }
    };
    view! { <p class="operands">{operands.into_iter().map(button).collect_view()}</p> }
}
