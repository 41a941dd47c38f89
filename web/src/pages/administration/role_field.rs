//! The choice of a role, for a user or a token.

use leptos::prelude::*;
use plantroom_core::protocol::Role;

use crate::widgets::{ChoiceField, names_of};

/// `role` holds the role's name.
#[component]
pub fn RoleField(role: RwSignal<String>) -> impl IntoView {
    let explanation = "A viewer watches. An operator also changes values and acknowledges alarms. \
                       An engineer does everything.";
    view! {
        <ChoiceField label="Role" value=role options=names_of(&Role::NAMES) />
        <p class="muted">{explanation}</p>
    }
}
