//! Makes an app of format 1 one that today's runtime can run, with every slot where it was.
//!
//! The fields are matched by name, so a field that an app has gained since needs a serde default.

use plantroom_base::project::Span;
use plantroom_model::app::{App, BrokerPart, DayPart, Memory, Owner, ProgramId, Service};
use plantroom_vm::{Binary, FunctionId, Instruction, ServiceId, Slot, Unary};
use serde_json::Value;

/// Format 1 does not say what a hidden slot is for, so all its slots go under this one label.
pub const EVERY_SLOT: &str = "format 1 slot";

/// How a service that has been retired is worked out from today's: each term is a service's result, mapped and
/// multiplied, and `join` puts the terms together.
struct Formula {
    join: Binary,
    terms: &'static [(Service, Unary, f64)],
}

pub fn to_app(stored: &Value) -> Option<App> {
    let mut app: App = serde_json::from_value(stored.clone()).ok()?;
    let memory = |index| Memory {
        owner: Owner::Program(ProgramId(0)),
        label: EVERY_SLOT.to_owned(),
        slot: Slot::at(index),
        ends_with_run: false,
    };
    app.memory = (0..app.code.slots.len()).map(memory).collect();
    replace_retired_services(&mut app);
    Some(app)
}

/// Each use of one becomes a call, which takes the same one place, so no jump moves.
fn replace_retired_services(app: &mut App) {
    for function in 0..app.code.functions.len() {
        for place in 0..app.code.functions[function].len() {
            if let Instruction::Serve { service, to, argument } =
                app.code.functions[function][place]
                && let Some(formula) = app.services.get(service.index()).and_then(formula_for)
            {
                let replacement = add_function(app, &formula, to, argument);
                app.code.functions[function][place] = Instruction::Call { function: replacement };
            }
        }
    }
    for service in &mut app.services {
        if formula_for(service).is_some() {
            // Nothing asks for it any more, but it must keep its place.
            *service = Service::CountOverrides;
        }
    }
}

#[expect(deprecated, reason = "these are the retired services")]
fn formula_for(service: &Service) -> Option<Formula> {
    Some(match service {
        Service::Day(DayPart::Kind) => Formula {
            join: Binary::Max,
            terms: &[
                (Service::Day(DayPart::Weekday), Unary::Abs, 1.0),
                (Service::Day(DayPart::IsHoliday), Unary::Abs, 7.0),
            ],
        },
        Service::Day(DayPart::Date) => Formula {
            join: Binary::Add,
            terms: &[
                (Service::Day(DayPart::Month), Unary::Abs, 100.0),
                (Service::Day(DayPart::DayOfMonth), Unary::Abs, 1.0),
            ],
        },
        Service::Broker(BrokerPart::Status) => Formula {
            join: Binary::Max,
            terms: &[
                (Service::Broker(BrokerPart::Exists), Unary::Not, 1.0),
                (Service::Broker(BrokerPart::IsConnected), Unary::Abs, 2.0),
                (Service::Broker(BrokerPart::Failures), Unary::Sign, 3.0),
            ],
        },
        _ => return None,
    })
}

fn add_function(app: &mut App, formula: &Formula, to: Slot, argument: Slot) -> FunctionId {
    let zero = Slot::push(&mut app.code.slots, 0.0);
    let total = Slot::push(&mut app.code.slots, 0.0);
    let term = Slot::push(&mut app.code.slots, 0.0);
    let mut code = vec![Instruction::Move { to: total, from: zero }];
    for (service, mapping, factor) in formula.terms {
        let service = ServiceId::push(&mut app.services, service.clone());
        let factor = Slot::push(&mut app.code.slots, *factor);
        code.extend([
            Instruction::Serve { service, to: term, argument },
            Instruction::Unary { operator: *mapping, to: term, from: term },
            Instruction::Binary { operator: Binary::Multiply, to: term, left: term, right: factor },
            Instruction::Binary { operator: formula.join, to: total, left: total, right: term },
        ]);
    }
    code.push(Instruction::Move { to, from: total });
    app.source_map.push(vec![Span::default(); code.len()]);
    FunctionId::push(&mut app.code.functions, code)
}
