//! What one turn of a loop computes, as a graph of values without branches.
//!
//! Where two arms meet, a parameter becomes a choice on the condition of its edges. A branch out of the loop becomes
//! an `Exit`, and the rest of the turn is read as if it were not taken. A ref or a global that the loop stores to is
//! carried from turn to turn like a parameter, which assumes that no two such refs are the same: the guard tests that.

use super::super::Context;
use super::condition::{Condition, MOST_ATOMS};
use crate::*;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

/// A node comes after those that it is made from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);
entity_impl!(Id);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// A constant, or a variable from before the loop.
    Outside(Operand),
    /// The value, at the start of the turn, of this entry of `Turn::carried`.
    Carried(usize),
    /// An operation of one operand has it twice.
    Scalar(ScalarOp, Id, Id),
    /// A field, a length or a global that the loop does not store to.
    Read(Op, Option<Id>),
    /// `stores` counts the turn's earlier stores to elements.
    Element {
        sequence: Id,
        index: Id,
        field: u32,
        stores: usize,
    },
    /// Whether a value of a datatype has this constructor.
    Is(u64, Id),
    Choice(Condition, Id, Id),
    /// The lesser or the greater of two integers.
    Extreme(Extreme, Id, Id),
    /// Any other pure instruction's result.
    Unknown(Var),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Extreme {
    pub is_max: bool,
    pub is_signed: bool,
}

/// A parameter of the header, or a place in memory. The parameters come first.
pub struct Carried {
    /// The operation that loads the place, and its ref if it is no global.
    pub place: Option<(Op, Option<Id>)>,
    pub node: Id,
    /// Its value for the next turn.
    pub next: Id,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub sequence: Id,
    pub index: Id,
    /// The test of the index against the length, whether or not the loop makes it.
    pub in_bounds: Id,
    /// What is stored, or the node of what is loaded.
    pub value: Id,
    pub is_store: bool,
}

#[derive(Clone, Copy)]
pub enum Action {
    /// Leaves the loop from this block: if there is a test, then only if it has this outcome.
    Exit(Block, Option<(Id, bool)>),
    /// Loads a `Node::Read`, or a `Node::Carried` from its place.
    Read(Id),
    Access(Access),
    /// Stores to a ref or a global.
    Assign,
}

pub struct Turn {
    /// Those that a turn can reach, in order, from the header.
    pub blocks: Vec<Block>,
    pub nodes: PrimaryMap<Id, Node>,
    pub types: PrimaryMap<Id, Type>,
    /// The bits of each node that is a constant number, with its sign.
    pub numbers: PrimaryMap<Id, Option<i64>>,
    pub atoms: Vec<Id>,
    pub carried: Vec<Carried>,
    /// In their order, each with the condition on which it happens.
    pub actions: Vec<(Condition, Action)>,
    pub of_var: FxHashMap<Var, Id>,
    interned: FxHashMap<(Node, Type), Id>,
}

/// The condition on which an edge is taken, and its arguments.
type Edge = (Condition, Vec<Id>);

struct Reader<'a> {
    turn: Turn,
    function: &'a Function,
    constants: &'a mut Constants,
    types: &'a Types,
    resizes: &'a FxHashMap<Var, (ScalarOp, Operand)>,
    /// The loads of refs and globals that a store in the loop may affect, with the type of the ref.
    assigned: FxHashSet<(Op, Option<Type>)>,
    stores: usize,
    when: Condition,
    /// The choices that have a constant on some side, however deep, as `andalso` and `orelse` leave. This and `equal`
    /// are kept because choices share their sides, and a walk down every path would take exponential time.
    flags: FxHashSet<Id>,
    /// When a flag has a key.
    equal: FxHashMap<(Id, u64), Condition>,
}

