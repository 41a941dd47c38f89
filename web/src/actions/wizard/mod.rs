//! The OpenBAS wizard: choose an application, answer its questions, and get a project.
//!
//! The applications, their questions and their templates are all in the core.

mod fields;
mod questions;

use std::future::ready;

use leptos::prelude::*;
use plantroom_core::openbas::wizard::{self, Application};

use crate::ide::Ide;
use crate::widgets::FormDialog;
use questions::QuestionsDialog;

/// The project is made beside the open one, which is not changed.
pub fn start_wizard(ide: Ide) {
    ide.dialogs.open(move || view! { <ApplicationDialog ide /> });
}

#[component]
fn ApplicationDialog(ide: Ide) -> impl IntoView {
    let applications = wizard::applications();
    let chosen = RwSignal::new(0);
    let card = |(index, application)| application_card(index, application, chosen);
    let cards = applications.iter().enumerate().map(card).collect_view();
    let next = move || {
        let application = applications[chosen.get_untracked()].clone();
        ide.dialogs
            .open_next(move || view! { <QuestionsDialog ide application=application.clone() /> });
        ready(Ok(()))
    };
    view! {
        <FormDialog title="New OpenBAS application" action="Next" class="wizard" on_submit=next>
            <div class="applications">{cards}</div>
        </FormDialog>
    }
}

fn application_card(
    index: usize,
    application: &Application,
    chosen: RwSignal<usize>,
) -> impl IntoView + use<> {
    view! {
        <label>
            <input type="radio" name="application" checked=index == 0 on:change=move |_| chosen.set(index) />
            <span>
                <strong>{application.title.clone()}</strong>
                <span class="muted">{application.summary.clone()}</span>
            </span>
        </label>
    }
}
