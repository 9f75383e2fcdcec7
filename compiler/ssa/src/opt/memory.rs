//! What is known about mutable memory at one point in a function, so that `fold` can replace a load by the value
//! that was last stored or loaded there.
//!
//! ```text
//! store.0 cell, n       =>   store.0 cell, n
//! value = load.0 cell        return n
//! return value
//! ```
//!
//! It assumes that objects of different types never overlap. Any two of one type may be the same object, so a store
//! forgets what was known of that field in all of them. An effect that could write anywhere, such as a call of C,
//! forgets everything.

use crate::*;

/// Older facts are forgotten past this many, which keeps each step cheap.
const MOST_FACTS: usize = 12;

/// That `load` of `address` would give `value`. `owner` is the type of the object that is read.
#[derive(Clone, PartialEq)]
struct Fact {
    load: Op,
    owner: Option<Type>,
    address: Operands,
    value: Operand,
}

#[derive(Clone, Default)]
pub struct Memory(Vec<Fact>);

impl Memory {
    pub fn lookup(&self, load: Op, address: &[Operand]) -> Option<Operand> {
        self.0.iter().find(|fact| fact.load == load && fact.address[..] == *address).map(|fact| fact.value)
    }

    pub fn learn(&mut self, load: Op, owner: Option<Type>, address: &[Operand], value: Operand) {
        if self.0.len() == MOST_FACTS {
            self.0.remove(0);
        }
        self.0.push(Fact { load, owner, address: address.into(), value });
    }

    /// Accounts for an instruction with an effect. Objects of different types never overlap.
    pub fn apply(&mut self, effect: Op, owner: Option<Type>, args: &[Operand]) {
        self.0.retain(|fact| !may_change(effect, owner, fact.load, fact.owner));
        if let Some((load, (&value, address))) = load_for(effect).zip(args.split_last()) {
            self.learn(load, owner.filter(|_| !address.is_empty()), address, value);
        }
    }

    /// Keeps what also holds on another path.
    pub fn meet(&mut self, other: &Memory) {
        self.0.retain(|fact| other.0.contains(fact));
    }
}

/// The operation that reads what a store writes. The store's operands are the load's, and then the value.
pub fn load_for(store: Op) -> Option<Op> {
    match store {
        Op::Store(field) => Some(Op::Load(field)),
        Op::StoreElement(field) => Some(Op::LoadElement(field)),
        Op::SetGlobal(global) => Some(Op::GetGlobal(global)),
        _ => None,
    }
}

/// Whether an effect can change what a load gives. Each comes with the type of its first operand.
pub fn may_change(effect: Op, written: Option<Type>, load: Op, read: Option<Type>) -> bool {
    match effect {
        Op::Store(_) | Op::StoreElement(_) => load_for(effect) == Some(load) && written == read,
        Op::SetGlobal(global) => load == Op::GetGlobal(global),
        Op::StoreBytes | Op::CopyElements => written == read,
        Op::Poke | Op::Rarely | Op::Raised | Op::Count(_) => false,
        _ => true,
    }
}
