//! Seeded series of ladder edits, held against a model of a ladder that knows nothing of scripts.

use std::collections::BTreeMap;

use plantroom_core::openbas::ladder::{
    Edit, EditError, Element, Item, Kind, Ladder, Network, Rung, Selection, Side,
};
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, report};
use plantroom_testbench::damage::seeded;
use proptest::prelude::*;

use crate::scripts::script;

const PATH: &str = "script_1.txt";
const START: &str = "// A header.

define BI_1   Door // a name
DEFINE BI_2 = Key
DEFINE BI_3 = Lid
DEFINE AI_1 = Room
DEFINE AO_1 = Valve
DEFINE BO_1 = Fan
DEFINE BO_2 = Lamp
DEFINE RES_BIT_1 = Mark
TMR_1 = TIMER 1 ADI_1 3 SEC_1_10
// The fan, é and all.
\tif Door is closed or Room > 2 \\ // inside
  and Key then Fan = ON else Fan = OFF   // after

Mark = START Key STOP Lid
Lamp = XOR Door Mark
";
const INPUTS: [&str; 4] = ["Door", "Key", "Lid", "Room"];
const BITS: [&str; 3] = ["Fan", "Lamp", "Mark"];
const SCANS_PER_SECOND: usize = 10;

#[derive(Clone, Debug, PartialEq)]
struct ModelRung {
    /// None for a timer's set-up.
    condition: Option<Network<Element>>,
    outputs: Vec<Element>,
}

/// Timers count tenths of a second, and so scans.
struct Plant {
    values: BTreeMap<String, f64>,
    is_running: BTreeMap<String, bool>,
}

/// Numbers that the choices of one edit are taken from.
type Dice = [u8; 7];

fn pick<T: Clone>(choices: &[T], die: u8) -> T {
    choices[usize::from(die) % choices.len()].clone()
}

fn test_from(kind: u8, operand: u8) -> Element {
    let contacts = ["Door", "Key", "Lid", "Fan", "Lamp", "Mark", "TMR_1"];
    let comparisons = [Kind::Greater, Kind::LessOrEqual, Kind::Equal, Kind::GreaterOrEqual];
    match kind % 4 {
        0 => Element::new(pick(&comparisons, kind / 4), "Room").with((operand % 4).to_string()),
        1 => Element::new(Kind::NegatedContact, pick(&contacts, operand)),
        _ => Element::new(Kind::Contact, pick(&contacts, operand)),
    }
}

fn output_from(kind: u8, operand: u8) -> Element {
    let coils = [Kind::Coil, Kind::NegatedCoil, Kind::Set, Kind::Reset];
    let delay = pick(&[Kind::OnDelay, Kind::OffDelay], kind / 4);
    match kind % 4 {
        0 => Element::new(delay, pick(&["TMR_1", "TMR_2"], operand)).with("0.3"),
        1 if kind < 128 => Element::new(Kind::Assignment, "Valve").with((operand % 9).to_string()),
        _ => Element::new(pick(&coils, kind / 4), pick(&BITS, operand)),
    }
}

fn choose(rungs: &[Rung], dice: Dice) -> (Selection, Edit) {
    let [what, rung, item, side, kind, operand, other] = dice;
    let number = usize::from(rung) % rungs.len();
    let mut items: Vec<_> = rungs[number].parts.iter().filter_map(|part| part.item).collect();
    items.push(Item::Rung);
    let item = pick(&items, item);
    let side = pick(&[Side::Before, Side::After, Side::Below, Side::Below], side);
    let is_timer = rungs[number].condition().is_none();
    let edit = match what % 16 {
        0 => Edit::AddRung(side, output_from(kind, operand)),
        1 => Edit::MoveRung(usize::from(other) % rungs.len()),
        2 => Edit::Negate,
        3 | 4 if !is_timer => Edit::Delete,
        5 => Edit::Replace(test_from(kind, operand)),
        6 => Edit::Replace(output_from(kind, operand)),
        7 | 8 => Edit::Insert(side, output_from(kind, operand)),
        9 if !is_timer && other < 100 => Edit::DuplicateRung,
        _ => Edit::Insert(side, test_from(kind, operand)),
    };
    (Selection::of(number, item), edit)
}

