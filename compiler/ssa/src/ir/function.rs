//! Functions and their blocks.

use crate::{Constants, Inst, LambdaId, Op, Operand, Raising, Terminator, Type, View, graph};
use bareml_syntax::{Span, Symbol};
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Func(u32);
entity_impl!(Func, "f");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block(u32);
entity_impl!(Block, "b");

impl Block {
    /// Its parameters are the function's, and nothing jumps to it.
    pub const ENTRY: Block = Block(0);
}

/// Local to a function, and defined once, at a place that dominates its uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);
entity_impl!(Var, "v");

/// Any number of parameters and results. Blocks are in no particular order, and some may be
/// unreachable; those are not checked and may mention anything.
#[derive(Clone, Debug, Default)]
pub struct Function {
    /// From the source. It need not be unique.
    pub name: Symbol,
    pub span: Span,
    pub returns: Vec<Type>,
    /// For the code of a closure, the types of what it captures. Such a function takes the closure
    /// and one argument, and returns one result. Flow analysis leaves none.
    pub captures: Option<Vec<Type>>,
    /// For the code of a closure, the lambda that it stands for, if flow analysis saw that.
    pub lambda: Option<LambdaId>,
    pub vars: PrimaryMap<Var, Type>,
    pub blocks: PrimaryMap<Block, BlockData>,
    /// Empty until the last pass, and then the descriptor of each `Generic::Dynamic`. To use the word
    /// is to use its descriptor too.
    pub descriptors: SecondaryMap<Var, Option<Var>>,
    /// Empty until the last pass, and then the variables of which only a part is still in use. The key is
    /// a block and the index of an instruction, or their number for the time of the call that ends it.
    pub views: FxHashMap<(Block, usize), Vec<(Var, View)>>,
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vec<Var>,
    pub insts: Vec<Inst>,
    pub terminator: Terminator,
    /// The terminator's place in the source.
    pub span: Span,
}

impl BlockData {
    /// Whether it ends in a raise that is not in the source: that of a handler with no rule for its exception.
    pub fn passes_exception_on(&self) -> bool {
        matches!(self.terminator, Terminator::Raise(_, Raising::PassedOn))
    }

    /// Notes the place of the raise that ends the block, before that becomes a jump or a return.
    pub fn mark_raise(&mut self) {
        self.insts.push(Inst::new(None, Op::Raised, &[], self.span));
    }

    /// Makes the raise that ends the block a jump to a handler in the same function.
    pub fn raise_to(&mut self, handler: Block) {
        if !self.passes_exception_on() {
            self.mark_raise();
        }
        self.terminator = Terminator::Goto(handler, self.terminator.operands().into());
    }
}

impl Function {
    /// A removed function has no blocks, and nothing reachable mentions it.
    pub fn is_removed(&self) -> bool {
        self.blocks.is_empty()
    }

    /// Whether it must stay a function, because the runtime leaves out its frame or safe points are to call it.
    pub fn is_pinned(&self) -> bool {
        let pins = |inst: &Inst| matches!(inst.op, Op::Foreign(foreign) if foreign.moves_frames() || foreign.takes_signals());
        self.blocks.values().any(|data| data.insts.iter().any(pins))
    }

    pub fn params(&self) -> &[Var] {
        &self.blocks[Block::ENTRY].params
    }

    pub fn param_types(&self) -> impl ExactSizeIterator<Item = Type> {
        self.params().iter().map(|&param| self.vars[param])
    }

    pub fn type_of(&self, operand: Operand, constants: &Constants) -> Type {
        operand.ty(&self.vars, constants)
    }

    /// The variables that an operand uses: a dynamic word needs its descriptor.
    pub fn needed_by(&self, operand: Operand) -> impl Iterator<Item = Var> {
        let var = operand.as_var();
        var.into_iter().chain(var.and_then(|var| self.descriptors[var]))
    }

    /// Adds a block with fresh parameters of these types, no instructions and no way out.
    pub fn add_block(&mut self, param_types: impl IntoIterator<Item = Type>) -> Block {
        let params = param_types.into_iter().map(|ty| self.vars.push(ty)).collect();
        self.blocks.push(BlockData { params, ..BlockData::default() })
    }

    /// The reachable blocks, each after its dominators.
    pub fn reverse_postorder(&self) -> Vec<Block> {
        let successors = |block| self.blocks[Block::new(block)].terminator.successors().map(Block::index);
        graph::reverse_postorder(self.blocks.len(), 0, successors).into_iter().map(Block::new).collect()
    }
}
