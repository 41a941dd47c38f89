//! The Plantroom IDE. It runs wholly in the browser.

mod editor;
mod feed;
mod ide;
mod settings;
mod views;
mod widgets;
mod worker;
mod workspace;

fn main() {
    console_error_panic_hook::set_once();
    // One module serves as the page and as its worker, so that the compiler is downloaded once.
    if web_sys::window().is_none() {
        return worker::run();
    }
    if let Some(placeholder) = gloo::utils::document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(views::Shell);
}
