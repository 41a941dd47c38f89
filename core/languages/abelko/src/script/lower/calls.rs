//! Finds recursion, which is forbidden so that every tick ends.

use std::collections::BTreeMap;

use plantroom_base::project::Span;
use plantroom_vm::FunctionId;

/// For each function, what it calls and where.
#[derive(Default)]
pub struct CallGraph(BTreeMap<FunctionId, Vec<(FunctionId, Span)>>);

/// A function is open while the search is still inside what it calls. A call to an open one closes a cycle.
#[derive(PartialEq)]
enum Visit {
    Open,
    Done,
}

impl CallGraph {
    pub fn add(&mut self, caller: FunctionId, callee: FunctionId, span: Span) {
        self.0.entry(caller).or_default().push((callee, span));
    }

    /// The calls that close a cycle.
    pub fn recursive(&self) -> Vec<Span> {
        let calls_of = |function| self.0.get(&function).into_iter().flatten();
        let mut visits = BTreeMap::new();
        let mut found = Vec::new();
        for &root in self.0.keys() {
            if visits.contains_key(&root) {
                continue;
            }
            visits.insert(root, Visit::Open);
            // The stack is ours, since a chain of calls may be as long as a file allows.
            let mut stack = vec![(root, calls_of(root))];
            while let Some((function, calls)) = stack.last_mut() {
                let Some(&(callee, span)) = calls.next() else {
                    visits.insert(*function, Visit::Done);
                    stack.pop();
                    continue;
                };
                match visits.get(&callee) {
                    Some(Visit::Open) => found.push(span),
                    Some(Visit::Done) => {}
                    None => {
                        visits.insert(callee, Visit::Open);
                        stack.push((callee, calls_of(callee)));
                    }
                }
            }
        }
        found
    }
}
