//! Two ways of writing to a signal that Leptos has no name for.

use leptos::prelude::*;

/// Sets the signal, but wakes those who follow it only if the value differs.
pub fn set_if_changed<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    signal.maybe_update(|old| {
        let differs = *old != value;
        *old = value;
        differs
    });
}

/// Follows a signal that carries requests, and takes the one that waits.
///
/// Taking it wakes nobody, so an effect that serves a request does not start itself again.
pub fn take_request<T: Send + Sync + 'static>(signal: RwSignal<Option<T>>) -> Option<T> {
    signal.track();
    signal.try_update_untracked(Option::take).flatten()
}
