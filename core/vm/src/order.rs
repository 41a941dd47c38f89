//! Puts the members of iterations in order, for the fast evaluator and for generated code.

use crate::code::{Code, IterationId, Member};

/// By iteration. An order seldom changes from one tick to the next, so each is sorted from the one before.
///
/// That only saves time: the result is the same from any start, so this is no part of the state.
#[derive(Clone, Debug, Default)]
pub struct Orders(Vec<Order>);

#[derive(Clone, Debug, Default)]
struct Order {
    /// Every member, as its key and its place among the members. The place breaks ties.
    ranking: Vec<(f64, usize)>,
    /// The functions of the selected ones come first, and there are `count` of them.
    bodies: Vec<u32>,
    count: usize,
}

impl Orders {
    /// Writes the iteration's count, and returns the bodies of its selected members by rising key.
    pub fn arrange(&mut self, code: &Code, id: IterationId, slots: &mut [f64]) -> &[u32] {
        if self.0.len() < code.iterations.len() {
            self.0.resize_with(code.iterations.len(), Order::default);
        }
        let iteration = &code.iterations[id.index()];
        let members = iteration.members.as_slice();
        let order = &mut self.0[id.index()];
        if order.ranking.len() != members.len() {
            order.ranking = (0..members.len()).map(|place| (0.0, place)).collect();
            order.bodies = vec![0; members.len()];
        }
        if !order.follow(members, slots) {
            order.ranking.sort_unstable_by(|(key, place), (other_key, other_place)| {
                key.total_cmp(other_key).then(place.cmp(other_place))
            });
            order.follow(members, slots);
        }
        let bodies = &order.bodies[..order.count];
        slots[iteration.count.index()] = f64::from(bodies.len() as u32);
        bodies
    }

    /// One of what [`Self::arrange`] has last returned for the iteration.
    #[inline]
    pub fn body(&self, id: IterationId, turn: usize) -> u32 {
        self.0[id.index()].bodies[turn]
    }
}

impl Order {
    /// Takes the members' present keys, and lists the selected ones as they are ranked. Returns whether every key
    /// is as it was, so that the ranking still holds.
    #[inline]
    fn follow(&mut self, members: &[Member], slots: &[f64]) -> bool {
        let mut is_unchanged = true;
        let mut count = 0;
        for (key, place) in &mut self.ranking {
            let member = &members[*place];
            let present_key = slots[member.key.index()];
            if present_key != *key {
                // Adding 0 turns -0 into 0, which would otherwise sort apart.
                *key = present_key + 0.0;
                is_unchanged = false;
            }
            if slots[member.selected.index()] != 0.0 {
                self.bodies[count] = member.body.0;
                count += 1;
            }
        }
        self.count = count;
        is_unchanged
    }
}
