//! What an editor shows, and where its changes go.

use leptos::prelude::*;

/// A set of handles, so it is copied freely into closures.
pub struct Edited<T: Send + Sync + 'static> {
    pub value: Signal<T>,
    /// Gets the whole value after each change.
    pub replace: Callback<T>,
    /// Whether the user may only look.
    pub is_locked: Signal<bool>,
}

impl<T: Clone + PartialEq + Send + Sync + 'static> Edited<T> {
    /// One that is never locked. `read` is followed.
    pub fn new(
        read: impl Fn() -> T + Send + Sync + 'static,
        replace: impl Fn(T) + Send + Sync + 'static,
    ) -> Self {
        let value = Memo::new(move |_| read()).into();
        Self { value, replace: Callback::new(replace), is_locked: false.into() }
    }

    /// Hands on the result, unless it is the same or the user may only look.
    pub fn change(self, change: impl FnOnce(&mut T)) {
        let mut value = self.value.get_untracked();
        change(&mut value);
        if !self.is_locked.get_untracked() && value != *self.value.read_untracked() {
            self.replace.run(value);
        }
    }

    /// One part of it. Once that is gone, as from a list, it shows its default and takes no change.
    pub fn part<P: Clone + Default + PartialEq + Send + Sync + 'static>(
        self,
        pick: impl Fn(&mut T) -> Option<&mut P> + Copy + Send + Sync + 'static,
    ) -> Edited<P> {
        let read = move || pick(&mut self.value.get()).cloned().unwrap_or_default();
        let replace = move |new| {
            self.change(|whole| {
                if let Some(part) = pick(whole) {
                    *part = new;
                }
            });
        };
        Edited { is_locked: self.is_locked, ..Edited::new(read, replace) }
    }
}

// Deriving these would ask the same of `T`.
impl<T: Send + Sync + 'static> Clone for Edited<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Send + Sync + 'static> Copy for Edited<T> {}
