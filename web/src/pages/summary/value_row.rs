//! A value as a row of a summary's table.

use leptos::prelude::*;

use crate::feed::{Feed, IndexedPoint};
use crate::live::{ValueCell, ValueLink};

pub fn value_row(feed: Feed, point: IndexedPoint) -> impl IntoView {
    let info = &point.info;
    view! {
        <tr data-name=info.name.clone()>
            <th scope="row" title=info.name.clone()>
                <ValueLink feed point=info.clone() />
            </th>
            <ValueCell feed point=point.clone() />
            <td class="unit">{info.presentation.unit.clone()}</td>
        </tr>
    }
}
