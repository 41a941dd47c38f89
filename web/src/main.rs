//! The Plantroom IDE. It runs wholly in the browser.
//!
//! The modules are layers, and each uses only those in the rows above its own:
//!
//! | modules | job |
//! | --- | --- |
//! | `failure`, `settings`, `signal` | what needs nothing else of the IDE |
//! | `panes` | which panes are folded away |
//! | `engine`, `stress_worker`, `worker` | what runs in Web Workers |
//! | `widgets` | small parts that know nothing of projects or targets |
//! | `help` | the manual, and the pane that shows it |
//! | `drawing` | the shapes of blocks and wires |
//! | `workspace`, `feed` | the open project, and the links to the simulator and the gateway |
//! | `unpushed` | how the project differs from what the gateway runs |
//! | `ide` | the state that every view can reach |
//! | `differences` | views of how two versions differ |
//! | `forms` | dialogs that edit the project file |
//! | `actions` | what the user can start from more than one place |
//! | `live` | views of a target's values that panels and pages share |
//! | `editor`, `canvas`, `schedules` | the text editor, the drawing surface, and the editors of times and curves |
//! | `picture_editor` | the editor of plant pictures, which shares the canvas's viewport |
//! | `panels`, `pages` | what stands around the middle of the window, and what fills it |
//! | `shell` | the window, which puts the rest together |
//!
//! A view shows state and sends commands. It holds no control logic: that is in the core.

mod actions;
mod canvas;
mod differences;
mod drawing;
mod editor;
mod engine;
mod failure;
mod feed;
mod forms;
mod help;
mod ide;
mod live;
mod pages;
mod panels;
mod panes;
mod picture_editor;
mod schedules;
mod settings;
mod shell;
mod signal;
mod stress_worker;
mod unpushed;
mod widgets;
mod worker;
mod workspace;

fn main() {
    console_error_panic_hook::set_once();
    // One module serves as the page and as its worker, so that the compiler is downloaded once.
    if web_sys::window().is_none() {
        worker::run();
        return;
    }
    if let Some(placeholder) = gloo::utils::document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(shell::Shell);
}
