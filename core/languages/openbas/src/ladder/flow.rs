//! The power flow of one scan. Each rung is shown with the values that it found, whatever later rungs made of them.

use std::collections::{BTreeMap, VecDeque};

use plantroom_frontend::ir::Term;
use plantroom_model::app::{Scan, ScannedStatement};

use super::rung::{LEFT_RAIL, Part, Rung, Shape, Timing};
use super::values::QUALITY_OF;

/// One of the ladder's values on a target.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LiveValue {
    /// The full name that the target knows its object by.
    pub name: String,
    /// As it is now. None where the target does not have it.
    pub present: Option<f64>,
}

/// One rung in one scan.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RungFlow {
    pub state: RungState,
    /// Whether each node had power. Node 0 is the left rail.
    pub nodes: Vec<bool>,
    /// One for each of the rung's parts.
    pub parts: Vec<PartFlow>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum RungState {
    /// There is no scan to show.
    #[default]
    Unknown,
    Ran,
    /// A jump passed it over, or its subroutine was not called.
    PassedOver,
    /// The app that made the scan does not have it as it is written here.
    Changed,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PartFlow {
    /// Whether a test held, or an output had power.
    pub is_lit: bool,
    /// Its own value, as the rung left it.
    pub value: Option<f64>,
    /// The value on each line of a box, as the rung found it.
    pub lines: Vec<Option<f64>>,
}

/// The ladder's values around one rung. Those that it has nothing to do with are as they are now.
struct Sight {
    before: Vec<Option<f64>>,
    after: Vec<Option<f64>>,
}

/// The places of the ladder's values by their full names, with whether a quality is meant.
type Places<'v> = BTreeMap<(&'v str, bool), usize>;

/// `objects` are the ladder's values, and `values` has one for each of them.
pub fn of(
    rungs: &[Rung],
    objects: &[String],
    values: &[LiveValue],
    scan: Option<&Scan>,
) -> Vec<RungFlow> {
    let mut places = Places::new();
    for (place, (object, value)) in objects.iter().zip(values).enumerate() {
        places.insert((&value.name, object.starts_with(QUALITY_OF)), place);
    }
    // Statements that read alike are taken in their order.
    let mut by_text = BTreeMap::<&str, VecDeque<&ScannedStatement>>::new();
    for statement in scan.iter().flat_map(|scan| &scan.statements) {
        by_text.entry(&statement.text).or_default().push_back(statement);
    }
    let present: Vec<_> = values.iter().map(|value| value.present).collect();

    let mut flows = Vec::new();
    for rung in rungs {
        let scanned: Vec<_> = (rung.statements.iter())
            .filter_map(|text| by_text.get_mut(text.as_str())?.pop_front())
            .collect();
        let mut sight = Sight { before: present.clone(), after: present.clone() };
        let mut state = if scan.is_some() { state_of(rung, &scanned) } else { RungState::Unknown };
        if state == RungState::Ran && rung.timing == Timing::InTurn {
            for statement in scanned {
                sight.take_in(statement, &places);
            }
        }
        // An object that has been renamed since is not found, and its contact must not be shown as open.
        let mut tests = rung.parts.iter().filter_map(|part| part.test.as_ref());
        if state == RungState::Ran && !tests.all(|test| sight.knows(test)) {
            state = RungState::Changed;
        }
        flows.push(sight.flow(rung, state));
    }
    flows
}

fn state_of(rung: &Rung, scanned: &[&ScannedStatement]) -> RungState {
    if rung.timing != Timing::InTurn {
        return RungState::Ran;
    }
    if scanned.len() < rung.statements.len() {
        return RungState::Changed;
    }
    if scanned.iter().all(|statement| statement.ran) {
        return RungState::Ran;
    }
    RungState::PassedOver
}

impl Sight {
    fn take_in(&mut self, statement: &ScannedStatement, places: &Places) {
        for value in &statement.values {
            if let Some(&place) = places.get(&(value.name.as_str(), false)) {
                self.before[place] = Some(value.before);
                self.after[place] = Some(value.after);
            }
        }
        for (name, is_good) in &statement.qualities {
            if let Some(&place) = places.get(&(name.as_str(), true)) {
                self.before[place] = Some(u8::from(*is_good).into());
            }
        }
    }

    fn knows(&self, term: &Term) -> bool {
        match term {
            Term::Stored(place) => self.before.get(place.index()).is_some_and(Option::is_some),
            Term::Unary(_, inner) => self.knows(inner),
            Term::Binary(_, pair) => pair.iter().all(|side| self.knows(side)),
            Term::Constant(_) | Term::Served(_) | Term::Asked(_) => true,
        }
    }

    fn flow(&self, rung: &Rung, state: RungState) -> RungFlow {
        let numbers: Vec<_> = self.before.iter().map(|value| value.unwrap_or_default()).collect();
        let mut nodes = vec![false; rung.node_count];
        nodes[LEFT_RAIL] = state == RungState::Ran;
        let mut parts = Vec::new();
        for part in &rung.parts {
            let passes_power = part.passes_power(&nodes, &numbers);
            nodes[part.to] |= passes_power;
            // A contact shows its own state even where no power reaches it, as on any PLC.
            let is_lit = match (&part.test, part.shape) {
                (Some(test), _) => nodes[LEFT_RAIL] && test.evaluate(&numbers) != 0.0,
                (None, Shape::Coil("/")) => nodes[LEFT_RAIL] && !passes_power,
                (None, _) => passes_power,
            };
            parts.push(PartFlow { is_lit, ..self.values_of(part) });
        }
        RungFlow { state, nodes, parts }
    }

    fn values_of(&self, part: &Part) -> PartFlow {
        let value_in = |values: &[Option<f64>], place: Option<usize>| *values.get(place?)?;
        PartFlow {
            is_lit: false,
            value: value_in(&self.after, part.value),
            lines: part.lines.iter().map(|&(_, place)| value_in(&self.before, place)).collect(),
        }
    }
}
