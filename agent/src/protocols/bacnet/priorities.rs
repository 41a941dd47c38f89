//! What other devices have commanded a writable value to be, at BACnet's 16 priorities.

/// For a write that names none.
pub const LOWEST: u8 = 16;

#[derive(Clone, Copy, Default)]
pub struct PriorityArray {
    /// The highest priority is first.
    pub commands: [Option<f64>; LOWEST as usize],
    /// What the value was before the first command, and will be after the last.
    pub relinquish_default: Option<f64>,
}

/// What a command leads to, if the gateway accepts the value.
pub struct Commanded {
    pub array: PriorityArray,
    pub value: f64,
}

impl PriorityArray {
    /// A `command` of none relinquishes the priority. Returns none for a priority outside 1 to 16.
    pub fn with(mut self, priority: u8, command: Option<f64>, present: f64) -> Option<Commanded> {
        let before = *self.relinquish_default.get_or_insert(present);
        let place = usize::from(priority).checked_sub(1)?;
        *self.commands.get_mut(place)? = command;
        match self.commands.into_iter().flatten().next() {
            Some(winner) => Some(Commanded { array: self, value: winner }),
            None => Some(Commanded { array: Self::default(), value: before }),
        }
    }
}