impl Turn {
    /// `None` if the loop calls, allocates, stores a pointer, has an inner loop or has too many branches. `resizes`
    /// has the variables of the function that are other integers at a new width.
    pub fn read(
        context: &mut Context,
        function: &Function,
        body: &[Block],
        resizes: &FxHashMap<Var, (ScalarOp, Operand)>,
    ) -> Option<Turn> {
        let (blocks, nodes, types, numbers, atoms, carried, actions, of_var, interned) = Default::default();
        let turn = Turn { blocks, nodes, types, numbers, atoms, carried, actions, of_var, interned };
        let insts = body.iter().flat_map(|&block| &function.blocks[block].insts);
        let assigned = insts.filter_map(|inst| match inst.op {
            Op::Store(field) => {
                Some((Op::Load(field), Some(function.type_of(inst.args[0], context.constants))))
            }
            Op::SetGlobal(global) => Some((Op::GetGlobal(global), None)),
            _ => None,
        });
        let (assigned, when) = (assigned.collect(), Condition::ALWAYS);
        let (constants, types) = (&mut *context.constants, context.types);
        let (stores, flags, equal) = Default::default();
        let mut reader =
            Reader { turn, function, constants, types, resizes, assigned, stores, when, flags, equal };
        reader.body(body)?;
        Some(reader.turn)
    }

    pub fn find(&self, node: Node, ty: Type) -> Option<Id> {
        self.interned.get(&(node, ty)).copied()
    }

    /// The width of a number. Any other value takes a word.
    pub fn bits(&self, id: Id) -> u32 {
        self.types[id].scalar_bits().unwrap_or(64)
    }

    /// The nodes that one is made from, with the atoms of a choice.
    pub fn operands(&self, id: Id) -> Vec<Id> {
        match self.nodes[id] {
            Node::Outside(_) | Node::Carried(_) | Node::Unknown(_) => vec![],
            Node::Read(_, object) => object.into_iter().collect(),
            Node::Is(_, value) => vec![value],
            Node::Scalar(_, a, b) | Node::Extreme(_, a, b) | Node::Element { sequence: a, index: b, .. } => {
                vec![a, b]
            }
            Node::Choice(when, a, b) => when.atoms().map(|atom| self.atoms[atom]).chain([a, b]).collect(),
        }
    }

    pub fn accesses(&self) -> impl Iterator<Item = (Condition, Access)> {
        self.actions.iter().filter_map(|&(when, action)| match action {
            Action::Access(access) => Some((when, access)),
            _ => None,
        })
    }

    /// A node as the sum of another and a constant.
    pub fn offset(&self, id: Id) -> (Id, i64) {
        let (inner, more) = match self.nodes[id] {
            Node::Scalar(ScalarOp::Add, a, b) if let Some(number) = self.numbers[b] => (a, number),
            Node::Scalar(ScalarOp::Add, a, b) if let Some(number) = self.numbers[a] => (b, number),
            Node::Scalar(ScalarOp::Sub, a, b) if let Some(number) = self.numbers[b] => {
                (a, number.wrapping_neg())
            }
            _ => return (id, 0),
        };
        let (base, offset) = self.offset(inner);
        (base, offset.wrapping_add(more))
    }

    /// For a test of overflow, the node of the operation that it tests.
    pub fn tested(&self, test: Id) -> Option<Id> {
        let Node::Scalar(op, a, b) = self.nodes[test] else { return None };
        self.find(Node::Scalar(wrapping(op)?, a, b), self.types[a])
    }
}

/// The operation whose overflow this one tests.
fn wrapping(op: ScalarOp) -> Option<ScalarOp> {
    match op {
        ScalarOp::AddOverflows => Some(ScalarOp::Add),
        ScalarOp::SubOverflows => Some(ScalarOp::Sub),
        ScalarOp::MulOverflows => Some(ScalarOp::Mul),
        _ => None,
    }
}

