//! The Plantroom IDE. It runs wholly in the browser.

mod editor;
mod feed;
mod ide;
mod settings;
mod views;
mod widgets;
mod workspace;

fn main() {
    console_error_panic_hook::set_once();
    if let Some(placeholder) = gloo::utils::document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(views::Shell);
}