fn read_back(rung: &Rung) -> ModelRung {
    let condition = rung.condition();
    let is_output = |item| condition.is_some() && matches!(item, Some(Item::Output(_)));
    let outputs = rung.parts.iter().filter(|part| is_output(part.item));
    let outputs = outputs.map(|part| part.element.clone()).collect();
    ModelRung { condition, outputs }
}

/// Puts what `change` makes of test number `left` in its place. A group that loses all of its members goes too.
fn substitute(
    network: Network<Element>,
    left: &mut isize,
    change: &dyn Fn(Element) -> Option<Network<Element>>,
) -> Option<Network<Element>> {
    let (members, group): (_, fn(_) -> _) = match network {
        Network::Part(test) => {
            *left -= 1;
            return if *left == -1 { change(test) } else { Some(Network::Part(test)) };
        }
        Network::Series(members) => (members, Network::Series),
        Network::Parallel(members) => (members, Network::Parallel),
    };
    let members: Vec<_> =
        members.into_iter().filter_map(|member| substitute(member, left, change)).collect();
    (!members.is_empty()).then(|| group(members))
}

fn joined(old: Network<Element>, side: Side, test: &Element) -> Network<Element> {
    let new = Network::Part(test.clone());
    match side {
        Side::Before => Network::Series(vec![new, old]),
        Side::After => Network::Series(vec![old, new]),
        Side::Below => Network::Parallel(vec![old, new]),
    }
}

fn opposite(element: Element) -> Element {
    let pairs = [
        [Kind::Contact, Kind::NegatedContact],
        [Kind::Greater, Kind::LessOrEqual],
        [Kind::Less, Kind::GreaterOrEqual],
        [Kind::Equal, Kind::Unequal],
        [Kind::Coil, Kind::NegatedCoil],
        [Kind::Set, Kind::Reset],
        [Kind::OnDelay, Kind::OffDelay],
    ];
    let [one, other] = pairs.into_iter().find(|pair| pair.contains(&element.kind)).unwrap();
    Element { kind: if element.kind == one { other } else { one }, ..element }
}

/// For an edit that was accepted. The timers' own rungs are left to the caller.
fn follow(model: &mut Vec<ModelRung>, selection: Selection, edit: &Edit) {
    let Selection { rung: number, item, .. } = selection;
    let after = |side: &Side| usize::from(*side != Side::Before);
    match edit {
        Edit::AddRung(side, output) => {
            let rung = ModelRung { condition: Some(Network::WIRE), outputs: vec![output.clone()] };
            model.insert(number + after(side), rung);
            return;
        }
        Edit::DuplicateRung => {
            model.insert(number, model[number].clone());
            return;
        }
        Edit::MoveRung(to) => {
            let rung = model.remove(number);
            model.insert(*to, rung);
            return;
        }
        _ => {}
    }
    let ModelRung { condition, outputs } = &mut model[number];
    let old = condition.clone().unwrap();
    let change_test = |test: usize, change: &dyn Fn(Element) -> Option<Network<Element>>| {
        Some(substitute(old.clone(), &mut (test as isize), change).unwrap_or(Network::WIRE))
    };
    match (edit, item) {
        (Edit::Delete, _) if item == Item::Rung || old.part_count() + outputs.len() == 1 => {
            model.remove(number);
        }
        (Edit::Delete, Item::Test(test)) => *condition = change_test(test, &|_| None),
        (Edit::Negate, Item::Test(test)) => {
            *condition = change_test(test, &|old| Some(Network::Part(opposite(old))));
        }
        (Edit::Replace(new), Item::Test(test)) => {
            *condition = change_test(test, &|_| Some(Network::Part(new.clone())));
        }
        (Edit::Insert(side, new), Item::Test(test)) if new.kind.is_test() => {
            *condition = change_test(test, &|old| Some(joined(Network::Part(old), *side, new)));
        }
        (Edit::Insert(Side::Before, new), Item::Output(_)) if new.kind.is_test() => {
            *condition = Some(joined(old, Side::After, new));
        }
        (Edit::Insert(side, new), _) if new.kind.is_test() => {
            *condition = Some(joined(old, *side, new))
        }
        (Edit::Insert(side, new), Item::Output(at)) => {
            outputs.insert(at + after(side), new.clone())
        }
        (Edit::Insert(_, new), _) => outputs.push(new.clone()),
        (Edit::Delete, Item::Output(at)) => _ = outputs.remove(at),
        (Edit::Negate, Item::Output(at)) => outputs[at] = opposite(outputs[at].clone()),
        (Edit::Replace(new), Item::Output(at)) => outputs[at] = new.clone(),
        _ => panic!("{edit:?} on {item:?} should have been refused"),
    }
}

