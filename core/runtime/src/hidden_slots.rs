//! The slots that no user sees, such as a controller's integral. They are stored by their owner and their label.

use std::collections::BTreeMap;

use plantroom_model::app::Memory;
use plantroom_vm::Slot;

/// What one owner's hidden slots hold, by label. Those that share a label are in the order in which they were made.
pub type HiddenValues = BTreeMap<String, Vec<f64>>;

/// Adds what the hidden slot holds to `values`.
pub fn store(hidden: &Memory, slots: &[f64], values: &mut HiddenValues) {
    values.entry(hidden.label.clone()).or_default().push(slots[hidden.slot.index()]);
}

/// Puts back what [`store`] has stored of `memory`. `stored_for` gives the values of a slot's owner, if there are any.
pub fn restore<'m, 's>(
    memory: impl Iterator<Item = &'m Memory>,
    stored_for: impl Fn(&Memory) -> Option<&'s HiddenValues>,
    slots: &mut [f64],
) {
    let mut groups = BTreeMap::<_, (&[f64], Vec<Slot>)>::new();
    for hidden in memory {
        let Some(values) = stored_for(hidden).and_then(|stored| stored.get(&hidden.label)) else {
            continue;
        };
        let key = (hidden.owner, &hidden.label);
        let (_, places) = groups.entry(key).or_insert((values, Vec::new()));
        places.push(hidden.slot);
    }
    for (values, places) in groups.into_values() {
        // With another number of them, nobody can say which is which.
        if values.len() == places.len() {
            for (slot, &value) in places.iter().zip(values) {
                slots[slot.index()] = value;
            }
        }
    }
}
