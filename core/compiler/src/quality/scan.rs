//! Reads a program's code, and enters in the graph what each value that it writes depends on.
//!
//! A value depends on its operands, and on every condition that decides whether it is written. Jumps only go forwards,
//! so one pass over a function is enough.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use plantroom_model::app::{
    App, BufferAction, BufferId, ChannelId, DeviceId, FrameAction, Guard, GuardId, NodeId, Owner,
    Passage, ProgramId, Role, Sample, Service, TelegramAction,
};
use plantroom_vm::{Binary, FunctionId, Instruction, Iteration, Slot};

use super::choices;
use super::graph::Graph;
use super::slots::Slots;

/// What a program's code does with devices' values and with quality.
#[derive(Default)]
pub struct Uses {
    /// The devices' measurements that it reads with no wire between.
    pub read: BTreeSet<ChannelId>,
    /// The channels whose quality it asks for.
    pub asked: BTreeSet<ChannelId>,
    /// The devices whose status it looks at, which is as good as asking for the quality of all their values.
    pub supervised: BTreeSet<DeviceId>,
    /// Whether it sends the requests for its devices' values itself, and so sees each failure.
    pub is_polling: bool,
}

pub fn program(app: &App, id: ProgramId, slots: &Slots, graph: &mut Graph) -> Uses {
    let handlers = app.handlers.iter().filter(|handler| handler.program == id);
    let mut own: Vec<_> = handlers.map(|handler| handler.function).collect();
    own.push(app.programs[id.index()].main);
    functions(app, Owner::Program(id), own, slots, graph)
}

/// Scans the owner's `functions`, and all that they call.
pub fn functions(
    app: &App,
    owner: Owner,
    functions: Vec<FunctionId>,
    slots: &Slots,
    graph: &mut Graph,
) -> Uses {
    let mut to_scan: Vec<_> = functions.into_iter().map(|function| (function, None)).collect();
    let mut scanned = BTreeSet::new();
    let mut uses = Uses::default();
    while let Some((function, guard)) = to_scan.pop() {
        if !scanned.insert(function) {
            continue;
        }
        let code = &app.code.functions[function.index()];
        let scan = FunctionScan {
            app,
            owner,
            slots,
            code,
            asked: asked_in(code, app),
            own_control: graph.function(function),
            own_guard: guard,
            graph,
            uses: &mut uses,
            to_scan: &mut to_scan,
            branches: Vec::new(),
            sides: Vec::new(),
            landings: BTreeSet::new(),
            results: BTreeMap::new(),
            assignments: BTreeMap::new(),
        };
        scan.run();
    }
    uses
}

/// Whether a channel is as bad as what it is given. A register is not: its quality says how its device answers.
pub fn takes_on_quality(app: &App, id: ChannelId) -> bool {
    let channel = &app.channels[id.index()];
    let Owner::Device(device) = channel.owner else { return true };
    channel.role == Role::Input && app.devices[device.index()].is_scripted()
}

/// One pass over one function. Where a node is optional, none stands for what is always good.
struct FunctionScan<'s> {
    app: &'s App,
    owner: Owner,
    slots: &'s Slots,
    code: &'s [Instruction],
    graph: &'s mut Graph,
    uses: &'s mut Uses,
    /// The functions that have been met, each with the guard of the group member that it is for.
    to_scan: &'s mut Vec<(FunctionId, Option<GuardId>)>,
    /// A function that asks for a channel's quality has taken charge of that channel's failures.
    asked: BTreeSet<ChannelId>,
    own_control: NodeId,
    own_guard: Option<GuardId>,
    /// Those that the instruction in hand stands in, from the outermost.
    branches: Vec<Branch>,
    /// The sides of choices that have not been passed yet. The nearest is the last.
    sides: Vec<(Range<usize>, GuardId)>,
    /// The targets ahead of the jumps that have been passed.
    landings: BTreeSet<usize>,
    /// What each intermediate result now depends on.
    results: BTreeMap<Slot, Option<NodeId>>,
    /// The latest assignment to each lasting slot, and the instruction before which it is sure to have run.
    assignments: BTreeMap<Slot, (NodeId, usize)>,
}

/// The code after a conditional jump, up to where all its ways have met again.
struct Branch {
    end: usize,
    /// Its condition, and those of the branches around it.
    control: NodeId,
}

