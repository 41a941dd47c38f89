//! The order in which programs run within one tick. A program is its index here.

use std::collections::BTreeSet;

/// Sources run before their sinks. In a loop, the program that the project file lists first runs
/// first, and reads what the others wrote on the tick before.
///
/// `feeders` has, for each program, those that are wired straight to it.
pub fn running_order(feeders: &[BTreeSet<usize>]) -> Vec<usize> {
    let upstream: Vec<_> =
        (0..feeders.len()).map(|program| upstream_of(program, feeders)).collect();
    let mut waiting: BTreeSet<usize> = (0..feeders.len()).collect();
    let mut order = Vec::new();
    while let Some(&first) = waiting.first() {
        let waits_for_none = |&program: &usize| {
            feeders[program].iter().all(|feeder| *feeder == program || !waiting.contains(feeder))
        };
        let waits_only_for_its_loop = |&program: &usize| {
            upstream[program]
                .intersection(&waiting)
                .all(|&other| upstream[other].contains(&program))
        };
        let ready = waiting.iter().copied().find(waits_for_none);
        let next = ready
            .or_else(|| waiting.iter().copied().find(waits_only_for_its_loop))
            .unwrap_or(first);
        waiting.remove(&next);
        order.push(next);
    }
    order
}

/// All whose values reach `program`, by any number of wires.
pub fn upstream_of(program: usize, feeders: &[BTreeSet<usize>]) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut to_visit = vec![program];
    while let Some(next) = to_visit.pop() {
        for &feeder in &feeders[next] {
            if found.insert(feeder) {
                to_visit.push(feeder);
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(feeders: &[&[usize]]) -> Vec<usize> {
        let sets: Vec<_> = feeders.iter().map(|list| list.iter().copied().collect()).collect();
        running_order(&sets)
    }

    #[test]
    fn sources_run_before_their_sinks() {
        assert_eq!(order(&[&[1], &[2], &[]]), [2, 1, 0]);
    }

    #[test]
    fn a_loop_starts_at_its_first_program_and_runs_before_what_it_feeds() {
        assert_eq!(order(&[&[2], &[2], &[1]]), [1, 2, 0]);
    }
}
