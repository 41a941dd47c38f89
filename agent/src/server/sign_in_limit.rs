//! The limit on guessing passwords.

use std::net::IpAddr;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a failure counts.
pub const WINDOW: Duration = Duration::from_secs(300);
const MAX_FOR_ONE_NAME: usize = 5;
const MAX_FROM_ONE_ADDRESS: usize = 20;
/// This also bounds the memory that the failures take.
const MAX_IN_ALL: usize = 1000;

#[derive(Default)]
pub struct SignInLimit {
    failures: Mutex<Vec<Failure>>,
}

struct Failure {
    time: Instant,
    name: String,
    address: IpAddr,
}

impl SignInLimit {
    /// Whether the password may be checked. The attempt counts as failed until it is forgiven, so
    /// that many at once cannot slip through.
    pub fn admit(&self, name: &str, address: IpAddr, now: Instant) -> bool {
        let mut failures = self.failures();
        failures.retain(|failure| now.duration_since(failure.time) < WINDOW);
        let for_name = failures.iter().filter(|failure| failure.name == name).count();
        let from_address = failures.iter().filter(|failure| failure.address == address).count();
        if for_name >= MAX_FOR_ONE_NAME
            || from_address >= MAX_FROM_ONE_ADDRESS
            || failures.len() >= MAX_IN_ALL
        {
            return false;
        }
        failures.push(Failure { time: now, name: name.to_owned(), address });
        true
    }

    /// For a name whose password was right.
    pub fn forgive(&self, name: &str) {
        self.failures().retain(|failure| failure.name != name);
    }

    fn failures(&self) -> MutexGuard<'_, Vec<Failure>> {
        self.failures.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn guessing_is_limited_by_name_and_by_address_until_the_window_has_passed() {
        let limit = SignInLimit::default();
        let now = Instant::now();
        let address = |last| IpAddr::from([127, 0, 0, last]);
        let for_one_name = (0..9).filter(|&last| limit.admit("one", address(last), now));
        assert_eq!(for_one_name.count(), 5);
        let from_one_address =
            (0..99).filter(|name| limit.admit(&name.to_string(), address(99), now));
        assert_eq!(from_one_address.count(), 20);
        assert!(limit.admit("one", address(99), now + WINDOW));
    }
}