impl FunctionScan<'_> {
    fn run(mut self) {
        self.uses.asked.extend(&self.asked);
        for (index, &instruction) in self.code.iter().enumerate() {
            self.landings.remove(&index);
            while self.branches.last().is_some_and(|branch| branch.end <= index) {
                self.branches.pop();
            }
            while self.sides.last().is_some_and(|(side, _)| side.end <= index) {
                self.sides.pop();
            }
            self.instruction(instruction, index);
        }
    }

    fn instruction(&mut self, instruction: Instruction, index: usize) {
        let (written, [first, second]) = instruction.slots();
        let first = first.and_then(|slot| self.read(slot, index));
        let second = second.and_then(|slot| self.read(slot, index));
        let mut value = self.graph.either(first, second);
        match instruction {
            Instruction::Jump { target } => self.jump(target as usize),
            Instruction::JumpIfZero { target, .. } | Instruction::JumpUnless { target, .. } => {
                self.branch(index, value, target as usize);
            }
            Instruction::Call { function } => self.call(function, None),
            Instruction::Iterate { iteration } => {
                self.iterate(&self.app.code.iterations[iteration.index()], index);
            }
            Instruction::Serve { service, .. } => {
                value = self.serve(&self.app.services[service.index()], value, index);
            }
            _ => {}
        }
        if let Some(slot) = written {
            self.write(slot, value, index);
        }
    }

    fn read(&mut self, slot: Slot, index: usize) -> Option<NodeId> {
        let facts = self.slots.facts(slot);
        self.uses.supervised.extend(facts.status_of);
        if !facts.is_lasting {
            return *self.results.get(&slot)?;
        }
        let assigned = self.sure_assignment(slot, index);
        let Some(id) = facts.channel else {
            return Some(assigned.unwrap_or_else(|| self.graph.slot(slot)));
        };
        let channel = &self.app.channels[id.index()];
        if channel.is_read && channel.role != Role::Input {
            self.uses.read.insert(id);
        }
        let node = match assigned {
            Some(assigned) => self.graph.node(Passage::UnlessOverridden(id), [assigned]),
            None => self.graph.slot(slot),
        };
        if self.asked.contains(&id) {
            return Some(self.graph.node(Passage::OnlyStale, [node]));
        }
        Some(node)
    }

    /// This keeps apart the several uses of one scratch variable.
    fn sure_assignment(&self, slot: Slot, index: usize) -> Option<NodeId> {
        let &(node, end) = self.assignments.get(&slot)?;
        if index < end { Some(node) } else { None }
    }

    fn write(&mut self, slot: Slot, value: Option<NodeId>, index: usize) {
        let facts = self.slots.facts(slot);
        if !facts.is_lasting {
            self.results.insert(slot, value);
            return;
        }
        if let Some(id) = facts.channel
            && self.app.channels[id.index()].owner != self.owner
            && !takes_on_quality(self.app, id)
        {
            return;
        }
        let sink = self.graph.slot(slot);
        let assigned = self.affect(sink, value, index);
        let end = self.landings.first().copied().unwrap_or(usize::MAX);
        self.assignments.insert(slot, (assigned, end));
    }

    /// Makes `sink` depend on `value` and on the conditions around the instruction. Returns the node of both.
    fn affect(&mut self, sink: NodeId, value: Option<NodeId>, index: usize) -> NodeId {
        let control = self.control();
        let value = self.graph.guarded(value, self.guard_at(index));
        let both = self.graph.either(value, Some(control)).unwrap_or(control);
        self.graph.connect(both, sink);
        both
    }

    fn control(&self) -> NodeId {
        self.branches.last().map_or(self.own_control, |branch| branch.control)
    }

    fn guard_at(&self, index: usize) -> Option<GuardId> {
        match self.sides.last() {
            Some((side, guard)) if side.contains(&index) => Some(*guard),
            _ => self.own_guard,
        }
    }

    /// A jump out of a branch makes all that it passes depend on that branch's condition.
    fn jump(&mut self, target: usize) {
        self.landings.insert(target);
        for branch in self.branches.iter_mut().rev() {
            if branch.end >= target {
                break;
            }
            branch.end = target;
        }
    }

    fn branch(&mut self, index: usize, condition: Option<NodeId>, target: usize) {
        let outer = self.control();
        let condition = self.graph.guarded(condition, self.guard_at(index));
        let control = self.graph.either(condition, Some(outer)).unwrap_or(outer);
        self.note_choice(index);
        self.jump(target);
        self.branches.push(Branch { end: target, control });
    }

    /// Gives each side of the branch at `index` a guard, if the branch is a choice.
    fn note_choice(&mut self, index: usize) {
        let (operator, left, right) = match self.code[index] {
            Instruction::JumpIfZero { value, .. } => (Binary::NotEqual, value, self.slots.zero),
            Instruction::JumpUnless { operator, left, right, .. } => (operator, left, right),
            _ => return,
        };
        if !self.is_steady(left, index) || !self.is_steady(right, index) {
            return;
        }
        let Some(sides) = choices::sides(self.code, index, &self.landings) else { return };
        if !choices::write_the_same(&sides, self.code, self.app, self.slots) {
            return;
        }
        let outer = self.guard_at(index);
        for (side, outcome) in [(sides.otherwise, false), (sides.then, true)] {
            let guard = self.graph.guard(Guard { operator, left, right, outcome, outer });
            self.sides.push((side, guard));
        }
    }

    /// Whether the slot still holds after the tick what it holds here, since that is when guards are judged.
    fn is_steady(&self, slot: Slot, index: usize) -> bool {
        let facts = self.slots.facts(slot);
        let role = facts.channel.map(|id| self.app.channels[id.index()].role);
        match facts.writes {
            0 => true,
            1 => role == Some(Role::Input) || self.sure_assignment(slot, index).is_some(),
            _ => false,
        }
    }

    fn call(&mut self, function: FunctionId, guard: Option<GuardId>) {
        let callee = self.graph.function(function);
        self.graph.connect(self.control(), callee);
        self.to_scan.push((function, guard));
        // It may have written any of them.
        self.assignments.clear();
    }

    /// Only the members that are selected count.
    fn iterate(&mut self, iteration: &Iteration, index: usize) {
        for member in &iteration.members {
            let guard = self.while_selected(member.selected);
            self.call(member.body, Some(guard));
            let place = self.member_value(member.selected, member.key, index);
            let body = self.graph.function(member.body);
            self.affect(body, place, index);
        }
    }

    /// Returns what the service's answer depends on.
    fn serve(
        &mut self,
        service: &Service,
        argument: Option<NodeId>,
        index: usize,
    ) -> Option<NodeId> {
        match *service {
            Service::Buffer(id, action) => return self.serve_buffer(id, action, argument, index),
            Service::Statistic(_, ref samples) => return self.statistic(samples, index),
            Service::Feed(id) => {
                let channel = self.graph.slot(self.app.channels[id.index()].latch);
                self.affect(channel, argument, index);
            }
            Service::Raise(id) => {
                let handler = &self.app.handlers[id.index()];
                let function = self.graph.function(handler.function);
                self.affect(function, None, index);
                let passed = self.graph.slot(handler.argument);
                self.affect(passed, argument, index);
            }
            Service::Telegram(id, TelegramAction::Failures) => {
                return Some(self.graph.failures(id));
            }
            // It decides whether an answer is taken at all, and not what the answer says.
            Service::Frame(FrameAction::Expect(..)) => return None,
            Service::Telegram(..) => self.uses.is_polling = true,
            _ => {}
        }
        argument
    }

    fn serve_buffer(
        &mut self,
        id: BufferId,
        action: BufferAction,
        argument: Option<NodeId>,
        index: usize,
    ) -> Option<NodeId> {
        let buffer = self.graph.buffer(id);
        let only_reads = matches!(
            action,
            BufferAction::First
                | BufferAction::Last
                | BufferAction::Size
                | BufferAction::IsFull
                | BufferAction::Statistic(_)
        );
        if !only_reads {
            self.affect(buffer, argument, index);
        }
        Some(buffer)
    }

    fn statistic(&mut self, samples: &[Sample], index: usize) -> Option<NodeId> {
        let mut all = None;
        for sample in samples {
            let value = self.member_value(sample.selected, sample.value, index);
            all = self.graph.either(all, value);
        }
        all
    }

    /// What decides whether a group's member is selected, and its `value` while it is.
    fn member_value(&mut self, selected: Slot, value: Slot, index: usize) -> Option<NodeId> {
        let guard = self.while_selected(selected);
        let value = self.read(value, index);
        let value = self.graph.guarded(value, Some(guard));
        let selection = self.read(selected, index);
        self.graph.either(selection, value)
    }

    fn while_selected(&mut self, selected: Slot) -> GuardId {
        self.graph.guard(Guard {
            operator: Binary::NotEqual,
            left: selected,
            right: self.slots.zero,
            outcome: true,
            outer: None,
        })
    }
}

fn asked_in(code: &[Instruction], app: &App) -> BTreeSet<ChannelId> {
    let mut asked = BTreeSet::new();
    for instruction in code {
        if let Instruction::Serve { service, .. } = instruction
            && let Service::IsUsable(id) = app.services[service.index()]
        {
            asked.insert(id);
        }
    }
    asked
}
