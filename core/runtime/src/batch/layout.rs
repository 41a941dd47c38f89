//! The slots and the services that a batch has besides its app's. Their numbers follow the app's own.

use plantroom_model::app::{AlarmId, App, ProgramId};
use plantroom_vm::{ServiceId, Slot};

/// Times are in microseconds since the batch began.
#[derive(Clone, Copy)]
pub struct Layout {
    /// The time of the tick in hand.
    pub clock: Slot,
    pub end: Slot,
    pub is_watched: Slot,
    pub next_second: Slot,
    pub is_new_second: Slot,
    /// Takes the results that nothing needs.
    pub unused: Slot,
    first_due: Slot,
    first_span: Slot,
    /// The first slot after all these.
    pub limit: Slot,
    first_chore: usize,
    program_count: usize,
}

/// An alarm needs no judging while its channel stays from the value in `low` to that in `high`.
#[derive(Clone, Copy)]
pub struct QuietSpan {
    pub low: Slot,
    pub high: Slot,
}

/// What the code of a batch leaves to the runtime. A number is a program's place in the running order.
#[derive(Clone, Copy)]
pub enum Chore {
    Watch,
    Escalate,
    MathsBefore(usize),
    MathsAfter(usize),
    Judge(AlarmId),
}

impl Layout {
    pub fn of(app: &App) -> Self {
        let clock = Slot::at(app.code.slots.len());
        let first_due = clock.plus(6);
        let first_span = first_due.plus(app.programs.len() as u32);
        Self {
            clock,
            end: clock.plus(1),
            is_watched: clock.plus(2),
            next_second: clock.plus(3),
            is_new_second: clock.plus(4),
            unused: clock.plus(5),
            first_due,
            first_span,
            limit: first_span.plus(2 * app.alarms.len() as u32),
            first_chore: app.services.len(),
            program_count: app.programs.len(),
        }
    }

    /// When the program's next tick is.
    pub fn due(self, program: ProgramId) -> Slot {
        self.first_due.plus(program.0)
    }

    pub fn quiet_span(self, alarm: AlarmId) -> QuietSpan {
        let low = self.first_span.plus(2 * alarm.0);
        QuietSpan { low, high: low.plus(1) }
    }

    pub fn service_of(self, chore: Chore) -> ServiceId {
        let number = match chore {
            Chore::Watch => 0,
            Chore::Escalate => 1,
            Chore::MathsBefore(place) => 2 + place,
            Chore::MathsAfter(place) => 2 + self.program_count + place,
            Chore::Judge(alarm) => 2 + 2 * self.program_count + alarm.index(),
        };
        ServiceId::at(self.first_chore + number)
    }

    /// None for one of the app's own services.
    #[inline]
    pub fn chore_of(self, service: ServiceId) -> Option<Chore> {
        let number = service.index().checked_sub(self.first_chore)?;
        let programs = self.program_count;
        Some(match number {
            0 => Chore::Watch,
            1 => Chore::Escalate,
            _ if number < 2 + programs => Chore::MathsBefore(number - 2),
            _ if number < 2 + 2 * programs => Chore::MathsAfter(number - 2 - programs),
            _ => Chore::Judge(AlarmId::at(number - 2 - 2 * programs)),
        })
    }
}
