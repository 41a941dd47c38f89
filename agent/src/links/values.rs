//! The copy of the app's values that a link works on. The control thread renews it every second,
//! and after each command.

use std::sync::Arc;

use plantroom_core::app::{BusId, Resource, Served};
use plantroom_core::runtime::{DueWrite, Quality, Runtime};
use tokio::sync::watch;

use super::details::{Details, settings_of};
use super::plan::remote_points;

/// The values as they go over the link, that is, unscaled.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    /// In the order of the plan's served values.
    pub served: Vec<Sample>,
    /// What the runtime wants written now. Each stays here until the link has reported how it ended.
    pub writes: Vec<PointWrite>,
    /// Whether only the last writes are still of use.
    pub is_shutting_down: bool,
    pub details: Arc<Details>,
    /// False until the control thread has sent any.
    pub are_given: bool,
}

/// A value that is due to be written to a remote point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointWrite {
    /// The point's index.
    pub point: usize,
    /// As it goes over the link.
    pub unscaled: f64,
    pub due: DueWrite,
}

/// A served value at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    pub value: f64,
    /// Whether it comes from a device's value that is not good, or from a program that still waits.
    pub is_faulty: bool,
    /// Whether that is worse than stale. A protocol that cannot mark a value refuses it only then.
    pub is_unusable: bool,
    pub is_overridden: bool,
}

/// A link's view of its newest [`Values`]. Each clone notices changes on its own.
#[derive(Clone)]
pub struct LatestValues(watch::Receiver<Values>);

impl Values {
    pub fn of(runtime: &Runtime, bus: BusId) -> Self {
        let app = runtime.app();
        let served = &app.buses[bus.index()].link.served;
        let mut writes = Vec::new();
        for (index, point) in remote_points(app, bus).enumerate() {
            if point.is_written
                && let Some(due) = runtime.due_write(point.channel)
            {
                writes.push(PointWrite { point: index, unscaled: due.value / point.scale, due });
            }
        }
        Self {
            served: served.iter().map(|served| Sample::of(runtime, served)).collect(),
            writes,
            is_shutting_down: runtime.is_shutting_down(),
            details: Arc::new(Details::of(runtime, bus)),
            are_given: true,
        }
    }

    /// For a link that winds up a bus which the app no longer has. Only its settings are left.
    pub fn of_removed_bus(runtime: &Runtime, name: &str) -> Self {
        let details = Details { settings: settings_of(runtime, name), ..Details::default() };
        Self { details: Arc::new(details), are_given: true, ..Self::default() }
    }
}

impl Sample {
    pub fn of(runtime: &Runtime, served: &Served) -> Self {
        let point = &runtime.app().points().all()[served.point.index()];
        let value = runtime.value(point) / served.scale;
        let is_unusable = runtime.is_unusable(point);
        let Resource::Channel(channel) = point.resource else {
            return Self { value, is_faulty: is_unusable, is_unusable, is_overridden: false };
        };
        Self {
            value,
            is_faulty: is_unusable
                || runtime.reading(channel).is_some_and(|(quality, _)| quality != Quality::Good),
            is_unusable,
            is_overridden: runtime.is_overridden(channel)
                && runtime.governing_command(point).is_none(),
        }
    }
}

impl LatestValues {
    /// Also returns the control thread's end. The values are empty until it has sent some.
    pub fn channel() -> (watch::Sender<Values>, Self) {
        let (sender, receiver) = watch::channel(Values::default());
        (sender, Self(receiver))
    }

    /// The control thread waits while the result lives, so copy what is needed and let it go.
    pub fn now(&self) -> watch::Ref<'_, Values> {
        self.0.borrow()
    }

    /// A copy, after which [`Self::changed`] waits for newer ones.
    pub fn take_copy(&mut self) -> Values {
        self.0.borrow_and_update().clone()
    }

    /// Waits until the control thread has sent the first.
    pub async fn until_given(&mut self) {
        while !self.now().are_given {
            self.changed().await;
        }
    }

    /// Waits until the agent is shutting down.
    pub async fn shutdown(&mut self) {
        while !self.now().is_shutting_down {
            self.changed().await;
        }
    }

    /// Waits for the next copy, which may equal the last.
    pub async fn changed(&mut self) {
        if self.0.changed().await.is_err() {
            // The bus has been closed, and this task is about to be ended.
            std::future::pending().await
        }
    }
}