impl Plant {
    fn new() -> Self {
        let values = [("TMR_1".to_owned(), 3.0), ("TMR_2".to_owned(), 3.0)];
        Self { values: values.into(), is_running: BTreeMap::new() }
    }

    fn value(&self, name: &str) -> f64 {
        self.values.get(name).copied().unwrap_or_default()
    }

    fn passes(&self, network: &Network<Element>) -> bool {
        let test = match network {
            Network::Series(members) => return members.iter().all(|member| self.passes(member)),
            Network::Parallel(members) => return members.iter().any(|member| self.passes(member)),
            Network::Part(test) => test,
        };
        let value = self.value(&test.operand);
        let limit = test.setting.parse().unwrap_or(0.0);
        let is_on = (value != 0.0) != test.operand.starts_with("TMR");
        match test.kind {
            Kind::Contact => is_on,
            Kind::NegatedContact => !is_on,
            Kind::Greater => value > limit,
            Kind::GreaterOrEqual => value >= limit,
            Kind::Less => value < limit,
            Kind::LessOrEqual => value <= limit,
            Kind::Equal => value == limit,
            _ => value != limit,
        }
    }

    fn scan(&mut self, model: &[ModelRung]) {
        for (timer, _) in self.is_running.iter().filter(|(_, is_running)| **is_running) {
            if self.values[timer] > 0.0 {
                self.values.insert(timer.clone(), self.values[timer] - 1.0);
            }
        }
        for ModelRung { condition, outputs } in model {
            let has_power = condition.as_ref().is_some_and(|condition| self.passes(condition));
            for Element { kind, operand, setting } in outputs {
                let value = match (kind, has_power) {
                    (Kind::Coil | Kind::Set, true) | (Kind::NegatedCoil, false) => 1.0,
                    (Kind::NegatedCoil | Kind::Reset, true) | (Kind::Coil, false) => 0.0,
                    (Kind::Assignment, true) => setting.parse().unwrap(),
                    (Kind::OnDelay, true) | (Kind::OffDelay, false) => {
                        self.is_running.insert(operand.clone(), true);
                        continue;
                    }
                    (Kind::OnDelay | Kind::OffDelay, _) => {
                        self.is_running.insert(operand.clone(), false);
                        3.0
                    }
                    _ => continue,
                };
                self.values.insert(operand.clone(), value);
            }
        }
    }
}

