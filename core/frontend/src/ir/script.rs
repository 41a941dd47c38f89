//! A way to write IR by formula, for front ends whose statements each stand for several operations.

use plantroom_model::app::{ChannelId, Service};
use plantroom_vm::{FunctionId, Slot};

use super::body::{Body, Value};
use super::builder::Builder;
use super::term::Term;

/// One function being written.
pub struct Script<'s, 'm> {
    pub builder: &'s mut Builder<'m>,
    pub body: Body,
}

impl<'s, 'm> Script<'s, 'm> {
    pub fn new(builder: &'s mut Builder<'m>) -> Self {
        Self { builder, body: Body::default() }
    }

    /// Writes the instructions that work a term out, from left to right.
    pub fn value(&mut self, term: impl Into<Term>) -> Value {
        match term.into() {
            Term::Constant(number) => Value::Constant(number),
            Term::Stored(slot) => Value::Stored(slot),
            Term::Served(service) => self.body.ask(self.builder, *service),
            Term::Asked(question) => {
                let (service, argument) = *question;
                let argument = self.value(argument);
                self.body.serve(self.builder, service, argument)
            }
            Term::Unary(operator, inner) => {
                let inner = self.value(*inner);
                self.body.unary(self.builder, operator, inner)
            }
            Term::Binary(operator, pair) => {
                let [left, right] = pair.map(|term| self.value(term));
                self.body.binary(self.builder, operator, left, right)
            }
        }
    }

    pub fn set(&mut self, slot: Slot, term: impl Into<Term>) {
        let value = self.value(term);
        self.body.assign(self.builder, slot, value);
    }

    /// Works it out once, for several uses within this tick. What must outlast a tick needs [`Builder::memory`].
    pub fn keep(&mut self, term: impl Into<Term>) -> Slot {
        let slot = self.builder.memory("result", 0.0);
        self.set(slot, term);
        slot
    }

    /// Writes a channel; see [`Body::put`].
    pub fn put(&mut self, channel: ChannelId, term: impl Into<Term>) {
        let value = self.value(term);
        self.body.put(self.builder, channel, value);
    }

    /// Calls a service for its effect.
    pub fn perform(&mut self, service: Service, argument: impl Into<Term>) {
        let value = self.value(argument);
        self.body.perform(self.builder, service, value);
    }

    /// The code that `then` writes runs only where `condition` is not 0.
    pub fn when(&mut self, condition: impl Into<Term>, then: impl FnOnce(&mut Self)) {
        let condition = self.value(condition);
        let end = self.body.label();
        self.body.jump_unless(self.builder, condition, end);
        then(self);
        self.body.place(end);
    }

    /// Ends the function.
    pub fn leave(&mut self) {
        let end = self.body.label();
        self.body.jump(end);
    }

    /// Makes what has been written the code of `function`.
    pub fn finish(self, function: FunctionId) {
        self.body.finish(self.builder, function);
    }
}
