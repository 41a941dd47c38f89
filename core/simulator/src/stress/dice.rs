//! The search's random choices, from a seed.

use plantroom_runtime::Random;

#[derive(Clone, Debug)]
pub struct Dice(Random);

impl Dice {
    pub fn seeded(seed: u64) -> Self {
        Self(Random::seeded(seed))
    }

    /// Dice with a sequence of their own, for work on another thread.
    pub fn split(&mut self) -> Self {
        Self::seeded(self.0.uniform().to_bits())
    }

    /// From 0 up to, but not including, 1.
    pub fn share(&mut self) -> f64 {
        self.0.uniform()
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.share() < probability
    }

    /// From 0 up to, but not including, `count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.share() * count as f64) as usize
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> Option<&'a T> {
        choices.get(self.below(choices.len()))
    }

    /// Picks by the weights. None where they are all 0.
    pub fn weighted<T: Copy>(&mut self, choices: &[(usize, T)]) -> Option<T> {
        let mut ticket = self.below(choices.iter().map(|(weight, _)| weight).sum());
        for &(weight, choice) in choices {
            if ticket < weight {
                return Some(choice);
            }
            ticket -= weight;
        }
        None
    }

    /// From `least` to `most`, where 1 to 10 is as likely as 10 to 100.
    pub fn spread(&mut self, least: u64, most: u64) -> u64 {
        let ratio = (most + 1) as f64 / least as f64;
        ((least as f64 * libm::pow(ratio, self.share())) as u64).min(most)
    }
}
