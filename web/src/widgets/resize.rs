//! Following an element's size, for the libraries that draw to a size in pixels.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::ResizeObserver;

/// Calls `resized` whenever the element's size changes, for as long as the current view lives.
pub fn on_resize(element: &web_sys::HtmlDivElement, resized: impl FnMut() + 'static) {
    let callback = Closure::new(resized);
    if let Ok(observer) = ResizeObserver::new(callback.as_ref().unchecked_ref()) {
        observer.observe(element);
        // The view owns what is stored while it is built, and drops it when it goes.
        StoredValue::new_local(Observation { observer, _callback: callback });
    }
}

/// Keeps the callback alive for as long as the browser may call it.
struct Observation {
    observer: ResizeObserver,
    _callback: Closure<dyn FnMut()>,
}

impl Drop for Observation {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}
