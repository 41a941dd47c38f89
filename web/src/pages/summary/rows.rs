//! A summary's rows: words, values, images, links, and curves and calendars that can be changed.

use leptos::prelude::*;
use plantroom_core::app::{PictureLink, RowKind, SiteSettingKind, SummaryRow};

use super::value_row::value_row;
use crate::feed::Feed;
use crate::ide::Ide;
use crate::live::graphic_address;
use crate::schedules::site_card;

/// A curve or a calendar has a card of its own, and the rows between those share one.
pub fn row_cards(feed: Feed, rows: &[SummaryRow]) -> impl IntoView + use<> {
    let is_plain = |row: &SummaryRow| !matches!(row.kind, RowKind::Curve | RowKind::Calendar);
    let mut cards = Vec::new();
    for run in rows.chunk_by(|one, next| is_plain(one) && is_plain(next)) {
        let views = run.iter().map(|row| row_view(feed, row.clone())).collect_view();
        cards.push(if is_plain(&run[0]) {
            view! { <section class="card summary-rows">{views}</section> }.into_any()
        } else {
            views.into_any()
        });
    }
    cards
}

fn row_view(feed: Feed, SummaryRow { kind, content, label }: SummaryRow) -> AnyView {
    match kind {
        RowKind::Text => view! { <p>{content}</p> }.into_any(),
        RowKind::Heading => view! { <h3>{content}</h3> }.into_any(),
        RowKind::Line => view! { <hr /> }.into_any(),
        RowKind::Value => {
            let row = feed.points_named(&[content]).pop().map(|point| value_row(feed, point));
            view! {
                <table>
                    <tbody>{row}</tbody>
                </table>
            }
            .into_any()
        }
        RowKind::Image => {
            let address = graphic_address(feed, content.clone());
            view! { <img src=address alt=if label.is_empty() { content } else { label } /> }
                .into_any()
        }
        RowKind::Link => link(feed, content, label),
        RowKind::Curve => site_card(feed, SiteSettingKind::Curve, content),
        RowKind::Calendar => site_card(feed, SiteSettingKind::Calendar, content),
    }
}

/// With no label, a picture goes by its title, and anything else by `target`.
fn link(feed: Feed, target: String, mut label: String) -> AnyView {
    if label.is_empty() {
        let catalog = feed.catalog.read();
        let picture = catalog.pictures.iter().find(|picture| picture.path == target);
        label = picture.map_or(&target, |picture| &picture.title).clone();
    }
    if SummaryRow::is_address(&target) {
        return view! {
            <a href=target target="_blank" rel="noopener noreferrer">
                {label}
            </a>
        }
        .into_any();
    }
    let ide = Ide::get();
    let follow = move |_| ide.follow_link(&PictureLink::to(&target));
    view! {
        <button class="link" role="link" on:click=follow>
            {label}
        </button>
    }
    .into_any()
}
