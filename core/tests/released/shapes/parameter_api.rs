//! The shapes of `plantroom_core::parameter_api`.

use super::*;

fn address_traits(
    this: parameter_api::Address,
) -> impl Send + Clone + Copy + std::fmt::Debug + PartialEq + std::str::FromStr + std::fmt::Display
{
    this
}

fn view_put<'own, 'w>(
    this: &parameter_api::View<'own>,
    writes: impl IntoIterator<Item = (&'w str, &'w str)>,
) -> Result<Vec<protocol::Command>, String> {
    parameter_api::View::put(this, writes)
}

fn view_put_file<'own>(
    this: &parameter_api::View<'own>,
    text: &str,
) -> Result<Vec<protocol::Command>, String> {
    parameter_api::View::put_file(this, text)
}

fn view_of<'t>(
    target: &'t target::Target,
    user: &'t str,
) -> Result<parameter_api::View<'t>, String> {
    parameter_api::View::of(target, user)
}

fn view_get<'t>(this: &parameter_api::View<'t>, query: &str) -> Result<String, String> {
    parameter_api::View::get(this, query)
}

fn view_backup<'t>(this: &parameter_api::View<'t>) -> String {
    parameter_api::View::backup(this)
}
