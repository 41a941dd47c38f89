//! Line icons on a 16 by 16 grid.

use leptos::prelude::*;

/// Each is named for what it shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Play,
    Pause,
    Step,
    Reset,
    Stop,
    Upload,
    Download,
    Plus,
    File,
    Settings,
    Pencil,
    Bin,
    Copy,
    Hand,
    Warning,
    Bell,
    Close,
    Chevron,
    Theme,
    Wire,
    Check,
    Clipboard,
    Device,
    Search,
    Gauge,
    Picture,
    Turn,
    Chart,
    Server,
    Blocks,
    Calendar,
    Left,
    Right,
    Undo,
    Redo,
    Note,
    Minus,
    Expand,
    Shrink,
    Up,
    Question,
    Bolt,
    Negate,
    Move,
}

/// It takes the colour of the text around it, and a screen reader passes over it.
pub fn icon(icon: Icon) -> impl IntoView {
    let path = match icon {
        Icon::Bolt => "M9 1.8L3.5 9H8l-1 5.2L12.5 7H8z",
        Icon::Negate => "M3.5 3v10M12.5 3v10M10 4l-4 8",
        Icon::Move => "M6 2.5H2.5v11H6M5.5 8H14M11 5l3 3-3 3",
        Icon::Play => "M4.5 2.8v10.4L13 8z",
        Icon::Pause => "M5 3v10M11 3v10",
        Icon::Step => "M3.5 3.5v9L10 8zM12.5 3.5v9",
        Icon::Reset => "M3 8a5 5 0 1 0 1.7-3.8L2.8 6M2.8 2.8V6H6",
        Icon::Stop => "M8 2v6M4.8 4.2a5 5 0 1 0 6.4 0",
        Icon::Upload => "M8 10.5v-8M4.8 5.5L8 2.3l3.2 3.2M2.5 10.5v3h11v-3",
        Icon::Download => "M8 2.5v8M4.8 7.5L8 10.7l3.2-3.2M2.5 10.5v3h11v-3",
        Icon::Plus => "M8 3v10M3 8h10",
        Icon::File => "M3.5 1.8h6l3 3v9.4h-9zM6 8h4M6 10.8h4",
        Icon::Settings => "M2.5 4.5h11M2.5 11.5h11M6 2.5v4M10 9.5v4",
        Icon::Pencil => "M2.5 13.5l.7-3L11 2.7 13.3 5l-7.8 7.8z",
        Icon::Bin => "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.7 9h6.6l.7-9",
        Icon::Copy => "M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3",
        Icon::Hand => "M5.5 8.5V3.5M8 7.5V2M10.5 7.5V3M13 5v5a4 4 0 0 1-4 4H8c-2 0-3-1-5.5-5",
        Icon::Bell => "M2.8 11.5h10.4L12 9.5V6.3a4 4 0 0 0-8 0v3.2zM6.5 13.8h3",
        Icon::Warning => "M8 2l6.5 11.5h-13zM8 6.5v3.2M8 11.6v.1",
        Icon::Close => "M4 4l8 8M12 4l-8 8",
        Icon::Chevron => "M4.5 6.5L8 10l3.5-3.5",
        Icon::Theme => "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M8 5h5M8 8h6M8 11h5",
        Icon::Wire => "M2 8h10M9 5l3 3-3 3",
        Icon::Clipboard => "M5.5 3h-2v11h9V3h-2M5.5 2h5v2h-5zM5.8 9l1.7 1.7 2.8-3.4",
        Icon::Device => {
            "M4 4h8v8H4zM6.5 1.5V4M9.5 1.5V4M6.5 12v2.5M9.5 12v2.5\
             M1.5 6.5H4M1.5 9.5H4M12 6.5h2.5M12 9.5h2.5"
        }
        Icon::Search => "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM10.5 10.5L14 14",
        Icon::Gauge => "M3.2 12.5a6 6 0 1 1 9.6 0zM8 9.5l2.5-3.5",
        Icon::Picture => {
            "M8 4.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7zM6.3 5l5.2 3-5.2 3M1 8h3.5M11.5 8H15"
        }
        Icon::Turn => "M13 8a5 5 0 1 1-1.7-3.8L13.2 6M13.2 2.8V6H10",
        Icon::Chart => "M2 2.5v11h12M4.5 10l2.5-4 2.5 2.5L13.5 4",
        Icon::Server => "M2 3h12v4H2zM2 9h12v4H2zM4.5 5h1M4.5 11h1",
        Icon::Blocks => "M1.5 2.5h5v4h-5zM9.5 9.5h5v4h-5zM6.5 4.5H8v7h1.5",
        Icon::Calendar => "M2.5 3.5h11v10h-11zM2.5 6.5h11M5.5 2v3M10.5 2v3",
        Icon::Left => "M10 4.5L6.5 8l3.5 3.5",
        Icon::Right => "M6 4.5L9.5 8 6 11.5",
        Icon::Undo => "M5.5 3.5l-3 3 3 3M2.5 6.5H10a3.2 3.2 0 0 1 0 6.4H7",
        Icon::Redo => "M10.5 3.5l3 3-3 3M13.5 6.5H6a3.2 3.2 0 0 0 0 6.4h3",
        Icon::Note => "M2.5 3h11v8H8l-3 2.8V11H2.5zM5 6h6M5 8.3h4",
        Icon::Minus => "M3 8h10",
        Icon::Expand => "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
        Icon::Shrink => "M2.5 6H6V2.5M10 2.5V6h3.5M13.5 10H10v3.5M6 13.5V10H2.5",
        Icon::Up => "M4.5 10L8 6.5l3.5 3.5",
        Icon::Question => "M5.3 5.7A2.7 2.7 0 1 1 9 8.2c-.7.3-1 .8-1 1.6v.4M8 13v.1",
        Icon::Check => "M3 8.5l3.3 3.3L13 4.5",
    };
    path_icon(path)
}

/// The same, for a drawing that only one view has.
pub fn path_icon(path: &'static str) -> impl IntoView {
    view! {
        <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
            <path d=path></path>
        </svg>
    }
}
