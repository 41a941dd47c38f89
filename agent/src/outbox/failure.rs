//! How a delivery has ended, in the terms that all three kinds share.

use plantroom_core::time::Micros;

/// What one attempt has come to. A mail can reach some of its recipients and not others.
#[derive(Default)]
pub struct Attempt {
    pub reached: Vec<String>,
    /// Those who can never get the message, each with the reason.
    pub refused: Vec<(String, String)>,
    /// Why the others have not got it.
    pub failure: Option<Failure>,
}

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
    /// The server wants no message at all for so long.
    After(Micros),
}

/// The errors of one kind of delivery.
pub trait DeliveryError: std::error::Error + Send + Sync + 'static {
    fn retry(&self) -> Retry;
}

impl Attempt {
    /// For a delivery that has reached all of its `recipients`, or none.
    pub fn of(result: Result<(), impl DeliveryError>, recipients: Vec<String>) -> Self {
        match result {
            Ok(()) => Self { reached: recipients, ..Self::default() },
            Err(error) => Self::failed(error),
        }
    }

    pub fn failed(error: impl DeliveryError) -> Self {
        Self { failure: Some(error.into()), ..Self::default() }
    }
}

impl<E: DeliveryError> From<E> for Failure {
    fn from(error: E) -> Self {
        Self { retry: error.retry(), reason: format!("{:#}", anyhow::Error::new(error)) }
    }
}