/// Every line but the rung's own is still there, with its line end, and in its order unless a rung has moved.
fn assert_other_lines_stay(old: &str, new: &str, rung: &Rung, edit: &Edit) {
    let mut old_lines: Vec<_> = old.split_inclusive('\n').collect();
    let mut new_lines: Vec<_> = new.split_inclusive('\n').collect();
    if let Edit::MoveRung(_) = edit {
        old_lines.sort_unstable();
        new_lines.sort_unstable();
        assert_eq!(old_lines, new_lines);
        return;
    }
    if !matches!(edit, Edit::AddRung(..) | Edit::DuplicateRung) {
        let line_of = |offset: u32| old[..offset as usize].matches('\n').count();
        let mut first = line_of(rung.span.start);
        let is_own = |line: &str| {
            let is_deleted_comment = *edit == Edit::Delete && line.trim_start().starts_with("//");
            line.contains("// branch") || line.trim_end().ends_with('\\') || is_deleted_comment
        };
        while is_own(old_lines[first - 1]) {
            first -= 1;
        }
        old_lines.drain(first..=line_of(rung.span.end));
    }
    let mut rest = new_lines.iter();
    for line in old_lines {
        assert!(rest.any(|new| *new == line), "{line:?} is lost from\n{new}");
    }
    if *edit != Edit::Delete {
        for comment in ["// inside", "// after", "// The fan"] {
            assert_eq!(new.contains(comment), old.contains(comment), "{comment} in\n{new}");
        }
    }
}

fn assert_computes_as(project: &Project, model: &[ModelRung], inputs: &[[u8; 4]]) {
    let mut bench = Bench::of(project);
    let mut plant = Plant::new();
    for values in inputs {
        for (name, value) in INPUTS.into_iter().zip(values) {
            let value = f64::from(if name == "Room" { value % 4 } else { value % 2 });
            bench.put(name, value);
            plant.values.insert(name.to_owned(), value);
        }
        bench.run(1);
        for _ in 0..SCANS_PER_SECOND {
            plant.scan(model);
        }
        for name in ["Fan", "Lamp", "Mark", "Valve", "TMR_1"] {
            assert_eq!(bench.read(name), [plant.value(name)], "{name} in\n{}", project.files[PATH]);
        }
    }
}

fn assert_series_holds(line_end: &str, series: &[Dice], inputs: &[[u8; 4]]) {
    let mut project = script(&START.replace('\n', line_end));
    let mut rungs = Ladder::of(&project, PATH).rungs;
    let mut model: Vec<_> = rungs.iter().map(read_back).collect();
    for &dice in series {
        let (selection, edit) = choose(&rungs, dice);
        let edited = match edit.apply(&project, PATH, Some(selection)) {
            Ok(edited) => edited,
            // All of these edits can be written, so a script that does not compile is the editor's fault.
            Err(fault @ (EditError::DoesNotCompile(_) | EditError::Unreachable)) => {
                panic!("{edit:?}: {fault}")
            }
            Err(_) => continue,
        };
        let old = &project.files[PATH];
        let new = &edited.project.files[PATH];
        assert_other_lines_stay(old, new, &rungs[selection.rung], &edit);
        assert_eq!(new.matches('\n').count(), new.matches(line_end).count());

        follow(&mut model, selection, &edit);
        if new.contains("TIMER 2") && !old.contains("TIMER 2") {
            let set_up = ModelRung { condition: None, outputs: Vec::new() };
            model.insert(edited.selection.unwrap().rung - 1, set_up);
        }
        rungs = Ladder::of(&edited.project, PATH).rungs;
        let mut wanted = model.clone();
        for rung in &mut wanted {
            rung.condition = rung.condition.take().map(Network::tidied);
        }
        assert_eq!(rungs.iter().map(read_back).collect::<Vec<_>>(), wanted, "{edit:?} gave\n{new}");
        project = edited.project;
    }
    assert_eq!(report(&project), "");
    assert_computes_as(&project, &model, inputs);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_series_of_edits_gives_the_ladder_that_was_asked_for_and_leaves_other_lines_alone(
        line_end in prop::sample::select(vec!["\n", "\r\n"]),
        series in prop::collection::vec(any::<Dice>(), 10..40),
        inputs in prop::collection::vec(any::<[u8; 4]>(), 12),
    ) {
        assert_series_holds(line_end, &series, &inputs);
    }
}
