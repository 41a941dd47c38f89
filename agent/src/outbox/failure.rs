//! How a delivery has failed, in the terms that all three kinds share.

/// Its reason is shown to users and written to the log, so it holds no secret.
pub struct Failure {
    pub reason: String,
    pub retry: Retry,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Retry {
    /// The connection is at fault, and someone may put that right.
    Later,
    /// The message is at fault.
    Never,
}

/// The errors of one kind of delivery.
pub trait DeliveryError: std::error::Error + Send + Sync + 'static {
    fn retry(&self) -> Retry;
}

impl<E: DeliveryError> From<E> for Failure {
    fn from(error: E) -> Self {
        Self { retry: error.retry(), reason: format!("{:#}", anyhow::Error::new(error)) }
    }
}