impl Reader<'_> {
    fn body(&mut self, body: &[Block]) -> Option<()> {
        let (function, header) = (self.function, body[0]);
        for &param in &function.blocks[header].params {
            let index = self.carry(None, function.vars[param]);
            self.turn.of_var.insert(param, self.turn.carried[index].node);
        }
        let mut arrivals: FxHashMap<Block, Vec<Edge>> = FxHashMap::default();
        for &block in body {
            let data = &function.blocks[block];
            if block != header {
                let Some(edges) = arrivals.remove(&block) else { continue };
                let values = self.join(&edges);
                self.turn.of_var.extend(data.params.iter().copied().zip(values));
            }
            self.turn.blocks.push(block);
            data.insts.iter().try_for_each(|inst| self.inst(inst))?;
            for (target, edge) in self.terminator(block, body)? {
                (target > block || target == header)
                    .then(|| arrivals.entry(target).or_default().push(edge))?;
            }
        }
        let values = self.join(&arrivals.remove(&header)?);
        self.turn.carried.iter_mut().zip(values).for_each(|(carried, value)| carried.next = value);
        Some(())
    }

    fn node(&mut self, node: Node, ty: Type) -> Id {
        let Turn { nodes, types, numbers, interned, .. } = &mut self.turn;
        *interned.entry((node, ty)).or_insert_with(|| {
            let bits = if let Node::Outside(operand) = node { self.constants.bits_of(operand) } else { None };
            numbers.push(bits.map(|bits| ty.signed(bits)));
            types.push(ty);
            nodes.push(node)
        })
    }

    fn carry(&mut self, place: Option<(Op, Option<Id>)>, ty: Type) -> usize {
        let node = self.node(Node::Carried(self.turn.carried.len()), ty);
        self.turn.carried.push(Carried { place, node, next: node });
        self.turn.carried.len() - 1
    }

    fn operand(&mut self, operand: Operand) -> Id {
        let ty = self.function.type_of(operand, self.constants);
        match operand {
            Operand::Var(var) if let Some(&id) = self.turn.of_var.get(&var) => id,
            // A number that was widened before the loop is known to need few bits.
            Operand::Var(var)
                if let Some(&(op, narrow)) = self.resizes.get(&var)
                    && let from = self.function.type_of(narrow, self.constants)
                    && from.int_bits() < ty.int_bits().map(|bits| bits.min(32)) =>
            {
                let narrow = self.node(Node::Outside(narrow), from);
                self.node(Node::Scalar(op, narrow, narrow), ty)
            }
            _ => self.node(Node::Outside(operand), ty),
        }
    }

    fn scalar(&mut self, op: ScalarOp, a: Id, b: Id, ty: Type) -> Id {
        if let Some(tested) = wrapping(op) {
            self.node(Node::Scalar(tested, a, b), self.turn.types[a]);
        }
        self.node(Node::Scalar(op, a, b), ty)
    }

    fn act(&mut self, action: Action) {
        self.turn.actions.push((self.when, action));
    }

    fn inst(&mut self, inst: &Inst) -> Option<()> {
        let args: Vec<Id> = inst.args.iter().map(|&arg| self.operand(arg)).collect();
        let Some(result) = inst.result else { return self.effect(inst.op, &args) };
        let (ty, object) = (self.function.vars[result], args.first().copied());
        let id = match inst.op {
            Op::Copy => args[0],
            Op::Scalar(op) if args.len() <= 2 => self.scalar(op, args[0], args[args.len() - 1], ty),
            op if self.assigned.contains(&(op, object.map(|id| self.turn.types[id]))) => {
                let index = self.place(op, object, ty);
                match self.turn.nodes[self.turn.carried[index].next] {
                    Node::Choice(when, a, b) => self.choice(when.given(self.when), a, b),
                    _ => self.turn.carried[index].next,
                }
            }
            Op::Select { .. } | Op::Length | Op::Load(_) | Op::GetGlobal(_) => {
                let id = self.node(Node::Read(inst.op, object), ty);
                self.act(Action::Read(id));
                id
            }
            Op::LoadElement(field) => {
                let (sequence, index) = (args[0], args[1]);
                let id = self.node(Node::Element { sequence, index, field, stores: self.stores }, ty);
                self.access(&args, id, false);
                id
            }
            Op::IntInf(_) | Op::Identical | Op::LoadBytes => self.node(Node::Unknown(result), ty),
            _ => return None,
        };
        self.turn.of_var.insert(result, id);
        Some(())
    }

    fn effect(&mut self, op: Op, args: &[Id]) -> Option<()> {
        let value = args.last().copied().filter(|&value| self.turn.types[value].is_scalar())?;
        let (load, object) = match op {
            Op::Store(field) => (Op::Load(field), Some(args[0])),
            Op::SetGlobal(global) => (Op::GetGlobal(global), None),
            Op::StoreElement(_) => {
                self.stores += 1;
                self.access(args, value, true);
                return Some(());
            }
            _ => return None,
        };
        let index = self.place(load, object, self.turn.types[value]);
        self.turn.carried[index].next = self.choice(self.when, value, self.turn.carried[index].next);
        self.act(Action::Assign);
        Some(())
    }

    /// The entry of `carried` for a ref or a global. Until the turn has been read, its `next` is its present value.
    fn place(&mut self, load: Op, object: Option<Id>, ty: Type) -> usize {
        let place = Some((load, object));
        self.turn.carried.iter().position(|carried| carried.place == place).unwrap_or_else(|| {
            let index = self.carry(place, ty);
            self.act(Action::Read(self.turn.carried[index].node));
            index
        })
    }

    fn access(&mut self, args: &[Id], value: Id, is_store: bool) {
        let (sequence, index) = (args[0], args[1]);
        let length = self.node(Node::Read(Op::Length, Some(sequence)), Type::I64);
        let in_bounds = self.scalar(ScalarOp::UnsignedLess, index, length, Type::BOOL);
        self.act(Action::Access(Access { sequence, index, in_bounds, value, is_store }));
    }

    /// Notes the exits, and gives the edges that stay in the loop.
    fn terminator(&mut self, block: Block, body: &[Block]) -> Option<Vec<(Block, Edge)>> {
        let (on, arms, default) = match &self.function.blocks[block].terminator {
            Terminator::Goto(target, args) if body.contains(target) => {
                return Some(vec![(
                    *target,
                    (self.when, args.iter().map(|&arg| self.operand(arg)).collect()),
                )]);
            }
            Terminator::Switch { on, arms, default } => (self.operand(*on), arms, *default),
            _ => return None,
        };
        // The last edge needs no test, since it is taken if no other is. So it had best be one that stays.
        let (mut staying, leaving): (Vec<(u64, Block)>, Vec<_>) =
            arms.iter().partition(|arm| body.contains(&arm.1));
        let last = match (default, &staying[..]) {
            (Some(default), &[(key, target)]) if !body.contains(&default) => {
                self.exit(block, on, key, false)?;
                return Some(vec![(target, (self.when, vec![]))]);
            }
            (Some(default), _) => default,
            (None, _) => staying.pop()?.1,
        };
        leaving.iter().try_for_each(|&(key, _)| self.exit(block, on, key, true))?;
        let (mut edges, mut rest) = (Vec::new(), self.when);
        for (key, target) in staying {
            let matches = self.equals(on, key)?;
            edges.push((target, (rest & matches, vec![])));
            rest = rest & !matches;
        }
        if body.contains(&last) {
            edges.push((last, (rest, vec![])));
        } else {
            self.turn.actions.push((rest, Action::Exit(block, None)));
        }
        Some(edges)
    }

    fn exit(&mut self, block: Block, on: Id, key: u64, if_equal: bool) -> Option<()> {
        let action = if self.flags.contains(&on) {
            let equal = self.equals(on, key)?;
            (self.when & if if_equal { equal } else { !equal }, Action::Exit(block, None))
        } else {
            let (test, outcome) = self.test(on, key);
            (self.when, Action::Exit(block, Some((test, outcome == if_equal))))
        };
        self.turn.actions.push(action);
        Some(())
    }

    /// A test, and the outcome that it has just if the value has this key.
    fn test(&mut self, on: Id, key: u64) -> (Id, bool) {
        let ty = self.turn.types[on];
        match self.turn.nodes[on] {
            Node::Scalar(op, ..) if op.is_test() && key <= 1 => (on, key == 1),
            _ if self.types.data(ty).is_some() => (self.node(Node::Is(key, on), Type::BOOL), true),
            _ => {
                let key = self.constants.scalar(ty, key);
                let key = self.operand(key.into());
                (self.scalar(ScalarOp::Eq, on, key, Type::BOOL), true)
            }
        }
    }

    fn equals(&mut self, on: Id, key: u64) -> Option<Condition> {
        if let Some(number) = self.turn.numbers[on] {
            return Some(if number == self.turn.types[on].signed(key) {
                Condition::ALWAYS
            } else {
                Condition::NEVER
            });
        }
        if let Node::Choice(when, a, b) = self.turn.nodes[on]
            && self.flags.contains(&on)
        {
            if !self.equal.contains_key(&(on, key)) {
                let equal = when & self.equals(a, key)? | !when & self.equals(b, key)?;
                self.equal.insert((on, key), equal);
            }
            return Some(self.equal[&(on, key)]);
        }
        let ((test, outcome), atoms) = (self.test(on, key), &mut self.turn.atoms);
        let index = atoms.iter().position(|&atom| atom == test).unwrap_or_else(|| {
            atoms.push(test);
            atoms.len() - 1
        });
        (index < MOST_ATOMS).then(|| if outcome { Condition::atom(index) } else { !Condition::atom(index) })
    }

    /// Enters the block that these edges lead to, and gives the values of its parameters.
    fn join(&mut self, edges: &[Edge]) -> Vec<Id> {
        self.when = edges.iter().fold(Condition::NEVER, |any, edge| any | edge.0);
        let param = |index: usize| {
            let mut sources: Vec<(Condition, Id)> = Vec::new();
            for (when, args) in edges {
                match sources.iter_mut().find(|source| source.1 == args[index]) {
                    Some(source) => source.0 = source.0 | *when,
                    None => sources.push((*when, args[index])),
                }
            }
            let (mut known, mut value) = sources[0];
            for &(when, other) in &sources[1..] {
                known = known | when;
                value = self.choice(when.given(known), other, value);
            }
            value
        };
        (0..edges[0].1.len()).map(param).collect()
    }

    fn choice(&mut self, when: Condition, a: Id, b: Id) -> Id {
        use ScalarOp::{Less, LessEq, UnsignedLess, UnsignedLessEq};
        let Some(atom) = when.atoms().next().filter(|_| a != b) else {
            return if when == Condition::NEVER { b } else { a };
        };
        // Of a condition and its opposite, always the same one is used.
        if when & when.atoms().fold(Condition::ALWAYS, |all, atom| all & !Condition::atom(atom))
            != Condition::NEVER
        {
            return self.choice(!when, b, a);
        }
        let node = match self.turn.nodes[self.turn.atoms[atom]] {
            Node::Scalar(op @ (Less | LessEq | UnsignedLess | UnsignedLessEq), low, high)
                if when == Condition::atom(atom) && ((a, b) == (low, high) || (a, b) == (high, low)) =>
            {
                Node::Extreme(Extreme { is_max: a == high, is_signed: matches!(op, Less | LessEq) }, a, b)
            }
            _ => Node::Choice(when, a, b),
        };
        let id = self.node(node, self.turn.types[a]);
        if matches!(node, Node::Choice(..))
            && [a, b].iter().any(|side| self.turn.numbers[*side].is_some() || self.flags.contains(side))
        {
            self.flags.insert(id);
        }
        id
    }
}
