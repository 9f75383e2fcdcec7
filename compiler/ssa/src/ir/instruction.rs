//! Instructions and terminators.

use crate::{
    Block, CallId, CellOp, Const, Counter, Foreign, Func, GenericOp, Global, IntInfOp, Raising, ScalarOp,
    Var, VectorOp,
};
use bareml_syntax::Span;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operand {
    Var(Var),
    Const(Const),
}

pub type Operands = SmallVec<[Operand; 3]>;

#[derive(Clone, Debug)]
pub struct Inst {
    /// Present just when the operation gives a value.
    pub result: Option<Var>,
    pub op: Op,
    pub args: Operands,
    pub span: Span,
}

/// No operation raises or checks anything. One that has a precondition, such as `Select` or a
/// division, must stay below the test that establishes it. Each comment starts with the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `value`: the value itself. Passes leave these for the simplifier to remove.
    Copy,
    /// Tests give `Type::BOOL`.
    Scalar(ScalarOp),
    IntInf(IntInfOp),
    /// `fields...`: a value of the result's datatype, built with this constructor.
    Construct(u32),
    /// `object`: a field of an immutable object that was built with constructor `con`.
    Select {
        con: u32,
        field: u32,
    },
    /// `cell`: a field of a ref.
    Load(u32),
    /// `cell, value`
    Store(u32),
    /// `length`: a sequence whose elements are not yet written.
    NewSequence,
    /// `sequence`
    Length,
    /// `sequence, index`: a field of an element.
    LoadElement(u32),
    /// `sequence, index, value`
    StoreElement(u32),
    /// `destination, start, source, start, count`: the ranges may overlap.
    CopyElements,
    /// `bytes, offset`: a scalar of the result's type, at any alignment.
    LoadBytes,
    /// `bytes, offset, scalar`
    StoreBytes,
    /// `address`
    Peek,
    /// `address, scalar`
    Poke,
    /// `a, b`: whether two values of one type, any type, have the same bits.
    Identical,
    GetGlobal(Global),
    /// `value`
    SetGlobal(Global),
    /// `args...`: a sequence or a ref is passed as the address of its contents. Bools and narrow
    /// integers have already become `I32`s. There is at most one result.
    Foreign(Foreign),
    Generic(GenericOp),
    Cell(CellOp),
    Vector(VectorOp),
    /// `amount`: adds an `I64` to a counter.
    Count(Counter),
    /// A major collection.
    Collect,
    /// Does nothing, but says that its block, and all that only it leads to, rarely runs.
    Rarely,
    /// Notes a raise that has become a jump, for the message if no handler matches its exception.
    Raised,
    /// `captures...`: a closure with this code. Gone after flow analysis.
    Closure(Func),
    /// `closure`: one of the captures of a closure whose code is `code`. Gone after flow analysis.
    Capture {
        code: Func,
        index: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Direct(Func),
    /// The code of the closure that is the first of the two arguments. A call that flow analysis saw has
    /// its id, for `narrow`. Gone after `defunctionalize`.
    Closure(Option<CallId>),
}

#[derive(Clone, Debug, Default)]
pub enum Terminator {
    Goto(Block, Operands),
    /// On an integer's zero-extended bits, or on a datatype's constructor. The keys differ, and the
    /// targets have no parameters. Without a default, the value is one of the keys.
    Switch {
        on: Operand,
        arms: Vec<(u64, Block)>,
        default: Option<Block>,
    },
    /// The results are the parameters of `next`. An exception is the one parameter of `handler`, or
    /// without a handler, leaves this function. Either block may have other predecessors.
    Call {
        callee: Callee,
        args: Operands,
        next: Block,
        handler: Option<Block>,
    },
    /// The callee has the same result types as this function, and replaces its frame.
    TailCall {
        callee: Callee,
        args: Operands,
    },
    Return(Operands),
    /// Leaves this function. A raise whose handler is in the same function is a `Goto` after an `Op::Raised`.
    Raise(Operand, Raising),
    #[default]
    Unreachable,
}

impl Terminator {
    /// Branches on a `Type::BOOL`.
    pub fn branch(condition: Operand, if_true: Block, if_false: Block) -> Terminator {
        Terminator::Switch { on: condition, arms: vec![(0, if_false), (1, if_true)], default: None }
    }

    /// With repeats, where several edges lead to one block.
    pub fn successors(&self) -> impl Iterator<Item = Block> {
        let (arms, first, second): (&[(u64, Block)], _, _) = match self {
            Terminator::Goto(target, _) => (&[], Some(*target), None),
            Terminator::Switch { arms, default, .. } => (arms, *default, None),
            Terminator::Call { next, handler, .. } => (&[], Some(*next), *handler),
            _ => (&[], None, None),
        };
        arms.iter().map(|&(_, target)| target).chain(first).chain(second)
    }

    pub fn successors_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (arms, first, second): (&mut [(u64, Block)], _, _) = match self {
            Terminator::Goto(target, _) => (&mut [], Some(target), None),
            Terminator::Switch { arms, default, .. } => (arms, default.as_mut(), None),
            Terminator::Call { next, handler, .. } => (&mut [], Some(next), handler.as_mut()),
            _ => (&mut [], None, None),
        };
        arms.iter_mut().map(|(_, target)| target).chain(first).chain(second)
    }

    pub fn operands(&self) -> &[Operand] {
        match self {
            Terminator::Goto(_, args) | Terminator::Return(args) => args,
            Terminator::Call { args, .. } | Terminator::TailCall { args, .. } => args,
            Terminator::Switch { on: operand, .. } | Terminator::Raise(operand, _) => {
                std::slice::from_ref(operand)
            }
            Terminator::Unreachable => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Operand] {
        match self {
            Terminator::Goto(_, args) | Terminator::Return(args) => args,
            Terminator::Call { args, .. } | Terminator::TailCall { args, .. } => args,
            Terminator::Switch { on: operand, .. } | Terminator::Raise(operand, _) => {
                std::slice::from_mut(operand)
            }
            Terminator::Unreachable => &mut [],
        }
    }

    /// The function that a direct call or tail call names.
    pub fn direct_callee(&self) -> Option<Func> {
        match *self {
            Terminator::Call { callee: Callee::Direct(func), .. }
            | Terminator::TailCall { callee: Callee::Direct(func), .. } => Some(func),
            _ => None,
        }
    }
}
